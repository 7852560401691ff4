/* Works out whether a log's discharge is positive or negative. */
#pragma once

#include "sim/cells/logs/rows.h"

/* A cell's voltage follows its charging current: at once at a step, and slowly under a steady one.
 */
struct log_sign_evidence {
    uint64_t rows;
    double load, voltage_v; /* of the last row */
    double highest, lowest, net;
    double by_mode[LOG_MODES], size_by_mode[LOG_MODES], peak_by_mode[LOG_MODES];

    double step, before_step_v; /* the last row's change of load, or 0 if it was steady */
    double step_votes, step_weight;
    uint64_t steps;
    uint64_t starts_up, starts_down; /* how the voltage answered a load that began from rest */
    bool from_rest;

    double drift; /* load times change of voltage, over the steady rows */
    double run_v, run_s, largest_rise_v, largest_fall_v;
    bool recovering; /* from a heavier load, so this run's drift says nothing */
};

void log_sign_observe(struct log_sign_evidence *evidence, const struct log_reading *reading,
                      enum log_quantity load, double interval_s);
/* Sets the layout's sign. Returns what it took and why, or NULL on error. */
const char *log_sign_decide(const struct log_sign_evidence *evidence, enum log_sign given,
                            struct log_layout *layout, struct error *error);
