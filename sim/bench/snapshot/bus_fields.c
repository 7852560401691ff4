/* The bus. It is read over one that has its devices, and so all the derived timing. */
#include "models/bus/bus.h"
#include "sim/bench/snapshot/tables.h"

#define PAST_TIME PAST, RANGE(BUS_LONG_AGO_NS, LONGEST_RUN_NS)
#define FINITE_TIME RANGE(0, 2 * LONGEST_RUN_NS)
#define EXCUSE RANGE(2 * BUS_LONG_AGO_NS, NEVER_NS)
#define PULSE RANGE(0, NS_PER_S)
#define FRAME_BITS BELOW(1 << I2C_FRAME_CLOCKS)

static const char *const statuses[] = {[BUS_OK] = "ok",
                                       [BUS_BUSY] = "busy",
                                       [BUS_ADDRESS_NACK] = "address_nack",
                                       [BUS_DATA_NACK] = "data_nack",
                                       [BUS_STRETCH_LIMIT] = "stretch_limit",
                                       [BUS_STUCK] = "stuck",
                                       [BUS_ARBITRATION_LOST] = "arbitration_lost",
                                       [BUS_NO_REPLY] = "no_reply"};
static const char *const symbols[] = {[I2C_NOTHING] = "nothing",
                                      [I2C_START] = "start",
                                      [I2C_STOP] = "stop",
                                      [I2C_ADDRESS] = "address",
                                      [I2C_DATA] = "data"};
static const char *const i2c_slave_states[] = {[I2C_SLAVE_IDLE] = "idle",
                                               [I2C_SLAVE_ADDRESS] = "address",
                                               [I2C_SLAVE_RECEIVING] = "receiving",
                                               [I2C_SLAVE_SENDING] = "sending"};
static const char *const i2c_master_states[] = {[I2C_MASTER_PULL_SCL] = "pull_scl",
                                                [I2C_MASTER_SET_SDA] = "set_sda",
                                                [I2C_MASTER_RELEASE_SCL] = "release_scl",
                                                [I2C_MASTER_AWAIT_SCL] = "await_scl",
                                                [I2C_MASTER_START] = "start",
                                                [I2C_MASTER_STOP] = "stop",
                                                [I2C_MASTER_KEEP_BUS] = "keep_bus",
                                                [I2C_MASTER_AWAIT_STOP] = "await_stop",
                                                [I2C_MASTER_AWAIT_FREE] = "await_free",
                                                [I2C_MASTER_IDLE] = "idle"};
static const char *const frames[] = {[I2C_FRAME_ADDRESS] = "address",
                                     [I2C_FRAME_DATA] = "data",
                                     [I2C_FRAME_RESTART] = "restart",
                                     [I2C_FRAME_STOP] = "stop"};
static const char *const pulses[] = {[HDQ_PULSE_UNKNOWN] = "unknown",
                                     [HDQ_PULSE_ONE] = "one",
                                     [HDQ_PULSE_ZERO] = "zero",
                                     [HDQ_PULSE_BREAK] = "break"};
static const char *const hdq_slave_states[] = {
    [HDQ_SLAVE_LISTENING] = "listening", [HDQ_SLAVE_BETWEEN_BITS] = "between_bits",
    [HDQ_SLAVE_PULLING] = "pulling",     [HDQ_SLAVE_HELD_OFF] = "held_off",
    [HDQ_SLAVE_ANSWERED] = "answered",   [HDQ_SLAVE_WAKING] = "waking"};
static const char *const hdq_master_states[] = {
    [HDQ_MASTER_IDLE] = "idle",           [HDQ_MASTER_AWAIT_FREE] = "await_free",
    [HDQ_MASTER_PULLING] = "pulling",     [HDQ_MASTER_BETWEEN_PULSES] = "between_pulses",
    [HDQ_MASTER_LISTENING] = "listening", [HDQ_MASTER_LAST_WINDOW] = "last_window"};

#define T struct hdq_pulses
static FIELD_TABLE(pulses_fields, T, NULL, FIELD(T, one_ns, PULSE), FIELD(T, zero_ns, PULSE),
                   FIELD(T, bit_ns, PULSE), FIELD(T, break_ns, PULSE),
                   FIELD(T, recovery_ns, PULSE));
#undef T

#define T struct bus_config
FIELD_TABLE(bus_config_fields, T, NULL, FIELD(T, kind, NAMED(bus_kind_names)),
            FIELD(T, speed_hz, RANGE(1, 5e9)), FIELD(T, gap_ns, RANGE(0, NS_PER_MIN)),
            FIELD(T, stretch_limit_ns, RANGE(0, NEVER_NS)),
            FIELD(T, pullup_ohm, RANGE(10, INFINITY)), FIELD(T, pullup_v, RANGE(0.5, 7)),
            FIELD(T, capacitance_f, RANGE(0, 1e-6)), NESTED(T, hdq, pulses_fields));
#undef T

#define T struct bus_result
static FIELD_TABLE(result_fields, T, NULL, FIELD(T, status, NAMED(statuses)), FIELD(T, message),
                   FIELD(T, index), FIELD(T, byte));
