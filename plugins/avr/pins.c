#include "plugins/avr/pins.h"

#include <avr_extint.h>

/* ISCn1:0 */
enum sense { SENSE_LOW, SENSE_CHANGE, SENSE_FALL, SENSE_RISE };

static struct pin *find(struct pins *pins, struct port_bit at)
{
    for (unsigned i = 0; i < pins->count; i++)
        if (pins->list[i].at.port == at.port && pins->list[i].at.bit == at.bit)
            return &pins->list[i];
    return NULL;
}

static struct pin *append(struct pins *pins, struct port_bit at, const char *name)
{
    pins->list[pins->count] =
        (struct pin){pins, at, name, .twi_line = TWI_LINE_COUNT, .drive = HOST_FLOAT};
    return &pins->list[pins->count++];
}

bool pins_add(struct pins *pins, const char *name, struct error *error)
{
    struct port_bit at;
    if (!pinout_find(pins->cpu, name, &at, error))
        return false;
    if (find(pins, at))
        return fail(error, "P%c%u is wired twice", at.port->name, at.bit);
    append(pins, at, name);
    return true;
}

static enum sense sense_of(const struct pin *pin)
{
    avr_t *avr = pin->owner->cpu->avr;
    unsigned first = avr_regbit_get(avr, pin->int_sense[0]);
    /* An asynchronous pin has one bit, which chooses the edge. */
    return first | (pin->int_sense[1].reg ? avr_regbit_get(avr, pin->int_sense[1]) : 1U) << 1;
}

/* As an "external" level, it stands against the port's own pull-up. */
static void show_level(const struct pin *pin)
{
    avr_ioport_t *port = pin->at.port;
    uint8_t *inputs = &pin->owner->cpu->avr->data[port->r_pin];
    unsigned mask = 1U << pin->at.bit, level = pin->high ? mask : 0;
    if (pin->wire == HOST_NO_PIN)
        return;
    port->external.pull_mask |= (uint8_t)mask;
    port->external.pull_value = (uint8_t)((port->external.pull_value & ~mask) | level);
    avr_raise_irq(&port->io.irq[pin->at.bit], pin->high);
    *inputs = (uint8_t)((*inputs & ~mask) | level);
}

static void on_edge(void *context)
{
    struct pin *pin = context;
    struct cpu *cpu = pin->owner->cpu;
    bool high = pin->wire == HOST_NO_PIN ? pin->drive != HOST_LOW : host_pin_level(pin->wire);
    if (high == pin->high)
        return;
    pin->high = high;
    show_level(pin);
    if (pin->twi_line != TWI_LINE_COUNT)
        twi_sense(pin->owner->twi, cpu_cycle_at(cpu, host_now_ns()), pin->twi_line, high);
    if (!pin->int_vector)
        return;
    enum sense sense = sense_of(pin);
    if (sense == SENSE_CHANGE || sense == (high ? SENSE_RISE : SENSE_FALL))
        avr_raise_interrupt(cpu->avr, pin->int_vector);
    else if (sense == SENSE_LOW && high)
        avr_clear_interrupt(cpu->avr, pin->int_vector);
}

static void on_port_write(avr_irq_t *irq, uint32_t value, void *context)
{
    struct pin *pin = context;
    bool before = irq->irq == IOPORT_IRQ_REG_PORT ? pin->port_high : pin->is_output;
    if ((value >> pin->at.bit & 1) != before)
        cpu_end_burst(pin->owner->cpu);
}

static void watch_port(struct pin *pin, int which)
{
    avr_irq_t *irq = &pin->at.port->io.irq[which];
    /* The filter would remember a value from before a reset. */
    irq->flags &= (uint8_t)~IRQ_FLAG_FILTERED;
    avr_irq_register_notify(irq, on_port_write, pin);
}

static void clear_flags(avr_t *avr, avr_io_addr_t address, uint8_t ones, void *context)
{
    (void)context;
    for (unsigned i = 0; i < avr->interrupts.vector_count; i++) {
        avr_int_vector_t *vector = avr->interrupts.vector[i];
        if (vector->raised.reg == address && ones >> vector->raised.bit & 1)
            avr_clear_interrupt(avr, vector);
    }
}

