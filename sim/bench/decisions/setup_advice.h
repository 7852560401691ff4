/*
 * Compares a gauge's stored values with the true cell, board and charger, and with TI's ordering
 * rules. It finds them by their roles, and leaves out what a part does not have.
 */
#pragma once

#include "sim/bench/wiring/bench.h"

/* The most thorough charge of a scenario. */
struct charger {
    double voltage_v; /* 0 if no step means to fill the cell */
    double cutoff_a;  /* 0 if the gauge ends the charge */
};

struct adviser {
    void (*advise)(void *context, const char *name, const char *message);
    void *context;
};

void setup_advise(const struct bench *bench, struct charger charger, const struct adviser *adviser);
