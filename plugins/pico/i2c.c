/* The I2C controllers, which the SDK feeds one byte at a time. */
#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_i2c.h"

enum { ADDRESS_BITS = 0x7F, CLOCKS_PER_BYTE = 9 };

i2c_inst_t i2c0_inst, i2c1_inst;

/* The transaction that has had no stop yet. */
static struct {
    const i2c_inst_t *owner;
    bool reading, abandoned;
} held;

struct call {
    i2c_inst_t *i2c;
    uint8_t address;
    bool read;
    uint8_t *bytes;
    size_t count;
    bool nostop;
    absolute_time_t until;
    bool per_byte, burst; /* with the first, `until` is the time that each byte has */
};

static void let_go(const i2c_inst_t *i2c)
{
    if (held.owner != i2c)
        return;
    host_i2c_transfer_open(NULL, 0);
    held.owner = NULL;
}

uint i2c_set_baudrate(i2c_inst_t *i2c, uint hz)
{
    if (hz == 0)
        panic("the I2C clock is 0 Hz");
    uint system_hz = clock_get_hz(clk_sys);
    uint period = (system_hz + hz / 2) / hz;
    i2c->hz = system_hz / MAX(period, 1);
    return i2c->hz;
}

void i2c_deinit(i2c_inst_t *i2c)
{
    let_go(i2c);
    *i2c = (i2c_inst_t){0};
}

uint i2c_init(i2c_inst_t *i2c, uint hz)
{
    i2c_deinit(i2c);
    return i2c_set_baudrate(i2c, hz);
}

static bool reaches_bus(const i2c_inst_t *i2c)
{
    static bool explained[2];
    uint number = i2c_get_index(i2c);
    enum pico_i2c_wiring wiring = pico_i2c_wiring(number);
    if (i2c->hz && wiring == PICO_I2C_GAUGES_BUS)
        return true;
    if (!explained[number])
        host_remark("bqsim: nothing answers on i2c%u: %s", number,
                    !i2c->hz                     ? "i2c_init has not been called"
                    : wiring == PICO_I2C_NO_PINS ? "its SDA and SCL pins need GPIO_FUNC_I2C"
                                                 : "host.pins wires the bus to other pins");
    explained[number] = true;
    host_delay_ns(i2c->hz ? CLOCKS_PER_BYTE * (uint64_t)NS_PER_S / i2c->hz : NS_PER_US);
    return false;
}

/* Between a stop and a start it leaves one low period, which is 3/5 of a clock. */
static void set_speed(uint hz)
{
    static uint set_hz;
    if (hz == set_hz)
        return;
    set_hz = hz;
    host_i2c_set_speed(hz);
    host_i2c_set_gap((uint64_t)NS_PER_S * 3 / 5 / hz);
}

/* The controller itself waits for a stretched clock without limit. */
static void set_deadline(uint64_t until_ns)
{
    static bool is_unlimited;
    uint64_t now_ns = board_now_ns();
    if (until_ns != PICO_NEVER)
        host_i2c_set_stretch_limit(until_ns > now_ns ? until_ns - now_ns : 0);
    else if (!is_unlimited)
        host_i2c_set_stretch_limit(PICO_NEVER);
    is_unlimited = until_ns == PICO_NEVER;
}

static enum host_status move_byte(const struct call *call, size_t index)
{
    bool last = index == call->count - 1, stops = last && !call->nostop;
    bool continues = held.owner == call->i2c && held.reading == call->read &&
                     (index > 0 || !call->i2c->restart_on_next);
    uint8_t byte = call->read ? 0 : call->bytes[index];
    struct host_i2c_message message = {call->address & ADDRESS_BITS, call->read, 1, &byte};
    enum host_status status = host_i2c_transfer_part(
        &message, 1,
        (continues ? HOST_I2C_NO_START : 0U) | (stops ? 0U : HOST_I2C_NO_STOP) |
            (call->read && (!last || call->burst) ? HOST_I2C_NO_NACK : 0U));
    held.owner = status == HOST_OK && !stops ? call->i2c : NULL;
    held.reading = call->read;
    if (call->read && status == HOST_OK)
        call->bytes[index] = byte;
    return status;
}

