/* What an explanation adds to the report. json_pack passes a NULL on, when memory runs out. */
#include <jansson.h>

#include "models/core/nanoseconds.h"
#include "sim/run/explain/explanation.h"
#include "sim/run/report/json_report.h"

static json_t *comparison_json(const struct comparison *comparison, const struct log_source *log)
{
    int index = comparison->column->index;
    return json_pack(
        "{so so sf ss sI so so}", "rms",
        json_report_real(sqrt(comparison->sum_of_squares / (double)comparison->rows)), "worst",
        json_report_real(comparison->worst), "time_s", ns_to_s(comparison->worst_ns), "unit",
        comparison->unit, "rows", (json_int_t)comparison->rows, "column",
        index == DERIVED_COLUMN ? json_null() : json_report_text(log->titles[index]), "parts_s",
        comparison->has_parted ? json_real(ns_to_s(comparison->parting.time_ns)) : json_null());
}

static json_t *logged_json(const struct explanation *explanation)
{
    json_t *object = json_object();
    for (size_t i = 0; i < explanation->logged.count; i++) {
        const struct comparison *comparison = &explanation->comparisons[i];
        if (comparison->rows &&
            json_object_set_new(object, comparison->column->name,
                                comparison_json(comparison, explanation->logged.log)) != 0) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

static json_t *parting_json(const struct explanation *explanation)
{
    const struct comparison *parted[MOST_LOGGED];
    if (!explanation_partings(explanation, parted))
        return json_null();
    return json_pack("{ss sf ss}", "register", parted[0]->column->name, "time_s",
                     ns_to_s(parted[0]->parting.time_ns), "message",
                     comparison_parting_text(parted[0], &explanation->logged).text);
}

static json_t *findings_json(const struct findings *findings)
{
    json_t *list = json_array();
    for (enum finding_kind kind = 0; kind < FINDING_KINDS; kind++) {
        const struct finding *finding = &findings->by_kind[kind];
        if (finding->count)
            list = json_appended(list, json_pack("{ss sf sI so}", "name", finding_name(kind),
                                                 "time_s", ns_to_s(finding->time_ns), "count",
                                                 (json_int_t)finding->count, "message",
                                                 json_report_text(finding->message)));
    }
    return list;
}

static json_t *phases_json(const struct findings *findings)
{
    json_t *list = json_array();
    for (size_t i = 0; i < findings->phase_count && i < PHASES_KEPT; i++) {
        const struct phase *phase = &findings->kept[i];
        list = json_appended(
            list, json_pack("{ss sf sf sf sf sf sf so so}", "kind", phase_kind_name(phase->kind),
                            "time_s", ns_to_s(phase->from_ns), "length_s",
                            ns_to_s(phase->to_ns - phase->from_ns), "passed_ah", phase->passed_ah,
                            "from_v", phase->from_v, "to_v", phase->to_v, "end_a", phase->end_a,
                            "coldest_c", json_report_real(phase->coldest_c), "hottest_c",
                            json_report_real(phase->hottest_c)));
    }
    return list;
}

static json_t *score_json(const struct scored_discharge *worst)
{
    if (!worst->error.known)
        return json_null();
    return json_pack("{sf sf ss sf}", "points", worst->error.points, "time_s",
                     ns_to_s(worst->error.time_ns), "against", "delivered", "delivered_ah",
                     worst->delivered_ah);
}

json_t *explanation_json(const struct explanation *explanation)
{
    const struct findings *findings = &explanation->findings;
    return json_pack("{so so so s{sI so so sI so}}", "logged", logged_json(explanation),
                     "first_parting", parting_json(explanation), "model",
                     json_report_text(explanation->model.description), "log", "rows",
                     (json_int_t)explanation->logged.log->rows, "findings", findings_json(findings),
                     "worst_charge_error", score_json(&findings->score.worst), "phase_count",
                     (json_int_t)findings->phase_count, "phases", phases_json(findings));
}
