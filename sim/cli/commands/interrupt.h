/* Ctrl-C and its relatives ask a run to stop, so that it can still write its outputs. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* A signal that comes a second or more after the first ends the process at once. */
void interrupt_catch(void);
bool interrupt_requested(void);
/* Passes signals on to a child from now on; 0 for none. */
void interrupt_forward_to(pid_t child);
/* Does the work in a child process that outlives this one, if one can be started, and waits. */
void interrupt_kill_guard(void (*work)(void *context), void *context);
