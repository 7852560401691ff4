#include "sim/cli/commands/sweep_summary.h"

#include <math.h>

#include "models/core/numbers.h"
#include "sim/base/support/print.h"
#include "sim/base/units/units.h"
#include "sim/bench/decisions/decisions.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/commands/table.h"

enum { MOST_VALUES_SHOWN = 12, VALUE_DIGITS = 5 };

struct cell {
    char text[64];
};

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static long long count_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static double number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static struct cell text_cell(const char *text)
{
    struct cell cell;
    struct buffer buffer = BUFFER_OVER(cell.text);
    buffer_add(&buffer, "%s", text);
    make_printable(cell.text);
    return cell;
}

/* Empty for NAN. */
static struct cell fixed_cell(double value, int decimals, const char *unit)
{
    struct cell cell = {""};
    if (!isnan(value))
        snprintf(cell.text, sizeof cell.text, "%.*f%s", decimals, value, unit);
    return cell;
}

static void add_spread(struct table *table, const char *name, const json_t *spread, bool is_error)
{
    static const char *const keys[] = {"min", "p5", "p50", "p95", "p99", "max"};
    struct cell cells[COUNT_OF(keys)];
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        struct buffer number = BUFFER_OVER(cells[i].text);
        if (is_error)
            buffer_add(&number, "%.2f", number_at(spread, keys[i]));
        else
            units_format_number(&number, number_at(spread, keys[i]), VALUE_DIGITS);
    }
    TABLE_ADD(table, text_cell(name).text, cells[0].text, cells[1].text, cells[2].text,
              cells[3].text, cells[4].text, cells[5].text);
}

static void print_reference(FILE *stream, const json_t *errors)
{
    long long delivered = count_at(errors, "against_delivered");
    long long stored = count_at(errors, "count") - delivered;
    if (delivered)
        fprintf(stream,
                "  The error is in points, against the charge delivered down to the gauge's "
                "empty voltage.\n");
    if (stored && delivered)
        fprintf(stream, "  %lld of the runs never got there; theirs is against cell.soc.\n",
                stored);
    else if (stored)
        fputs("  The error is in points, against cell.soc: no run reached the gauge's empty "
              "voltage.\n",
              stream);
}

static bool print_spreads(FILE *stream, const json_t *statistics, struct error *error)
{
    struct table table = {0};
    TABLE_ADD(&table, "", "min", "p5", "p50", "p95", "p99", "max");
    const json_t *spread = json_object_get(statistics, "error_size");
    if (json_is_object(spread))
        add_spread(&table, "|worst_charge_error|", spread, true);
    const char *name;
    json_object_foreach (json_object_get(statistics, "values"), name, spread) {
        add_spread(&table, name, spread, false);
    }
    if (!table_print(&table, "Percentiles", stream, error))
        return false;
    print_reference(stream, json_object_get(statistics, "error_size"));
    return true;
}

static void add_axis(struct table *table, const json_t *axis)
{
    struct cell key = text_cell(text_at(axis, "key"));
    struct cell share = fixed_cell(100 * number_at(axis, "variance_share"), 0, " %");
    const json_t *values = json_object_get(axis, "values");
    size_t count = json_array_size(values);
    for (size_t i = 0; i < count && i < MOST_VALUES_SHOWN; i++) {
        const json_t *value = json_array_get(values, i);
        char failed[48];
        snprintf(failed, sizeof failed, "%lld of %lld", count_at(value, "failed"),
                 count_at(value, "runs"));
        TABLE_ADD(table, i ? "" : key.text, i ? "" : share.text,
                  text_cell(text_at(value, "value")).text,
                  fixed_cell(number_at(value, "mean_error"), 2, "").text,
                  fixed_cell(number_at(value, "worst_error"), 2, "").text, failed);
    }
    if (count > MOST_VALUES_SHOWN)
        TABLE_ADD(table, "", "", fixed_cell((double)(count - MOST_VALUES_SHOWN), 0, " more").text);
}

