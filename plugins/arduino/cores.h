/* What the parts of the adapter share: how the cores differ, and the program's own clock. */
#pragma once

#include <setjmp.h>

#include "Arduino.h"
#include "plugins/arduino/freertos.h"
#include "plugins/board/board.h"

/* What the core's own code takes. An AVR's are simavr's at 16 MHz; the others are assumed. */
struct CoreTimes {
    uint32_t block_ns;                   /* a basic block of the user's code */
    uint32_t digital_ns, pin_mode_ns;    /* less the HAL's own 100 ns */
    uint32_t character_ns, digit_ns;     /* to queue one on a serial port, and to work one out */
    uint32_t start_ns, byte_ns, stop_ns; /* in Wire: before a transfer, between bytes, and after */
};

const CoreTimes &core_times();

inline bool core_is(arduino_core_name core)
{
    return arduino_board.core == core;
}

/*
 * An AVR's TWI goes on with a transfer that has timed out, while the program continues. The bench
 * finishes the transfer first, so the program is then this far behind it, and its waits catch up.
 */
extern uint64_t core_lag_ns;
uint64_t core_clock_ns();
void core_delay_ns(uint64_t ns);

/* Starts again at setup(). Unlike a reset, it leaves variables and pins as they are. */
[[noreturn]] void core_restart();
extern jmp_buf core_start;
extern bool core_can_restart;

/* Connects one of the board's pins to "SDA" or "SCL", unless the scenario wires it. */
void pins_connect_to_bus(int number, const char *line);
/* While an AVR's TWI is on, its two pins do not follow their port registers. */
void pins_give_to_twi(bool given);
