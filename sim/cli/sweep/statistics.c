#include "sim/cli/sweep/statistics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/cli/sweep/rerun.h"
#include "sim/cli/sweep/results_file.h"
#include "sim/run/report/json_report.h"

#define NO_RUN SIZE_MAX

enum { SUMMARY_FORMAT = 1 };

static const struct shard whole_sweep = {1, 1};

struct tally statistics_tally(const struct rows *rows, struct shard shard)
{
    struct tally tally = {0};
    for (size_t run = 0; run < rows->plan->run_count; run++) {
        if (shard_has(shard, run)) {
            tally.run_count++;
            tally.by_state[rows->by_run[run].state]++;
        }
    }
    return tally;
}

static json_t *tally_json(struct tally tally)
{
    return json_pack("{sI sI sI sI sI}", "total", (json_int_t)tally.run_count, "passed",
                     (json_int_t)tally.by_state[ROW_PASSED], "failed",
                     (json_int_t)tally.by_state[ROW_FAILED], "died",
                     (json_int_t)tally.by_state[ROW_DIED], "missing",
                     (json_int_t)tally.by_state[ROW_MISSING]);
}

/* NAN if the run has none. */
static double error_size(const struct row *row)
{
    return row_is_finished(row) ? fabs(row->error_points) : NAN;
}

