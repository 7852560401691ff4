/* The AVR's pins that are wired to the gauge, and their interrupts. */
#pragma once

#include "bqsim/host.h"
#include "plugins/avr/pinout.h"
#include "plugins/avr/twi.h"

enum { MOST_PINS = ('L' - 'A' + 1) * 8 };

struct pin {
    struct pins *owner;
    struct port_bit at;
    const char *name; /* as host_pin knows it; NULL for a TWI pin that leads nowhere */
    int wire;
    enum twi_line twi_line; /* TWI_LINE_COUNT if it is neither */
    bool is_output, port_high, high;
    enum host_drive drive;
    avr_int_vector_t *int_vector; /* if it is an INTn pin */
    const avr_regbit_t *int_sense;
};

struct pins {
    struct cpu *cpu;
    struct twi *twi;
    struct pin list[MOST_PINS];
    unsigned count;
};

/* `pins` starts with `cpu` and `twi` set. The name must outlive it. */
bool pins_add(struct pins *pins, const char *name, struct error *error);
/* Comes after every pins_add. The flags join a TWI pin that is still free to its line. */
void pins_attach(struct pins *pins, bool wire_scl, bool wire_sda);
/* Shows the wires' levels to a CPU that has been reset. */
void pins_reset(struct pins *pins);
/* After a burst: takes up what the firmware wrote to the ports, and raises lasting interrupts. */
void pins_obey(struct pins *pins);
/* Puts the outputs on the wires, at the bench's time. */
void pins_drive(struct pins *pins);
