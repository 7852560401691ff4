#include "sim/cli/sweep/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/bench/wiring/bench.h"
#include "sim/run/report/json_report.h"

bool rows_init(struct rows *rows, const struct plan *plan, const struct preflight *preflight,
               struct error *error)
{
    *rows = (struct rows){plan, preflight, calloc(plan->run_count, sizeof(struct row))};
    rows->decisions = json_object();
    rows->advice = json_object();
    return (rows->by_run && rows->decisions && rows->advice) || fail(error, "out of memory");
}

void rows_free(struct rows *rows)
{
    free(rows->by_run);
    json_decref(rows->decisions);
    json_decref(rows->advice);
    arena_free(&rows->memory);
}

static void describe_first_cause(struct buffer *text, const struct run_result *result)
{
    if (result->outcome->stopped) {
        buffer_add(text, "%s", result->outcome->stop.text);
        return;
    }
    for (size_t i = 0; i < result->tally_count; i++) {
        if (result->tallies[i].failed_count) {
            describe_failure(text, &result->tallies[i]);
            return;
        }
    }
    if (result->outcome->not_reached_count) {
        describe_not_reached(text, result, 0);
        return;
    }
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        const struct violation *violation = &result->outcome->violations->by_rule[rule];
        if (violation->count && rule != RULE_NOT_MODELLED) {
            describe_violation(text, rule, violation);
            buffer_add(text, ": %s", violation->messages[0]);
            return;
        }
    }
}

/* Machines may reach the scenario by different paths, and their rows must agree. */
static void drop_folder(char *text, const char *file)
{
    size_t length = (size_t)(basename(file) - file);
    for (char *at = text; length && *at; at++)
        if ((at == text || at[-1] == ' ') && strncmp(at, file, length) == 0)
            memmove(at, at + length, strlen(at + length) + 1);
}

/* These two give a count for each name, or NULL if there is none. */
static json_t *decision_counts(const struct decisions *decisions)
{
    json_t *counts = NULL;
    for (enum reason reason = 0; reason < REASON_COUNT; reason++) {
        if (!decisions->by_reason[reason].count)
            continue;
        counts = counts ? counts : json_object();
        json_object_set_new(counts, reason_path(reason).text,
                            json_integer((json_int_t)decisions->by_reason[reason].count));
    }
    return counts;
}

static json_t *advice_counts(const struct advice_list *advice)
{
    json_t *counts = advice->count ? json_object() : NULL;
    for (size_t i = 0; i < advice->count; i++) {
        const char *name = advice->items[i].name;
        json_object_set_new(counts, name,
                            json_integer(json_integer_value(json_object_get(counts, name)) + 1));
    }
    return counts;
}

json_t *row_of_result(size_t run, const struct run_result *result)
{
    char text[sizeof(struct error)];
    struct buffer cause = BUFFER_OVER(text);
    if (!result->passed)
        describe_first_cause(&cause, result);
    drop_folder(text, result->scenario->file);
    return json_pack("{sI sb so so so* so* so*}", "run", (json_int_t)run, "passed", result->passed,
                     "values", json_report_values(result), "worst_charge_error",
                     json_report_charge_error(result), "decisions",
                     decision_counts(&result->bench->decisions), "advice",
                     advice_counts(&result->outcome->advice), "failure",
                     result->passed ? NULL : json_report_text(text));
}

json_t *row_of_crash(size_t run, const char *cause)
{
    return json_pack("{sI sb sb so}", "run", (json_int_t)run, "passed", false, "died", true,
                     "failure", json_sprintf("the run's process died: %s", cause));
}

static const char *transaction_text(struct arena *memory, const json_t *transaction)
{
    const json_t *data = json_object_get(transaction, "data");
    size_t count = json_array_size(data), size = sizeof "not ok []" + count * strlen(" FF");
    char *text = arena_array(memory, size, 1);
    if (!text)
        return NULL;
    struct buffer buffer = buffer_over(text, size);
    buffer_add(&buffer, "%s", json_is_true(json_object_get(transaction, "ok")) ? "ok" : "not ok");
    for (size_t i = 0; i < count; i++)
        buffer_add(&buffer, "%s%02X%s", i ? " " : " [",
                   (uint8_t)json_integer_value(json_array_get(data, i)), i + 1 < count ? "" : "]");
    return text;
}

static double number_or_nan(const json_t *value)
{
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool read_value(struct arena *memory, const json_t *stored, struct row_value *value)
{
    *value = (struct row_value){.number = number_or_nan(stored)};
    if (json_is_boolean(stored))
        value->text = json_is_true(stored) ? "true" : "false";
    else if (json_is_string(stored))
        value->text = arena_text(memory, json_string_value(stored));
    else if (json_is_object(stored))
        value->text = transaction_text(memory, stored);
    else
        return true;
    return value->text != NULL;
}

static bool read_values(struct rows *rows, const json_t *stored, struct row *row)
{
    json_t *names = rows->preflight->saved_names;
    struct row_value *next = row->values =
        arena_array(&rows->memory, json_object_size(names) + 1, sizeof *next);
    const char *name;
    const json_t *unused;
    json_object_foreach (names, name, unused) {
        if (!next || !read_value(&rows->memory, json_object_get(stored, name), next++))
            return false;
    }
    return true;
}

static bool count_run(json_t *totals, json_t *names, json_int_t run)
{
    const char *name;
    const json_t *unused;
    json_object_foreach (names, name, unused) {
        json_int_t runs = 0, first = run;
        json_unpack(json_object_get(totals, name), "{sI sI}", "runs", &runs, "first", &first);
        json_t *total = json_pack("{sI sI}", "runs", runs + 1, "first", run < first ? run : first);
        if (json_object_set_new(totals, name, total) != 0)
            return false;
    }
    return true;
}

enum row_add_result rows_add(struct rows *rows, const json_t *stored)
{
    const json_t *run = json_object_get(stored, "run"), *passed = json_object_get(stored, "passed");
    if (!json_is_integer(run) || !json_is_boolean(passed) ||
        (uint64_t)json_integer_value(run) >= rows->plan->run_count)
        return ROW_IGNORED;
    struct row *place = &rows->by_run[json_integer_value(run)];
    if (row_is_finished(place))
        return ROW_IGNORED;

    const json_t *worst = json_object_get(stored, "worst_charge_error");
    const char *against = json_string_value(json_object_get(worst, "against"));
    const char *failure = json_string_value(json_object_get(stored, "failure"));
    struct row row = {
        .state = json_is_true(passed) ? ROW_PASSED : ROW_FAILED,
        .against_delivered = against && strcmp(against, "delivered") == 0,
        .error_points = number_or_nan(json_object_get(worst, "points")),
        .error_time_s = number_or_nan(json_object_get(worst, "time_s")),
        .failure = failure ? arena_text(&rows->memory, failure) : NULL,
    };
    if (json_is_true(json_object_get(stored, "died")))
        row.state = ROW_DIED;
    else if (!read_values(rows, json_object_get(stored, "values"), &row) ||
             !count_run(rows->decisions, json_object_get(stored, "decisions"),
                        json_integer_value(run)) ||
             !count_run(rows->advice, json_object_get(stored, "advice"), json_integer_value(run)))
        return ROW_OUT_OF_MEMORY;
    if (failure && !row.failure)
        return ROW_OUT_OF_MEMORY;
    *place = row;
    return ROW_ADDED;
}
