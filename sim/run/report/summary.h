/* A run in a few lines, for a person. Its length does not grow with the run's. */
#pragma once

#include <stdio.h>

#include "sim/run/report/result.h"

void summary_print(FILE *stream, const struct run_result *result);
void summary_print_violations(FILE *stream, const struct violations *violations);
void summary_print_advice(FILE *stream, const struct advice_list *advice);
