#include "plugins/arduino/i2c.h"

namespace
{
constexpr uint64_t FOR_EVER_NS = 365 * NS_PER_DAY;
/* How far the bench may run ahead of the program to finish a transfer. */
constexpr uint64_t MOST_LAG_NS = NS_PER_S;
constexpr uint32_t HIGHEST_HZ = 5000000;

bool holds_bus;
uint64_t blocks_at_end, ended_ns;

/* An AVR's transfer that timed out before its start, which the TWI makes once the bus is free. */
struct {
    bool waits, stop;
    host_i2c_message message;
    uint8_t bytes[UINT8_MAX];
} queued;

bool bus_is_free()
{
    return holds_bus || (i2c_line_is_high("SCL") && i2c_line_is_high("SDA"));
}

bool await_free_bus(uint64_t deadline_ns)
{
    static bool explained;
    uint64_t start_ns = host_now_ns();
    while (!bus_is_free()) {
        uint64_t now_ns = host_clock_ns();
        if (now_ns >= deadline_ns)
            return false;
        if (!explained && now_ns - start_ns > NS_PER_S / 2 && deadline_ns - now_ns > NS_PER_DAY) {
            explained = true;
            host_remark("bqsim: a bus line is held low, and Wire waits for it with no time-out");
        }
    }
    return true;
}

/*
 * The core's own time between bytes cannot be put there. It comes ahead of the transfer, but only
 * where it is not taken for a gap between packets.
 */
uint64_t time_in_bytes_ns(const host_i2c_message *messages, size_t count)
{
    constexpr uint64_t ample_gap_ns = 100 * NS_PER_US;
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += 1 + messages[i].length;
    return holds_bus || host_now_ns() - ended_ns > ample_gap_ns ? bytes * core_times().byte_ns : 0;
}

host_status send(const host_i2c_message *messages, size_t count, bool stop, uint64_t patience_ns)
{
    host_i2c_set_stretch_limit(patience_ns);
    host_status status = (stop ? host_i2c_transfer : host_i2c_transfer_open)(messages, count);
    holds_bus = !stop && status == HOST_OK;
    return status;
}

void watch_for_free_bus(bool watching);

void send_queued(void * /*context*/)
{
    if (!queued.waits || !bus_is_free())
        return;
    watch_for_free_bus(false);
    send(&queued.message, 1, queued.stop, MOST_LAG_NS);
}

void watch_for_free_bus(bool watching)
{
    queued.waits = watching;
    host_pin_on_edge(host_pin("SCL"), HOST_RISING, watching ? send_queued : nullptr, nullptr);
    host_pin_on_edge(host_pin("SDA"), HOST_RISING, watching ? send_queued : nullptr, nullptr);
}

/* Waits for the TWI to finish what an earlier call left it with. */
bool await_twi(uint64_t limit_ns)
{
    if (core_lag_ns > limit_ns) {
        core_delay_ns(limit_ns);
        return false;
    }
    core_delay_ns(core_lag_ns);
    if (!queued.waits)
        return true;
    if (!await_free_bus(host_now_ns() + limit_ns))
        return false;
    send_queued(nullptr);
    return true;
}

host_status transfer_on_avr(const host_i2c_message &message, bool stop, uint64_t limit_ns,
                            bool resets)
{
    if (!await_twi(limit_ns))
        return HOST_TIMEOUT;
    uint64_t deadline_ns = host_now_ns() + limit_ns;
    if (!await_free_bus(deadline_ns)) {
        queued = {false, stop, message, {}};
        queued.message.length = min(message.length, sizeof queued.bytes);
        queued.message.data =
            static_cast<uint8_t *>(memcpy(queued.bytes, message.data, queued.message.length));
        if (!resets)
            watch_for_free_bus(true);
        return HOST_TIMEOUT;
    }
    host_status status = send(&message, 1, stop, limit_ns + (resets ? 0 : MOST_LAG_NS));
    if (host_now_ns() <= deadline_ns)
        return status;
    core_lag_ns = resets ? 0 : host_now_ns() - deadline_ns;
    return HOST_TIMEOUT;
}

host_status transfer_on_others(const host_i2c_message *messages, size_t count, bool stop,
                               uint64_t limit_ns)
{
    /* Longer than a transfer of the scenario's own. */
    constexpr uint64_t glance_ns = 5 * NS_PER_MS;
    uint64_t deadline_ns = host_now_ns() + limit_ns;
    bool gives_up = core_is(CORE_IS_ESP8266) || core_is(CORE_IS_SAMD);
    /* Only the ESP32's driver clocks a stuck bus free. */
    if (!core_is(CORE_IS_ESP32) &&
        !await_free_bus(gives_up ? host_now_ns() + glance_ns : deadline_ns))
        return gives_up ? HOST_BUS_ERROR : HOST_TIMEOUT;
    host_status status = send(messages, count, stop, limit_ns);
    if (core_is(CORE_IS_ESP32) && status == HOST_BUS_ERROR) {
        core_delay_ns(deadline_ns - min(deadline_ns, host_now_ns()));
        return HOST_TIMEOUT;
    }
    return !gives_up && host_now_ns() > deadline_ns ? HOST_TIMEOUT : status;
}
} // namespace

bool i2c_line_is_high(const char *name)
{
    return host_pin_level(host_pin(name));
}

host_status i2c_transfer(const I2cSettings &settings, const host_i2c_message *messages,
                         size_t count, bool stop)
{
    const CoreTimes &times = core_times();
    /* The program's own work since its last transfer is all the gap that there is. */
    uint64_t work_ns = min((board_blocks - blocks_at_end) * times.block_ns, uint64_t{NS_PER_MS});
    core_delay_ns(times.start_ns + work_ns - min(work_ns, host_now_ns() - ended_ns));
    core_delay_ns(time_in_bytes_ns(messages, count));
    host_i2c_set_gap(0);
    host_i2c_set_speed(min(settings.clock_hz, HIGHEST_HZ));
    uint64_t limit_ns = settings.limit_ns ? settings.limit_ns : FOR_EVER_NS;
    host_status status = core_is(CORE_IS_AVR)
                             ? transfer_on_avr(messages[0], stop, limit_ns, settings.resets)
                             : transfer_on_others(messages, count, stop, limit_ns);
    if (status == HOST_TIMEOUT && settings.resets)
        i2c_release();
    core_delay_ns(times.stop_ns);
    blocks_at_end = board_blocks;
    ended_ns = host_now_ns();
    return status;
}

void i2c_release()
{
    if (queued.waits)
        watch_for_free_bus(false);
    core_lag_ns = 0;
    if (holds_bus && board_sync())
        host_i2c_transfer_open(nullptr, 0);
    holds_bus = false;
}
