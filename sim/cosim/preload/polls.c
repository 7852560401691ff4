/* Timed waits for files, signals and System V semaphores. */
#include <poll.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/sem.h>
#include <unistd.h>

#include "sim/cosim/preload/signals.h"
#include "sim/cosim/preload/waits.h"

/* A negative time gives an invalid one, which no caller uses. */
static struct timespec timespec_of_ms(int length_ms)
{
    return timespec_of(length_ms * NS_PER_MS);
}

static struct waited_files polled_files(const struct pollfd *files, nfds_t count)
{
    struct waited_files waited = {0};
    for (nfds_t i = 0; files && i < count; i++)
        if (files[i].fd >= 0)
            wait_add_file(&waited, files[i].fd,
                          !(files[i].events & ~(POLLIN | POLLPRI | POLLRDNORM)));
    return waited;
}

static struct waited_files selected_files(int count, const fd_set *reads, const fd_set *writes,
                                          const fd_set *errors)
{
    struct waited_files waited = {0};
    for (int file = 0; file < count; file++) {
        bool to_write = writes && FD_ISSET(file, writes);
        if (to_write || (reads && FD_ISSET(file, reads)) || (errors && FD_ISSET(file, errors)))
            wait_add_file(&waited, file, !to_write);
    }
    return waited;
}

WRAP(int, ppoll, struct pollfd *files, nfds_t file_count, const struct timespec *limit,
     const sigset_t *mask)
{
    if (!wait_is_virtual(limit))
        return REAL(ppoll)(files, file_count, limit, mask);
    if (file_count == 0 && !mask)
        return nanosleep(limit, NULL);
    struct wait wait;
    int count;
    wait_begin_for(&wait, limit, polled_files(files, file_count));
    do
        count = REAL(ppoll)(files, file_count, &wait.real_limit, wait_mask(&wait, mask));
    while (count == 0 && !wait.timed_out);
    return wait_end_count(&wait, count);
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
    if (!wait_is_virtual(limit) || file_count < 0 || file_count > FD_SETSIZE)
        return REAL(pselect)(file_count, reads, writes, errors, limit, mask);
    if (file_count == 0 && !mask)
        return nanosleep(limit, NULL);
    /* A program may allocate no more of a set than its descriptors need. */
    size_t size = (size_t)(file_count + NFDBITS - 1) / NFDBITS * sizeof(fd_mask);
    fd_set *given[SETS] = {reads, writes, errors}, sets[SETS];
    struct wait wait;
    int count;
    wait_begin_for(&wait, limit, selected_files(file_count, reads, writes, errors));
    do {
        memset(sets, 0, sizeof sets);
        for (size_t i = 0; i < SETS; i++)
            if (given[i])
                memcpy(&sets[i], given[i], size);
        count = REAL(pselect)(file_count, &sets[0], &sets[1], &sets[2], &wait.real_limit,
                              wait_mask(&wait, mask));
    } while (count == 0 && !wait.timed_out);
    count = wait_end_count(&wait, count);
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
    if (!limit || !wait_is_virtual(&exact))
        return REAL(select)(file_count, reads, writes, errors, limit);
    int64_t due_ns = clock_after_ns(&exact);
    int count = wrap_pselect(file_count, reads, writes, errors, &exact, NULL);
    *limit = timeval_of_timespec(clock_left_until(due_ns));
    return count;
}

static int wait_for_events(int file, struct epoll_event *events, int room,
                           const struct timespec *limit, const sigset_t *mask)
{
    struct wait wait;
    int count;
    wait_begin_for(&wait, limit, (struct waited_files){1, {file}});
    do
        count = REAL(epoll_pwait)(file, events, room,
                                  (int)(timespec_to_ns(&wait.real_limit) / NS_PER_MS),
                                  wait_mask(&wait, mask));
    while (count == 0 && !wait.timed_out);
    return wait_end_count(&wait, count);
}

WRAP(int, epoll_pwait2, int file, struct epoll_event *events, int room,
     const struct timespec *limit, const sigset_t *mask)
{
    return wait_is_virtual(limit) ? wait_for_events(file, events, room, limit, mask)
                                  : WRAPPED(epoll_pwait2)(file, events, room, limit, mask);
}

WRAP(int, epoll_pwait, int file, struct epoll_event *events, int room, int limit_ms,
     const sigset_t *mask)
{
    struct timespec limit = timespec_of_ms(limit_ms);
    return wait_is_virtual(&limit) ? wait_for_events(file, events, room, &limit, mask)
                                   : REAL(epoll_pwait)(file, events, room, limit_ms, mask);
}

WRAP(int, epoll_wait, int file, struct epoll_event *events, int room, int limit_ms)
{
    return wrap_epoll_pwait(file, events, room, limit_ms, NULL);
}

static int wait_for_signal(const sigset_t *signals, siginfo_t *details,
                           const struct timespec *limit)
{
    struct wait wait;
    int number;
    wait_begin_for(&wait, limit, (struct waited_files){0});
    do
        number = REAL(sigtimedwait)(wait_mask(&wait, signals), details, &wait.real_limit);
    while (number < 0 && errno == EAGAIN && !wait.timed_out);
    number = wait_end_count(&wait, number);
    return number == 0 ? fail_with(EAGAIN) : number;
}

WRAP(int, sigtimedwait, const sigset_t *signals, siginfo_t *details, const struct timespec *limit)
{
    siginfo_t own;
    details = details ? details : &own;
    int number = wait_is_virtual(limit) ? wait_for_signal(signals, details, limit)
                                        : REAL(sigtimedwait)(signals, details, limit);
    if (number > 0)
        signals_amend(details);
    return number;
}

WRAP(int, sigwaitinfo, const sigset_t *signals, siginfo_t *details)
{
    return wrap_sigtimedwait(signals, details, NULL);
}

WRAP(int, sigwait, const sigset_t *signals, int *number)
{
    int taken = (int)TEMP_FAILURE_RETRY(wrap_sigtimedwait(signals, NULL, NULL));
    if (taken < 0)
        return errno;
    *number = taken;
    return 0;
}

WRAP(int, semtimedop, int set, struct sembuf *operations, size_t count,
     const struct timespec *limit)
{
    if (!wait_is_virtual(limit))
        return REAL(semtimedop)(set, operations, count, limit);
    struct wait wait;
    int result;
    wait_begin_for(&wait, limit, (struct waited_files){0});
    do
        result = REAL(semtimedop)(set, operations, count, &wait.real_limit);
    while (result < 0 && errno == EAGAIN && !wait.timed_out);
    return (int)wait_end_call(&wait, result, EAGAIN);
}
