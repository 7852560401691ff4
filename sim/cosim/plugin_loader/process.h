/* What the simulator and a plugin share in their process: the heap, open files and the folder. */
#pragma once

#include "sim/base/support/error.h"

/* Notes the files that bqsim is writing, and the working folder. */
void process_lend(void);
/* Returns to the folder. False if one of the files has been closed. */
bool process_take_back(struct error *error);
/* In a process that the host has forked: nothing that it does can reach the files. */
void process_disown_files(void);

/* Fills the heap's holes, so that an overrun of the host's blocks does not reach the simulator's.
 */
void process_fence_heap(void);
/* Has malloc check its lists now. It aborts if they are damaged. */
void process_check_heap(void);
