/* Arduino's I2C master. Every TwoWire is on the gauge's bus. */
#pragma once

#include "Arduino.h"

/* An AVR's. -DBUFFER_LENGTH=128 gives an ESP32's, and the most is 256. */
#ifndef BUFFER_LENGTH
#define BUFFER_LENGTH 32
#endif
#define WIRE_HAS_END 1
#define WIRE_HAS_TIMEOUT 1

extern "C++" {
class TwoWire : public Stream
{
public:
    constexpr explicit TwoWire(int /*bus*/ = 0) noexcept
    {
    }
    /* Pin numbers and a slave address are accepted, and have no effect. */
    bool begin(int /*sda*/ = -1, int /*scl*/ = -1, uint32_t hz = 0)
    {
        setBufferSize(BUFFER_LENGTH);
        setClock(hz);
        return true;
    }
    void end();
    bool setPins(int /*sda*/, int /*scl*/)
    {
        return true;
    }
    bool setSDA(int /*pin*/)
    {
        return true;
    }
    bool setSCL(int /*pin*/)
    {
        return true;
    }
    size_t setBufferSize(size_t bytes)
    {
        return capacity = min(bytes, sizeof out);
    }
    void setClock(uint32_t hz);
    uint32_t getClock() const
    {
        return clock_hz ? clock_hz : 100000;
    }
    /* 0 waits for ever. */
    void setWireTimeout(uint32_t us = 25000, bool reset = false);
    void setClockStretchLimit(uint32_t us)
    {
        setWireTimeout(us);
    }
    void setTimeOut(uint16_t ms)
    {
        setWireTimeout(ms * 1000U);
    }
    bool getWireTimeoutFlag() const
    {
        return timed_out;
    }
    void clearWireTimeoutFlag()
    {
        timed_out = false;
    }

    void beginTransmission(int address);
    /* 0 sent, 1 too long for the buffer, 2 address NACK, 3 data NACK, 4 bus error, 5 time-out. */
    uint8_t endTransmission(bool stop = true);
    size_t requestFrom(int address, size_t count, bool stop = true);
    size_t requestFrom(int address, size_t count, uint32_t from, uint8_t from_bytes, bool stop);

    size_t write(uint8_t value) override;
    using Print::write;
    int available() override;
    int read() override;
    int peek() override;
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
    uint8_t transfer(int address, bool reads, uint8_t *bytes, size_t count, bool stop);

    uint8_t out[256] = {}, in[256] = {};
    size_t capacity = 0, out_count = 0, in_count = 0, in_at = 0;
    int target = 0;
    uint32_t clock_hz = 0;
    uint64_t stretch_limit_ns = 0;
    bool overflowed = false, timed_out = false;
};

extern TwoWire Wire, Wire1;
}
