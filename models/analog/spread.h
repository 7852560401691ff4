/* How an error differs from one chip to the next. */
#pragma once

#include "models/core/random.h"

enum tolerance { TOLERANCE_TYPICAL, TOLERANCE_IDEAL, TOLERANCE_RANDOM };

struct spread {
    double typical, min, max;
};

/* One chip's error: none at all if it is ideal. */
static inline double spread_draw(const struct spread *spread, enum tolerance tolerance,
                                 struct random *random)
{
    if (tolerance == TOLERANCE_RANDOM)
        return random_between(random, spread->min, spread->max);
    return tolerance == TOLERANCE_IDEAL ? 0 : spread->typical;
}
