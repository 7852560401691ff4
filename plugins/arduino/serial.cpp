#include "Arduino.h"
#include "plugins/board/board.h"

HardwareSerial Serial(0), Serial1(1), Serial2(2), Serial3(3);

size_t Print::write(const uint8_t *bytes, size_t count)
{
    size_t written = 0;
    while (written < count && write(bytes[written]))
        written++;
    return written;
}

static String capitals(String text)
{
    text.toUpperCase();
    return text;
}

size_t Print::print(long long value, int base)
{
    return base == 0 ? write(value) : print(capitals(String(value, base)));
}

size_t Print::print(unsigned long long value, int base)
{
    return base == 0 ? write(value) : print(capitals(String(value, base)));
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
    if (reaches_hdq())
        host_uart_write(bytes, count);
    else
        board_console_write(bytes, count, rate, BUFFER_BYTES);
    return count;
}
