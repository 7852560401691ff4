/*
 * Calls that wait for something else, with a time-out. The real call is made with a distant one.
 * When the virtual one is due, the server sends a signal, whose handler makes the real one zero.
 */
#pragma once

#include "sim/cosim/preload/clock.h"
#include "sim/cosim/preload/wrap.h"

struct wait {
    struct timespec real_limit;
    volatile sig_atomic_t timed_out;
    struct waited_files files;
    struct slot *slot;
    struct wait *outer; /* that a signal's handler has interrupted */
    sigset_t old_mask, given_mask;
    struct _pthread_cleanup_buffer cleanup;
};

bool wait_is_virtual(const struct timespec *limit);
/* For a call that takes a length of time, and is to be repeated until `timed_out`. */
void wait_begin_for(struct wait *wait, const struct timespec *length, struct waited_files files);
void wait_add_file(struct waited_files *waited, int file, bool only_to_read);
/* For one that takes a moment. `object` is NULL unless all that can end it calls wait_note_wake. */
void wait_begin_until(struct wait *wait, int64_t due_ns, const void *object);
/* For calls that wait under a signal mask of the program's. */
const sigset_t *wait_mask(struct wait *wait, const sigset_t *mask);

void wait_end(struct wait *wait);
/* For calls that return a count, which is 0 after a time-out. */
int wait_end_count(struct wait *wait, int count);
/* For calls that give -1 and that errno value after a time-out. */
long wait_end_call(struct wait *wait, long result, int error);

/* Threads that wait on the object are about to be woken. */
void wait_note_wake(const void *object);