static bool print_effects(FILE *stream, const json_t *statistics, struct error *error)
{
    struct table table = {0};
    TABLE_ADD(&table, "key", "share of variance", "value", "mean |error|", "worst", "failed");
    const json_t *axes = json_object_get(statistics, "varied");
    for (size_t i = 0; i < json_array_size(axes); i++)
        add_axis(&table, json_array_get(axes, i));
    double seeds_share = number_at(statistics, "seeds_variance_share");
    if (json_array_size(axes) && !isnan(seeds_share))
        TABLE_ADD(&table, "seed", fixed_cell(100 * seeds_share, 0, " %").text);
    return table_print(&table, "What matters", stream, error);
}

/* What the gauge did as a matter of course is left to the JSON. */
static void add_findings(struct table *table, const json_t *findings)
{
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *name = text_at(finding, "name");
        enum reason reason = reason_at_path(name);
        if (reason == REASON_COUNT || reason_outcome(reason) == DECISION_REFUSED ||
            reason_topic(reason) == TOPIC_JUMP)
            TABLE_ADD(table, text_cell(name).text,
                      fixed_cell(number_at(finding, "runs"), 0, "").text,
                      text_at(json_object_get(finding, "first_run"), "command"));
    }
}

static bool print_findings(FILE *stream, const json_t *statistics, struct error *error)
{
    struct table table = {0};
    TABLE_ADD(&table, "name", "runs", "the first of them");
    add_findings(&table, json_object_get(statistics, "decisions"));
    add_findings(&table, json_object_get(statistics, "advice"));
    return table_print(&table, "Refusals, jumps and advice", stream, error);
}

static void print_run(FILE *stream, const char *title, const json_t *run)
{
    if (!json_is_object(run))
        return;
    double points = number_at(run, "worst_charge_error");
    fprintf(stream, "\n%s", title);
    if (!isnan(points))
        fprintf(stream, ": an error of %+.2f points", points);
    fputc('\n', stream);
    if (text_at(run, "failure"))
        print_line(stream, "  %s", text_at(run, "failure"));
    fprintf(stream, "  %s\n", text_at(run, "command"));
}

static void print_counts(FILE *stream, const json_t *runs)
{
    static const char *const kinds[][2] = {
        {"failed", "failed"}, {"died", "died"}, {"missing", "not run yet"}};
    fprintf(stream, "%lld of %lld runs passed", count_at(runs, "passed"), count_at(runs, "total"));
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (count_at(runs, kinds[i][0]))
            fprintf(stream, ", %lld %s", count_at(runs, kinds[i][0]), kinds[i][1]);
    fputc('\n', stream);
}

static void print_verdict(FILE *stream, const json_t *statistics)
{
    const json_t *shard = json_object_get(statistics, "shard");
    const json_t *runs = json_object_get(shard, "runs");
    fputc('\n', stream);
    if (count_at(shard, "count") > 1) {
        fputs("All shards so far: ", stream);
        print_counts(stream, json_object_get(statistics, "runs"));
    }
    if (count_at(runs, "died"))
        fputs("A run whose process died has no results. The same command tries it again.\n",
              stream);
    if (count_at(runs, "missing"))
        fputs("The same command resumes the sweep.\nINTERRUPTED: ", stream);
    else
        fputs(count_at(runs, "passed") == count_at(runs, "total") ? "PASSED: " : "FAILED: ",
              stream);
    if (count_at(shard, "count") > 1)
        fprintf(stream, "in shard %lld/%lld, ", count_at(shard, "number"),
                count_at(shard, "count"));
    print_counts(stream, runs);
}

bool sweep_summary_print(FILE *stream, const json_t *statistics, struct error *error)
{
    print_line(stream, "Sweep of %s, in %s", text_at(statistics, "file"),
               text_at(statistics, "results"));
    if (!print_spreads(stream, statistics, error) || !print_effects(stream, statistics, error) ||
        !print_findings(stream, statistics, error))
        return false;
    const json_t *worst = json_object_get(statistics, "worst_run");
    const json_t *failure = json_object_get(statistics, "first_failure");
    bool stands_out = text_at(worst, "failure") || !isnan(number_at(worst, "worst_charge_error"));
    print_run(stream,
              stands_out ? "Worst run" : "No run has a charge error or a failure. The first",
              worst);
    if (!json_equal(worst, failure))
        print_run(stream, "First failure", failure);
    print_verdict(stream, statistics);
    return true;
}
