/* The part of a bq26500 or bq27000 driver that does not depend on how HDQ is made. */
#pragma once

#include <bqsim/host.h>

enum { JUNIOR_VOLT = 0x08, JUNIOR_RSOC = 0x0B };
enum { JUNIOR_STARTUP_MS = 5000, JUNIOR_PERIOD_MS = 60000 };

typedef bool hdq_reader(uint8_t address, uint8_t *byte);

/* The gauge may update a word between its two bytes. If the high one has moved, read on. */
static inline bool junior_read_word(hdq_reader *read_byte, uint8_t address, uint16_t *word)
{
    uint8_t low, high, high_before;
    if (!read_byte(address + 1, &high))
        return false;
    do {
        high_before = high;
        if (!read_byte(address, &low) || !read_byte(address + 1, &high))
            return false;
    } while (high != high_before);
    *word = (uint16_t)(high << 8 | low);
    return true;
}

static inline _Noreturn void junior_monitor(hdq_reader *read_byte)
{
    host_delay_ms(JUNIOR_STARTUP_MS);
    for (;;) {
        uint16_t voltage_mv;
        uint8_t charge_pct;
        if (junior_read_word(read_byte, JUNIOR_VOLT, &voltage_mv) &&
            read_byte(JUNIOR_RSOC, &charge_pct))
            host_log("%u mV, %u %%", voltage_mv, charge_pct);
        else
            host_log("no battery");
        host_delay_ms(JUNIOR_PERIOD_MS);
    }
}
