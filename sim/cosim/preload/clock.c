/* Clocks and sleeps. */
#include "sim/cosim/preload/clock.h"

#include <threads.h>
#include <unistd.h>

#include "sim/cosim/preload/wrap.h"

bool clock_is_virtual(clockid_t clock)
{
    return channel_has_clock(clock) && client_channel();
}

int64_t clock_after_ns(const struct timespec *length)
{
    return client_channel()->now_ns + timespec_to_ns(length);
}

/* A condition variable keeps its clock to itself, but the two clocks are decades apart. */
int64_t clock_moment_ns(const struct timespec *time)
{
    const struct channel *channel = client_channel();
    time_t date_s = channel->realtime_origin_ns / NS_PER_S;
    time_t origin_s = time->tv_sec > date_s / 2 ? date_s : channel->monotonic_origin_ns / NS_PER_S;
    if (time->tv_sec < origin_s)
        return 0;
    return timespec_to_ns(&(struct timespec){time->tv_sec - origin_s, time->tv_nsec});
}

struct timespec clock_left_until(int64_t due_ns)
{
    return timespec_of(max_ns(due_ns - client_channel()->now_ns, 0));
}

WRAP(int, clock_gettime, clockid_t clock, struct timespec *now)
{
    if (!clock_is_virtual(clock))
        return REAL(clock_gettime)(clock, now);
    const struct channel *channel = client_channel();
    int64_t origin_ns = channel_is_calendar_clock(clock) ? channel->realtime_origin_ns
                                                         : channel->monotonic_origin_ns;
    *now = timespec_of(origin_ns + client_read_clock());
    return 0;
}

WRAP(int, gettimeofday, struct timeval *now, struct timezone *zone)
{
    struct timespec exact;
    wrap_clock_gettime(CLOCK_REALTIME, &exact);
    if (now)
        *now = timeval_of_timespec(exact);
    if (zone)
        *zone = (struct timezone){0};
    return 0;
}

WRAP(time_t, time, time_t *copy)
{
    struct timespec now;
    wrap_clock_gettime(CLOCK_REALTIME, &now);
    if (copy)
        *copy = now.tv_sec;
    return now.tv_sec;
}

WRAP(int, timespec_get, struct timespec *now, int base)
{
    if (base != TIME_UTC)
        return REAL(timespec_get)(now, base);
    wrap_clock_gettime(CLOCK_REALTIME, now);
    return base;
}

WRAP(int, clock_nanosleep, clockid_t clock, int flags, const struct timespec *time,
     struct timespec *left)
{
    if (!clock_is_virtual(clock))
        return REAL(clock_nanosleep)(clock, flags, time, left);
    if (!timespec_is_valid(time))
        return time ? EINVAL : EFAULT;
    bool absolute = flags & TIMER_ABSTIME;
    int64_t due_ns = absolute ? clock_moment_ns(time) : clock_after_ns(time);
    /* A loop of empty sleeps must let time pass too. */
    if (client_sleep_until(max_ns(due_ns, client_channel()->now_ns + NS_PER_US)))
        return 0;
    if (left && !absolute)
        *left = clock_left_until(due_ns);
    return EINTR;
}

WRAP(int, nanosleep, const struct timespec *length, struct timespec *left)
{
    return status_of(wrap_clock_nanosleep(CLOCK_MONOTONIC, 0, length, left));
}

WRAP(int, thrd_sleep, const struct timespec *length, struct timespec *left)
{
    int error = wrap_clock_nanosleep(CLOCK_MONOTONIC, 0, length, left);
    return error == 0 ? 0 : error == EINTR ? -1 : -2;
}

WRAP(int, usleep, useconds_t length_us)
{
    struct timespec length = timespec_of(length_us * NS_PER_US);
    return wrap_nanosleep(&length, NULL);
}

WRAP(unsigned, sleep, unsigned length_s)
{
    struct timespec left = {0};
    wrap_nanosleep(&(struct timespec){.tv_sec = length_s}, &left);
    return (unsigned)left.tv_sec;
}

WRAP(int, pause, void)
{
    const struct channel *channel = client_channel();
    /* With nothing else to wait for, the run goes straight to its `duration`, if it has one. */
    if (!channel || channel->end_ns == NEVER_NS)
        return REAL(pause)();
    client_sleep_until(channel->end_ns + 1);
    return fail_with(EINTR);
}
