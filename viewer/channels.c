#include "viewer/channels.h"

#include <string.h>

bool channel_find(const struct trace_description *description, enum trace_channel_kind kind,
                  enum register_role role, size_t *index)
{
    for (size_t i = 0; i < description->channel_count; i++)
        if (description->channels[i].kind == kind && description->channels[i].role == role) {
            *index = i;
            return true;
        }
    return false;
}

bool channel_find_named(const struct trace_description *description, const char *prefix,
                        const char *name, size_t *index)
{
    for (size_t i = 0; i < description->channel_count; i++) {
        const char *own = description->channels[i].name;
        if (strncmp(own, prefix, strlen(prefix)) == 0 && strcmp(own + strlen(prefix), name) == 0) {
            *index = i;
            return true;
        }
    }
    return false;
}

bool channel_is_pulse(const struct trace_channel *channel)
{
    return channel && channel->kind == CHANNEL_TRUTH &&
           strncmp(channel->name, "pulse_", strlen("pulse_")) == 0;
}
