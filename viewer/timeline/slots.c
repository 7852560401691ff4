#include "viewer/timeline/slots.h"

bool slots_find(struct slots *slots, size_t count, size_t chunk, size_t *slot)
{
    *slot = slots->latest;
    if (slots->clock && slots->chunks[*slot] == chunk)
        return true;
    bool found = false;
    *slot = 0;
    for (size_t i = 0; i < count && !found; i++) {
        found = slots->used_at[i] && slots->chunks[i] == chunk;
        if (found || slots->used_at[i] < slots->used_at[*slot])
            *slot = i;
    }
    slots->chunks[*slot] = chunk;
    slots->used_at[*slot] = ++slots->clock;
    slots->latest = *slot;
    return found;
}
