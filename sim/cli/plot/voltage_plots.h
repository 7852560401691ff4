/* What `fit` and `compare` show of each log: measured and modelled voltage, and the residual. */
#pragma once

#include "sim/base/support/output_file.h"
#include "sim/cells/fit/score.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/plot/png.h"

/* clang-format off */
#define VOLTAGE_PLOT_OPTIONS                                                                       \
    PNG_OPTION("measured and modelled voltage, and the residual"),                                 \
    {.name = "--csv", .value = "FILE.csv", .help = "write the same for every row"}
/* clang-format on */

/* A zeroed struct writes nothing. */
struct voltage_plots {
    const char *png;
    struct output_file csv;
    struct plot *plots;
    size_t count;
    const char *log;
};

/* Takes --png and --csv. Whatever happens, end with voltage_plots_free. */
bool voltage_plots_open(struct voltage_plots *plots, const struct arguments *arguments,
                        struct error *error);
/* score_log, with the log's rows plotted and written. */
bool voltage_plots_score(struct voltage_plots *plots, const struct cell_model *model,
                         const struct log_source *source, struct score_setup setup,
                         struct score *score, struct error *error);
bool voltage_plots_commit(struct voltage_plots *plots, struct error *error);
void voltage_plots_free(struct voltage_plots *plots);
