/* A run for programs to read: report.json. docs/outputs.md describes it. */
#pragma once

#include <stdio.h>

#include "sim/report/result.h"

enum json_layout { JSON_LAYOUT_INDENTED, JSON_LAYOUT_ONE_LINE };

/* Fails only when memory runs out; write errors stay on the stream. */
bool json_report_write(FILE *stream, const struct run_result *result, enum json_layout layout,
                       struct error *error);
