/* Seeded choices. */
#pragma once

#include <stddef.h>

#include "models/core/random.h"

static inline unsigned random_below(struct random *random, size_t count)
{
    return (unsigned)random_between(random, 0, (double)count);
}
