/* Starts the user's program with the preload library, and learns how it ended. */
#pragma once

#include "sim/cosim/exec/folder.h"
#include "sim/cosim/exec/guard.h"

struct program {
    char *const *words; /* its name and arguments, then NULL */
    const struct exec_folder *folder;
    struct guard guard; /* to be closed once it has started and all its processes are dead */
    pid_t process;
    bool ended;
    int how; /* as from waitpid */
};

/* The caller becomes the parent of whatever the program orphans. `output` may be -1. */
bool program_start(struct program *program, int output, struct error *error);
/* Reaps the children that have ended, without waiting. Sets and returns `ended`. */
bool program_poll(struct program *program);
/* Once it has ended: whether any process that it started has not. */
bool program_has_children(void);
/* Of a program that has ended. */
bool program_succeeded(const struct program *program, struct error *error);
