/* A chip's time base. Its period is whole nanoseconds, so cycles never drift against deadlines. */
#pragma once

#include "models/analog/spread.h"

struct oscillator_spec {
    int64_t cycle_ns;
    struct spread error; /* of the frequency, as a fraction */
};

struct oscillator {
    int64_t nominal_cycle_ns, cycle_ns;
    double ratio; /* true over nominal frequency */
};

void oscillator_init(struct oscillator *oscillator, const struct oscillator_spec *spec,
                     enum tolerance tolerance, struct random *random);

/* How long the whole cycles last that the chip takes for nominal_ns. */
static inline int64_t oscillator_span_ns(const struct oscillator *oscillator, int64_t nominal_ns)
{
    return nominal_ns / oscillator->nominal_cycle_ns * oscillator->cycle_ns;
}
