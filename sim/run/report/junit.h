/* JUnit XML: a suite for each scenario, with a case for the run, the rules and each `expect`. */
#pragma once

#include <stdio.h>

#include "sim/run/report/result.h"

/* Suites go between these two. Write errors stay on the stream. */
void junit_begin(FILE *stream);
void junit_end(FILE *stream);

void junit_write_suite(FILE *stream, const struct run_result *result);
/* For a scenario that gave no result. */
void junit_write_error(FILE *stream, const struct scenario *scenario, const char *message);
