/* Simulated time: 64-bit nanoseconds since the run began. */
#pragma once

#include <math.h>
#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
#define NS_PER_MIN (60 * NS_PER_S)
#define NS_PER_HOUR (3600 * NS_PER_S)
#define NS_PER_DAY (24 * NS_PER_HOUR)
#define NEVER_NS INT64_MAX
/* No run or single duration is longer, so the sum of two times cannot overflow. */
#define LONGEST_RUN_NS (36525 * NS_PER_DAY)

static inline double ns_to_s(int64_t ns)
{
    return (double)ns / 1e9;
}

static inline int64_t s_to_ns(double seconds)
{
    return llround(seconds * 1e9);
}

static inline int64_t min_ns(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max_ns(int64_t a, int64_t b)
{
    return a > b ? a : b;
}
