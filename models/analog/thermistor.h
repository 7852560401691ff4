/*
 * The 103AT thermistor's curve: ln(R / R25) is a parabola in 1 / T through its published values at
 * -20, 25 and 85 C. Another beta stretches that curve.
 */
#pragma once

#include "models/chips/setup.h"

double thermistor_ohm(const struct thermistor *thermistor, double temp_c);
/* What firmware that expects a 103AT makes of a resistance: between -40 and 125 C. */
double thermistor_103at_temp_c(double ohm);
