/* Every pointer out of a bus but a running transfer's; assign them anew after a restore. */
#pragma once

#include "models/bus/edge_log.h"
#include "models/core/notice.h"

/* What is behind one slave engine. */
struct device_links {
    uint8_t address, second_address; /* I2C, 7 bits; the second is 0 if it has none */
    bool hears_any_address;          /* it may stretch for the others, but not acknowledge them */
    const struct port_ops *port;
    void *context;
    const int64_t *deadline_ns; /* when to call `run`; it may be NEVER_NS, but not NULL */
    void (*run)(void *context, int64_t now_ns);
};

struct bus_links {
    struct notice_sink notices;
    /* May be NULL. Gets each change of a line's level at the chip's pins, in time order. */
    void (*on_edge)(void *context, int64_t time_ns, enum line line, bool high);
    void *edge_context;
    struct edge_log *edge_log; /* may be NULL; its owner empties it at the end */
};
