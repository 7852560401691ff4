/* Arduino's I2C master, as each core has it. Every TwoWire is on the gauge's bus. */
#pragma once

#include "Arduino.h"

#if defined(BQSIM_ESP)
#ifndef I2C_BUFFER_LENGTH
#define I2C_BUFFER_LENGTH 128
#endif
#define BQSIM_WIRE_BYTES I2C_BUFFER_LENGTH
#ifdef ESP8266
#define BUFFER_LENGTH I2C_BUFFER_LENGTH
#endif
#elif defined(BQSIM_AVR)
#ifndef BUFFER_LENGTH
#define BUFFER_LENGTH 32
#endif
#define BQSIM_WIRE_BYTES BUFFER_LENGTH
#define WIRE_HAS_TIMEOUT 1
#else
#ifndef WIRE_BUFFER_SIZE
#define WIRE_BUFFER_SIZE 256
#endif
#define BQSIM_WIRE_BYTES WIRE_BUFFER_SIZE
#endif
#define WIRE_HAS_END 1

extern "C++" {
extern const size_t arduino_wire_bytes __attribute__((weak));
#ifdef ARDUINO
const size_t arduino_wire_bytes = BQSIM_WIRE_BYTES;
#endif

class TwoWire : public Stream
{
public:
    constexpr explicit TwoWire(int number = 0) noexcept : bus(number)
    {
    }
    /* A SAMD's SERCOM or an RP2040's controller, and its pins. */
    template <class Unit>
    constexpr TwoWire(Unit /*unit*/, int sda, int scl) noexcept : sda_pin(sda), scl_pin(scl)
    {
    }
    /* One argument is a slave address, which is ignored. */
    bool begin(int sda = -1, int scl = -1, uint32_t hz = 0);
    bool end();
    bool setPins(int sda, int scl);
    void pins(int sda, int scl)
    {
        setPins(sda, scl);
    }
    bool setSDA(int pin);
    bool setSCL(int pin);
    size_t setBufferSize(size_t bytes);
    bool setClock(uint32_t hz);
    uint32_t getClock() const
    {
        return clock_hz;
    }

    /* An AVR's limit on a transfer; 0 waits for ever. */
    void setWireTimeout(uint32_t us = 25000, bool reset = false);
    bool getWireTimeoutFlag() const
    {
        return timed_out;
    }
    void clearWireTimeoutFlag()
    {
        timed_out = false;
    }
    /* An ESP32's. */
    void setTimeOut(uint16_t ms)
    {
        setWireTimeout(ms * 1000U, true);
    }
    uint16_t getTimeOut() const;
    /* An RP2040's. On the other cores this is only Stream's. */
    void setTimeout(uint32_t ms = 25, bool reset = false);
    bool getTimeoutFlag() const
    {
        return timed_out;
    }
    void clearTimeoutFlag()
    {
        timed_out = false;
    }
    /* An ESP8266's limit on each stretch. */
    void setClockStretchLimit(uint32_t us)
    {
        setWireTimeout(us, true);
    }
    /* An ESP8266's: 0 free, 1 SCL held low, 3 SDA held low. */
    uint8_t status();

    void beginTransmission(int address);
    /* 0 sent, 2 address NACK, 3 data NACK, 4 other error, 5 time-out; not all on every core. */
    uint8_t endTransmission(bool stop = true);
    size_t requestFrom(int address, size_t count, bool stop = true);
    size_t requestFrom(int address, size_t count, uint32_t from, uint8_t from_bytes, bool stop);

    size_t write(uint8_t value) override;
    size_t write(const uint8_t *bytes, size_t count) override;
    using Print::write;
    int available() override;
    int read() override;
    int peek() override;
    void flush() override;
    template <class Handler>
    void onReceive(Handler /*handler*/)
    {
        board_ignore("Wire as a slave");
    }
    template <class Handler>
    void onRequest(Handler handler)
    {
        onReceive(handler);
    }
    /* The names before Arduino 1.0. */
    template <class... Data>
    void send(Data... data)
    {
        write(data...);
    }
    uint8_t receive()
    {
        return static_cast<uint8_t>(read());
    }

private:
    enum { MOST_BYTES = 4096 };
    size_t capacity() const;
    uint64_t limit_ns() const;
    bool takes_pin(int pin, int first, int &current);
    uint8_t transfer(const struct host_i2c_message *messages, size_t count, bool stop);

    uint8_t out[MOST_BYTES] = {}, in[MOST_BYTES] = {};
    size_t chosen_capacity = 0, out_count = 0, in_count = 0, in_at = 0;
    int bus = -1, sda_pin = -1, scl_pin = -1;
    uint8_t target = 0;
    uint32_t clock_hz = 0;
    int64_t timeout_us = -1; /* the core's default */
    bool running = false, transmitting = false, write_is_held = false;
    bool overflowed = false, timed_out = false, resets = false;
};

extern TwoWire Wire, Wire1;
}
