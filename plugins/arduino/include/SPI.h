/* An SPI bus with nothing on it: every byte reads as 0. */
#pragma once

#include "Arduino.h"

#define SPI_HAS_TRANSACTION 1
#define SPI_MODE0 0
#define SPI_MODE1 1
#define SPI_MODE2 2
#define SPI_MODE3 3
#define SPI_CLOCK_DIV2 2
#define SPI_CLOCK_DIV4 4
#define SPI_CLOCK_DIV8 8
#define SPI_CLOCK_DIV16 16
#define SPI_CLOCK_DIV32 32
#define SPI_CLOCK_DIV64 64
#define SPI_CLOCK_DIV128 128
#ifdef BQSIM_ESP
#define SPI_LSBFIRST LSBFIRST
#define SPI_MSBFIRST MSBFIRST
#define FSPI 1
#define HSPI 2
#define VSPI 3
#endif

extern "C++" {
class SPISettings
{
public:
    constexpr SPISettings(uint32_t /*hz*/ = 0, int /*order*/ = 0, int /*mode*/ = 0)
    {
    }
};

class SPIClass
{
public:
    template <class... Any>
    constexpr explicit SPIClass(Any... /*unit_and_pins*/) noexcept
    {
    }
    static uint8_t transfer(uint8_t value);
    static uint16_t transfer16(uint16_t /*value*/)
    {
        return transfer(0);
    }
    static uint32_t transfer32(uint32_t /*value*/)
    {
        return transfer(0);
    }
    static void transfer(void *bytes, size_t count)
    {
        memset(bytes, transfer(0), count);
    }
    static void transfer(const void * /*out*/, void *in, size_t count)
    {
        if (in)
            transfer(in, count);
    }
    static void transferBytes(const void *out, void *in, size_t count)
    {
        transfer(out, in, count);
    }

#define SPI_IGNORE(name)                                                                           \
    template <class... Any>                                                                        \
    static bool name(Any... /*unused*/)                                                            \
    {                                                                                              \
        board_ignore("SPI");                                                                       \
        return true;                                                                               \
    }
    SPI_IGNORE(begin)
    SPI_IGNORE(end)
    SPI_IGNORE(beginTransaction)
    SPI_IGNORE(endTransaction)
    SPI_IGNORE(usingInterrupt)
    SPI_IGNORE(notUsingInterrupt)
    SPI_IGNORE(setBitOrder)
    SPI_IGNORE(setDataMode)
    SPI_IGNORE(setClockDivider)
    SPI_IGNORE(setFrequency)
    SPI_IGNORE(setHwCs)
    SPI_IGNORE(setRX)
    SPI_IGNORE(setTX)
    SPI_IGNORE(setSCK)
    SPI_IGNORE(setCS)
    SPI_IGNORE(setMISO)
    SPI_IGNORE(setMOSI)
    SPI_IGNORE(pins)
    SPI_IGNORE(write)
    SPI_IGNORE(write16)
    SPI_IGNORE(write32)
    SPI_IGNORE(writeBytes)
    SPI_IGNORE(writePixels)
    SPI_IGNORE(writePattern)
#undef SPI_IGNORE
};

extern SPIClass SPI, SPI1;
}
