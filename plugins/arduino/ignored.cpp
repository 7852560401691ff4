/* The parts of a board that do nothing here. */
#include "arduino_ignored.h"

#include "EEPROM.h"
#include "SPI.h"
#include "plugins/arduino/cores.h"

namespace
{
class Nowhere : public Stream
{
    size_t write(uint8_t /*value*/) override
    {
        return 1;
    }
    int available() override
    {
        return 0;
    }
    int read() override
    {
        return -1;
    }
    int peek() override
    {
        return -1;
    }
};
} // namespace

SPIClass SPI, SPI1;
EEPROMClass EEPROM;

Stream &arduino_ignored_stream()
{
    static Nowhere nowhere;
    return nowhere;
}

void *arduino_ignored_memory()
{
    alignas(max_align_t) static char zeros[1 << 20];
    return zeros;
}

uint8_t SPIClass::transfer(uint8_t /*value*/)
{
    board_ignore("SPI");
    /* A driver that polls its device lets time pass. */
    board_pin_call(NS_PER_US);
    return 0;
}

/* A new ESP32's reads as zeros, and the others' as erased. */
uint8_t &EEPROMClass::operator[](int address)
{
    static uint8_t bytes[MOST_BYTES], beyond_the_end;
    static bool is_filled;
    if (!is_filled)
        memset(bytes, core_is(CORE_IS_ESP32) ? 0 : UINT8_MAX, sizeof bytes);
    is_filled = true;
    /* An AVR has only as many address bits as it needs. */
    if (core_is(CORE_IS_AVR))
        return bytes[static_cast<unsigned>(address) % length()];
    beyond_the_end = 0;
    return address >= 0 && address < length() ? bytes[address] : beyond_the_end;
}

uint16_t EEPROMClass::length() const
{
    constexpr uint16_t unos_bytes = 1024;
    bool needs_begin = !core_is(CORE_IS_AVR) && !core_is(CORE_IS_SAMD);
    return size || needs_begin ? size : unos_bytes;
}

void EEPROMClass::write(int address, uint8_t value)
{
    constexpr uint64_t avr_write_ns = 3400 * NS_PER_US;
    (*this)[address] = value;
    if (core_is(CORE_IS_AVR))
        core_delay_ns(avr_write_ns);
}
