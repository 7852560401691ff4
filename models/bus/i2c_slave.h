/* A device's I2C engine. It follows the clocks that the monitor counts, and calls the port. */
#pragma once

#include "models/bus/i2c_monitor.h"
#include "models/bus/links.h"
#include "models/bus/wire.h"

enum i2c_slave_state {
    I2C_SLAVE_IDLE, /* until a start */
    I2C_SLAVE_ADDRESS,
    I2C_SLAVE_RECEIVING,
    I2C_SLAVE_SENDING
};

struct i2c_slave {
    int64_t due_ns; /* the earliest of the next three */
    int64_t output_ns, stretch_end_ns, timeout_check_ns;
    enum i2c_slave_state state;
    bool sda_low;    /* what it drives from output_ns on */
    bool selected;   /* it has acknowledged an address since the last stop */
    unsigned byte;   /* being sent */
    unsigned driver; /* its bit of wire.pulled */
    int64_t output_delay_ns, timeout_ns;
};

void i2c_slave_init(struct i2c_slave *slave, const struct i2c_timing *timing, unsigned driver);
/* Lets go of both lines and forgets the transfer, without telling the port. */
void i2c_slave_reset(struct i2c_slave *slave, struct wires *wires, int64_t now_ns);
void i2c_slave_start(struct i2c_slave *slave, int64_t now_ns);
void i2c_slave_stop(struct i2c_slave *slave, struct wires *wires, const struct device_links *links,
                    int64_t now_ns);
/* Call at due_ns. */
void i2c_slave_run(struct i2c_slave *slave, struct wires *wires, const struct device_links *links,
                   int64_t now_ns);
/* SCL fell after a frame's eighth or ninth clock. */
void i2c_slave_frame(struct i2c_slave *slave, struct wires *wires, const struct device_links *links,
                     const struct i2c_monitor *monitor);

static inline void i2c_slave_output(struct i2c_slave *slave, int64_t now_ns, bool low)
{
    if (low == slave->sda_low)
        return;
    slave->sda_low = low;
    slave->output_ns = now_ns + slave->output_delay_ns;
    slave->due_ns = min_ns(slave->due_ns, slave->output_ns);
}

/* SCL fell after an earlier clock. */
static inline void i2c_slave_next_bit(struct i2c_slave *slave, const struct i2c_monitor *monitor)
{
    if (slave->state == I2C_SLAVE_SENDING)
        i2c_slave_output(slave, monitor->scl_fell_ns, !(slave->byte << monitor->clocks & 0x80));
}
