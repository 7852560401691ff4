/* A bus with plain memories of 128 bytes as its devices, and a record of what happened. */
#pragma once

#include "models/bus/bus.h"
#include "models/core/random.h"

enum { MOCK_ADDRESS = 0x55, MOCK_SIZE = 128, MOCK_EDGES = 512 };

struct mock_edge {
    int64_t time_ns;
    enum line line;
    bool high;
};

/* On I2C a write's first byte sets the pointer, and a byte past the end is refused. */
struct mock_device {
    struct bus *bus;
    uint8_t memory[MOCK_SIZE];
    unsigned pointer;
    bool pointer_next;
    int64_t stretch_ns;  /* at every I2C call */
    int64_t deadline_ns; /* NEVER_NS at first */
    int64_t busy_ns;     /* not 0: a stop sets the deadline this far ahead */
    bool pauses;         /* every reply comes with bus_pause */
    bool silent;         /* HDQ reads go unanswered */
    unsigned replies, stops, runs;
};

struct mock_bus {
    struct bus bus;
    int64_t now_ns;
    struct mock_device chip; /* the first device, at MOCK_ADDRESS */

    unsigned broken[RULE_COUNT], notice_count;
    struct notice first_notice;
    struct mock_edge edges[MOCK_EDGES]; /* the first since edge_count was 0 */
    size_t edge_count;
    int64_t last_edge_ns;
    uint64_t digest; /* of every edge and notice */
    struct edge_log log;
    bool logged_low[LINE_COUNT];
};

/* One table is NULL. Default settings, the chip enabled. The mock must not move afterwards. */
void mock_bus_init(struct mock_bus *mock, const struct i2c_timing *i2c,
                   const struct hdq_timing *hdq);
/* Adds an empty memory, enabled. */
struct bus_device *mock_bus_attach(struct mock_bus *mock, struct mock_device *device,
                                   uint8_t address);
/* From the start on, takes the edges from a log, so that the bus is free to make them in bursts. */
void mock_bus_use_log(struct mock_bus *mock);
void mock_bus_wait(struct mock_bus *mock, int64_t for_ns);
/* Drives a line, then waits. */
void mock_bus_drive(struct mock_bus *mock, enum bus_driver driver, enum line line, bool low,
                    int64_t for_ns);
/* Runs the transfer that has begun to its end; with `slices`, in random steps. */
enum bus_status mock_bus_finish(struct mock_bus *mock, struct random *slices);
/* Random edges from one of the drivers, which then lets go. */
void mock_bus_noise(struct mock_bus *mock, struct random *random, int64_t longest_ns);
