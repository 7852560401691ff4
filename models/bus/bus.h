/*
 * One bus: its open-drain wires, the host's master, the devices and the timing checks.
 *
 * Calls that take now_ns need every event before that time to have been run. Such a call only
 * schedules: its edges, and what follows from them, come from the next bus_run.
 */
#pragma once

#include "models/bus/hdq_master.h"
#include "models/bus/hdq_slave.h"
#include "models/bus/i2c_master.h"
#include "models/bus/i2c_slave.h"

/* Those who can pull a line low besides the master and the devices, each on their own. */
enum bus_driver { BUS_DRIVER_GPIO, BUS_DRIVER_PIN, BUS_DRIVER_FAULT, BUS_DRIVER_UART };

enum { MAX_BUS_DEVICES = 16 };

struct bus_device {
    struct device_links links;
    enum bus_kind kind;
    bool enabled;       /* whether its engine listens */
    double clock_ratio; /* true over nominal frequency */
    union {
        struct i2c_slave i2c;
        struct hdq_slave hdq;
    };
};

struct bus_i2c {
    struct i2c_monitor monitor;
    struct i2c_master master;
    struct i2c_timing timing;
};

struct bus_hdq {
    struct hdq_monitor monitor;
    struct hdq_master master;
    struct hdq_timing timing;
};

struct bus {
    struct bus_links links;   /* may be changed at any time */
    struct bus_config config; /* to read; see bus_configure */
    int64_t limit_ns;         /* of the bus_run under way */
    bool paused;              /* that call is about to return */
    bool watch_idle;          /* while set, bus_run returns when all lines have gone high */
    struct bus_result result; /* of the last transfer begun */

    struct wires wires;
    union {
        struct bus_i2c i2c;
        struct bus_hdq hdq;
    };
    unsigned device_count;
    struct bus_device devices[MAX_BUS_DEVICES]; /* at one instant, they act in this order */
};

/*
 * Time 0, lines at rest, no devices or links yet. Only the table of config->kind is read, and it is
 * copied; the other may be NULL.
 */
void bus_init(struct bus *bus, const struct bus_config *config, const struct i2c_timing *i2c,
              const struct hdq_timing *hdq);
/*
 * Links the device at `index`. The next free index adds one, disabled. A bus needs one device to
 * run, and HDQ takes no more. NULL if there is no such place.
 */
struct bus_device *bus_attach(struct bus *bus, unsigned index, const struct device_links *links);
/* New timing and wiring, between transfers. The kind stays. */
void bus_configure(struct bus *bus, int64_t now_ns, const struct bus_config *config);
/* INFINITY is off: the chip's pull-downs then take the lines low, slowly. */
void bus_set_pullup(struct bus *bus, int64_t now_ns, double pullup_ohm);
/* Works out the engine's own times, for a device whose clock runs at that ratio. */
void bus_set_clock(const struct bus *bus, struct bus_device *device, double clock_ratio);
/* HDQ: how long the chip takes to reply; 0 for its typical time. */
void bus_set_response(struct bus *bus, int64_t response_ns);
/* A disabled engine lets go of the lines and forgets its transfer. */
void bus_enable(struct bus *bus, struct bus_device *device, int64_t now_ns, bool enabled);

/*
 * HDQ: the chip sends its host-interrupt message as soon as the line is quiet. The master waits for
 * the end of one that has begun.
 */
void bus_interrupt_host(struct bus *bus, int64_t now_ns);

/* The time of the next event; NEVER_NS if there is none. */
int64_t bus_deadline_ns(const struct bus *bus);
/*
 * Runs the events up to and including limit_ns, and returns the time reached. That is an event's
 * time instead if it completed a transfer, brought a device's deadline before the limit, led to
 * bus_pause or ended a watch for idle; other events of that same instant may then remain.
 */
int64_t bus_run(struct bus *bus, int64_t limit_ns);

/* For a port or a listener: makes bus_run return after this event. */
static inline void bus_pause(struct bus *bus)
{
    bus->paused = true;
}

/* The devices' own work is not an event of the bus: give bus_run no limit beyond this. */
static inline int64_t bus_devices_deadline_ns(const struct bus *bus)
{
    int64_t due_ns = *bus->devices[0].links.deadline_ns;
    for (unsigned i = 1; i < bus->device_count; i++)
        due_ns = min_ns(due_ns, *bus->devices[i].links.deadline_ns);
    return due_ns;
}

static inline void bus_run_devices(struct bus *bus, int64_t now_ns)
{
    for (unsigned i = 0; i < bus->device_count; i++)
        if (*bus->devices[i].links.deadline_ns <= now_ns)
            bus->devices[i].links.run(bus->devices[i].links.context, now_ns);
}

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
