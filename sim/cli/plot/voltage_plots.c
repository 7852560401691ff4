#include "sim/cli/plot/voltage_plots.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/text/csv.h"

#define HEADING "log,time_s,current_a,measured_v,modelled_v,residual_mv\n"

/* In "--csv *.csv" the output's name was forgotten, and a measurement would be lost. */
static bool is_another_file(const char *path)
{
    char start[sizeof HEADING] = "";
    FILE *file = output_is_same_file(path, path) ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    size_t length = fread(start, 1, strlen(HEADING), file);
    fclose(file);
    return length > 0 && strcmp(start, HEADING) != 0;
}

static bool spares(const struct voltage_plots *plots, const char *path, struct error *error)
{
    return !((plots->png && output_is_same_file(plots->png, path)) ||
             (plots->csv.stream && output_is_same_file(plots->csv.path, path))) ||
           fail(error, "%s: --png or --csv would replace this file; choose another name", path);
}

bool voltage_plots_open(struct voltage_plots *plots, const struct arguments *arguments,
                        struct error *error)
{
    const char *csv = arguments_value(arguments, "--csv");
    const char *cell = arguments_value(arguments, "--output");
    plots->png = arguments_value(arguments, "--png");
    if (plots->png && !(plots->plots = calloc(PNG_MOST_PLOTS, sizeof *plots->plots)))
        return fail(error, "out of memory");
    if (csv && strcmp(csv, "-") == 0)
        return fail(error, "--csv: give a file's name; the results go to standard output");
    if (csv && is_another_file(csv))
        return fail(error, "%s: --csv did not write this file, and will not replace it", csv);
    if ((plots->png && !png_prepare(plots->png, error)) ||
        (csv && !(spares(plots, csv, error) && output_file_open(&plots->csv, csv, error))) ||
        (cell && !spares(plots, cell, error)))
        return false;
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!spares(plots, arguments->operands[i], error))
            return false;
    if (csv)
        fputs(HEADING, plots->csv.stream);
    return true;
}

static void add_row(void *context, const struct log_row *row, double cell_v)
{
    struct voltage_plots *plots = context;
    double time_s = ns_to_s(row->time_ns), residual_mv = 1e3 * (cell_v - row->voltage_v);
    if (plots->png) {
        struct plot *pair = &plots->plots[plots->count - 2];
        series_add(&pair[0].series[0], time_s, row->voltage_v);
        series_add(&pair[0].series[1], time_s, cell_v);
        series_add(&pair[1].series[0], time_s, residual_mv);
    }
    if (plots->csv.stream) {
        struct csv csv = {plots->csv.stream};
        csv_text(&csv, plots->log);
        csv_seconds(&csv, row->time_ns);
        csv_number(&csv, row->current_a, 6);
        csv_number(&csv, row->voltage_v, 6);
        csv_number(&csv, cell_v, 6);
        csv_number(&csv, residual_mv, 3);
        csv_end_row(&csv);
    }
}

bool voltage_plots_score(struct voltage_plots *plots, const struct cell_model *model,
                         const struct log_source *source, struct score_setup setup,
                         struct score *score, struct error *error)
{
    if (!spares(plots, source->path, error))
        return false;
    if (plots->png && plots->count == PNG_MOST_PLOTS)
        return fail(error, "--png: a picture holds at most %d logs", PNG_MOST_PLOTS / 2);
    struct plot *pair = plots->png ? &plots->plots[plots->count] : NULL;
    if (pair) {
        double span_s = ns_to_s(source->duration_ns);
        pair[0] = plot_over_time(span_s, 0.02, "Voltage (V) of %s", basename(source->path));
        pair[1] = plot_over_time(span_s, 2, "Residual (mV), modelled less measured");
        pair[1].shows_zero = true;
        plot_series(&pair[0], "measured", INK_BLUE, false);
        plot_series(&pair[0], "modelled", INK_ORANGE, false);
        plot_series(&pair[1], "", INK_GREEN, false);
        plots->count += 2;
    }
    plots->log = source->path;
    setup.on_row = add_row;
    setup.context = plots;
    if (!score_log(model, source, &setup, score, error))
        return false;
    if (pair)
        snprintf(pair[1].series[0].name, PLOT_TEXT_SIZE, "%.1f mV RMS", 1e3 * score->rms_v);
    return true;
}

bool voltage_plots_commit(struct voltage_plots *plots, struct error *error)
{
    return (!plots->csv.stream || output_file_commit(&plots->csv, error)) &&
           (!plots->png || png_write(plots->png, plots->plots, plots->count, error));
}

void voltage_plots_free(struct voltage_plots *plots)
{
    for (size_t i = 0; i < plots->count; i++)
        plot_free(&plots->plots[i]);
    free(plots->plots);
    output_file_discard(&plots->csv);
}
