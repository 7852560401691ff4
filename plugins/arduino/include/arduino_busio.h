/* Adafruit BusIO's I2C classes, for a project that does not have the library itself. */
#pragma once

#include "SPI.h"
#include "Wire.h"

class Adafruit_I2CDevice
{
public:
    Adafruit_I2CDevice(uint8_t address, TwoWire *bus = &Wire) : target(address), wire(bus)
    {
    }
    uint8_t address() const
    {
        return target;
    }
    static size_t maxBufferSize()
    {
        return BQSIM_CORE == CORE_IS_SAMD    ? 250
               : BQSIM_CORE == CORE_IS_ESP32 ? BQSIM_WIRE_BYTES
                                             : 32;
    }
    bool begin(bool detect = true)
    {
        wire->begin();
        begun = true;
        return !detect || detected();
    }
    void end()
    {
#ifndef BQSIM_ESP
        wire->end();
        begun = false;
#endif
    }
    bool detected()
    {
        return (begun || begin()) && write(nullptr, 0);
    }
    bool setSpeed(uint32_t hz)
    {
        wire->setClock(hz);
        return true;
    }
    bool write(const uint8_t *bytes, size_t count, bool stop = true,
               const uint8_t *prefix = nullptr, size_t prefix_count = 0)
    {
        if (count + prefix_count > maxBufferSize())
            return false;
        wire->beginTransmission(target);
        return (!prefix || wire->write(prefix, prefix_count) == prefix_count) &&
               wire->write(bytes, count) == count && wire->endTransmission(stop) == 0;
    }
    /* A long read is made in parts, joined by repeated starts. */
    bool read(uint8_t *bytes, size_t count, bool stop = true)
    {
        while (count > 0) {
            size_t part = min(count, maxBufferSize());
            count -= part;
            if (wire->requestFrom(target, part, stop && count == 0) != part)
                return false;
            while (part-- > 0)
                *bytes++ = static_cast<uint8_t>(wire->read());
        }
        return true;
    }
    bool write_then_read(const uint8_t *out, size_t out_count, uint8_t *in, size_t in_count,
                         bool stop = false)
    {
        return write(out, out_count, stop) && read(in, in_count);
    }

private:
    uint8_t target;
    TwoWire *wire;
    bool begun = false;
};

enum BusIOBitOrder { SPI_BITORDER_LSBFIRST, SPI_BITORDER_MSBFIRST };
enum Adafruit_BusIO_SPIRegType {
    ADDRBIT8_HIGH_TOREAD,
    AD8_HIGH_TOREAD_AD7_HIGH_TOINC,
    ADDRBIT8_HIGH_TOWRITE,
    ADDRESSED_OPCODE_BIT0_LOW_TO_WRITE
};

class Adafruit_SPIDevice : public SPIClass
{
public:
    template <class... Any>
    Adafruit_SPIDevice(Any... /*pins_and_settings*/)
    {
    }
    static bool read(uint8_t *bytes, size_t count, uint8_t /*filler*/ = 0)
    {
        transfer(bytes, count);
        return true;
    }
    static bool write_and_read(uint8_t *bytes, size_t count)
    {
        return read(bytes, count);
    }
    static bool write_then_read(const uint8_t * /*out*/, size_t /*out_count*/, uint8_t *in,
                                size_t count, uint8_t /*filler*/ = 0)
    {
        return read(in, count);
    }
};

