/* What `bqsim ctl` calls. */
#include <stdio.h>

#include "sim/cosim/preload/client.h"

__attribute__((visibility("default"))) control_function bqsim_exec_control;

enum control_status bqsim_exec_control(enum slot_kind kind, char text[CHANNEL_TEXT_BYTES])
{
    struct channel *channel = client_channel();
    if (!channel)
        return CONTROL_NO_RUN;
    struct slot *slot = client_take(kind, channel->now_ns);
    char *shared = (char *)channel_data(channel, slot, 0);
    snprintf(shared, CHANNEL_TEXT_BYTES, "%s", text);
    client_post(slot);
    client_await(slot, false);
    snprintf(text, CHANNEL_TEXT_BYTES, "%s", shared);
    enum control_status status = (enum control_status)slot->error;
    client_release(slot);
    return status;
}
