#include "plugins/arduino/cores.h"

HardwareSerial Serial(0), Serial0(0), Serial1(1), Serial2(2), Serial3(3);

size_t Print::write(const uint8_t *bytes, size_t count)
{
    size_t written = 0;
    while (written < count && write(bytes[written]))
        written++;
    return written;
}

static String digits_of(String text)
{
    core_delay_ns(uint64_t{text.length()} * core_times().digit_ns);
    text.toUpperCase();
    return text;
}

size_t Print::print(long long value, int base)
{
    return base == 0 ? write(value) : print(digits_of(String(value, base)));
}

size_t Print::print(unsigned long long value, int base)
{
    return base == 0 ? write(value) : print(digits_of(String(value, base)));
}

/* The cores add half of the last place and take digits off, with the errors that this brings. */
template <class Real>
static size_t print_real(Print &out, Real value, uint8_t decimals)
{
    constexpr double largest = 4294967040.0;
    if (!isfinite(value) || fabs(value) > largest)
        return out.print(isnan(value) ? "nan" : isinf(value) ? "inf" : "ovf");
    size_t count = value < 0 ? out.print('-') : 0;
    Real half = 0.5;
    for (unsigned i = 0; i < decimals; i++)
        half /= 10;
    Real rest = fabs(value) + half;
    for (unsigned i = 0; i <= decimals; i++) {
        auto whole = static_cast<uint32_t>(rest);
        count += i == 1 ? out.print('.') : 0;
        count += out.print(whole);
        rest = (rest - static_cast<Real>(whole)) * 10;
    }
    return count;
}

/* An AVR's double is a float. */
size_t Print::print(double value, int decimals)
{
    auto places = static_cast<uint8_t>(decimals);
    return core_is(CORE_IS_AVR) ? print_real(*this, static_cast<float>(value), places)
                                : print_real(*this, value, places);
}

size_t Print::printf(const char *format, ...) /* NOLINT(cert-dcl50-cpp): Arduino's signature */
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        return 0;
    size_t written = write(text, static_cast<size_t>(length));
    free(text);
    return written;
}

int Stream::timedPeek()
{
    uint32_t start_ms = millis();
    while (board_is_running() && peek() < 0 && millis() - start_ms < timeout_ms)
        delayMicroseconds(20);
    return peek();
}

size_t Stream::read_until(int end, void *bytes, size_t count)
{
    size_t taken = 0;
    for (int next; taken < count && (next = timedRead()) >= 0 && next != end;)
        static_cast<uint8_t *>(bytes)[taken++] = static_cast<uint8_t>(next);
    return taken;
}

String Stream::string_until(int end)
{
    String text;
    for (char next; read_until(end, &next, 1) == 1;)
        text += next;
    return text;
}

bool Stream::find(const char *text)
{
    String seen;
    for (char next; !seen.endsWith(text) && readBytes(&next, 1) == 1;)
        seen += next;
    return seen.endsWith(text);
}

String Stream::read_number(const char *characters)
{
    String number;
    for (int next; (next = timedPeek()) >= 0; read()) {
        if (next != 0 && strchr(characters, next))
            number += static_cast<char>(next);
        else if (!number.isEmpty())
            break;
    }
    return number;
}

void HardwareSerial::begin(unsigned long baud, uint32_t config, int /*rx*/, int /*tx*/)
{
    rate = static_cast<uint32_t>(baud);
    stop_bits = config == SERIAL_8N2 ? 2 : 1;
    is_open = false;
}

/* Opens the UART at its first use, since begin() may come from a static constructor. */
bool HardwareSerial::reaches_hdq()
{
    if (!may_be_hdq || rate == 0 || !board_sync())
        return false;
    if (!is_open && board_has_hdq()) {
        host_uart_open(rate, stop_bits);
        is_open = true;
    }
    return is_open;
}

int HardwareSerial::available()
{
    if (reaches_hdq())
        return static_cast<int>(host_uart_available()) + (peeked >= 0);
    board_poll_ms();
    return 0;
}

int HardwareSerial::peek()
{
    uint8_t value;
    if (peeked < 0 && available() > 0 && host_uart_read(&value, 0) == HOST_OK)
        peeked = value;
    return peeked;
}

int HardwareSerial::read()
{
    int value = peek();
    peeked = -1;
    return value;
}

void HardwareSerial::flush()
{
    if (reaches_hdq())
        host_uart_flush();
    else
        board_console_write("", 0, rate, 0);
}

size_t HardwareSerial::write(const uint8_t *bytes, size_t count)
{
    core_delay_ns(count * core_times().character_ns);
    if (reaches_hdq())
        host_uart_write(bytes, count);
    else
        board_console_write(bytes, count, rate, BUFFER_BYTES);
    return count;
}
