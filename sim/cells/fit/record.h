/* A log of any length, boiled down to a bounded number of constant-current steps. */
#pragma once

#include "sim/cells/logs/log.h"

struct record_step {
    double dt_s, current_a;
    double voltage_v, temp_c; /* at its end */
    bool observed;            /* the model is held to this step's readings */
};

/* A row, and the net charge that has entered by then. */
struct record_point {
    double charge_ah, current_a, voltage_v;
};

struct record {
    const struct log_source *source;
    struct record_step *steps; /* the first is the first row, and takes no time */
    size_t step_count, observed_count;
    size_t lowest_reading; /* among the observed steps, that of lowest_v in discharge; 0 if none */

    struct record_point first, fullest, emptiest;
    double in_ah, out_ah, peak_a;
    double lowest_v, highest_v, mean_v; /* the mean is by charge moved */
    uint64_t change_count;              /* of the current, by more than noise would */
    double step_ohm;                    /* seen at changes of current; NAN if there are none */
};

/* Observes most_observed rows at most, and the lowest. Steps live in the arena; temp_c is NAN if
 * not logged. */
bool record_read(struct record *record, const struct log_source *source, size_t most_observed,
                 struct arena *arena, struct error *error);

static inline double record_swing_ah(const struct record *record)
{
    return record->fullest.charge_ah - record->emptiest.charge_ah;
}
