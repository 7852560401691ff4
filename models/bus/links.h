/* Every pointer out of a bus but a running transfer's; assign them anew after a restore. */
#pragma once

#include "models/bus/edge_log.h"
#include "models/core/notice.h"

struct bus_links {
    const struct port_ops *ops;
    void *device;
    struct notice_sink notices;
    /* May be NULL. Gets each change of a line's level at the chip's pins, in time order. */
    void (*on_edge)(void *context, int64_t time_ns, enum line line, bool high);
    void *edge_context;
    struct edge_log *edge_log; /* may be NULL; its owner empties it at the end */
};
