/* The parts of the summary that come from a run's history. */
#pragma once

#include <stdio.h>

#include "sim/run/report/result.h"

void history_print_learned(FILE *stream, const struct history *history);
void history_print_capacity(FILE *stream, const struct run_result *result);
void history_print_charge(FILE *stream, const struct run_result *result);
/* The flags and the mode. */
void history_print_timeline(FILE *stream, const struct run_result *result);
