/* Starts the user's program with the preload library, and learns how it ended. */
#pragma once

#include "sim/cosim/exec/folder.h"

struct program {
    char *const *words; /* its name and arguments, then NULL */
    const struct exec_folder *folder;
    pid_t process;
    bool ended;
    int how; /* as from waitpid */
};

/* The caller becomes the parent of whatever the program orphans. `output` may be -1. */
bool program_start(struct program *program, int output, struct error *error);
/* Reaps the children that have ended, without waiting. Sets and returns `ended`. */
bool program_poll(struct program *program);
/* Of a program that has ended. */
bool program_succeeded(const struct program *program, struct error *error);
