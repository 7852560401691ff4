/* Real time, for progress and for reports of speed. Nothing simulated may depend on it. */
#pragma once

#include <time.h>

#include "models/core/nanoseconds.h"

static inline int64_t wall_clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}
