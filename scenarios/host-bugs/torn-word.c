/* Watches a bq27000's voltage. HDQ carries a byte at a time, so a word takes two reads. */
#include <stdlib.h>

#include "gauge.h"

enum { VOLT_LOW = 0x08, VOLT_HIGH = 0x09, JUMP_MV = 100 };

static uint8_t read_byte(uint8_t address)
{
    uint8_t byte;
    if (host_hdq_read(address, &byte) != HOST_OK)
        host_fail("the gauge did not answer");
    return byte;
}

static int read_voltage_mv(bool bug)
{
    uint8_t high = read_byte(VOLT_HIGH);
    uint8_t low = read_byte(VOLT_LOW);
    if (bug)
        return high << 8 | low;
    uint8_t high_again = read_byte(VOLT_HIGH);
    if (high_again != high)
        low = read_byte(VOLT_LOW);
    return high_again << 8 | low;
}

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(JUNIOR_START_UP_MS);
    int first_mv = read_voltage_mv(bug);
    for (;;) {
        host_delay_ms(50);
        int voltage_mv = read_voltage_mv(bug);
        if (abs(voltage_mv - first_mv) > JUMP_MV)
            host_log("a glitch: %d mV", voltage_mv);
    }
}
