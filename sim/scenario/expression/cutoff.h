/* What a condition says about a charger. */
#pragma once

#include "sim/scenario/expression/expression.h"

/* The current, if the condition is only that the cell's has fallen to it. Else NAN. */
double expression_cutoff_a(const struct expression *condition);
