/*
 * One bus: its open-drain wires, the host's master, the chip's slave engine and the timing checks.
 *
 * Calls that take now_ns need every event before that time to have been run. Such a call only
 * schedules: its edges, and what follows from them, come from the next bus_run.
 */
#pragma once

#include "models/bus/hdq_master.h"
#include "models/bus/hdq_slave.h"
#include "models/bus/i2c_master.h"
#include "models/bus/i2c_slave.h"

/* Those who can pull a line low besides the master and the chip, each on their own. */
enum bus_driver { BUS_DRIVER_GPIO, BUS_DRIVER_PIN, BUS_DRIVER_FAULT, BUS_DRIVER_UART };

struct bus_i2c {
    struct i2c_monitor monitor;
    struct i2c_slave slave;
    struct i2c_master master;
    struct i2c_timing timing;
};

struct bus_hdq {
    struct hdq_monitor monitor;
    struct hdq_slave slave;
    struct hdq_master master;
    struct hdq_timing timing;
};

struct bus {
    struct bus_links links;   /* may be changed at any time */
    struct bus_config config; /* to read; see bus_configure */
    bool yield;               /* a port call sets it to make bus_run return, which clears it */
    bool watch_idle;          /* while set, bus_run returns when all lines have gone high */
    struct bus_result result; /* of the last transfer begun */

    struct wires wires;
    bool slave_enabled;
    double clock_ratio;
    union {
        struct bus_i2c i2c;
        struct bus_hdq hdq;
    };
};

/*
 * Time 0, lines at rest, slave disabled. Only the table of config->kind is read, and it is copied;
 * the other may be NULL.
 */
void bus_init(struct bus *bus, const struct bus_config *config, const struct i2c_timing *i2c,
              const struct hdq_timing *hdq, const struct bus_links *links);
/* New timing and wiring, between transfers. The kind stays. */
void bus_configure(struct bus *bus, int64_t now_ns, const struct bus_config *config);
/* INFINITY is off: the chip's pull-downs then take the lines low, slowly. */
void bus_set_pullup(struct bus *bus, int64_t now_ns, double pullup_ohm);
/* Works out the engine's own times, for a chip whose clock runs at that ratio. */
void bus_time_slave(struct bus *bus, double clock_ratio);
/* A disabled engine lets go of the lines and forgets its transfer. Cheap if nothing changes. */
void bus_set_slave(struct bus *bus, int64_t now_ns, bool enabled, double clock_ratio);

/*
 * HDQ: the chip sends its host-interrupt message as soon as the line is quiet. The master waits for
 * the end of one that has begun.
 */
void bus_interrupt_host(struct bus *bus, int64_t now_ns);

/* The time of the next event; NEVER_NS if there is none. */
int64_t bus_deadline_ns(const struct bus *bus);
/*
 * Runs the events up to and including limit_ns, and returns the time reached. That is an event's
 * time instead if it completed a transfer, set `yield` or ended a watch for idle; other events of
 * that same instant may then remain.
 */
int64_t bus_run(struct bus *bus, int64_t limit_ns);

/*
 * Begin a transfer, while none is running. Its first edge comes once config.gap_ns has passed since
 * the last one ended. Messages are joined by repeated starts, and must last until it is complete.
 * A transfer of the wrong kind for the bus is complete at once, as BUS_STUCK.
 */
void bus_start_i2c(struct bus *bus, int64_t now_ns, const struct i2c_message *messages,
                   size_t count);
void bus_start_hdq(struct bus *bus, int64_t now_ns, const struct hdq_request *request);

static inline bool bus_busy(const struct bus *bus)
{
    return bus->result.status == BUS_BUSY;
}

/* A line that this kind of bus lacks ignores drivers and reads high. */
void bus_drive(struct bus *bus, int64_t now_ns, enum bus_driver driver, enum line line, bool low);
bool bus_line_high(const struct bus *bus, enum line line);
/* Whether the line would be low without that driver, once it had had time to rise. */
bool bus_held_by_others(const struct bus *bus, enum bus_driver driver, enum line line);
/* Whether every line is high. */
bool bus_idle(const struct bus *bus);
/* Since when some line has been low without a pause; NEVER_NS while every line is high. */
int64_t bus_low_since_ns(const struct bus *bus);
