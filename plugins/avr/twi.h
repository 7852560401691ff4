/*
 * The TWI unit as a master, bit by bit, after the ATmega328P's datasheet. It replaces simavr's,
 * which passes whole bytes in no particular time.
 */
#pragma once

#include <avr_twi.h>

#include "plugins/avr/cpu.h"

enum twi_line { TWI_SCL, TWI_SDA, TWI_LINE_COUNT };

/* What it does next. */
enum twi_phase {
    TWI_IDLE,
    TWI_AWAIT_BUS,
    TWI_END_START,
    TWI_AWAIT_FIRMWARE,
    TWI_SET_DATA,
    TWI_RELEASE_CLOCK,
    TWI_AWAIT_CLOCK,
    TWI_END_CLOCK
};

/* What the clock pulses are for. */
enum twi_job { TWI_ADDRESS, TWI_SEND, TWI_RECEIVE, TWI_RESTART, TWI_STOP };

struct twi {
    struct cpu *cpu;
    avr_twi_t *unit; /* for its addresses and its vector; NULL if the chip has none */
    bool enabled, commanded, bus_busy;
    bool pulls_low[TWI_LINE_COUNT], is_low[TWI_LINE_COUNT];
    enum twi_phase phase;
    enum twi_job job, next_job;
    uint64_t due_cycle;
    unsigned bits_done, bits_heard;
};

void twi_attach(struct twi *twi, struct cpu *cpu);
void twi_reset(struct twi *twi);
/* After a burst: acts on what the firmware wrote. */
void twi_obey(struct twi *twi);
/* Call it at due_cycle. */
void twi_step(struct twi *twi);
void twi_sense(struct twi *twi, uint64_t cycle, enum twi_line line, bool high);
