#include "models/bus/i2c_slave.h"

/* A transmitter holds SDA for this long after SCL falls, whatever it accepts as a receiver. */
#define TRANSMIT_HOLD_NS 300

static void update_due(struct i2c_slave *slave)
{
    slave->due_ns =
        min_ns(slave->output_ns, min_ns(slave->stretch_end_ns, slave->timeout_check_ns));
}

static void forget(struct i2c_slave *slave)
{
    slave->state = I2C_SLAVE_IDLE;
    slave->sda_low = slave->selected = false;
    slave->due_ns = slave->output_ns = slave->stretch_end_ns = slave->timeout_check_ns = NEVER_NS;
}

void i2c_slave_init(struct i2c_slave *slave, const struct i2c_timing *timing, unsigned driver)
{
    *slave = (struct i2c_slave){
        .output_delay_ns = max_ns(TRANSMIT_HOLD_NS, timing->data_hold_ns),
        .driver = driver,
    };
    forget(slave);
}

void i2c_slave_reset(struct i2c_slave *slave, struct wires *wires, int64_t now_ns)
{
    forget(slave);
    wires_release(wires, now_ns, LINE_SDA, slave->driver);
    wires_release(wires, now_ns, LINE_SCL, slave->driver);
}

void i2c_slave_start(struct i2c_slave *slave, int64_t now_ns)
{
    slave->state = I2C_SLAVE_ADDRESS;
    slave->timeout_check_ns = now_ns + slave->timeout_ns;
    i2c_slave_output(slave, now_ns, false);
    update_due(slave);
}

void i2c_slave_stop(struct i2c_slave *slave, struct wires *wires, const struct device_links *links,
                    int64_t now_ns)
{
    bool selected = slave->selected;
    i2c_slave_reset(slave, wires, now_ns);
    if (selected)
        links->port->i2c_stop(links->context, now_ns);
}

/* Looking only when the time-out could first have expired keeps it off the path of each edge. */
static void check_timeout(struct i2c_slave *slave, struct wires *wires,
                          const struct device_links *links, int64_t now_ns)
{
    int64_t low_since_ns = now_ns;
    for (enum line line = LINE_SCL; line <= LINE_SDA; line++)
        if (!wires->line[line].high)
            low_since_ns = min_ns(low_since_ns, wires->line[line].changed_ns);
    slave->timeout_check_ns = low_since_ns + slave->timeout_ns;
    if (slave->timeout_check_ns <= now_ns)
        i2c_slave_stop(slave, wires, links, now_ns);
}

void i2c_slave_run(struct i2c_slave *slave, struct wires *wires, const struct device_links *links,
                   int64_t now_ns)
{
    if (slave->output_ns <= now_ns) {
        slave->output_ns = NEVER_NS;
        wires_drive(wires, now_ns, LINE_SDA, slave->driver, slave->sda_low);
    } else if (slave->stretch_end_ns <= now_ns) {
        slave->stretch_end_ns = NEVER_NS;
        wires_release(wires, now_ns, LINE_SCL, slave->driver);
    } else if (slave->timeout_check_ns <= now_ns) {
        check_timeout(slave, wires, links, now_ns);
    }
    update_due(slave);
}

static void stretch(struct i2c_slave *slave, struct wires *wires, int64_t now_ns, int64_t length_ns)
{
    if (length_ns <= 0)
        return;
    wires_pull(wires, now_ns, LINE_SCL, slave->driver);
    slave->stretch_end_ns = now_ns + min_ns(length_ns, LONGEST_RUN_NS);
    update_due(slave);
}

static struct port_reply take_address(struct i2c_slave *slave, const struct device_links *links,
                                      int64_t now_ns, uint8_t byte)
{
    bool read = byte & 1;
    uint8_t address = byte >> 1;
    bool own = address == links->address || (address && address == links->second_address);
    struct port_reply reply = {0};
    if (own || links->hears_any_address)
        reply = links->port->i2c_address(links->context, now_ns, address, read);
    reply.ack &= own;
    slave->selected |= reply.ack;
    slave->state = !reply.ack ? I2C_SLAVE_IDLE : read ? I2C_SLAVE_SENDING : I2C_SLAVE_RECEIVING;
    return reply;
}

void i2c_slave_frame(struct i2c_slave *slave, struct wires *wires, const struct device_links *links,
                     const struct i2c_monitor *monitor)
{
    int64_t now_ns = monitor->scl_fell_ns;
    struct port_reply reply = {0};
    bool low = false;
    if (monitor->clocks == I2C_DATA_CLOCKS) {
        if (slave->state == I2C_SLAVE_ADDRESS)
            reply = take_address(slave, links, now_ns, (uint8_t)monitor->shift);
        else if (slave->state == I2C_SLAVE_RECEIVING)
            reply = links->port->i2c_write(links->context, now_ns, (uint8_t)monitor->shift);
        low = reply.ack;
    } else if (slave->state == I2C_SLAVE_SENDING) {
        if (i2c_monitor_acked(monitor)) {
            reply = links->port->i2c_read(links->context, now_ns);
            slave->byte = reply.byte;
            low = !(reply.byte & 0x80);
        } else {
            slave->state = I2C_SLAVE_IDLE;
        }
    }
    i2c_slave_output(slave, now_ns, low);
    stretch(slave, wires, now_ns, reply.stretch_ns);
}
