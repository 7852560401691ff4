#include "sim/run/report/summary.h"

#include <inttypes.h>

#include "sim/base/support/print.h"
#include "sim/run/report/decisions_text.h"
#include "sim/run/report/history_text.h"
#include "sim/run/report/paragraph.h"

enum { LINE_SIZE = 2048, VALUE_SIZE = 100, MAX_VALUES = 24, MAX_BYTES = 16, MAX_FAILURES = 10 };

static void describe_value(struct buffer *text, const struct run_result *result,
                           const struct saved_value *value)
{
    switch (value->kind) {
    case SAVED_UNSET:
        buffer_add(text, "no value");
        break;
    case SAVED_NUMBER:
        units_format_digits(text, value->number, value->dimension, value->dimension ? 4 : 10);
        break;
    case SAVED_BOOLEAN:
        buffer_add(text, "%s", value->number != 0 ? "true" : "false");
        break;
    case SAVED_REGISTER:
        units_format_number(text, value->number, 10);
        if (value->reg && value->reg->scale.dimension)
            buffer_add(text, " (%s)", run_register_text(result, value->reg, value->number).text);
        else if (value->reg && value->reg->bits)
            buffer_add(text, " (0x%0*X)", 2 * (int)value_type_size(value->reg->type),
                       (unsigned)(int32_t)value->number);
        break;
    case SAVED_TRANSACTION:
        buffer_add(text, "%s", value->ok ? "ok" : "not ok");
        for (size_t i = 0; i < value->data_count && i < MAX_BYTES; i++)
            buffer_add(text, "%s%02X", i ? " " : " [", value->data[i]);
        if (value->data_count)
            buffer_add(text, "%s]", value->data_count > MAX_BYTES ? " ..." : "");
        break;
    case SAVED_TEXT:
        buffer_add(text, "\"%s\"", value->text);
        break;
    }
}

static void print_values(FILE *stream, const struct run_result *result)
{
    size_t count = result->scenario->saved_count;
    struct paragraph values = {stream, "values", 0};
    for (size_t slot = 0; slot < count && slot < MAX_VALUES; slot++) {
        char text[VALUE_SIZE];
        struct buffer value = BUFFER_OVER(text);
        describe_value(&value, result, &result->outcome->values[slot]);
        paragraph_add(&values, "%s = %s", result->scenario->saved_names[slot], text);
    }
    if (count > MAX_VALUES)
        paragraph_add(&values, "and %zu more in the report", count - MAX_VALUES);
    paragraph_end(&values);
}

void summary_print_violations(FILE *stream, const struct violations *violations)
{
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        const struct violation *violation = &violations->by_rule[rule];
        if (!violation->count)
            continue;
        char text[LINE_SIZE];
        struct buffer heading = BUFFER_OVER(text);
        describe_violation(&heading, rule, violation);
        paragraph_line(stream, rule == RULE_NOT_MODELLED ? "note" : "broken rule", "%s", text);
        for (unsigned i = 0; i < violation->message_count; i++)
            paragraph_line(stream, "", "%s", violation->messages[i]);
    }
}

void summary_print_advice(FILE *stream, const struct advice_list *advice)
{
    for (size_t i = 0; i < advice->count; i++) {
        paragraph_line(stream, "advice", "%s", advice->items[i].name);
        paragraph_prose(stream, "", "%s", advice->items[i].message);
    }
}

static void print_failures(FILE *stream, const struct run_result *result)
{
    size_t failing = 0;
    for (size_t i = 0; i < result->tally_count; i++) {
        if (!result->tallies[i].failed_count || ++failing > MAX_FAILURES)
            continue;
        char text[LINE_SIZE];
        struct buffer failure = BUFFER_OVER(text);
        describe_failure(&failure, &result->tallies[i]);
        paragraph_line(stream, "failed", "%s", text);
    }
    if (failing > MAX_FAILURES)
        paragraph_line(stream, "failed", "and %zu more in the report", failing - MAX_FAILURES);
    size_t missed = result->outcome->not_reached_count;
    for (size_t i = 0; i < missed && i < MAX_FAILURES; i++) {
        char text[LINE_SIZE];
        struct buffer line = BUFFER_OVER(text);
        describe_not_reached(&line, result, i);
        paragraph_line(stream, "never ran", "%s", text);
    }
    if (missed > MAX_FAILURES)
        paragraph_line(stream, "never ran", "and %zu more in the report", missed - MAX_FAILURES);
    if (result->outcome->stopped)
        paragraph_line(stream, "stopped", "%s", result->outcome->stop.text);
    if (result->outcome->steps_not_done)
        paragraph_line(stream, "not done", "%zu of the scenario's %zu steps",
                       result->outcome->steps_not_done, result->scenario->steps.count);
}

static void print_verdict(FILE *stream, const struct run_result *result)
{
    const struct outcome *outcome = result->outcome;
    uint64_t total = outcome->passed_count + outcome->failed_count;
    fputs(result->passed ? "PASSED: " : "FAILED: ", stream);
    if (outcome->stopped)
        fputs("the run stopped early; ", stream);
    if (violations_blame_host(outcome->violations))
        fputs(result->strict ? "a rule was broken; " : "a rule was broken (--strict would fail); ",
              stream);
    if (outcome->not_reached_count)
        fprintf(stream, "%zu expectation%s not reached; ", outcome->not_reached_count,
                outcome->not_reached_count == 1 ? " was" : "s were");
    if (total)
        fprintf(stream, "%" PRIu64 " of %" PRIu64 " expectation%s %s; ",
                outcome->failed_count ? outcome->failed_count : total, total, total == 1 ? "" : "s",
                outcome->failed_count ? "failed" : "held");
    int64_t start_ns = result->scenario->start_ns;
    fprintf(stream, "%s simulated in %.3f s",
            units_duration_text(bench_now_ns(result->bench) - start_ns).text, result->wall_s);
    if (result->scenario->restore.snapshot)
        fprintf(stream, ", from a state saved at %s", units_duration_text(start_ns).text);
    fputc('\n', stream);
}

void summary_print(FILE *stream, const struct run_result *result)
{
    const struct scenario *scenario = result->scenario;
    print_line(stream, "%s (%s, %s)", scenario->name, scenario->bench.part->name,
               scenario->cell_name);
    history_print_learned(stream, result->history);
    decisions_print_learning(stream, result->bench);
    history_print_capacity(stream, result);
    decisions_print_refusals(stream, result->bench);
    decisions_print_jumps(stream, result->bench);
    summary_print_advice(stream, &result->outcome->advice);
    history_print_charge(stream, result);
    history_print_timeline(stream, result);
    print_values(stream, result);
    summary_print_violations(stream, result->outcome->violations);
    print_failures(stream, result);
    print_verdict(stream, result);
}
