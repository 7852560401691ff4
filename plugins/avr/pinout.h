/* What the pins of each family of AVRs are called, and which of them the TWI unit has. */
#pragma once

#include <avr_ioport.h>

#include "plugins/avr/cpu.h"

struct port_bit {
    avr_ioport_t *port;
    unsigned bit;
};

/* "PD2"; an Arduino's "2", "D2" or "A4"; or the TWI unit's "SCL" and "SDA". */
bool pinout_find(const struct cpu *cpu, const char *name, struct port_bit *found,
                 struct error *error);
/* Whether the sleep mode is in the register SMCR. */
bool pinout_has_smcr(const struct cpu *cpu);
