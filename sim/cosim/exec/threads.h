/* What the threads of all this process's descendants are doing, as /proc tells it. */
#pragma once

#include "sim/cosim/exec/readiness.h"

struct thread {
    pid_t process, thread;
    bool parked;
};

/*
 * Among many threads, a scan looks only at those that could have woken. A thread that is parked on
 * a posted slot is left out until it is answered, its file is ready, or the channel counts a
 * disturbance. A process's first thread is never left out. Fill in the channel and zero the rest.
 */
struct threads {
    struct channel *channel;
    bool many, tracking;
    struct thread *watched;
    size_t count, room;
    pid_t last_id; /* threads with later ids have not been looked for */
    unsigned disturbances;
    struct readiness readiness;
};

enum activity {
    ACTIVITY_BUSY,          /* some thread can run */
    ACTIVITY_BLOCKED,       /* at one instant, none could */
    ACTIVITY_SINGLE_THREAD, /* there is one thread, whose state was not looked at */
};

bool threads_can_be_scanned(void);
/* `trust_single`: if there is only one thread, the caller knows what it is doing. */
enum activity threads_scan(struct threads *threads, bool trust_single);
/* The thread is being woken. */
void threads_watch(struct threads *threads, pid_t process, pid_t thread);
void threads_free(struct threads *threads);
/* Parents die before their children, so that none reports a death. Needs a subreaper. */
void threads_kill_all(void);
