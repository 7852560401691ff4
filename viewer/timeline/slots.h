/* Chooses where an unpacked chunk is kept: in the slot that has gone unused longest. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Edges are unpacked only from chunks of 64 columns or more, so these fill a wide screen. */
enum { MOST_SLOTS = 64 };

/* A zeroed struct is empty. */
struct slots {
    size_t chunks[MOST_SLOTS];
    uint64_t used_at[MOST_SLOTS];
    uint64_t clock;
    size_t latest;
};

/* Among the first `count`. False if the caller has to fill the slot. */
bool slots_find(struct slots *slots, size_t count, size_t chunk, size_t *slot);
