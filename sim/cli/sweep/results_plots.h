/* The charge error against each varied key, from a sweep's results.csv. */
#pragma once

#include "sim/cli/plot/plot.h"
#include "sim/cli/sweep/plan.h"

struct results_plots {
    struct plot plots[PLAN_MOST_AXES]; /* against the seed, if nothing else was varied */
    size_t count;
    size_t run_count, failed_count;
    struct arena memory;
};

/* Whatever happens, end with results_plots_free. */
bool results_plots_read(struct results_plots *plots, const char *path, struct error *error);
void results_plots_free(struct results_plots *plots);
