/* The C library's sleeps. The program exports these, so a plugin finds them first. */
#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "sim/base/support/timespec.h"
#include "sim/cosim/plugin_loader/hal.h"

#define EXPORTED __attribute__((visibility("default")))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
EXPORTED int nanosleep(const struct timespec *length, struct timespec *left)
{
    if (guard_in_body() && timespec_is_valid(length)) {
        host_delay_ns((uint64_t)timespec_to_ns(length));
        return 0;
    }
    int problem = clock_nanosleep(CLOCK_REALTIME, 0, length, left);
    if (problem)
        errno = problem;
    return problem ? -1 : 0;
}

EXPORTED int usleep(useconds_t us)
{
    struct timespec length = timespec_of(us * NS_PER_US);
    return nanosleep(&length, NULL);
}

EXPORTED unsigned sleep(unsigned seconds)
{
    struct timespec left = {seconds, 0};
    return nanosleep(&left, &left) == 0 ? 0 : (unsigned)left.tv_sec;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
