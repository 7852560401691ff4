/* From the program's times to the simulation's. */
#pragma once

#include <sys/time.h>

#include "sim/base/support/timespec.h"
#include "sim/cosim/preload/client.h"

enum { US_PER_S = NS_PER_S / NS_PER_US };

/* False for clocks of processor time, and outside `bqsim exec`. */
bool clock_is_virtual(clockid_t clock);
/* The time that far from now. */
int64_t clock_after_ns(const struct timespec *length);
/* When whichever clock the time was taken from will show it. */
int64_t clock_moment_ns(const struct timespec *time);
struct timespec clock_left_until(int64_t due_ns);

static inline struct timespec timespec_of_timeval(struct timeval time)
{
    return (struct timespec){time.tv_sec + time.tv_usec / US_PER_S,
                             time.tv_usec % US_PER_S * NS_PER_US};
}

static inline struct timeval timeval_of_timespec(struct timespec time)
{
    return (struct timeval){time.tv_sec, time.tv_nsec / NS_PER_US};
}
