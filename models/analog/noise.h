/*
 * A converter's noise, even between its two peaks. It follows from the seed and the time of the
 * conversion alone, so it keeps no state and shifts no other draw.
 */
#pragma once

#include "models/analog/spread.h"

struct noise {
    double peak; /* in the converter's steps */
    uint32_t seed;
};

/* An ideal chip has none. `channel` tells the converters of one chip apart. */
static inline struct noise noise_of(double peak, enum tolerance tolerance,
                                    const struct random *random, unsigned channel)
{
    struct random own = {~random->state + channel};
    return (struct noise){tolerance == TOLERANCE_IDEAL ? 0 : peak, (uint32_t)random_bits(&own)};
}

static inline double noise_at(const struct noise *noise, int64_t now_ns)
{
    struct random instant = {((uint64_t)noise->seed << 32) + (uint64_t)now_ns};
    return noise->peak * 0x1p-63 * (double)(int64_t)random_bits(&instant);
}
