/* Runs foreign code on a stack of its own, and gets control back whatever that code does. */
#pragma once

#include "sim/base/support/error.h"

/*
 * False if `body` crashed, spun, was interrupted or exited with a status other than 0. The error
 * then says which, and where in the shared object at `path`.
 */
bool guard_run(void (*body)(void), const char *path, bool (*interrupted)(void),
               struct error *error);
/* Whether that was a crash, after which the process's memory cannot be trusted. */
bool guard_crashed(void);
/* In a process that the body has forked: ends the guard's watch, and makes guard_enter fatal. */
void guard_leave_to_parent(void);
bool guard_is_forked_child(void);

/*
 * These bracket the simulator's own code, which must not be abandoned halfway, when the body calls
 * it. Outside guard_run, as in a destructor, guard_enter ends the process.
 */
void guard_enter(void);
void guard_leave(void);
/* Whether the caller is the body, as against the simulator or another thread. */
bool guard_in_body(void);
/* Simulated time has passed, so the body is not spinning. */
void guard_progress(void);
/* Has `idle` called over and over in place of an instruction that jumps to itself. */
void guard_on_halt(void (*idle)(void));
/* Abandons the body, and makes guard_run return true. */
_Noreturn void guard_finish(void);