class Adafruit_BusIO_Register
{
public:
    Adafruit_BusIO_Register(Adafruit_I2CDevice *i2c, uint16_t address, uint8_t width = 1,
                            uint8_t order = LSBFIRST, uint8_t address_width = 1)
        : device(i2c), command(address), value_bytes(width), command_bytes(address_width),
          byte_order(order)
    {
    }
    Adafruit_BusIO_Register(Adafruit_I2CDevice *i2c, Adafruit_SPIDevice * /*spi*/,
                            Adafruit_BusIO_SPIRegType /*type*/, uint16_t address, uint8_t width = 1,
                            uint8_t order = LSBFIRST, uint8_t address_width = 1)
        : Adafruit_BusIO_Register(i2c, address, width, order, address_width)
    {
    }
    Adafruit_BusIO_Register(Adafruit_SPIDevice * /*spi*/, uint16_t address,
                            Adafruit_BusIO_SPIRegType /*type*/, uint8_t width = 1,
                            uint8_t order = LSBFIRST, uint8_t address_width = 1)
        : Adafruit_BusIO_Register(nullptr, address, width, order, address_width)
    {
    }

    bool read(uint8_t *bytes, uint8_t count)
    {
        const uint8_t address[] = {lowByte(command), highByte(command)};
        return device ? device->write_then_read(address, min(command_bytes, 2), bytes, count)
                      : Adafruit_SPIDevice::read(bytes, count);
    }
    bool read(uint8_t *value)
    {
        return read(value, 1);
    }
    bool read(uint16_t *value)
    {
        uint8_t bytes[2];
        if (!read(bytes, sizeof bytes))
            return false;
        *value =
            byte_order == LSBFIRST ? makeWord(bytes[1], bytes[0]) : makeWord(bytes[0], bytes[1]);
        return true;
    }
    /* All ones if it fails. */
    uint32_t read()
    {
        uint8_t bytes[4], count = min(value_bytes, uint8_t{sizeof bytes});
        if (!read(bytes, count))
            return UINT32_MAX;
        uint32_t value = 0;
        for (int i = 0; i < count; i++)
            value |= uint32_t{bytes[i]} << 8 * (byte_order == LSBFIRST ? i : count - 1 - i);
        return value;
    }
    uint32_t readCached() const
    {
        return written;
    }
    bool write(const uint8_t *bytes, uint8_t count)
    {
        const uint8_t address[] = {lowByte(command), highByte(command)};
        return device ? device->write(bytes, count, true, address, min(command_bytes, 2))
                      : SPIClass::write();
    }
    bool write(uint32_t value, uint8_t count = 0)
    {
        uint8_t bytes[4];
        count = count ? count : value_bytes;
        if (count > sizeof bytes)
            return false;
        written = value;
        for (int i = 0; i < count; i++)
            bytes[byte_order == LSBFIRST ? i : count - 1 - i] = lowByte(value >> 8 * i);
        return write(bytes, count);
    }
    uint8_t width() const
    {
        return value_bytes;
    }
    void setWidth(uint8_t width)
    {
        value_bytes = width;
    }
    void setAddress(uint16_t address)
    {
        command = address;
    }
    void setAddressWidth(uint16_t width)
    {
        command_bytes = lowByte(width);
    }
    void print(Stream *to = &Serial)
    {
        uint32_t value = read();
        to->print("0x");
        to->print(value, HEX);
    }
    void println(Stream *to = &Serial)
    {
        print(to);
        to->println();
    }

private:
    Adafruit_I2CDevice *device;
    uint16_t command;
    uint8_t value_bytes, command_bytes, byte_order;
    uint32_t written = 0;
};

class Adafruit_BusIO_RegisterBits
{
public:
    Adafruit_BusIO_RegisterBits(Adafruit_BusIO_Register *owner, uint8_t bits, uint8_t shift)
        : whole(owner), mask(static_cast<uint32_t>((1ULL << bits) - 1)), lowest(shift)
    {
    }
    uint32_t read()
    {
        return whole->read() >> lowest & mask;
    }
    bool write(uint32_t value)
    {
        return whole->write((whole->read() & ~(mask << lowest)) | (value & mask) << lowest,
                            whole->width());
    }

private:
    Adafruit_BusIO_Register *whole;
    uint32_t mask;
    uint8_t lowest;
};

using Adafruit_I2CRegister = Adafruit_BusIO_Register;
using Adafruit_I2CRegisterBits = Adafruit_BusIO_RegisterBits;
