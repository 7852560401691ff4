/* Chooses where an unpacked chunk is kept: in the slot that has gone unused longest. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A chunk is unpacked only if it is 64 columns wide or more, so these fill a wide screen. */
enum { SLOT_COUNT = 64 };

/* A zeroed struct is empty. */
struct slots {
    size_t chunks[SLOT_COUNT];
    uint64_t used_at[SLOT_COUNT];
    uint64_t clock;
    size_t latest;
};

/* False if the caller has to fill the slot. */
bool slots_find(struct slots *slots, size_t chunk, size_t *slot);
