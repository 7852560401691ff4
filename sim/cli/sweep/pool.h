/*
 * Numbered tasks on worker processes, so that a crash costs one task. Workers take the next number
 * from shared memory and never wait for the parent, which only collects their replies.
 */
#pragma once

#include <jansson.h>

#include "sim/base/support/error.h"

enum { POOL_MOST_WORKERS = 1024 };

struct pool_watcher {
    /* Called at least five times a second. False ends the tasks that are under way. */
    bool (*carry_on)(void *context, size_t done_count, size_t task_count);
    void *context;
};

struct pool_job {
    size_t task_count, worker_count;
    void *context;
    /* In a worker. Gives a new object; setting `needs_restart` asks for a new process after it. */
    json_t *(*work)(void *context, size_t task, bool *needs_restart);
    /* In the parent. The reply is one line of JSON; `exit_cause` says how a worker died. */
    bool (*collect)(void *context, size_t task, const char *reply, const char *exit_cause,
                    struct error *error);
    struct pool_watcher watcher;
};

/* False if `collect` was, or if no worker can be started. No worker outlives the call. */
bool pool_run(const struct pool_job *job, struct error *error);

/* Those that this process may run on. */
size_t pool_core_count(void);