static int by_size(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The nearest rank, so that each is a value that some run had. */
static double percentile(const double *sorted, size_t count, size_t percent)
{
    return sorted[(count * percent + 99) / 100 - 1];
}

static json_t *spread_json(double *samples, size_t count)
{
    if (!count)
        return json_null();
    qsort(samples, count, sizeof *samples, by_size);
    return json_pack("{sI sf sf sf sf sf sf}", "count", (json_int_t)count, "min", samples[0], "p5",
                     percentile(samples, count, 5), "p50", percentile(samples, count, 50), "p95",
                     percentile(samples, count, 95), "p99", percentile(samples, count, 99), "max",
                     samples[count - 1]);
}

static json_t *error_spread_json(const struct rows *rows, double *samples)
{
    size_t count = 0, delivered_count = 0;
    for (size_t run = 0; run < rows->plan->run_count; run++) {
        samples[count] = error_size(&rows->by_run[run]);
        if (!isnan(samples[count]))
            count++;
        delivered_count += rows->by_run[run].against_delivered;
    }
    json_t *spread = spread_json(samples, count);
    if (count)
        json_object_set_new(spread, "against_delivered", json_integer((json_int_t)delivered_count));
    return spread;
}

static json_t *value_spreads_json(const struct rows *rows, double *samples)
{
    json_t *spreads = json_object();
    size_t column = 0;
    const char *name;
    const json_t *unused;
    json_object_foreach (rows->preflight->saved_names, name, unused) {
        size_t count = 0;
        for (size_t run = 0; run < rows->plan->run_count; run++) {
            const struct row_value *values = rows->by_run[run].values;
            if (values && !isnan(values[column].number))
                samples[count++] = values[column].number;
        }
        if (count)
            json_object_set_new(spreads, results_file_column(rows->plan, name).text,
                                spread_json(samples, count));
        column++;
    }
    return spreads;
}

/* Runs that have something in common, and the sizes of their errors. */
struct group {
    size_t run_count, failed_count, error_count;
    double mean, worst, squares; /* of the distances from the mean, by Welford's method */
};

static void group_add(struct group *group, const struct row *row)
{
    group->run_count += row->state != ROW_MISSING;
    group->failed_count += row->state == ROW_FAILED || row->state == ROW_DIED;
    double size = error_size(row), distance = size - group->mean;
    if (isnan(size))
        return;
    group->mean += distance / (double)++group->error_count;
    group->squares += distance * (size - group->mean);
    group->worst = fmax(group->worst, size);
}

/* Rounding alone leaves a trace of variance among equal errors. */
static double share_of(double squares, const struct group *all)
{
    return all->squares > 1e-12 ? squares / all->squares : NAN;
}

static json_t *axis_json(const struct rows *rows, size_t index, const struct group *all)
{
    const struct plan *plan = rows->plan;
    const struct axis *axis = &plan->axes[index];
    struct group *groups = calloc(axis->count, sizeof *groups);
    if (!groups)
        return NULL;
    for (size_t run = 0; run < plan->run_count; run++)
        group_add(&groups[plan_value_index(plan, plan_combination_of(plan, run), index)],
                  &rows->by_run[run]);
    json_t *values = json_array();
    double between = 0;
    for (size_t i = 0; i < axis->count; i++) {
        const struct group *group = &groups[i];
        between += (double)group->error_count * pow(group->mean - all->mean, 2);
        values = json_appended(
            values,
            json_pack("{so sI sI so so}", "value", json_report_text(axis->values[i].text), "runs",
                      (json_int_t)group->run_count, "failed", (json_int_t)group->failed_count,
                      "mean_error", json_report_real(group->error_count ? group->mean : NAN),
                      "worst_error", json_report_real(group->error_count ? group->worst : NAN)));
    }
    free(groups);
    return json_pack("{so so so}", "key", json_report_text(axis->key), "variance_share",
                     json_report_real(share_of(between, all)), "values", values);
}

static double seeds_share(const struct rows *rows, const struct group *all)
{
    const struct plan *plan = rows->plan;
    double within = 0;
    for (size_t first = 0; first < plan->run_count; first += plan->seed_count) {
        struct group combination = {0};
        for (size_t i = 0; i < plan->seed_count; i++)
            group_add(&combination, &rows->by_run[first + i]);
        within += combination.squares;
    }
    return plan->seed_count > 1 ? share_of(within, all) : NAN;
}

static json_t *run_json(const struct rows *rows, size_t run)
{
    if (run == NO_RUN)
        return json_null();
    const struct row *row = &rows->by_run[run];
    uint64_t seed = preflight_seed(rows->preflight, rows->plan, run);
    char *command = rerun_command(rows->plan, run, seed);
    json_t *json =
        json_pack("{so sb so ss? ss}", "seed", json_report_seed(seed), "passed",
                  row->state == ROW_PASSED, "worst_charge_error",
                  json_report_real(row->error_points), "failure", row->failure, "command", command);
    free(command);
    return json;
}

static int by_name(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* In the order of their names, since runs end in any order. */
static json_t *findings_json(const struct rows *rows, json_t *totals)
{
    const char **names = calloc(json_object_size(totals) + 1, sizeof *names), *name;
    if (!names)
        return NULL;
    size_t count = 0;
    const json_t *total;
    json_object_foreach (totals, name, total) {
        names[count++] = name;
    }
    qsort(names, count, sizeof *names, by_name);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        total = json_object_get(totals, names[i]);
        size_t first = (size_t)json_integer_value(json_object_get(total, "first"));
        list = json_appended(list, json_pack("{ss sO so}", "name", names[i], "runs",
                                             json_object_get(total, "runs"), "first_run",
                                             run_json(rows, first)));
    }
    free(names);
    return list;
}

static size_t first_in_state(const struct rows *rows, enum row_state low, enum row_state high)
{
    for (size_t run = 0; run < rows->plan->run_count; run++)
        if (rows->by_run[run].state >= low && rows->by_run[run].state <= high)
            return run;
    return NO_RUN;
}

/* By the size of the error. Without a cell there is none, and then a failure is worst. */
static size_t worst_run(const struct rows *rows, size_t first_failure)
{
    size_t worst =
        first_failure != NO_RUN ? first_failure : first_in_state(rows, ROW_PASSED, ROW_PASSED);
    double worst_size = -1;
    for (size_t run = 0; run < rows->plan->run_count; run++) {
        if (error_size(&rows->by_run[run]) > worst_size) {
            worst_size = error_size(&rows->by_run[run]);
            worst = run;
        }
    }
    return worst;
}

json_t *statistics_of(const struct rows *rows, struct shard shard, const char *results_path)
{
    const struct plan *plan = rows->plan;
    double *samples = calloc(plan->run_count + 1, sizeof *samples);
    if (!samples)
        return NULL;
    struct group all = {0};
    for (size_t run = 0; run < plan->run_count; run++)
        group_add(&all, &rows->by_run[run]);
    json_t *axes = json_array();
    for (size_t i = 0; i < plan->axis_count; i++)
        axes = json_appended(axes, axis_json(rows, i, &all));
    size_t first_failure = first_in_state(rows, ROW_DIED, ROW_FAILED);
    json_t *settings = json_array();
    for (size_t i = 0; i < plan->setting_count; i++)
        settings = json_appended(settings, json_report_text(plan->settings[i]));
    struct tally tally = statistics_tally(rows, whole_sweep);
    json_t *summary = json_pack(
        "{si so so sb so s{sI sI so} so so so so so so so so so sI}", "format", SUMMARY_FORMAT,
        "file", json_report_text(plan->file), "results", json_report_text(results_path), "passed",
        tally.by_state[ROW_PASSED] == tally.run_count, "runs", tally_json(tally), "shard", "number",
        (json_int_t)shard.number, "count", (json_int_t)shard.count, "runs",
        tally_json(statistics_tally(rows, shard)), "error_size", error_spread_json(rows, samples),
        "values", value_spreads_json(rows, samples), "varied", axes, "seeds_variance_share",
        json_report_real(seeds_share(rows, &all)), "decisions",
        findings_json(rows, rows->decisions), "advice", findings_json(rows, rows->advice),
        "worst_run", run_json(rows, worst_run(rows, first_failure)), "first_failure",
        run_json(rows, first_failure), "settings", settings, "seeds", (json_int_t)plan->seed_count);
    free(samples);
    return summary;
}