#undef T

#define T struct wire
static FIELD_TABLE(wire_fields, T, NULL, FIELD(T, edge_ns, DEADLINE),
                   FIELD(T, changed_ns, PAST_TIME),
                   FIELD(T, pulled, BELOW(WIRE_FIRST_OTHER << (BUS_DRIVER_UART + 1))),
                   FIELD(T, high));
#undef T

#define T struct wires
static FIELD_TABLE(wires_fields, T, NULL, NESTED(T, line, wire_fields), DERIVED(T, pins),
                   DERIVED(T, rest_v), DERIVED(T, can_rise), DERIVED(T, rise_ns));
#undef T

#define T struct i2c_monitor
static FIELD_TABLE(i2c_monitor_fields, T, NULL, FIELD(T, scl), FIELD(T, sda),
                   FIELD(T, clocks, RANGE(0, I2C_FRAME_CLOCKS)), FIELD(T, shift),
                   FIELD(T, next, NAMED(symbols)), FIELD(T, scl_rose_ns, PAST_TIME),
                   FIELD(T, scl_fell_ns, PAST_TIME), FIELD(T, sda_changed_ns, PAST_TIME),
                   FIELD(T, addressed), FIELD(T, answered), FIELD(T, foreign, ADDED(0)),
                   DERIVED(T, ignored), FIELD(T, began_ns, PAST_TIME),
                   FIELD(T, start_ns, PAST_TIME), FIELD(T, stop_ns, PAST_TIME),
                   FIELD(T, answered_stop_ns, PAST_TIME), FIELD_ARRAY(T, shortest_ns, ANY_TIME),
                   FIELD(T, reported), FIELD(T, excused_until_ns, EXCUSE), DERIVED(T, least_ns),
                   DERIVED(T, longest_period_ns), DERIVED(T, bus_free_ns),
                   DERIVED(T, resolution_ns));
#undef T

#define T struct i2c_slave
static const char *finish_i2c_slave(void *object, int64_t now_ns)
{
    (void)now_ns;
    const T *slave = object;
    int64_t first_ns =
        min_ns(slave->output_ns, min_ns(slave->stretch_end_ns, slave->timeout_check_ns));
    return slave->due_ns > first_ns ? "it would miss one of its deadlines" : NULL;
}

static FIELD_TABLE(i2c_slave_fields, T, finish_i2c_slave, FIELD(T, due_ns, DEADLINE),
                   FIELD(T, output_ns, DEADLINE), FIELD(T, stretch_end_ns, DEADLINE),
                   FIELD(T, timeout_check_ns, DEADLINE), FIELD(T, state, NAMED(i2c_slave_states)),
                   FIELD(T, sda_low), FIELD(T, selected), FIELD(T, byte, RANGE(0, UINT8_MAX)),
                   DERIVED(T, driver), DERIVED(T, output_delay_ns), DERIVED(T, timeout_ns));
#undef T

#define T struct i2c_master
static FIELD_TABLE(i2c_master_fields, T, NULL, FIELD(T, due_ns, DEADLINE),
                   FIELD(T, state, NAMED(i2c_master_states)), FIELD(T, frame, NAMED(frames)),
                   FIELD(T, clock, FRAME_BITS), FIELD(T, low_bits, FRAME_BITS),
                   FIELD(T, own_ones, FRAME_BITS), FIELD(T, seen, FRAME_BITS),
                   NESTED(T, progress, result_fields), FIELD(T, clearing_clocks), FIELD(T, has_bus),
                   FIELD(T, give_up_ns, FINITE_TIME), FIELD(T, ended_ns, PAST_TIME),
                   DERIVED(T, messages), DERIVED(T, count), DERIVED(T, high_ns), DERIVED(T, low_ns),
                   DERIVED(T, data_hold_ns), DERIVED(T, start_setup_ns), DERIVED(T, start_hold_ns),
                   DERIVED(T, stop_setup_ns), DERIVED(T, gap_ns), DERIVED(T, patience_ns));
#undef T

#define T struct bus_i2c
static FIELD_TABLE(i2c_fields, T, NULL, NESTED(T, monitor, i2c_monitor_fields),
                   NESTED(T, master, i2c_master_fields), DERIVED(T, timing));
#undef T

#define T struct hdq_frame
static FIELD_TABLE(frame_fields, T, NULL, FIELD(T, count, RANGE(0, HDQ_FRAME_BITS)),
                   FIELD(T, bits, BELOW(1 << HDQ_FRAME_BITS)));
#undef T

#define T struct hdq_monitor
static FIELD_TABLE(hdq_monitor_fields, T, NULL, NESTED(T, frame, frame_fields),
                   FIELD(T, fell_ns, PAST_TIME), FIELD(T, rose_ns, PAST_TIME),
                   FIELD(T, previous_fell_ns, PAST_TIME), FIELD(T, previous, NAMED(pulses)),
                   FIELD(T, reported), FIELD(T, intent, NAMED(pulses)), FIELD(T, needs_break),
                   FIELD(T, excused_until_ns, EXCUSE), DERIVED(T, timing),
                   DERIVED(T, resolution_ns));
