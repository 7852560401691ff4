/* What the gauge reported and what was true, from a run's trace. */
#pragma once

#include "sim/cli/plot/plot.h"
#include "sim/trace/format/reader.h"

enum { TRACE_PLOTS = 5 };

/* `truth` is what the legend calls the true values. The caller frees each plot. */
bool trace_plots_read(struct trace *trace, const char *truth, struct plot plots[TRACE_PLOTS],
                      struct error *error);
