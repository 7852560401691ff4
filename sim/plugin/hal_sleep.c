/* The C library's sleeps. The program exports these, so a plugin finds them before the real ones.
 */
#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "sim/plugin/hal.h"

#define EXPORTED __attribute__((visibility("default")))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
EXPORTED int nanosleep(const struct timespec *length, struct timespec *left)
{
    if (guard_in_body() && length->tv_sec >= 0 && length->tv_nsec >= 0 &&
        length->tv_nsec < NS_PER_S) {
        int64_t seconds = min_ns(length->tv_sec, LONGEST_RUN_NS / NS_PER_S);
        host_delay_ns((uint64_t)(seconds * NS_PER_S + length->tv_nsec));
        return 0;
    }
    int problem = clock_nanosleep(CLOCK_REALTIME, 0, length, left);
    if (problem)
        errno = problem;
    return problem ? -1 : 0;
}

EXPORTED int usleep(useconds_t us)
{
    int64_t ns = us * NS_PER_US;
    return nanosleep(&(struct timespec){ns / NS_PER_S, ns % NS_PER_S}, NULL);
}

EXPORTED unsigned sleep(unsigned seconds)
{
    struct timespec left = {seconds, 0};
    return nanosleep(&left, &left) == 0 ? 0 : (unsigned)left.tv_sec;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
