/*
 * Calls that wait for something else, with a time-out. The real call is made with a distant one.
 * When the virtual one is due, the server sends a signal, whose handler makes the real one zero.
 */
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include "sim/cosim/preload/clock.h"
#include "sim/cosim/preload/wrap.h"

/* The C library copies a relative limit, so a signal can come too late to change it. */
#define RELATIVE_LIMIT_NS (250 * NS_PER_MS)
#define ABSOLUTE_LIMIT_NS (2 * LONGEST_RUN_NS)

struct wait {
    struct slot *slot;
    sigset_t old_mask, given_mask;
};

static _Thread_local struct timespec real_limit;
static _Thread_local volatile sig_atomic_t timed_out;

static void on_time_out(int number)
{
    (void)number;
    real_limit = (struct timespec){0};
    timed_out = true;
}

static void begin(struct wait *wait, int64_t due_ns, int64_t real_limit_ns)
{
    wait->slot = NULL;
    real_limit = timespec_of(real_limit_ns);
    timed_out = false;
    if (due_ns <= client_channel()->now_ns) {
        client_read_clock();
        on_time_out(CHANNEL_SIGNAL);
        return;
    }
    /* Each time, because programs reset and block signals wholesale. */
    struct sigaction action = {.sa_handler = on_time_out};
    sigaction(CHANNEL_SIGNAL, &action, NULL);
    sigaddset(&action.sa_mask, CHANNEL_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, &wait->old_mask);
    wait->slot = client_take(SLOT_WAIT, due_ns);
    client_post(wait->slot);
}

/* For calls that wait under a signal mask of the program's. */
static const sigset_t *mask_for(struct wait *wait, const sigset_t *mask)
{
    if (!mask)
        return NULL;
    wait->given_mask = *mask;
    sigdelset(&wait->given_mask, CHANNEL_SIGNAL);
    return &wait->given_mask;
}

static void end(struct wait *wait)
{
    if (!wait->slot)
        return;
    int saved_errno = errno;
    client_withdraw(wait->slot);
    client_release(wait->slot);
    /* The first call delivers a signal that is on its way, before the second can block it. */
    sigset_t unused;
    sigpending(&unused);
    pthread_sigmask(SIG_SETMASK, &wait->old_mask, NULL);
    errno = saved_errno;
}

/* For calls that return a count, which is 0 after a time-out. */
static int end_count(struct wait *wait, int count)
{
    bool expired = count < 0 && errno == EINTR && timed_out;
    end(wait);
    return expired ? 0 : count;
}

static bool is_virtual(const struct timespec *limit)
{
    return timespec_is_valid(limit) && client_channel();
}

/* A negative time gives an invalid one, which no caller uses. */
static struct timespec timespec_of_ms(int length_ms)
{
    return timespec_of(length_ms * NS_PER_MS);
}

WRAP(int, ppoll, struct pollfd *files, nfds_t file_count, const struct timespec *limit,
     const sigset_t *mask)
{
    if (!is_virtual(limit))
        return REAL(ppoll)(files, file_count, limit, mask);
    if (file_count == 0 && !mask)
        return nanosleep(limit, NULL);
    struct wait wait;
    int count;
    begin(&wait, clock_after_ns(limit), RELATIVE_LIMIT_NS);
    do
        count = REAL(ppoll)(files, file_count, &real_limit, mask_for(&wait, mask));
    while (count == 0 && !timed_out);
    return end_count(&wait, count);
}

WRAP(int, poll, struct pollfd *files, nfds_t count, int limit_ms)
{
    struct timespec limit = timespec_of_ms(limit_ms);
    return wrap_ppoll(files, count, limit_ms < 0 ? NULL : &limit, NULL);
}

WRAP(int, __poll_chk, struct pollfd *files, nfds_t count, int limit_ms, size_t room)
{
    if (room / sizeof *files < count)
        return WRAPPED(__poll_chk)(files, count, limit_ms, room);
    return wrap_poll(files, count, limit_ms);
}

WRAP(int, __ppoll_chk, struct pollfd *files, nfds_t count, const struct timespec *limit,
     const sigset_t *mask, size_t room)
{
    if (room / sizeof *files < count)
        return WRAPPED(__ppoll_chk)(files, count, limit, mask, room);
    return wrap_ppoll(files, count, limit, mask);
}

WRAP(int, pselect, int file_count, fd_set *reads, fd_set *writes, fd_set *errors,
     const struct timespec *limit, const sigset_t *mask)
{
    enum { SETS = 3 };
    if (!is_virtual(limit) || file_count < 0 || file_count > FD_SETSIZE)
        return REAL(pselect)(file_count, reads, writes, errors, limit, mask);
    if (file_count == 0 && !mask)
        return nanosleep(limit, NULL);
    /* A program may allocate no more of a set than its descriptors need. */
    size_t size = (size_t)(file_count + NFDBITS - 1) / NFDBITS * sizeof(fd_mask);
    fd_set *given[SETS] = {reads, writes, errors}, sets[SETS];
    struct wait wait;
    int count;
    begin(&wait, clock_after_ns(limit), RELATIVE_LIMIT_NS);
    do {
        memset(sets, 0, sizeof sets);
        for (size_t i = 0; i < SETS; i++)
            if (given[i])
                memcpy(&sets[i], given[i], size);
        count = REAL(pselect)(file_count, &sets[0], &sets[1], &sets[2], &real_limit,
                              mask_for(&wait, mask));
    } while (count == 0 && !timed_out);
    count = end_count(&wait, count);
    if (count == 0)
        memset(sets, 0, sizeof sets);
    for (size_t i = 0; count >= 0 && i < SETS; i++)
        if (given[i])
            memcpy(given[i], &sets[i], size);
    return count;
}

