/* Picks out a trace's channels by what they stand for. */
#pragma once

#include "sim/trace/format/description.h"

/* The first of that kind and role. False if there is none. */
bool channel_find(const struct trace_description *description, enum trace_channel_kind kind,
                  enum register_role role, size_t *index);
/* The channel whose name is the prefix and then `name`. */
bool channel_find_named(const struct trace_description *description, const char *prefix,
                        const char *name, size_t *index);
/* Whether it is a level inside a load's pulses, which is 0 when there are none. */
bool channel_is_pulse(const struct trace_channel *channel);
