/* The part of the summary that tells what the gauge did: its timeline, learning and errors. */
#pragma once

#include <stdio.h>

#include "sim/run/report/result.h"

void history_print(FILE *stream, const struct run_result *result);