#undef T

#define T struct hdq_slave
static FIELD_TABLE(hdq_slave_fields, T, NULL, FIELD(T, due_ns, DEADLINE),
                   FIELD(T, state, NAMED(hdq_slave_states)), NESTED(T, frame, frame_fields),
                   FIELD(T, answer), FIELD(T, sent, RANGE(0, HDQ_COMMAND_BITS)),
                   FIELD(T, bit_began_ns, PAST_TIME), FIELD(T, low_since_ns, PAST_TIME),
                   FIELD(T, ready_ns, FINITE_TIME), FIELD(T, interrupt_wanted),
                   FIELD(T, interrupting), FIELD(T, in_break), FIELD(T, quiet_ns, ANY_TIME),
                   FIELD(T, message_ends_ns, FINITE_TIME),
                   FIELD(T, chosen_response_ns, RANGE(0, NS_PER_MS), ADDED(0)),
                   DERIVED(T, response_ns), DERIVED(T, bit_ns), DERIVED(T, one_ns),
                   DERIVED(T, zero_ns), DERIVED(T, break_ns), DERIVED(T, recovery_ns));
#undef T

#define T struct hdq_request
static FIELD_TABLE(request_fields, T, NULL, FIELD(T, send_break), FIELD(T, write),
                   FIELD(T, address), FIELD(T, byte));
#undef T

#define T struct hdq_master
static FIELD_TABLE(hdq_master_fields, T, NULL, FIELD(T, due_ns, DEADLINE),
                   FIELD(T, state, NAMED(hdq_master_states)), NESTED(T, request, request_fields),
                   NESTED(T, frame, frame_fields), FIELD(T, pulse, NAMED(pulses)),
                   FIELD(T, chip_pulling), FIELD(T, fell_ns, PAST_TIME),
                   FIELD(T, give_up_ns, FINITE_TIME), FIELD(T, ended_ns, PAST_TIME),
                   NESTED(T, result, result_fields));
#undef T

#define T struct bus_hdq
static FIELD_TABLE(hdq_fields, T, NULL, NESTED(T, monitor, hdq_monitor_fields),
                   NESTED(T, master, hdq_master_fields), DERIVED(T, timing));
#undef T

#define T struct bus_device
static bool has_i2c_engine(const void *device)
{
    return ((const T *)device)->kind == BUS_I2C;
}

static bool has_hdq_engine(const void *device)
{
    return !has_i2c_engine(device);
}

static FIELD_TABLE(device_fields, T, NULL, DERIVED(T, links), DERIVED(T, kind), FIELD(T, enabled),
                   FIELD(T, clock_ratio, RANGE(0.5, 2)),
                   NESTED(T, i2c, i2c_slave_fields, WHEN(has_i2c_engine)),
                   NESTED(T, hdq, hdq_slave_fields, WHEN(has_hdq_engine)));
#undef T

#define T struct bus
static size_t count_devices(const void *bus)
{
    return ((const T *)bus)->device_count;
}

static bool is_i2c(const void *bus)
{
    return ((const T *)bus)->config.kind == BUS_I2C;
}

static bool is_hdq(const void *bus)
{
    return !is_i2c(bus);
}

static bool can_finish_its_answer(const struct hdq_slave *slave)
{
    if (slave->state == HDQ_SLAVE_LISTENING)
        return true;
    if (slave->state == HDQ_SLAVE_ANSWERED)
        return slave->due_ns == NEVER_NS;
    bool within_bit = slave->state == HDQ_SLAVE_PULLING && !slave->in_break;
    return slave->sent < HDQ_COMMAND_BITS &&
           (!within_bit || slave->due_ns <= slave->bit_began_ns + slave->bit_ns);
}

static const char *finish_bus(void *object, int64_t now_ns)
{
    (void)now_ns;
    T *bus = object;
    for (unsigned i = 0; i < bus->device_count; i++)
        bus_set_clock(bus, &bus->devices[i], bus->devices[i].clock_ratio);
    bool idle = is_i2c(bus) ? bus->i2c.master.state == I2C_MASTER_IDLE
                            : bus->hdq.master.state == HDQ_MASTER_IDLE;
    int64_t due_ns = is_i2c(bus) ? bus->i2c.master.due_ns : bus->hdq.master.due_ns;
    if (idle == bus_busy(bus) || idle != (due_ns == NEVER_NS))
        return "its master is neither idle nor at work";
    if (is_hdq(bus) && !can_finish_its_answer(&bus->devices[0].hdq))
        return "the chip's engine is past the end of its answer";
    return NULL;
}

FIELD_TABLE(bus_fields, T, finish_bus, DERIVED(T, links), DERIVED(T, config), DERIVED(T, limit_ns),
            DERIVED(T, paused), FIELD(T, watch_idle), NESTED(T, result, result_fields),
            NESTED(T, wires, wires_fields), DERIVED(T, device_count),
            NESTED(T, devices, device_fields, COUNTED(count_devices)),
            NESTED(T, i2c, i2c_fields, WHEN(is_i2c)), NESTED(T, hdq, hdq_fields, WHEN(is_hdq)));
#undef T
