#include "models/analog/oscillator.h"

void oscillator_init(struct oscillator *oscillator, const struct oscillator_spec *spec,
                     enum tolerance tolerance, struct random *random)
{
    double nominal_ns = (double)spec->cycle_ns;
    double error = spread_draw(&spec->error, tolerance, random);
    /* Truncating the difference keeps the error inside its limits. */
    int64_t longer_ns = (int64_t)(nominal_ns / (1 + error) - nominal_ns);
    oscillator->nominal_cycle_ns = spec->cycle_ns;
    oscillator->cycle_ns = spec->cycle_ns + longer_ns;
    oscillator->ratio = nominal_ns / (double)oscillator->cycle_ns;
}
