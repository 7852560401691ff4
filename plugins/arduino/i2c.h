/* The board's I2C controller, below Wire. */
#pragma once

#include "plugins/arduino/cores.h"

struct I2cSettings {
    uint32_t clock_hz;
    uint64_t limit_ns; /* 0 waits for ever */
    bool resets;       /* at a time-out; an AVR's otherwise goes on with the transfer */
};

/* HOST_BUS_ERROR is a busy bus on a core that does not wait for it, or lost arbitration. */
host_status i2c_transfer(const I2cSettings &settings, const host_i2c_message *messages,
                         size_t count, bool stop);
/* Lets go of the bus, and forgets any transfer that had timed out. */
void i2c_release();
bool i2c_line_is_high(const char *name);
