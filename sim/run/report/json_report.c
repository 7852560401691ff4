#include "sim/run/report/json_report.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/support/print.h"
#include "sim/bench/wiring/bench.h"

enum { REPORT_FORMAT = 1, SIGNIFICANT_DIGITS = 15, INDENT = 2 };

/* Each of these returns NULL when memory runs out, and json_pack passes that on. */

json_t *json_report_text(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    /* A file's name need not be UTF-8. */
    char *copy = strdup(text);
    if (copy)
        make_printable(copy);
    string = json_string(copy);
    free(copy);
    return string;
}

json_t *json_report_real(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *count_json(double value)
{
    bool whole = value == floor(value) && fabs(value) < 0x1p53;
    return whole ? json_integer((json_int_t)value) : json_report_real(value);
}

json_t *json_appended(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static json_t *with(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *value_json(const struct saved_value *value)
{
    switch (value->kind) {
    case SAVED_NUMBER:
        return value->dimension ? json_report_real(value->number) : count_json(value->number);
    case SAVED_REGISTER:
        return count_json(value->number);
    case SAVED_BOOLEAN:
        return json_boolean(value->number != 0);
    case SAVED_TEXT:
        return json_report_text(value->text);
    case SAVED_TRANSACTION: {
        json_t *data = json_array();
        for (size_t i = 0; i < value->data_count; i++)
            data = json_appended(data, json_integer(value->data[i]));
        return json_pack("{sb so}", "ok", value->ok, "data", data);
    }
    case SAVED_UNSET:
        break;
    }
    return json_null();
}

char *json_report_value_text(const struct saved_value *value)
{
    json_t *json = value_json(value);
    char *text = json_dumps(json, JSON_ENCODE_ANY | JSON_REAL_PRECISION(SIGNIFICANT_DIGITS));
    json_decref(json);
    return text;
}

json_t *json_report_values(const struct run_result *result)
{
    json_t *values = json_object();
    for (size_t slot = 0; slot < result->scenario->saved_count; slot++)
        values = with(values, result->scenario->saved_names[slot],
                      value_json(&result->outcome->values[slot]));
    return values;
}

static json_t *expectation_json(const struct expectation *expectation)
{
    json_t *item =
        json_pack("{sI sf so sb}", "line", (json_int_t)expectation->step->where.line, "time_s",
                  ns_to_s(expectation->time_ns), "text", json_report_text(expectation->step->text),
                  "passed", expectation->passed);
    if (!expectation->passed && expectation->detail)
        item = with(item, "detail", json_report_text(expectation->detail));
    return item;
}

static json_t *not_reached_json(const struct outcome *outcome)
{
    json_t *list = json_array();
    for (size_t i = 0; i < outcome->not_reached_count; i++) {
        const struct step *step = outcome->not_reached[i];
        list = json_appended(list, json_pack("{sI so}", "line", (json_int_t)step->where.line,
                                             "text", json_report_text(step->text)));
    }
    return list;
}

json_t *json_report_violations(const struct violations *violations)
{
    json_t *list = json_array();
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        const struct violation *violation = &violations->by_rule[rule];
        if (!violation->count)
            continue;
        json_t *others = json_array();
        for (unsigned i = 1; i < violation->message_count; i++)
            others = json_appended(others, json_report_text(violation->messages[i]));
        list = json_appended(
            list, json_pack("{ss ss sI sf so so}", "rule", rule_name(rule), "basis",
                            evidence_name(violation->basis), "count", (json_int_t)violation->count,
                            "first_time_s", ns_to_s(violation->first_ns), "message",
                            json_report_text(violation->messages[0]), "other_messages", others));
    }
    return list;
}

json_t *json_report_advice(const struct advice_list *advice)
{
    json_t *list = json_array();
    for (size_t i = 0; i < advice->count; i++)
        list = json_appended(list, json_pack("{ss so}", "name", advice->items[i].name, "message",
                                             json_report_text(advice->items[i].message)));
    return list;
}

json_t *json_report_decisions(const struct bench *bench)
{
    const struct part *part = bench->chip->part;
    enum reason given[REASON_COUNT];
    size_t count = decisions_in_order(&bench->decisions, given);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        const struct decision_tally *tally = &bench->decisions.by_reason[given[i]];
        list = json_appended(
            list, json_pack("{sf ss ss ss sI ss so sf so}", "time_s", ns_to_s(tally->shown.time_ns),
                            "topic", topic_name(reason_topic(given[i])), "outcome",
                            decision_outcome_name(reason_outcome(given[i])), "reason",
                            reason_name(given[i]), "count", (json_int_t)tally->count, "basis",
                            evidence_name(tally->shown.decision.basis), "message",
                            json_report_text(decision_text(&tally->shown.decision, part).text),
                            "last_time_s", ns_to_s(tally->latest.time_ns), "last_message",
                            json_report_text(decision_text(&tally->latest.decision, part).text)));
    }
    return list;
}

static json_t *end_json(const struct run_result *result)
{
    const struct chip *chip = bench_chip(result->bench);
    const struct part *part = chip->part;
    json_t *registers = json_object();
    for (size_t i = 0; i < part->register_count; i++)
        registers = with(registers, part->registers[i].name,
                         json_integer(chip_peek(chip, &part->registers[i])));
    struct truth truth = bench_truth(result->bench);
    json_t *end = json_object();
    end = with(end, "current_a", json_report_real(truth.current_a));
    end = with(end, "voltage_v", json_report_real(truth.voltage_v));
    end = with(end, "temp_c", json_report_real(truth.temp_c));
    end = with(end, "soc_pct", json_report_real(truth.soc_pct));
    end = with(end, "capacity_ah",
               run_has_cell(result) ? json_report_real(truth.capacity_ah) : json_null());
    end = with(end, "passed_ah", json_report_real(truth.passed_ah));
    end = with(end, "mode", json_string(part->modes[chip->mode]));
    return with(end, "registers", registers);
}

static json_t *soc_error_json(const struct run_result *result, const struct soc_error *error)
{
    if (!error->known || result->scenario->bench.pack.source == SOURCE_SUPPLY)
        return json_null();
    return json_pack("{so sf}", "points", json_report_real(error->points), "time_s",
                     ns_to_s(error->time_ns));
}

json_t *json_report_charge_error(const struct run_result *result)
{
    const struct charge_error *error = &result->history->charge_error;
    json_t *worst = soc_error_json(result, charge_error_worst(error));
    if (json_is_null(worst))
        return worst;
    return with(worst, "against", json_string(charge_error_reference(error)));
}

/* jansson's integers are signed. */
json_t *json_report_seed(uint64_t seed)
{
    return seed <= INT64_MAX ? json_integer((json_int_t)seed)
                             : json_sprintf("%llu", (unsigned long long)seed);
}

static json_t *report_json(const struct run_result *result)
{
    const struct scenario *scenario = result->scenario;
    const struct outcome *outcome = result->outcome;
    const struct history *history = result->history;
    json_t *report = json_object();
    report = with(report, "format", json_integer(REPORT_FORMAT));
    report = with(report, "name", json_report_text(scenario->name));
    report = with(report, "passed", json_boolean(result->passed));
    report = with(report, "simulated_s", json_real(ns_to_s(bench_now_ns(result->bench))));
    if (scenario->restore.snapshot)
        report = with(report, "restored_s", json_real(ns_to_s(scenario->start_ns)));
    report = with(report, "wall_s", json_real(round(result->wall_s * 1e6) / 1e6));
    report = with(report, "version", json_string(BQSIM_VERSION));
    report = with(report, "file", json_report_text(scenario->file));
    report = with(report, "part", json_string(scenario->bench.part->name));
    report = with(report, "cell", json_report_text(scenario->cell_name));
    report = with(report, "seed", json_report_seed(scenario->bench.chip.seed));
    report = with(report, "strict", json_boolean(result->strict));
    report = with(report, "stopped",
                  outcome->stopped ? json_report_text(outcome->stop.text) : json_null());
    report = with(report, "steps_not_done", count_json((double)outcome->steps_not_done));
    report = with(report, "values", json_report_values(result));
    report = with(report, "expectations_passed", count_json((double)outcome->passed_count));
    report = with(report, "expectations_failed", count_json((double)outcome->failed_count));
    report = with(report, "expectations", json_array()); /* see write_expectations */
    report = with(report, "expectations_not_reached", not_reached_json(outcome));
    report = with(report, "violations", json_report_violations(outcome->violations));
    report = with(report, "decisions", json_report_decisions(result->bench));
    report = with(report, "advice", json_report_advice(&outcome->advice));
    report = with(report, "worst_charge_error", json_report_charge_error(result));
    report = with(report, "worst_soc_error", soc_error_json(result, &history->worst));
    report = with(report, "worst_soc_error_since_full",
                  soc_error_json(result, &history->worst_since_full));
    if (result->additions && json_object_update(report, result->additions) != 0) {
        json_decref(report);
        return NULL;
    }
    return with(report, "end", end_json(result));
}

/* The report is laid out as jansson would do it, but one member at a time. */
struct writer {
    FILE *stream;
    bool indented;
};

static void begin_line(const struct writer *writer, int depth)
{
    if (writer->indented)
        fprintf(writer->stream, "\n%*s", depth * INDENT, "");
}

static void begin_item(const struct writer *writer, size_t index, int depth)
{
    if (index > 0)
        fputs(writer->indented ? "," : ", ", writer->stream);
    begin_line(writer, depth);
}

static bool write_value(const struct writer *writer, const json_t *value, int depth)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(SIGNIFICANT_DIGITS) |
                                       (writer->indented ? JSON_INDENT(INDENT) : 0));
    if (!text)
        return false;
    for (char *rest = text; rest;) {
        print_json_text(writer->stream, strsep(&rest, "\n"));
        if (rest)
            begin_line(writer, depth);
    }
    free(text);
    return true;
}

