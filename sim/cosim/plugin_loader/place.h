/* Where in a plugin's code something happened. */
#pragma once

#include <stdint.h>
#include <ucontext.h>

#include "sim/base/support/buffer.h"

enum { PLACE_MOST_FRAMES = 32 };

/* Zeroed before use. */
struct place {
    void *frames[PLACE_MOST_FRAMES]; /* up to a NULL, or all */
    uintptr_t interrupted_at;        /* the one frame that is no return address */
    bool wild_call;
};

/* Notes where a signal came. A call to nowhere is undone, so that the stack can be traced. */
void place_note_signal(struct place *place, ucontext_t *context, uintptr_t fault_address);
/* May fault on a wrecked stack, and keeps the frames up to there. */
void place_trace(struct place *place);
/* Adds " (host.so+0x1139)" and, if addr2line knows them, the function and line of the user's. */
void place_describe(const struct place *place, const char *path, struct buffer *text);
