#include "sim/cli/sweep/results_plots.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/buffer.h"
#include "sim/base/text/fields.h"

enum { PASSED, FAILED, MEAN };

struct reading {
    struct results_plots *plots;
    struct text_records records;
    struct text_fields fields;
    int seed_column, error_column;
    bool varies_only_seed;
    json_t *places[PLAN_MOST_AXES]; /* of each key's values, in the order of the file */
};

static int find_column(const struct text_fields *fields, const char *name, const char *next)
{
    for (int i = 0; i < (int)fields->count; i++)
        if (strcmp(text_field(fields, i), name) == 0 &&
            strcmp(text_field(fields, i + 1), next) == 0)
            return i;
    return -1;
}

static bool read_heading(struct reading *reading, struct error *error)
{
    struct results_plots *plots = reading->plots;
    reading->seed_column = find_column(&reading->fields, "seed", "passed");
    reading->error_column = find_column(&reading->fields, "worst_charge_error", "error_time_s");
    if (reading->seed_column < 0 || reading->seed_column > PLAN_MOST_AXES ||
        reading->error_column < 0)
        return fail(error,
                    "%s: this is not as 'bqsim sweep' wrote it; the same sweep command writes it "
                    "again, and repeats no run",
                    reading->records.path);
    reading->varies_only_seed = reading->seed_column == 0;
    plots->count = reading->varies_only_seed ? 1 : (size_t)reading->seed_column;
    for (size_t i = 0; i < plots->count; i++) {
        struct plot *plot = &plots->plots[i];
        *plot = (struct plot){"Worst charge error (points)", .least_y_span = 1, .shows_zero = true};
        struct buffer title = BUFFER_OVER(plot->x_title);
        buffer_add(&title, "%s", reading->fields.field[i]);
        plot_series(plot, "passed", INK_BLUE, true);
        plot_series(plot, "failed", INK_RED, true);
        plot_series(plot, "mean", INK_GREEN, false);
        if (!(reading->places[i] = json_object()))
            return fail(error, "out of memory");
    }
    return true;
}

static bool read_row(struct reading *reading, struct error *error)
{
    struct results_plots *plots = reading->plots;
    bool passed = strcasecmp(text_field(&reading->fields, reading->seed_column + 1), "true") == 0;
    double points;
    if (!text_number(text_field(&reading->fields, reading->error_column), '.', &points))
        points = NAN;
    plots->run_count++;
    plots->failed_count += !passed;
    /* The golden ratio spreads the runs of one value evenly, so that few hide each other. */
    double aside = reading->varies_only_seed
                       ? 0
                       : 0.3 * (fmod((double)plots->run_count * 0.6180339887, 1) - 0.5);
    for (size_t i = 0; i < plots->count; i++) {
        const char *value = text_field(&reading->fields, (int)i);
        json_t *places = reading->places[i];
        if (!json_object_get(places, value) &&
            json_object_set_new_nocheck(places, value, json_real((double)json_object_size(places))))
            return fail(error, "out of memory");
        series_add(&plots->plots[i].series[passed ? PASSED : FAILED],
                   json_real_value(json_object_get(places, value)) + aside, points);
    }
    return true;
}

static bool finish_plot(struct reading *reading, size_t index, struct error *error)
{
    struct plot *plot = &reading->plots->plots[index];
    struct arena *memory = &reading->plots->memory;
    size_t count = json_object_size(reading->places[index]);
    char **labels = arena_array(memory, count + 1, sizeof *labels);
    struct plot_point *sums = arena_array(memory, count + 1, sizeof *sums); /* runs, and points */
    if (!labels || !sums)
        return fail(error, "out of memory");
    const char *value;
    const json_t *place;
    json_object_foreach (reading->places[index], value, place) {
        if (!(labels[plot->label_count++] = arena_text(memory, value)))
            return fail(error, "out of memory");
    }
    plot->labels = count ? labels : NULL;
    for (const struct series *series = plot->series; series < &plot->series[MEAN]; series++) {
        for (size_t i = 0; i < series->count; i++) {
            struct plot_point point = series->points[i], *sum = &sums[lround(point.x)];
            if (!isnan(point.y))
                *sum = (struct plot_point){sum->x + 1, sum->y + point.y};
        }
    }
    for (size_t i = 0; !reading->varies_only_seed && count > 1 && i < count; i++)
        series_add(&plot->series[MEAN], (double)i, sums[i].x > 0 ? sums[i].y / sums[i].x : NAN);
    return true;
}

static bool read_all(struct reading *reading, struct error *error)
{
    struct text_line line;
    enum text_result result;
    while ((result = text_records_next(&reading->records, &line, error)) == TEXT_LINE) {
        text_fields_split(line.text, ',', &reading->fields);
        if (reading->fields.count &&
            !(reading->plots->count ? read_row : read_heading)(reading, error))
            return false;
    }
    for (size_t i = 0; result == TEXT_END && i < reading->plots->count; i++)
        if (!finish_plot(reading, i, error))
            return false;
    return result == TEXT_END && (reading->plots->count || read_heading(reading, error));
}

bool results_plots_read(struct results_plots *plots, const char *path, struct error *error)
{
    memset(plots, 0, sizeof *plots);
    struct reading *reading = arena_array(&plots->memory, 1, sizeof *reading);
    if (!reading)
        return fail(error, "out of memory");
    reading->plots = plots;
    reading->records.path = path;
    reading->records.lines = text_open(path, error);
    bool ok = reading->records.lines && read_all(reading, error);
    text_close(reading->records.lines);
    for (size_t i = 0; i < PLAN_MOST_AXES; i++)
        json_decref(reading->places[i]);
    return ok;
}

void results_plots_free(struct results_plots *plots)
{
    for (size_t i = 0; i < plots->count; i++)
        plot_free(&plots->plots[i]);
    arena_free(&plots->memory);
}
