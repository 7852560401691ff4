/* The parts of the summary that come from the gauge's decisions. */
#pragma once

#include <stdio.h>

#include "sim/bench/wiring/bench.h"

void decisions_print_learning(FILE *stream, const struct bench *bench);
void decisions_print_refusals(FILE *stream, const struct bench *bench);
void decisions_print_jumps(FILE *stream, const struct bench *bench);
