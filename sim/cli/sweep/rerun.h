/* The `bqsim run` line that repeats one run of a sweep. */
#pragma once

#include "sim/cli/sweep/plan.h"

/* Quoted for a shell. The caller frees it; NULL when memory runs out. */
char *rerun_command(const struct plan *plan, size_t run, uint64_t seed);
