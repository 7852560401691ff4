/* Between the C library's times and nanoseconds. */
#pragma once

#include <stdbool.h>
#include <time.h>

#include "models/core/nanoseconds.h"

static inline struct timespec timespec_of(int64_t ns)
{
    return (struct timespec){ns / NS_PER_S, ns % NS_PER_S};
}

static inline bool timespec_is_valid(const struct timespec *time)
{
    return time && time->tv_sec >= 0 && time->tv_nsec >= 0 && time->tv_nsec < NS_PER_S;
}

/* Of a valid time; at most LONGEST_RUN_NS. */
static inline int64_t timespec_to_ns(const struct timespec *length)
{
    if (length->tv_sec >= LONGEST_RUN_NS / NS_PER_S)
        return LONGEST_RUN_NS;
    return length->tv_sec * NS_PER_S + length->tv_nsec;
}
