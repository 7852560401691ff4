/*
 * A plugin can end, replace or damage the process that it runs in. So the run takes place in a
 * worker process, and if that gives no result, the supervisor repeats the run from the log of the
 * plugin's actions, without the plugin.
 */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "sim/cosim/plugin_loader/actions.h"

struct supervised_run {
    /* Makes a session, calls plugin_attach, runs it, and writes its result. It may be called twice.
     */
    void (*work)(void *context, FILE *reply);
    void *context;
    void (*forward_signals_to)(pid_t worker); /* may be NULL; gets 0 at the end */
    /* SIGKILL, as from a machine that is out of memory, then kills the supervisor too. */
    bool shares_kill;
};

/* Gives what `work` wrote, to read and close, or NULL. Under a debugger there is no worker. */
FILE *supervisor_run(const struct supervised_run *run, struct error *error);

/* In memory that the worker and the supervisor share. */
struct supervision {
    _Atomic unsigned ticks; /* of the guard's timer */
    _Atomic bool in_host, done;
    _Atomic bool forked, child_used_hal;
    struct error failure; /* the first that the worker knew of */
};

/* For the worker. Without a supervisor the log is NULL, and nobody reads the rest. */
extern struct supervision *supervision;
struct action_log *supervisor_action_log(void);
void supervisor_note_failure(const char *text);
/* Waits briefly for processes that the host forked. False, with the cause, if one used the HAL. */
bool supervisor_judge_children(struct error *error);
/* Whether the file is the one by which the supervisor knows that such a process lives. */
bool supervisor_watches(int file);
/* Leaves the result to the supervisor, and returns only if there is none. */
void supervisor_hand_over(void);

/* True on the second call of `work`: the session then has the log for its host. */
bool supervisor_attach_replay(struct session *session);
