/* A cell from cycler logs. docs/fitting.md gives the method. */
#pragma once

#include "models/cell/cell.h"
#include "sim/cells/logs/log.h"

enum { FIT_MOST_LOGS = 50, FIT_MOST_ASSUMPTIONS = 16 };

struct fit_request {
    const struct log_source *const *logs; /* each with current and voltage */
    size_t log_count;
    double rated_ah, charge_v, cutoff_v; /* 0: taken from the logs */
    double ambient_c;                    /* of logs that have no temperature */
    /* Called at each iteration, with the error so far. May be NULL. */
    void (*on_progress)(void *context, unsigned iteration, double rms_v);
    void *context;
};

/* What the fit made of one log. */
struct fit_log {
    double start_soc_pct;
    double capacity_ah; /* cells fade between tests, so each log has its own */
    double offset_a;    /* added to a logged current that is not 0, to balance the charge */
};

struct fit_result {
    struct cell_model model; /* without a name */
    struct fit_log logs[FIT_MOST_LOGS];
    /* What the logs could not determine, and what stands in for it: a sentence each. */
    char assumptions[FIT_MOST_ASSUMPTIONS][200];
    size_t assumption_count;
};

bool fit_cell(const struct fit_request *request, struct fit_result *result, struct error *error);
