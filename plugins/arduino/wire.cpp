/*
 * Results, buffers and time-outs follow each core's own Wire.cpp: Arduino's for the AVR and the
 * SAMD, Espressif's from version 2, the ESP8266's from version 3, and arduino-pico's.
 */
#include "Wire.h"

#include "plugins/arduino/i2c.h"

TwoWire Wire(0), Wire1(1);

namespace
{
enum : uint8_t { SENT, TOO_LONG, ADDRESS_NACK, DATA_NACK, OTHER_ERROR, TIMED_OUT };
constexpr uint32_t USUAL_HZ = 100000;

struct Rules {
    uint8_t codes[HOST_BUS_ERROR + 1]; /* by host_status */
    uint32_t timeout_us;               /* 0 waits for ever */
    uint32_t highest_hz;
    bool begin_resets_clock;
};

const Rules &rules()
{
    /* In the order of arduino_core_name. An ESP8266 clocks on past its limit, and reads a NACK. */
    static const Rules all[] = {
        {{SENT, ADDRESS_NACK, DATA_NACK, TIMED_OUT, OTHER_ERROR}, 0, UINT32_MAX, true},
        {{SENT, ADDRESS_NACK, ADDRESS_NACK, TIMED_OUT, OTHER_ERROR}, 50000, 1000000, true},
        {{SENT, ADDRESS_NACK, DATA_NACK, DATA_NACK, OTHER_ERROR}, 150000, 400000, false},
        {{SENT, ADDRESS_NACK, DATA_NACK, DATA_NACK, ADDRESS_NACK}, 0, UINT32_MAX, true},
        {{SENT, OTHER_ERROR, OTHER_ERROR, TIMED_OUT, OTHER_ERROR}, 1000000, UINT32_MAX, false},
    };
    return all[arduino_board.core];
}

void remark_once(bool &done, const char *text)
{
    if (!done && board_is_running())
        host_remark("bqsim: %s", text);
    done = true;
}

uint32_t avr_clock_hz(uint8_t twbr)
{
    return arduino_board.cpu_hz / (16 + 2U * twbr);
}
} // namespace

size_t TwoWire::capacity() const
{
    return min(chosen_capacity ? chosen_capacity : arduino_wire_bytes, size_t{MOST_BYTES});
}

uint64_t TwoWire::limit_ns() const
{
    return static_cast<uint64_t>(timeout_us < 0 ? rules().timeout_us : timeout_us) * NS_PER_US;
}

bool TwoWire::begin(int sda, int scl, uint32_t hz)
{
    if (sda >= 0 && scl < 0)
        board_ignore("Wire as a slave");
    if (running && (core_is(CORE_IS_ESP32) || core_is(CORE_IS_RP2040)))
        return true;
    if (scl >= 0) {
        sda_pin = sda;
        scl_pin = scl;
    }
    if (core_is(CORE_IS_AVR)) {
        i2c_release();
        pins_give_to_twi(true);
    } else {
        pins_connect_to_bus(sda_pin, "SDA");
        pins_connect_to_bus(scl_pin, "SCL");
    }
    running = true;
    in_at = in_count = out_count = 0;
    /* An ESP8266's third argument is a slave address. */
    if (hz != 0 && !core_is(CORE_IS_ESP8266))
        setClock(hz);
    else if (rules().begin_resets_clock || clock_hz == 0)
        setClock(USUAL_HZ);
    return true;
}

bool TwoWire::end()
{
    running = false;
    transmitting &= !core_is(CORE_IS_RP2040);
    i2c_release();
    pins_give_to_twi(false);
    return true;
}

bool TwoWire::setPins(int sda, int scl)
{
    if (running && core_is(CORE_IS_ESP32))
        return false;
    sda_pin = sda;
    scl_pin = scl;
    return true;
}

/* On an RP2040, every fourth pin can serve one line of one controller. */
bool TwoWire::takes_pin(int pin, int first, int &current)
{
    bool checked = core_is(CORE_IS_RP2040) && bus >= 0 && pin != current && pin < arduino_board.sda;
    if (checked && board_is_running() && (pin % 4 != 2 * bus + first || (running && current >= 0)))
        host_fail("the RP2040's core panics: Wire%s cannot take pin %d for %s%s", bus ? "1" : "",
                  pin, first ? "SCL" : "SDA", running ? " while it runs" : "");
    current = pin;
    return true;
}

bool TwoWire::setSDA(int pin)
{
    return takes_pin(pin, 0, sda_pin);
}

bool TwoWire::setSCL(int pin)
{
    return takes_pin(pin, 1, scl_pin);
}

size_t TwoWire::setBufferSize(size_t bytes)
{
    constexpr size_t fifo_bytes = 32;
    return bytes < fifo_bytes ? 0 : chosen_capacity = min(bytes, size_t{MOST_BYTES});
}

bool TwoWire::setClock(uint32_t hz)
{
    if (core_is(CORE_IS_ESP32) && !running)
        return false;
    clock_hz = min(hz ? hz : USUAL_HZ, rules().highest_hz);
    /* TWBR has eight bits, so a rate under 30.4 kHz wraps round to a faster one. */
    if (core_is(CORE_IS_AVR))
        clock_hz = avr_clock_hz(static_cast<uint8_t>((arduino_board.cpu_hz / clock_hz - 16) / 2));
    return true;
}

void TwoWire::setWireTimeout(uint32_t us, bool reset)
{
    timeout_us = us;
    resets = reset;
    timed_out = false;
}