/* Writing a one clears a flag in EIFR or PCIFR; simavr would store it. */
static void adopt_vector(struct cpu *cpu, avr_int_vector_t *vector)
{
    if (!vector->vector || !vector->raised.reg)
        return;
    if (!cpu->avr->io[AVR_DATA_TO_IO(vector->raised.reg)].w.c)
        avr_register_io_write(cpu->avr, vector->raised.reg, clear_flags, NULL);
    cpu_watch_vector(cpu, vector);
}

/* simavr would look at a low INTn pin in every cycle, enabled or not. */
static void take_over_int(struct pin *pin)
{
    avr_ioport_t *port = pin->at.port;
    avr_extint_t *unit = cpu_unit(pin->owner->cpu, "extint", NULL);
    for (unsigned i = 0; unit && i < EXTINT_COUNT; i++) {
        if (unit->eint[i].port_ioctl != port->io.irq_ioctl_get ||
            unit->eint[i].port_pin != pin->at.bit)
            continue;
        avr_unconnect_irq(&port->io.irq[pin->at.bit], &unit->io.irq[i]);
        unit->eint[i].port_ioctl = 0;
        pin->int_vector = &unit->eint[i].vector;
        pin->int_sense = unit->eint[i].isc;
        adopt_vector(pin->owner->cpu, pin->int_vector);
    }
}

static void add_twi_pin(struct pins *pins, enum twi_line line, const char *name, bool wired)
{
    struct port_bit at;
    struct error unused;
    if (!pinout_find(pins->cpu, name, &at, &unused))
        return;
    struct pin *pin = find(pins, at);
    if (!pin)
        pin = append(pins, at, wired ? name : NULL);
    pin->twi_line = line;
}

void pins_attach(struct pins *pins, bool wire_scl, bool wire_sda)
{
    add_twi_pin(pins, TWI_SCL, "SCL", wire_scl);
    add_twi_pin(pins, TWI_SDA, "SDA", wire_sda);
    for (struct pin *pin = pins->list; pin < pins->list + pins->count; pin++) {
        pin->wire = host_pin(pin->name);
        pin->high = host_pin_level(pin->wire);
        if (pin->twi_line != TWI_LINE_COUNT)
            twi_sense(pins->twi, 0, pin->twi_line, pin->high);
        if (pin->wire == HOST_NO_PIN)
            continue;
        host_pin_on_edge(pin->wire, HOST_BOTH_EDGES, on_edge, pin);
        watch_port(pin, IOPORT_IRQ_REG_PORT);
        watch_port(pin, IOPORT_IRQ_DIRECTION_ALL);
        take_over_int(pin);
        adopt_vector(pins->cpu, &pin->at.port->pcint);
    }
    pins_reset(pins);
}

void pins_reset(struct pins *pins)
{
    for (unsigned i = 0; i < pins->count; i++)
        show_level(&pins->list[i]);
}

/* A flag that was set while its interrupt was disabled takes effect once that is enabled. */
static void hold_if_flagged(struct cpu *cpu, avr_int_vector_t *vector)
{
    if (vector && avr_regbit_get(cpu->avr, vector->raised))
        cpu_hold_interrupt(cpu, vector);
}

void pins_obey(struct pins *pins)
{
    const uint8_t *registers = pins->cpu->avr->data;
    for (struct pin *pin = pins->list; pin < pins->list + pins->count; pin++) {
        pin->is_output = registers[pin->at.port->r_ddr] >> pin->at.bit & 1;
        pin->port_high = registers[pin->at.port->r_port] >> pin->at.bit & 1;
        hold_if_flagged(pins->cpu, &pin->at.port->pcint);
        hold_if_flagged(pins->cpu, pin->int_vector);
        if (pin->int_vector && !pin->high && sense_of(pin) == SENSE_LOW)
            cpu_hold_interrupt(pins->cpu, pin->int_vector);
    }
}

static enum host_drive drive_of(const struct pin *pin)
{
    const struct twi *twi = pin->owner->twi;
    if (pin->twi_line != TWI_LINE_COUNT && twi->enabled)
        return twi->pulls_low[pin->twi_line] ? HOST_LOW : HOST_FLOAT;
    return !pin->is_output ? HOST_FLOAT : pin->port_high ? HOST_HIGH : HOST_LOW;
}

void pins_drive(struct pins *pins)
{
    for (struct pin *pin = pins->list; pin < pins->list + pins->count; pin++) {
        enum host_drive drive = drive_of(pin);
        if (drive == pin->drive)
            continue;
        pin->drive = drive;
        host_pin_set(pin->wire, drive);
        on_edge(pin);
    }
}
