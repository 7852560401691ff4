/*
 * Seven of a byte's nine clocks are plain: after its first bit, and before the ACK, one side sends,
 * the other listens, and neither decides anything. If nothing else is due, their edges follow from
 * the sender's bits, so they are made here in a row, without the loop's search for the next event.
 * A test holds this equal to the loop.
 */
#include "models/bus/loops.h"

enum { BURST_CLOCKS = I2C_DATA_CLOCKS - 1, BURST_MASK = 2 * I2C_BURST_CLOCK - 2 };

_Static_assert(3 * BURST_CLOCKS <= EDGE_LOG_SPARE, "a burst's edges must fit the log");

struct sender {
    unsigned driver;
    unsigned ones;           /* a bit for each clock, as the master counts them */
    int64_t delay_ns;        /* from SCL's fall until it sets SDA */
    struct i2c_slave *slave; /* NULL for the master */
};

/* Its driver is 0 if two devices send at once, because they have the same address. */
static struct sender find_sender(struct bus *bus)
{
    struct i2c_slave *slave = &bus->devices[0].i2c;
    for (unsigned i = 1; i < bus->device_count; i++) {
        if (slave->state != I2C_SLAVE_SENDING)
            slave = &bus->devices[i].i2c;
        else if (bus->devices[i].i2c.state == I2C_SLAVE_SENDING)
            return (struct sender){0};
    }
    if (slave->state == I2C_SLAVE_SENDING)
        return (struct sender){slave->driver, slave->byte << 1, slave->output_delay_ns, slave};
    return (struct sender){WIRE_MASTER, ~bus->i2c.master.low_bits, bus->i2c.master.data_hold_ns,
                           NULL};
}

static bool has_wires_to_itself(const struct bus *bus, const struct sender *sender)
{
    const struct i2c_master *master = &bus->i2c.master;
    const struct wire *line = bus->wires.line;
    bool master_sends = (master->low_bits | master->own_ones) & BURST_MASK;
    return bus->wires.can_rise && line[LINE_SCL].high && line[LINE_SDA].edge_ns == NEVER_NS &&
           !(line[LINE_SDA].pulled & ~sender->driver) && sender->delay_ns < master->low_ns &&
           (sender->driver == WIRE_MASTER || !master_sends);
}

/* Leaves the wires and the engines as the clocks that the monitor has seen would have. */
static void catch_up(struct bus *bus, const struct sender *sender)
{
    const struct i2c_monitor *monitor = &bus->i2c.monitor;
    struct i2c_master *master = &bus->i2c.master;
    struct wire *sda = &bus->wires.line[LINE_SDA];
    wires_flip(&bus->wires, monitor->scl_rose_ns, LINE_SCL, true);
    sda->high = monitor->sda;
    sda->changed_ns = monitor->sda_changed_ns;
    sda->pulled = sda->high ? 0 : sender->driver;
    if (sender->slave)
        sender->slave->sda_low = !sda->high;
    master->seen |= monitor->shift << 1 & BURST_MASK;
    master->clock >>= BURST_CLOCKS;
    master->due_ns = monitor->scl_rose_ns + master->high_ns;
}

static void log_edges(struct edge_log *log, const struct i2c_clocks *clocks, bool sda)
{
    uint64_t *first = &log->stamps[log->count], *next = first;
    int64_t fall_ns = clocks->first_fall_ns;
#pragma GCC unroll 7
    for (unsigned bit = 1U << (BURST_CLOCKS - 1); bit; bit >>= 1, fall_ns += clocks->period_ns) {
        *next++ = edge_stamp(fall_ns, LINE_SCL);
        if (sda != ((clocks->bits & bit) != 0)) {
            sda = !sda;
            *next++ = edge_stamp(fall_ns + clocks->settle_ns[sda], LINE_SDA);
        }
        *next++ = edge_stamp(fall_ns + clocks->low_ns, LINE_SCL);
    }
    edge_log_grow(log, (unsigned)(next - first));
}

bool i2c_burst_run(struct bus *bus, int64_t limit_ns)
{
    const struct i2c_master *master = &bus->i2c.master;
    const struct sender sender = find_sender(bus);
    int64_t period_ns = master->low_ns + bus->wires.rise_ns + master->high_ns;
    int64_t room_ns =
        min_ns(limit_ns, i2c_slaves_due_ns(bus, bus->device_count) - 1) - master->due_ns;
    if (room_ns / BURST_CLOCKS < period_ns || bus->i2c.monitor.clocks != 1 || bus->links.on_edge ||
        bus->watch_idle || !sender.driver || !has_wires_to_itself(bus, &sender))
        return false;

    const struct i2c_clocks clocks = {
        .count = BURST_CLOCKS,
        .bits = (sender.ones & BURST_MASK) >> 1,
        .first_fall_ns = master->due_ns,
        .period_ns = period_ns,
        .low_ns = period_ns - master->high_ns,
        .settle_ns = {sender.delay_ns, sender.delay_ns + bus->wires.rise_ns},
    };
    if (bus->links.edge_log)
        log_edges(bus->links.edge_log, &clocks, bus->i2c.monitor.sda);
    i2c_monitor_clocks(&bus->i2c.monitor, &clocks);
    catch_up(bus, &sender);
    return true;
}
