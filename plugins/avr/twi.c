#include "plugins/avr/twi.h"

/* TWCR */
enum { TWEN = 0x04, TWWC = 0x08, TWSTO = 0x10, TWSTA = 0x20, TWEA = 0x40, TWINT = 0x80 };

/* TWSR */
enum {
    PRESCALER_BITS = 0x03,
    STATUS_START = 0x08,
    STATUS_RESTART = 0x10,
    STATUS_WRITE_ADDRESSED = 0x18,
    STATUS_SENT = 0x28,
    STATUS_ARBITRATION_LOST = 0x38,
    STATUS_READ_ADDRESSED = 0x40,
    STATUS_RECEIVED = 0x50,
    STATUS_NONE = 0xF8,
    NACK_OFFSET = 0x08 /* from the status of an acknowledged byte */
};

enum { DATA_BITS = 8 };

static uint8_t *control(const struct twi *twi)
{
    return &twi->cpu->avr->data[twi->unit->r_twcr];
}

static uint8_t *data(const struct twi *twi)
{
    return &twi->cpu->avr->data[twi->unit->r_twdr];
}

static void set_status(struct twi *twi, unsigned status)
{
    uint8_t *twsr = &twi->cpu->avr->data[twi->unit->r_twsr];
    *twsr = (uint8_t)(status | (*twsr & PRESCALER_BITS));
}

/* SCL's period is 16 + 2 * TWBR * 4^TWPS cycles. */
static uint64_t half_period(const struct twi *twi)
{
    const uint8_t *registers = twi->cpu->avr->data;
    unsigned prescaler = registers[twi->unit->r_twsr] & PRESCALER_BITS;
    return 8 + ((uint64_t)registers[twi->unit->r_twbr] << 2 * prescaler);
}

static void schedule(struct twi *twi, enum twi_phase phase, uint64_t cycle)
{
    twi->phase = phase;
    twi->due_cycle = cycle;
}

static void report(struct twi *twi, unsigned status, enum twi_phase phase)
{
    set_status(twi, status);
    *control(twi) |= TWINT;
    schedule(twi, phase, NEVER_CYCLE);
}

static void release_lines(struct twi *twi)
{
    twi->pulls_low[TWI_SCL] = twi->pulls_low[TWI_SDA] = false;
    schedule(twi, TWI_IDLE, NEVER_CYCLE);
}

static void await_bus(struct twi *twi, uint64_t cycle)
{
    bool is_free = !twi->bus_busy && !twi->is_low[TWI_SCL] && !twi->is_low[TWI_SDA];
    twi->job = TWI_ADDRESS;
    schedule(twi, TWI_AWAIT_BUS, is_free ? cycle + half_period(twi) : NEVER_CYCLE);
}

static void begin_clock(struct twi *twi, uint64_t cycle)
{
    schedule(twi, TWI_SET_DATA, cycle + half_period(twi) / 4);
}

/* Whether this bit is the master's to send. */
static bool is_sending(const struct twi *twi)
{
    return (twi->job == TWI_RECEIVE) == (twi->bits_done == DATA_BITS);
}

static bool sends_zero(const struct twi *twi)
{
    if (twi->job == TWI_RESTART || twi->job == TWI_STOP)
        return twi->job == TWI_STOP;
    if (!is_sending(twi))
        return false;
    return twi->job == TWI_RECEIVE ? *control(twi) & TWEA : !(*data(twi) << twi->bits_done & 0x80);
}

static void end_byte(struct twi *twi)
{
    unsigned status = twi->job == TWI_SEND ? STATUS_SENT : STATUS_RECEIVED;
    *data(twi) = (uint8_t)(twi->bits_heard >> 1);
    if (twi->job == TWI_ADDRESS) {
        twi->next_job = *data(twi) & 1 ? TWI_RECEIVE : TWI_SEND;
        status = *data(twi) & 1 ? STATUS_READ_ADDRESSED : STATUS_WRITE_ADDRESSED;
    }
    report(twi, status + (twi->bits_heard & 1 ? NACK_OFFSET : 0), TWI_AWAIT_FIRMWARE);
}

static void end_bit(struct twi *twi, uint64_t cycle)
{
    if (is_sending(twi) && !twi->pulls_low[TWI_SDA] && twi->is_low[TWI_SDA]) {
        report(twi, STATUS_ARBITRATION_LOST, TWI_IDLE);
        return;
    }
    twi->bits_heard = twi->bits_heard << 1 | !twi->is_low[TWI_SDA];
    twi->pulls_low[TWI_SCL] = true;
    if (twi->bits_done++ < DATA_BITS)
        begin_clock(twi, cycle);
    else
        end_byte(twi);
}

static void end_stop(struct twi *twi, uint64_t cycle)
{
    release_lines(twi);
    *control(twi) &= (uint8_t)~TWSTO;
    if (*control(twi) & TWSTA)
        await_bus(twi, cycle);
}

static void send_start(struct twi *twi, uint64_t cycle)
{
    twi->pulls_low[TWI_SDA] = true;
    schedule(twi, TWI_END_START, cycle + half_period(twi));
}