/* As one tree, a long list would take more memory than all the rest of the run. */
static bool write_expectations(const struct writer *writer, const struct outcome *outcome)
{
    bool ok = true;
    fputc('[', writer->stream);
    for (size_t i = 0; ok && i < outcome->listed; i++) {
        json_t *item = expectation_json(&outcome->expectations[i]);
        begin_item(writer, i, 2);
        ok = item && write_value(writer, item, 2);
        json_decref(item);
    }
    if (outcome->listed > 0)
        begin_line(writer, 1);
    fputc(']', writer->stream);
    return ok;
}

bool json_report_write(FILE *stream, const struct run_result *result, enum json_layout layout,
                       struct error *error)
{
    struct writer writer = {stream, layout == JSON_LAYOUT_INDENTED};
    json_t *report = report_json(result), *value;
    bool ok = report != NULL;
    const char *key;
    size_t index = 0;
    fputc('{', stream);
    json_object_foreach (report, key, value) {
        begin_item(&writer, index++, 1);
        fprintf(stream, "\"%s\": ", key);
        ok &= strcmp(key, "expectations") == 0 ? write_expectations(&writer, result->outcome)
                                               : write_value(&writer, value, 1);
    }
    begin_line(&writer, 0);
    fputs("}\n", stream);
    json_decref(report);
    return ok || fail(error, "out of memory for the report");
}