static int move_bytes(const struct call *call)
{
    /* A call that timed out left the bus as it was. */
    if (held.abandoned)
        let_go(call->i2c);
    held.abandoned = false;
    set_speed(call->i2c->hz);
    for (size_t i = 0; i < call->count; i++) {
        uint64_t until_ns =
            pico_ns_of(call->until + (call->per_byte ? board_now_ns() / NS_PER_US : 0));
        set_deadline(until_ns);
        enum host_status status = move_byte(call, i);
        /* After any abort, a write waits to see a stop, and a bus that is stuck shows none. */
        if (status == HOST_BUS_ERROR && !call->read) {
            if (until_ns == PICO_NEVER)
                host_fail("i2c_write_blocking never returns: the bus is stuck low");
            pico_wait_until(until_ns);
        }
        if (status == HOST_TIMEOUT || board_now_ns() >= until_ns) {
            held.abandoned = true;
            return PICO_ERROR_TIMEOUT;
        }
        if (status != HOST_OK)
            return status == HOST_DATA_NACK ? (int)i : PICO_ERROR_GENERIC;
    }
    return (int)call->count;
}

static int transfer(struct call call)
{
    if (!board_sync()) {
        board_ignore("I2C in a static constructor");
        return PICO_ERROR_GENERIC;
    }
    int result = call.count == 0         ? 0
                 : reaches_bus(call.i2c) ? move_bytes(&call)
                                         : PICO_ERROR_GENERIC;
    call.i2c->restart_on_next = call.nostop && !call.burst;
    if (!held.owner || held.abandoned)
        board_clock_ns(); /* lets in the interrupts that came meanwhile */
    return result;
}

/* A time-out that begins now. */
static absolute_time_t after(uint us)
{
    return board_now_ns() / NS_PER_US + us;
}

int i2c_write_blocking_until(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count,
                             bool nostop, absolute_time_t until)
{
    return transfer((struct call){i2c, address, false, (uint8_t *)bytes, count, nostop, until});
}

int i2c_write_blocking(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count,
                       bool nostop)
{
    return i2c_write_blocking_until(i2c, address, bytes, count, nostop, at_the_end_of_time);
}

int i2c_write_timeout_us(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count,
                         bool nostop, uint us)
{
    return i2c_write_blocking_until(i2c, address, bytes, count, nostop, after(us));
}

int i2c_write_timeout_per_char_us(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes,
                                  size_t count, bool nostop, uint us)
{
    return transfer(
        (struct call){i2c, address, false, (uint8_t *)bytes, count, nostop, us, .per_byte = true});
}

int i2c_write_burst_blocking(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count)
{
    return transfer((struct call){i2c, address, false, (uint8_t *)bytes, count, true,
                                  at_the_end_of_time, .burst = true});
}

int i2c_read_blocking_until(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count,
                            bool nostop, absolute_time_t until)
{
    return transfer((struct call){i2c, address, true, bytes, count, nostop, until});
}

int i2c_read_blocking(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count, bool nostop)
{
    return i2c_read_blocking_until(i2c, address, bytes, count, nostop, at_the_end_of_time);
}

int i2c_read_timeout_us(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count, bool nostop,
                        uint us)
{
    return i2c_read_blocking_until(i2c, address, bytes, count, nostop, after(us));
}

int i2c_read_timeout_per_char_us(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count,
                                 bool nostop, uint us)
{
    return transfer((struct call){i2c, address, true, bytes, count, nostop, us, .per_byte = true});
}

int i2c_read_burst_blocking(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count)
{
    return transfer(
        (struct call){i2c, address, true, bytes, count, true, at_the_end_of_time, .burst = true});
}
