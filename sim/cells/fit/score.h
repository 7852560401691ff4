/* How far a cell is from a log, when it is driven by the log's current without any correction. */
#pragma once

#include "models/cell/cell.h"
#include "sim/cells/logs/log.h"

struct score_setup {
    double soc_pct;   /* at the first row, rested */
    double ambient_c; /* where no temperature is logged, the cell warms itself from this */
    double cutoff_v;
    void (*on_row)(void *context, const struct log_row *row, double cell_v); /* may be NULL */
    void *context;
};

struct score {
    double rms_v, mean_v, worst_v; /* of the cell less the log, over all rows; worst_v is a size */
    double worst_at_s;
    /*
     * Net charge delivered from the fullest point before the cut-off until that is first reached;
     * both NAN if the log does not get there. A cell that outlasts the log carries on at the log's
     * last current.
     */
    double log_delivered_ah, cell_delivered_ah;
};

bool score_log(const struct cell_model *model, const struct log_source *source,
               const struct score_setup *setup, struct score *score, struct error *error);

/* Positive if the cell delivers more than the log; NAN if the log does not reach the cut-off. */
static inline double score_delivered_error_pct(const struct score *score)
{
    return 100 * (score->cell_delivered_ah / score->log_delivered_ah - 1);
}
