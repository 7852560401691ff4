/* A cell from cycler logs. docs/fitting.md gives the method. */
#pragma once

#include "models/cell/cell.h"
#include "sim/cells/logs/log.h"

enum { FIT_MOST_LOGS = 50, FIT_MOST_ASSUMPTIONS = 18 };

struct fit_input {
    const struct log_source *source; /* with current and voltage */
    double ambient_c;                /* if it has no temperature */
    double soc_pct;                  /* at the first row; NAN to find it */
    double weight;                   /* 1 is usual */
};

struct fit_request {
    const struct fit_input *logs;
    size_t log_count;
    double rated_ah, charge_v, cutoff_v;   /* 0: taken from the logs */
    const struct fit_input *capacity_from; /* one of the logs; NULL to choose */
    /* Called at each iteration, with the error so far. May be NULL. */
    void (*on_progress)(void *context, unsigned iteration, double rms_v);
    void *context;
};

/* What the fit made of one log. */
struct fit_log {
    double start_soc_pct;
    double capacity_ah; /* cells fade between tests, so each log has its own */
    double offset_a;    /* balances the charge: see fit_true_current_a */
    double rms_v;       /* with all of these allowed for */
};

/*
 * More charge out than in can only be the instrument's offset. More in than out is put down to
 * coulombic efficiency, so a negative offset applies only while charging.
 */
static inline double fit_true_current_a(const struct fit_log *log, double logged_a)
{
    if (logged_a > 0)
        return logged_a + log->offset_a;
    return logged_a < 0 && log->offset_a > 0 ? logged_a + log->offset_a : logged_a;
}

struct fit_result {
    struct cell_model model; /* without a name */
    struct fit_log logs[FIT_MOST_LOGS];
    size_t capacity_log; /* the one that sets the capacity */
    /* What the logs could not determine, and what stands in for it: a sentence each. */
    char assumptions[FIT_MOST_ASSUMPTIONS][200];
    size_t assumption_count;
};

bool fit_cell(const struct fit_request *request, struct fit_result *result, struct error *error);
