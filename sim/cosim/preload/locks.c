/* Timed waits among threads: those of POSIX and C11, and the futexes of C++ and Rust. */
#include <linux/futex.h>
#include <mqueue.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <threads.h>
#include <unistd.h>

#include "sim/cosim/preload/signals.h"
#include "sim/cosim/preload/waits.h"

/* These fail with EINTR after a signal. */
#define CALL_UNTIL(type, limit, object, function, ...)                                             \
    if (!wait_is_virtual(limit))                                                                   \
        return REAL(function)(__VA_ARGS__, limit);                                                 \
    struct wait wait;                                                                              \
    wait_begin_until(&wait, clock_moment_ns(limit), object);                                       \
    return (type)wait_end_call(&wait, REAL(function)(__VA_ARGS__, &wait.real_limit), ETIMEDOUT)

WRAP(int, sem_clockwait, sem_t *semaphore, clockid_t clock, const struct timespec *limit)
{
    CALL_UNTIL(int, limit, semaphore, sem_clockwait, semaphore, clock);
}

WRAP(int, sem_timedwait, sem_t *semaphore, const struct timespec *limit)
{
    return wrap_sem_clockwait(semaphore, CLOCK_REALTIME, limit);
}

WRAP(int, sem_post, sem_t *semaphore)
{
    wait_note_wake(semaphore);
    return REAL(sem_post)(semaphore);
}

WRAP(int, mq_timedsend, mqd_t queue, const char *bytes, size_t size, unsigned priority,
     const struct timespec *limit)
{
    CALL_UNTIL(int, limit, NULL, mq_timedsend, queue, bytes, size, priority);
}

WRAP(ssize_t, mq_timedreceive, mqd_t queue, char *bytes, size_t room, unsigned *priority,
     const struct timespec *limit)
{
    CALL_UNTIL(ssize_t, limit, NULL, mq_timedreceive, queue, bytes, room, priority);
}

/* These never do: after a signal they read their limit again, and go on waiting. */
#define WAIT_UNTIL(limit, object, function, ...)                                                   \
    if (!wait_is_virtual(limit))                                                                   \
        return REAL(function)(__VA_ARGS__, limit);                                                 \
    struct wait wait;                                                                              \
    wait_begin_until(&wait, clock_moment_ns(limit), object);                                       \
    int error = REAL(function)(__VA_ARGS__, &wait.real_limit);                                     \
    wait_end(&wait);                                                                               \
    return error

WRAP(int, pthread_cond_clockwait, pthread_cond_t *condition, pthread_mutex_t *mutex,
     clockid_t clock, const struct timespec *limit)
{
    WAIT_UNTIL(limit, condition, pthread_cond_clockwait, condition, mutex, clock);
}

WRAP(int, pthread_cond_timedwait, pthread_cond_t *condition, pthread_mutex_t *mutex,
     const struct timespec *limit)
{
    if (!wait_is_virtual(limit))
        return REAL_CONDITION(pthread_cond_timedwait)(condition, mutex, limit);
    return wrap_pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, limit);
}

WRAP(int, pthread_cond_signal, pthread_cond_t *condition)
{
    wait_note_wake(condition);
    return REAL_CONDITION(pthread_cond_signal)(condition);
}

WRAP(int, pthread_cond_broadcast, pthread_cond_t *condition)
{
    wait_note_wake(condition);
    return REAL_CONDITION(pthread_cond_broadcast)(condition);
}

WRAP(int, cnd_timedwait, cnd_t *condition, mtx_t *mutex, const struct timespec *limit)
{
    WAIT_UNTIL(limit, condition, cnd_timedwait, condition, mutex);
}

WRAP(int, cnd_signal, cnd_t *condition)
{
    wait_note_wake(condition);
    return REAL(cnd_signal)(condition);
}

WRAP(int, cnd_broadcast, cnd_t *condition)
{
    wait_note_wake(condition);
    return REAL(cnd_broadcast)(condition);
}

WRAP(int, mtx_timedlock, mtx_t *mutex, const struct timespec *limit)
{
    WAIT_UNTIL(limit, NULL, mtx_timedlock, mutex);
}

#define WRAP_LOCK(type, timed, clocked)                                                            \
    WRAP(int, clocked, __typeof__(type) *lock, clockid_t clock, const struct timespec *limit)      \
    {                                                                                              \
        WAIT_UNTIL(limit, NULL, clocked, lock, clock);                                             \
    }                                                                                              \
    WRAP(int, timed, __typeof__(type) *lock, const struct timespec *limit)                         \
    {                                                                                              \
        WAIT_UNTIL(limit, NULL, timed, lock);                                                      \
    }
WRAP_LOCK(pthread_mutex_t, pthread_mutex_timedlock, pthread_mutex_clocklock)
WRAP_LOCK(pthread_rwlock_t, pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock)
WRAP_LOCK(pthread_rwlock_t, pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock)

WRAP(int, pthread_timedjoin_np, pthread_t thread, void **result, const struct timespec *limit)
{
    WAIT_UNTIL(limit, NULL, pthread_timedjoin_np, thread, result);
}

WRAP(int, pthread_clockjoin_np, pthread_t thread, void **result, clockid_t clock,
     const struct timespec *limit)
{
    WAIT_UNTIL(limit, NULL, pthread_clockjoin_np, thread, result, clock);
}

enum {
    ARGUMENTS = 6,
    FUTEX_WORD = 0,
    FUTEX_OPERATION,
    FUTEX_VALUE,
    FUTEX_LIMIT,
    FUTEX_OTHER,
    FUTEX_BITS
};

union argument {
    long number;
    void *pointer;
};

static long pass_on(long call, const union argument given[ARGUMENTS])
{
    return REAL(syscall)(call, given[0].number, given[1].number, given[2].number, given[3].number,
                         given[4].number, given[5].number);
}

static long futex(union argument given[ARGUMENTS])
{
    int operation = (int)given[FUTEX_OPERATION].number, command = operation & FUTEX_CMD_MASK;
    const struct timespec *limit = given[FUTEX_LIMIT].pointer;
    bool waits = command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET;
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)
        wait_note_wake(given[FUTEX_WORD].pointer);
    else if (!waits)
        signals_note_sent();
    if (!waits || !wait_is_virtual(limit))
        return pass_on(SYS_futex, given);
    struct wait wait;
    wait_begin_until(&wait, command == FUTEX_WAIT ? clock_after_ns(limit) : clock_moment_ns(limit),
                     given[FUTEX_WORD].pointer);
    if (command == FUTEX_WAIT)
        given[FUTEX_BITS].number = FUTEX_BITSET_MATCH_ANY;
    given[FUTEX_OPERATION].number = (operation & ~FUTEX_CMD_MASK) | FUTEX_WAIT_BITSET;
    given[FUTEX_LIMIT].pointer = &wait.real_limit;
    return wait_end_call(&wait, pass_on(SYS_futex, given), ETIMEDOUT);
}

/* The C library has no function for a futex, so this is how everyone reaches one. */
WRAP(long, syscall, long call, ...)
{
    union argument given[ARGUMENTS];
    va_list list;
    va_start(list, call);
    for (size_t i = 0; i < ARGUMENTS; i++)
        given[i].number = va_arg(list, long);
    va_end(list);
    if (call == SYS_kill || call == SYS_tkill || call == SYS_tgkill ||
        call == SYS_pidfd_send_signal)
        signals_note_sent();
    return call == SYS_futex ? futex(given) : pass_on(call, given);
}
