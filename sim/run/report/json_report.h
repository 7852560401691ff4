/* A run for programs to read: report.json. docs/outputs.md describes it. */
#pragma once

#include <stdio.h>

#include "sim/run/report/result.h"

/* How the indented layout begins. */
#define JSON_REPORT_START "{\n  \"format\": 1,\n  \"name\": "

enum json_layout { JSON_LAYOUT_INDENTED, JSON_LAYOUT_ONE_LINE };

/* Fails only when memory runs out; write errors stay on the stream. */
bool json_report_write(FILE *stream, const struct run_result *result, enum json_layout layout,
                       struct error *error);

/* One value as the report has it, to be freed; or NULL. */
char *json_report_value_text(const struct saved_value *value);

/* jansson's values. Each is NULL when memory runs out; json_appended takes both its arguments. */
struct json_t;
struct json_t *json_report_text(const char *text);
struct json_t *json_report_real(double value); /* null unless it is finite */
struct json_t *json_report_seed(uint64_t seed);
struct json_t *json_report_values(const struct run_result *result);
struct json_t *json_report_charge_error(const struct run_result *result);
struct json_t *json_report_violations(const struct violations *violations);
struct json_t *json_report_decisions(const struct bench *bench);
struct json_t *json_report_advice(const struct advice_list *advice);
struct json_t *json_appended(struct json_t *array, struct json_t *item);
