/* Print, Stream and the serial ports. Serial is the host's log, and Serial1 the UART on HDQ. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "WString.h"

#define BIN 2
#define OCT 8
#define DEC 10
#define HEX 16
#define SERIAL_8N1 0x06
#define SERIAL_8N2 0x0E
#define SERIAL_8E1 0x26
#define SERIAL_8O1 0x36

extern "C++" {
class Print;

class Printable
{
public:
    virtual size_t printTo(Print &to) const = 0;
};

class Print
{
public:
    virtual size_t write(uint8_t value) = 0;
    virtual size_t write(const uint8_t *bytes, size_t count);
    size_t write(const char *bytes, size_t count)
    {
        return write(reinterpret_cast<const uint8_t *>(bytes), count);
    }
    size_t write(const char *text)
    {
        return text ? write(text, strlen(text)) : 0;
    }
    /* Without this, write(0) could mean a null pointer. */
    template <class T, class = std::enable_if_t<std::is_integral<T>::value>>
    size_t write(T value)
    {
        return write(static_cast<uint8_t>(value));
    }
    size_t write(const IgnoredValue & /*nothing*/, size_t /*count*/ = 0)
    {
        return 0;
    }
    virtual int availableForWrite()
    {
        return 0;
    }
    virtual void flush()
    {
    }
    int getWriteError() const
    {
        return write_error;
    }
    void clearWriteError()
    {
        write_error = 0;
    }

    size_t print(const String &text)
    {
        return write(text.c_str(), text.length());
    }
    size_t print(const char *text)
    {
        return write(text);
    }
    size_t print(const Printable &item)
    {
        return item.printTo(*this);
    }
    size_t print(char character)
    {
        return write(character);
    }
    size_t print(int value, int base = DEC)
    {
        return print(value + 0LL, base);
    }
    size_t print(long value, int base = DEC)
    {
        return print(value + 0LL, base);
    }
    size_t print(unsigned value, int base = DEC)
    {
        return print(value + 0ULL, base);
    }
    size_t print(unsigned long value, int base = DEC)
    {
        return print(value + 0ULL, base);
    }
    size_t print(long long value, int base = DEC);
    size_t print(unsigned long long value, int base = DEC);
    size_t print(double value, int decimals = 2);
    size_t print(const IgnoredValue & /*nothing*/, int /*format*/ = 0)
    {
        return print(0);
    }
    size_t println()
    {
        return write("\r\n");
    }
    size_t println(int value, int base = DEC)
    {
        return end_line(print(value, base));
    }
    size_t println(unsigned value, int base = DEC)
    {
        return end_line(print(value, base));
    }
    size_t println(long value, int base = DEC)
    {
        return end_line(print(value, base));
    }
    size_t println(unsigned long value, int base = DEC)
    {
        return end_line(print(value, base));
    }
    size_t println(long long value, int base = DEC)
    {
        return end_line(print(value, base));
    }
    size_t println(unsigned long long value, int base = DEC)
    {
        return end_line(print(value, base));
    }
    size_t println(double value, int decimals = 2)
    {
        return end_line(print(value, decimals));
    }
    size_t println(char value)
    {
        return end_line(print(value));
    }
    size_t println(const char *value)
    {
        return end_line(print(value));
    }
    size_t println(const String &value)
    {
        return end_line(print(value));
    }
    size_t println(const Printable &value)
    {
        return end_line(print(value));
    }
    size_t println(const IgnoredValue &value, int format = 0)
    {
        return end_line(print(value, format));
    }
    size_t printf(const char *format, ...);

protected:
    void setWriteError(int error = 1)
    {
        write_error = error;
    }

private:
    size_t end_line(size_t count)
    {
        return count + println();
    }

    int write_error = 0;
};

class Stream : public Print
{
public:
    virtual int available() = 0;
    virtual int read() = 0;
    virtual int peek() = 0;

    void setTimeout(unsigned long ms)
    {
        timeout_ms = ms;
    }
    unsigned long getTimeout() const
    {
        return timeout_ms;
    }
    size_t readBytes(void *bytes, size_t count)
    {
        return read_until(-1, bytes, count);
    }
    size_t readBytesUntil(char end, void *bytes, size_t count)
    {
        return read_until(static_cast<uint8_t>(end), bytes, count);
    }
    String readString()
    {
        return string_until(-1);
    }
    String readStringUntil(char end)
    {
        return string_until(static_cast<uint8_t>(end));
    }
    bool find(const char *text);
    int32_t parseInt()
    {
        return read_number("-0123456789").toInt();
    }
    float parseFloat()
    {
        return read_number("-.0123456789").toFloat();
    }

protected:
    int timedPeek();
    int timedRead()
    {
        return timedPeek() < 0 ? -1 : read();
    }

private:
    size_t read_until(int end, void *bytes, size_t count);
    String string_until(int end);
    String read_number(const char *characters);

    unsigned long timeout_ms = 1000;
};

class HardwareSerial : public Stream
{
public:
    constexpr explicit HardwareSerial(int number) noexcept : may_be_hdq(number != 0)
    {
    }
    /* Some cores take pin numbers too. */
    void begin(unsigned long baud, uint32_t config = SERIAL_8N1, int rx = -1, int tx = -1);
    void setDebugOutput(bool /*on*/)
    {
    }
    void setTxTimeoutMs(uint32_t /*ms*/)
    {
    }
    size_t setRxBufferSize(size_t bytes)
    {
        return bytes;
    }
    size_t setTxBufferSize(size_t bytes)
    {
        return bytes;
    }
    bool setRX(int /*pin*/)
    {
        return true;
    }
    bool setTX(int /*pin*/)
    {
        return true;
    }
    void end()
    {
        flush();
    }
    operator bool() const
    {
        return true;
    }
    int available() override;
    int read() override;
    int peek() override;
    int availableForWrite() override
    {
        return BUFFER_BYTES - 1;
    }
    void flush() override;
    size_t write(uint8_t value) override
    {
        return write(&value, 1);
    }
    size_t write(const uint8_t *bytes, size_t count) override;
    using Print::write;

private:
    enum { BUFFER_BYTES = 64 };
    bool reaches_hdq();

    bool may_be_hdq, is_open = false;
    uint32_t rate = 0;
    unsigned stop_bits = 1;
    int peeked = -1;
};

extern HardwareSerial Serial, Serial0, Serial1, Serial2, Serial3;
#define SerialUSB Serial
#define SERIAL_PORT_MONITOR Serial
}
