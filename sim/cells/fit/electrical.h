/* The fit of the circuit to the logs' voltages. */
#pragma once

#include "sim/cells/fit/typical.h"
#include "sim/cells/fit/unknowns.h"

/* What each log may have of its own. */
enum own_unknown { OWN_START, OWN_CAPACITY, OWN_OFFSET, OWN_PRELOAD, OWN_COUNT };

struct electrical_log {
    const struct record *record;
    double importance;
    bool reaches_cutoff; /* under a steady load */
    bool starts_full;
    double start_soc;          /* the first guess */
    double spreads[OWN_COUNT]; /* 0 for one that does not apply */
    double weight_per_v;
    size_t first_residual;
};

struct electrical {
    const struct fit_request *request;
    const struct typical *typical;
    struct electrical_log logs[FIT_MOST_LOGS];
    int shared_count; /* the first of enum unknown; the others stay typical */
    bool depletes;    /* whether the cell has depletion */
    size_t capacity_log;
    size_t observed_count;
    unsigned iteration;
    double rms_v;
    /* The shared unknowns, then each log's own. A variance of 1 means that nothing was learnt. */
    double x[UNKNOWN_COUNT + FIT_MOST_LOGS * OWN_COUNT];
    double variance[UNKNOWN_COUNT + FIT_MOST_LOGS * OWN_COUNT];
};

void electrical_init(struct electrical *fit, const struct fit_request *request,
                     const struct record *records, const struct typical *typical);
/* Weighs the logs by how well they fit so far, and solves. Every step needs a temperature. */
bool electrical_improve(struct electrical *fit, int most_evaluations, struct error *error);
/*
 * The cell that is written has no unknowns of its own, so it must be one of the logs' cells: that
 * of the log that is asked for, or else that surely holds the most charge. This takes away the
 * freedom that the logs have turned out not to need, and depletion unless some log ends early.
 */
void electrical_anchor(struct electrical *fit, const struct fit_result *result);
/* Fills in the model and the logs. */
void electrical_result(const struct electrical *fit, struct fit_result *result);
