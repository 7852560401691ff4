/* A sweep's statistics, for people. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "sim/base/support/error.h"

bool sweep_summary_print(FILE *stream, const json_t *statistics, struct error *error);