void twi_step(struct twi *twi)
{
    uint64_t cycle = twi->due_cycle, half = half_period(twi);
    switch (twi->phase) {
    case TWI_AWAIT_BUS:
        send_start(twi, cycle);
        break;
    case TWI_END_START:
        twi->pulls_low[TWI_SCL] = true;
        twi->next_job = TWI_ADDRESS;
        report(twi, twi->job == TWI_RESTART ? STATUS_RESTART : STATUS_START, TWI_AWAIT_FIRMWARE);
        break;
    case TWI_SET_DATA:
        twi->pulls_low[TWI_SDA] = sends_zero(twi);
        schedule(twi, TWI_RELEASE_CLOCK, cycle + half - half / 4);
        break;
    case TWI_RELEASE_CLOCK:
        twi->pulls_low[TWI_SCL] = false;
        schedule(twi, TWI_AWAIT_CLOCK, NEVER_CYCLE);
        break;
    default:
        if (twi->job == TWI_RESTART)
            send_start(twi, cycle);
        else if (twi->job == TWI_STOP)
            end_stop(twi, cycle);
        else
            end_bit(twi, cycle);
    }
}

void twi_sense(struct twi *twi, uint64_t cycle, enum twi_line line, bool high)
{
    twi->is_low[line] = !high;
    if (twi->enabled && line == TWI_SDA && !twi->is_low[TWI_SCL])
        twi->bus_busy = !high;
    if (twi->phase == TWI_AWAIT_BUS)
        await_bus(twi, cycle);
    /* The high half counts from the edge, so a stretch or a slow rise delays it. */
    if (twi->phase == TWI_AWAIT_CLOCK && line == TWI_SCL && high)
        schedule(twi, TWI_END_CLOCK, cycle + half_period(twi));
}

static void take_command(struct twi *twi)
{
    uint64_t cycle = twi->cpu->avr->cycle;
    unsigned twcr = *control(twi);
    if (twi->phase == TWI_IDLE) {
        end_stop(twi, cycle);
    } else if (twi->phase == TWI_AWAIT_FIRMWARE) {
        twi->job = twcr & TWSTO ? TWI_STOP : twcr & TWSTA ? TWI_RESTART : twi->next_job;
        twi->bits_done = twi->bits_heard = 0;
        begin_clock(twi, cycle);
    }
}

void twi_obey(struct twi *twi)
{
    if (!twi->unit)
        return;
    if (twi->commanded && twi->enabled)
        take_command(twi);
    twi->commanded = false;
    if (*control(twi) & TWINT)
        cpu_hold_interrupt(twi->cpu, &twi->unit->twi);
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    struct twi *twi = context;
    unsigned kept = avr->data[address] & (value & TWINT ? TWWC : TWWC | TWINT);
    if (twi->phase != TWI_IDLE && twi->job == TWI_STOP && value & TWEN)
        kept |= TWSTO;
    avr->data[address] = (uint8_t)(kept | (value & (unsigned)~(TWINT | TWWC)));
    twi->enabled = value & TWEN;
    twi->commanded = !(kept & TWINT);
    if (value & TWINT) {
        avr_clear_interrupt(avr, &twi->unit->twi);
        set_status(twi, STATUS_NONE);
    }
    if (!twi->enabled) {
        release_lines(twi);
        twi->bus_busy = false;
    }
    cpu_end_burst(twi->cpu);
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    uint8_t *twcr = control(context);
    if (*twcr & TWINT)
        avr->data[address] = value;
    *twcr = (uint8_t)(*twcr & TWINT ? *twcr & ~TWWC : *twcr | TWWC);
}

static void write_status(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    (void)context;
    avr->data[address] = (avr->data[address] & STATUS_NONE) | (value & PRESCALER_BITS);
}

static void take_over(struct twi *twi, avr_io_addr_t address, avr_io_write_t write)
{
    avr_t *avr = twi->cpu->avr;
    avr->io[AVR_DATA_TO_IO(address)].r.c = NULL;
    avr->io[AVR_DATA_TO_IO(address)].w.c = write;
    avr->io[AVR_DATA_TO_IO(address)].w.param = twi;
}

void twi_reset(struct twi *twi)
{
    release_lines(twi);
    twi->enabled = twi->commanded = twi->bus_busy = false;
    if (twi->unit) {
        set_status(twi, STATUS_NONE);
        *data(twi) = UINT8_MAX;
    }
}

void twi_attach(struct twi *twi, struct cpu *cpu)
{
    *twi = (struct twi){cpu, cpu_unit(cpu, "twi", NULL)};
    twi_reset(twi);
    if (!twi->unit)
        return;
    take_over(twi, twi->unit->r_twcr, write_control);
    take_over(twi, twi->unit->r_twdr, write_data);
    take_over(twi, twi->unit->r_twsr, write_status);
    twi->unit->twi.raise_sticky = true;
    cpu_watch_vector(cpu, &twi->unit->twi);
}
