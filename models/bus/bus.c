#include "models/bus/bus.h"

#include "models/bus/loops.h"

static unsigned driver_bit(enum bus_driver driver)
{
    return (unsigned)WIRE_FIRST_OTHER << driver;
}

static void time_master(struct bus *bus)
{
    if (bus->config.kind == BUS_I2C)
        i2c_master_configure(&bus->i2c.master, &bus->config, &bus->i2c.timing, &bus->wires);
}

void bus_set_clock(const struct bus *bus, struct bus_device *device, double clock_ratio)
{
    device->clock_ratio = clock_ratio;
    if (device->kind == BUS_I2C)
        device->i2c.timeout_ns = llround((double)bus->i2c.timing.timeout_ns / clock_ratio);
    else
        hdq_slave_set_clock(&device->hdq, &bus->hdq.timing, clock_ratio);
}

void bus_set_response(struct bus *bus, int64_t response_ns)
{
    bus->devices[0].hdq.chosen_response_ns = response_ns;
    bus_set_clock(bus, bus->devices, bus->devices[0].clock_ratio);
}

void bus_init(struct bus *bus, const struct bus_config *config, const struct i2c_timing *i2c,
              const struct hdq_timing *hdq)
{
    *bus = (struct bus){.config = *config};
    if (config->kind == BUS_I2C) {
        wires_init(&bus->wires, &i2c->pins, config);
        bus->i2c.timing = *i2c;
        i2c_monitor_init(&bus->i2c.monitor, i2c, 0);
        bus->i2c.monitor.scl = bus->i2c.monitor.sda = bus->wires.can_rise;
        i2c_master_init(&bus->i2c.master);
    } else {
        wires_init(&bus->wires, &hdq->pins, config);
        bus->hdq = (struct bus_hdq){.timing = *hdq, .master.due_ns = NEVER_NS};
        hdq_monitor_init(&bus->hdq.monitor, hdq, 0);
        bus->hdq.monitor.needs_break = true;
    }
    time_master(bus);
}

struct bus_device *bus_attach(struct bus *bus, unsigned index, const struct device_links *links)
{
    if (index > bus->device_count || index >= (bus->config.kind == BUS_I2C ? MAX_BUS_DEVICES : 1))
        return NULL;
    struct bus_device *device = &bus->devices[index];
    if (index == bus->device_count) {
        bus->device_count++;
        *device = (struct bus_device){.kind = bus->config.kind, .hdq.due_ns = NEVER_NS};
        if (device->kind == BUS_I2C)
            i2c_slave_init(&device->i2c, &bus->i2c.timing,
                           index ? (unsigned)WIRE_SECOND_SLAVE << (index - 1) : WIRE_SLAVE);
        bus_set_clock(bus, device, 1);
    }
    device->links = *links;
    return device;
}

/* Something other than the host has moved the lines, so the timing around now is not its fault. */
static void excuse_host(struct bus *bus, int64_t now_ns)
{
    int64_t until_ns = now_ns;
    for (enum line line = 0; line < LINE_COUNT; line++)
        if (bus->wires.line[line].pulled & driver_bit(BUS_DRIVER_FAULT))
            until_ns = NEVER_NS;
    if (bus->config.kind == BUS_I2C)
        bus->i2c.monitor.excused_until_ns = until_ns - 1;
    else
        bus->hdq.monitor.excused_until_ns = until_ns - 1;
}

void bus_configure(struct bus *bus, int64_t now_ns, const struct bus_config *config)
{
    struct bus_config old = bus->config;
    bus->config = *config;
    bus->config.kind = old.kind;
    if (config->pullup_ohm != old.pullup_ohm || config->pullup_v != old.pullup_v ||
        config->capacitance_f != old.capacitance_f) {
        bool could_rise = bus->wires.can_rise;
        wires_rewire(&bus->wires, now_ns, &bus->config);
        if (bus->wires.can_rise != could_rise)
            excuse_host(bus, now_ns);
    }
    time_master(bus);
}

void bus_set_pullup(struct bus *bus, int64_t now_ns, double pullup_ohm)
{
    struct bus_config config = bus->config;
    config.pullup_ohm = pullup_ohm;
    bus_configure(bus, now_ns, &config);
}

