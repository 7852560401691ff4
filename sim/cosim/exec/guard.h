/*
 * Keeps a program and its children inside the simulation. A seccomp filter holds up each system
 * call by which one could leave, until the guard has looked at it. It catches mistakes, and is no
 * sandbox.
 */
#pragma once

#include "sim/base/support/error.h"

struct guard {
    const char *preload, *folder; /* what every program's environment must name */
    int sockets[2];               /* bring the listener from the child */
    int listener;                 /* or -1, if the kernel refused the filter */
    bool escaped;                 /* a thread has tried to leave, and is held for good */
    struct error cause;
};

/* Before the fork, in the child, and in the parent. */
bool guard_open(struct guard *guard, const char *preload, const char *folder, struct error *error);
void guard_install(struct guard *guard);
void guard_take_over(struct guard *guard);

/* Looks at one call that is held up, without waiting. Returns whether there was one. */
bool guard_attend(struct guard *guard);
void guard_close(struct guard *guard);