uint16_t TwoWire::getTimeOut() const
{
    return static_cast<uint16_t>(limit_ns() / NS_PER_MS);
}

void TwoWire::setTimeout(uint32_t ms, bool reset)
{
    Stream::setTimeout(ms);
    if (core_is(CORE_IS_RP2040))
        setWireTimeout(min(ms, UINT32_MAX / 1000) * 1000, reset);
}

uint8_t TwoWire::status()
{
    if (!board_sync())
        return 0;
    return !i2c_line_is_high("SCL") ? 1 : !i2c_line_is_high("SDA") ? 3 : 0;
}

uint8_t TwoWire::transfer(const host_i2c_message *messages, size_t count, bool stop)
{
    static bool explained;
    if (!board_sync())
        return OTHER_ERROR;
    if (!running && !core_is(CORE_IS_AVR)) {
        remark_once(explained, "Wire is used without Wire.begin(), so nothing is sent");
        return OTHER_ERROR;
    }
    /* A transfer turns an AVR's TWI on by itself. */
    if (clock_hz == 0) {
        remark_once(explained, "Wire is used before Wire.begin(), so SCL runs at F_CPU / 16");
        clock_hz = avr_clock_hz(0);
    }
    if (core_is(CORE_IS_AVR))
        pins_give_to_twi(true);
    host_status status = i2c_transfer({clock_hz, limit_ns(), resets}, messages, count, stop);
    timed_out |= status == HOST_TIMEOUT;
    return rules().codes[status];
}

void TwoWire::beginTransmission(int address)
{
    if (core_is(CORE_IS_RP2040) && (transmitting || !running))
        return;
    tasks_hold_wire(bus == 1, true);
    target = static_cast<uint8_t>(address & 0x7F);
    out_count = 0;
    transmitting = true;
    write_is_held = overflowed = false;
}

size_t TwoWire::write(uint8_t value)
{
    /* These two take it for a slave's answer. */
    bool is_old_design = core_is(CORE_IS_AVR) || core_is(CORE_IS_ESP8266);
    if (core_is(CORE_IS_ESP32) ? !running : !transmitting)
        return is_old_design;
    if (out_count >= capacity()) {
        overflowed = true;
        if (is_old_design)
            setWriteError();
        return 0;
    }
    out[out_count++] = value;
    return 1;
}

/* An AVR's reports every byte as written, even those that it dropped. */
size_t TwoWire::write(const uint8_t *bytes, size_t count)
{
    size_t written = Print::write(bytes, count);
    return core_is(CORE_IS_AVR) ? count : written;
}

uint8_t TwoWire::endTransmission(bool stop)
{
    static bool explained;
    if (overflowed)
        remark_once(explained, "Wire's buffer is full, and the rest of this write is dropped; "
                               "split it, or name a board that has more with --board");
    if (core_is(CORE_IS_RP2040) && running && !transmitting)
        return OTHER_ERROR;
    transmitting = overflowed = false;
    /* An ESP32 sends it with the read that follows, or never. */
    write_is_held = core_is(CORE_IS_ESP32) && running && !stop;
    if (write_is_held)
        return SENT;
    bool is_probe = core_is(CORE_IS_RP2040) && running && out_count == 0;
    host_i2c_message message = {target, false, out_count, out};
    if (!core_is(CORE_IS_ESP32))
        out_count = 0;
    uint8_t code = transfer(&message, 1, stop || is_probe);
    tasks_hold_wire(bus == 1, false);
    return is_probe && code != SENT ? uint8_t{ADDRESS_NACK} : code;
}

size_t TwoWire::requestFrom(int address, size_t count, bool stop)
{
    if (core_is(CORE_IS_AVR))
        count = static_cast<uint8_t>(count);
    if (core_is(CORE_IS_ESP32) && count > capacity() && board_is_running())
        host_fail("Wire.requestFrom() of %zu bytes overruns the ESP32's buffer of %zu", count,
                  capacity());
    if (core_is(CORE_IS_RP2040) && (transmitting || count > capacity()))
        return 0;
    tasks_hold_wire(bus == 1, true);
    const host_i2c_message messages[] = {
        {target, false, out_count, out},
        {static_cast<uint8_t>(address & 0x7F), true, min(count, capacity()), in}};
    if (write_is_held && messages[1].address != target)
        return 0;
    size_t first = write_is_held ? 0 : 1;
    write_is_held = false;
    in_at = in_count = 0;
    if (count != 0 && transfer(messages + first, 2 - first, stop || core_is(CORE_IS_ESP32)) == SENT)
        in_count = messages[1].length;
    count = in_count;
    tasks_hold_wire(bus == 1, false);
    return count;
}

size_t TwoWire::requestFrom(int address, size_t count, uint32_t from, uint8_t from_bytes, bool stop)
{
    if (from_bytes > 0) {
        beginTransmission(address);
        for (int i = min(from_bytes, 3) - 1; i >= 0; i--)
            write(from >> (8 * i));
        endTransmission(false);
    }
    return requestFrom(address, count, stop);
}

int TwoWire::available()
{
    /* Drivers wait here for bytes that a NACK has cancelled, so asking takes time. */
    board_clock_ns();
    return static_cast<int>(in_count - in_at);
}

int TwoWire::peek()
{
    return in_at < in_count ? in[in_at] : -1;
}

int TwoWire::read()
{
    return in_at < in_count ? in[in_at++] : -1;
}

void TwoWire::flush()
{
    if (core_is(CORE_IS_ESP32) || core_is(CORE_IS_ESP8266))
        in_at = in_count = out_count = 0;
}
