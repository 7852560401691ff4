#include "models/analog/sense_resistor.h"

#include <math.h>

void sense_resistor_init(struct sense_resistor *resistor, const struct board *board,
                         enum tolerance tolerance, struct random *random)
{
    double error_pct = board->sense_error_pct;
    if (tolerance == TOLERANCE_RANDOM)
        error_pct = random_between(random, -fabs(error_pct), fabs(error_pct));
    resistor->ohm_at_25c = board->sense_ohm * (1 + error_pct / 100);
    resistor->ohm_per_k = resistor->ohm_at_25c * board->sense_drift_ppm_per_k * 1e-6;
}