void bus_enable(struct bus *bus, struct bus_device *device, int64_t now_ns, bool enabled)
{
    if (enabled == device->enabled)
        return;
    device->enabled = enabled;
    if (device->kind == BUS_I2C)
        i2c_slave_reset(&device->i2c, &bus->wires, now_ns);
    else
        hdq_slave_reset(&device->hdq, &bus->wires, now_ns);
    if (!enabled && !bus_idle(bus))
        excuse_host(bus, now_ns);
}

void bus_interrupt_host(struct bus *bus, int64_t now_ns)
{
    if (bus->config.kind == BUS_HDQ && bus->devices[0].enabled)
        hdq_slave_interrupt(&bus->devices[0].hdq, now_ns);
}

int64_t bus_deadline_ns(const struct bus *bus)
{
    const struct wire *line = bus->wires.line;
    if (bus->config.kind == BUS_HDQ)
        return min_ns(line[LINE_HDQ].edge_ns,
                      min_ns(bus->devices[0].hdq.due_ns, bus->hdq.master.due_ns));
    return min_ns(min_ns(line[LINE_SCL].edge_ns, line[LINE_SDA].edge_ns),
                  min_ns(i2c_slaves_due_ns(bus, bus->device_count), bus->i2c.master.due_ns));
}

int64_t bus_run(struct bus *bus, int64_t limit_ns)
{
    bus->limit_ns = min_ns(limit_ns, NEVER_NS - 1); /* what never happens is not due at NEVER_NS */
    bus->paused = false;
    return (bus->config.kind == BUS_I2C ? i2c_loop_run : hdq_loop_run)(bus, bus->limit_ns);
}

void bus_start_i2c(struct bus *bus, int64_t now_ns, const struct i2c_message *messages,
                   size_t count)
{
    if (bus->config.kind != BUS_I2C) {
        bus->result = (struct bus_result){.status = BUS_STUCK};
        return;
    }
    bus->result = (struct bus_result){.status = BUS_BUSY};
    i2c_master_begin(&bus->i2c.master, now_ns, messages, count);
}

void bus_start_hdq(struct bus *bus, int64_t now_ns, const struct hdq_request *request)
{
    if (bus->config.kind != BUS_HDQ) {
        bus->result = (struct bus_result){.status = BUS_STUCK};
        return;
    }
    bus->result = (struct bus_result){.status = BUS_BUSY};
    hdq_master_begin(&bus->hdq.master, &bus->hdq.timing, now_ns, request);
}

void bus_drive(struct bus *bus, int64_t now_ns, enum bus_driver driver, enum line line, bool low)
{
    bool was_low = bus->wires.line[line].pulled & driver_bit(driver);
    if (low == was_low || !wires_exist(bus->config.kind, line))
        return;
    if (driver != BUS_DRIVER_FAULT && line != LINE_HDQ)
        i2c_loop_host_drives(bus, now_ns, line, low);
    else if (driver != BUS_DRIVER_FAULT && low)
        hdq_loop_host_pulls(bus, now_ns);
    wires_drive(&bus->wires, now_ns, line, driver_bit(driver), low);
    if (driver == BUS_DRIVER_FAULT)
        excuse_host(bus, now_ns);
}

bool bus_line_high(const struct bus *bus, enum line line)
{
    return bus->wires.line[line].high;
}

bool bus_held_by_others(const struct bus *bus, enum bus_driver driver, enum line line)
{
    const struct wire *wire = &bus->wires.line[line];
    return (wire->pulled & ~driver_bit(driver)) || (!wire->high && !bus->wires.can_rise);
}

bool bus_idle(const struct bus *bus)
{
    const struct wire *line = bus->wires.line;
    return line[LINE_SCL].high && line[LINE_SDA].high && line[LINE_HDQ].high;
}

int64_t bus_low_since_ns(const struct bus *bus)
{
    int64_t since_ns = NEVER_NS;
    for (enum line line = 0; line < LINE_COUNT; line++)
        if (!bus->wires.line[line].high)
            since_ns = min_ns(since_ns, bus->wires.line[line].changed_ns);
    return since_ns;
}
