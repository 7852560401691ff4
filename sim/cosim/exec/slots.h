/* The server's view of the channel's slots. */
#pragma once

#include "sim/cosim/exec/folder.h"

/* The first of what is posted. */
struct next_due {
    struct slot *request, *wake;
    int64_t wake_ns;
    bool only_sleeps;
};

struct next_due slots_next_due(struct channel *channel);
/* The first wake-up, other than of timers that have gone unheeded in this turn. */
int64_t slots_next_heeded_ns(struct channel *channel, uint64_t turn);

/* Frees a slot whose owner has gone or has left it, and says so. The slot may be NULL. */
bool slots_free_if_stale(const struct exec_folder *folder, struct slot *slot);
/* The same for them all. */
bool slots_sweep(const struct exec_folder *folder);
/* For a thread that has found none free. */
bool slots_make_room(const struct exec_folder *folder, struct error *error);
