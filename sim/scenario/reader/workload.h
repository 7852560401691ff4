/* How much a scenario asks for, as far as that can be told before it runs. */
#pragma once

#include "sim/scenario/reader/reader.h"

/* Its `duration`, or else the time that its steps are sure to take. */
double workload_least_s(const struct scenario *scenario);
/* Refuses a scenario whose time, loops or polling would keep it from ever finishing. */
bool workload_check(struct reader *reader, const struct node *root);
