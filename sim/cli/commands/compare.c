#include <jansson.h>
#include <math.h>
#include <strings.h>

#include "models/core/nanoseconds.h"
#include "sim/cells/files/cells.h"
#include "sim/cells/fit/score.h"
#include "sim/cells/fit/start.h"
#include "sim/cli/commands/log_arguments.h"
#include "sim/cli/plot/voltage_plots.h"
#include "sim/run/report/json_report.h"

static bool print_json(const struct log_source *source, const struct score_setup *setup,
                       const struct score *score, struct error *error)
{
    json_t *report =
        json_pack("{si sI sf sf sf sf sf sf sf so so so}", "format", 1, "rows",
                  (json_int_t)source->rows, "soc_pct", setup->soc_pct, "charge_ah",
                  source->charge_ah, "rmse_mv", 1e3 * score->rms_v, "max_mv", 1e3 * score->worst_v,
                  "max_at_s", score->worst_at_s, "mean_mv", 1e3 * score->mean_v, "cutoff_v",
                  setup->cutoff_v, "log_delivered_ah", json_report_real(score->log_delivered_ah),
                  "cell_delivered_ah", json_report_real(score->cell_delivered_ah),
                  "delivered_error_pct", json_report_real(score_delivered_error_pct(score)));
    if (!report)
        return fail(error, "out of memory");
    json_dumpf(report, stdout, JSON_REAL_PRECISION(9));
    putchar('\n');
    json_decref(report);
    return true;
}

static void print_text(const struct log_source *source, const struct score_setup *setup,
                       const struct score *score)
{
    printf("rows        %llu\n", (unsigned long long)source->rows);
    printf("start       %.1f %%\n", setup->soc_pct);
    printf("net charge  %s\n", units_text(source->charge_ah, DIMENSION_CHARGE).text);
    printf("rms error   %.1f mV\n", 1e3 * score->rms_v);
    printf("mean error  %+.1f mV (the cell less the log)\n", 1e3 * score->mean_v);
    printf("max error   %.1f mV, at %s\n", 1e3 * score->worst_v,
           units_duration_text(s_to_ns(score->worst_at_s)).text);
    printf("cut-off     %s", units_text(setup->cutoff_v, DIMENSION_VOLTAGE).text);
    if (isnan(score->log_delivered_ah))
        puts(", which the log does not reach; --cutoff-voltage sets another");
    else
        printf(" after %s; the cell delivers %s (%+.1f %%)\n",
               units_text(score->log_delivered_ah, DIMENSION_CHARGE).text,
               units_text(score->cell_delivered_ah, DIMENSION_CHARGE).text,
               score_delivered_error_pct(score));
}

/* Forgetting --soc gives large errors that are not the cell's fault. */
static void warn_if_not_full(const struct cell_model *model, const struct log_source *source)
{
    const double rested_c = 0.05, nearly_full = 0.9;
    double soc = cell_soc_at_ocv(model, source->first.voltage_v);
    if (source->first.current_a > -rested_c * model->rated_ah && soc < nearly_full)
        fprintf(stderr,
                "warning: the cell starts full, but the log starts at %s; try --soc %.0f, or --soc "
                "auto\n",
                units_text(source->first.voltage_v, DIMENSION_VOLTAGE).text, 100 * fmax(soc, 0));
}

static bool compare_with(const struct arguments *arguments, struct arena *arena,
                         struct voltage_plots *plots, struct error *error)
{
    struct cell_model model;
    if (!cells_load(arguments->operands[0], NULL, (struct location){0}, &model, error))
        return false;
    struct score_setup setup = {.soc_pct = 100, .cutoff_v = model.cutoff_v};
    const char *soc = arguments_value(arguments, "--soc");
    bool finds_start = soc && strcasecmp(soc, "auto") == 0;
    if ((!finds_start && !log_arguments_quantity(arguments, "--soc", DIMENSION_PERCENT, 0, 100,
                                                 &setup.soc_pct, error)) ||
        !log_arguments_quantity(arguments, "--cutoff-voltage", DIMENSION_VOLTAGE, 0.1, 10,
                                &setup.cutoff_v, error) ||
        !log_arguments_ambient(arguments, &setup.ambient_c, error))
        return false;
    const struct log_source *source =
        log_arguments_inspect(arguments, arguments->operands[1], arena, error);
    struct score score;
    if (!source || !voltage_plots_open(plots, arguments, error) ||
        (finds_start && !start_find(&model, source, setup.ambient_c, &setup.soc_pct, error)) ||
        !voltage_plots_score(plots, &model, source, setup, &score, error) ||
        !voltage_plots_commit(plots, error))
        return false;
    if (!soc)
        warn_if_not_full(&model, source);
    if (arguments_has(arguments, "--json"))
        return print_json(source, &setup, &score, error);
    print_text(source, &setup, &score);
    return true;
}

static enum exit_status compare(const struct arguments *arguments, struct error *error)
{
    struct arena memory = {0};
    struct voltage_plots plots = {0};
    bool ok = compare_with(arguments, &memory, &plots, error);
    voltage_plots_free(&plots);
    arena_free(&memory);
    return ok ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--soc",
     .value = "PERCENT",
     .help = "the charge at the first row, or auto to find it; 100"},
    {.name = "--json", .help = "print the result as JSON"},
    {.name = "--cutoff-voltage",
     .value = "V",
     .help = "where delivered charge is counted to; the cell's"},
    AMBIENT_OPTION,
    VOLTAGE_PLOT_OPTIONS,
    {0},
};

const struct command compare_command = {
    .name = "compare",
    .usage = "CELL LOG [--soc PERCENT] [--json] [OPTION]...",
    .summary = "Score a cell against a cycler log",
    .details = "CELL, a built-in or a file, is driven open loop by the log's current and, where\n"
               "logged, its temperature.\n",
    .example = "compare lco-1100 discharge.csv",
    .options = options,
    .reads_logs = true,
    .operand = "a cell and a log",
    .min_operands = 2,
    .max_operands = 2,
    .run = compare,
};