WRAP(int, select, int file_count, fd_set *reads, fd_set *writes, fd_set *errors,
     struct timeval *limit)
{
    struct timespec exact = limit ? timespec_of_timeval(*limit) : (struct timespec){0};
    if (!limit || !is_virtual(&exact))
        return REAL(select)(file_count, reads, writes, errors, limit);
    int64_t due_ns = clock_after_ns(&exact);
    int count = wrap_pselect(file_count, reads, writes, errors, &exact, NULL);
    *limit = timeval_of_timespec(clock_left_until(due_ns));
    return count;
}

WRAP(int, epoll_pwait, int file, struct epoll_event *events, int room, int limit_ms,
     const sigset_t *mask)
{
    struct timespec limit = timespec_of_ms(limit_ms);
    if (!is_virtual(&limit))
        return REAL(epoll_pwait)(file, events, room, limit_ms, mask);
    struct wait wait;
    int count;
    begin(&wait, clock_after_ns(&limit), RELATIVE_LIMIT_NS);
    do
        count = REAL(epoll_pwait)(file, events, room, (int)(real_limit.tv_nsec / NS_PER_MS),
                                  mask_for(&wait, mask));
    while (count == 0 && !timed_out);
    return end_count(&wait, count);
}

WRAP(int, epoll_wait, int file, struct epoll_event *events, int room, int limit_ms)
{
    return wrap_epoll_pwait(file, events, room, limit_ms, NULL);
}

WRAP(int, sigtimedwait, const sigset_t *signals, siginfo_t *details, const struct timespec *limit)
{
    if (!is_virtual(limit))
        return REAL(sigtimedwait)(signals, details, limit);
    struct wait wait;
    int number;
    begin(&wait, clock_after_ns(limit), RELATIVE_LIMIT_NS);
    do
        number = REAL(sigtimedwait)(mask_for(&wait, signals), details, &real_limit);
    while (number < 0 && errno == EAGAIN && !timed_out);
    number = end_count(&wait, number);
    return number == 0 ? fail_with(EAGAIN) : number;
}

WRAP(int, sem_clockwait, sem_t *semaphore, clockid_t clock, const struct timespec *limit)
{
    if (!is_virtual(limit))
        return REAL(sem_clockwait)(semaphore, clock, limit);
    struct wait wait;
    begin(&wait, clock_moment_ns(limit), ABSOLUTE_LIMIT_NS);
    int error = REAL(sem_clockwait)(semaphore, clock, &real_limit) == 0 ? 0 : errno;
    end(&wait);
    return status_of(error == EINTR && timed_out ? ETIMEDOUT : error);
}

WRAP(int, sem_timedwait, sem_t *semaphore, const struct timespec *limit)
{
    return wrap_sem_clockwait(semaphore, CLOCK_REALTIME, limit);
}

/* These never fail with EINTR: after a signal they read their limit again, and go on waiting. */
#define WAIT_UNTIL(limit, function, ...)                                                           \
    if (!is_virtual(limit))                                                                        \
        return REAL(function)(__VA_ARGS__, limit);                                                 \
    struct wait wait;                                                                              \
    begin(&wait, clock_moment_ns(limit), ABSOLUTE_LIMIT_NS);                                       \
    int error = REAL(function)(__VA_ARGS__, &real_limit);                                          \
    end(&wait);                                                                                    \
    return error

WRAP(int, pthread_cond_clockwait, pthread_cond_t *condition, pthread_mutex_t *mutex,
     clockid_t clock, const struct timespec *limit)
{
    WAIT_UNTIL(limit, pthread_cond_clockwait, condition, mutex, clock);
}

WRAP(int, pthread_cond_timedwait, pthread_cond_t *condition, pthread_mutex_t *mutex,
     const struct timespec *limit)
{
    /* dlsym can find an obsolete version of this one, so it is used only as a last resort. */
    if (!is_virtual(limit))
        return REAL(pthread_cond_timedwait)(condition, mutex, limit);
    return wrap_pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, limit);
}

WRAP(int, pthread_mutex_clocklock, pthread_mutex_t *mutex, clockid_t clock,
     const struct timespec *limit)
{
    WAIT_UNTIL(limit, pthread_mutex_clocklock, mutex, clock);
}

WRAP(int, pthread_mutex_timedlock, pthread_mutex_t *mutex, const struct timespec *limit)
{
    return wrap_pthread_mutex_clocklock(mutex, CLOCK_REALTIME, limit);
}

WRAP(int, pthread_timedjoin_np, pthread_t thread, void **result, const struct timespec *limit)
{
    WAIT_UNTIL(limit, pthread_timedjoin_np, thread, result);
}
