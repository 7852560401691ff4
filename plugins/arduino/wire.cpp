#include "Wire.h"

#include "plugins/board/board.h"

TwoWire Wire, Wire1;

namespace
{
enum : uint8_t { SENT, TOO_LONG, ADDRESS_NACK, DATA_NACK, OTHER_ERROR, TIMED_OUT };
constexpr uint64_t FOR_EVER_NS = NS_PER_DAY;

uint8_t code_of(host_status status)
{
    switch (status) {
    case HOST_OK:
        return SENT;
    case HOST_ADDRESS_NACK:
        return ADDRESS_NACK;
    case HOST_DATA_NACK:
        return DATA_NACK;
    case HOST_TIMEOUT:
        return TIMED_OUT;
    default:
        return OTHER_ERROR;
    }
}
} // namespace

void TwoWire::setClock(uint32_t hz)
{
    if (hz != 0)
        clock_hz = hz;
}

void TwoWire::setWireTimeout(uint32_t us, bool /*reset*/)
{
    stretch_limit_ns = us != 0 ? uint64_t{us} * NS_PER_US : FOR_EVER_NS;
    timed_out = false;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): a read fills the bytes. */
uint8_t TwoWire::transfer(int address, bool reads, uint8_t *bytes, size_t count, bool stop)
{
    if (!board_sync())
        return OTHER_ERROR;
    if (capacity == 0)
        host_fail("Wire is used before Wire.begin(); on a board, nothing would be sent");
    if (clock_hz != 0)
        host_i2c_set_speed(clock_hz);
    if (stretch_limit_ns != 0)
        host_i2c_set_stretch_limit(stretch_limit_ns);
    host_i2c_message message = {static_cast<uint8_t>(address & 0x7F), reads, count, bytes};
    uint8_t code = code_of((stop ? host_i2c_transfer : host_i2c_transfer_open)(&message, 1));
    timed_out |= code == TIMED_OUT;
    return code;
}

void TwoWire::end()
{
    if (capacity != 0 && board_sync())
        host_i2c_transfer_open(nullptr, 0);
}

void TwoWire::beginTransmission(int address)
{
    target = address;
    out_count = 0;
    overflowed = false;
}

size_t TwoWire::write(uint8_t value)
{
    if (out_count >= capacity) {
        overflowed = true;
        setWriteError();
        return 0;
    }
    out[out_count++] = value;
    return 1;
}

uint8_t TwoWire::endTransmission(bool stop)
{
    size_t count = out_count;
    out_count = 0;
    uint8_t code = transfer(target, false, out, count, stop);
    if (!overflowed || !board_is_running())
        return code;
    host_log("bqsim: Wire's buffer holds %zu bytes, and the rest of this write was dropped; "
             "split it, or build with -DBUFFER_LENGTH=N if the board has more",
             capacity);
    return code != SENT ? code : uint8_t{TOO_LONG};
}

size_t TwoWire::requestFrom(int address, size_t count, bool stop)
{
    in_at = in_count = 0;
    size_t taken = min(count, capacity);
    if (count != 0 && transfer(address, true, in, taken, stop) == SENT)
        in_count = taken;
    return in_count;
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
