/*
 * Where a load and the circuit meet over one step. The current is constant, and satisfies the load
 * at the end of the step: that is what keeps a voltage hold from ringing at any step length.
 */
#pragma once

#include "models/cell/circuit.h"
#include "models/cell/load.h"

/* Where to start looking. It only saves time; zeroed, nothing is known. */
struct operating_hint {
    double cell_a;
    double slope; /* of the mismatch against the current */
    bool held;
};

/* The cell as the load finds it. */
struct operating_cell {
    const struct cell_model *model;
    const struct circuit_factors *factors;
    const struct circuit_decay *decay;
    struct circuit_state start;
    double short_siemens; /* inside the cell, so its current does not reach the terminals */
    struct operating_hint hint;
};

struct operating_point {
    double cell_a, terminal_a;
    double voltage_v; /* at the end */
    bool held;        /* the load sets the voltage, not the current */
    double slope;     /* for the next hint */
    struct circuit_state end;
};

/* A pulsed load counts as its current_a. No load pulls the cell below 0 V. */
void operating_point_find(const struct operating_cell *cell, const struct load *load,
                          struct operating_point *point);
