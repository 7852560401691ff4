#include "models/analog/thermistor.h"

#include <math.h>

#include "models/core/numbers.h"

#define PER_25C_K (1 / (25 + ZERO_CELSIUS_K))
#define SLOPE_K 3325.8
#define CURVATURE_K2 (-195087.0)

double thermistor_ohm(const struct thermistor *thermistor, double temp_c)
{
    double x = 1 / (temp_c + ZERO_CELSIUS_K) - PER_25C_K;
    double stretch = thermistor->beta_k / THERMISTOR_103AT.beta_k;
    return thermistor->ohm_at_25c * exp(stretch * x * (SLOPE_K + CURVATURE_K2 * x));
}

double thermistor_103at_temp_c(double ohm)
{
    double y = log(clamp(ohm / THERMISTOR_103AT.ohm_at_25c, 0.01, 100));
    double x = 2 * y / (SLOPE_K + sqrt(SLOPE_K * SLOPE_K + 4 * CURVATURE_K2 * y));
    return clamp(1 / (x + PER_25C_K) - ZERO_CELSIUS_K, -40, 125);
}
