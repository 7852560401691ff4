/* Timers of every kind. The server keeps them, each in a slot. */
#pragma once

#include "sim/cosim/preload/client.h"

/* This process's, by the id in its signals; or NULL. */
struct slot *timers_find_signalling(int id);
struct itimerspec timers_get(const struct slot *slot);
/* Returns as timer_settime does. `old` may be NULL. */
int timers_set(struct slot *slot, bool absolute, const struct itimerspec *setting,
               struct itimerspec *old);
bool timers_is_valid(const struct itimerspec *setting);
