/* The timed waits of POSIX and C11 threads. */
#include <mqueue.h>
#include <threads.h>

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
