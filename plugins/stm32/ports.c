/* Pins live in the port registers, so the HAL's calls and direct access agree. */
#include <stdio.h>

#include "plugins/stm32/machine.h"

/* Drivers count their time-outs in reads. */
enum { READ_NS = 1000, ALL_PINS = 0xFFFF };

/* Word offsets. The first two registers set the modes: MODER and OTYPER, or an F1's CRL and CRH. */
static const struct layout {
    unsigned idr, odr, bsrr, brr;
} usual = {4, 5, 6, 10}, f1 = {2, 3, 4, 5};

struct pin {
    struct board_pin board;
    unsigned port, n, edges;
    bool named, pulled_down;
};

static struct port {
    volatile uint32_t *words;
    const struct layout *layout;
    uint32_t applied[3];
    struct pin pins[STM32_PINS];
} ports[STM32_PORTS];

bool ports_used_directly;
static bool changed_by_hal;

void stm32_add_port(unsigned index, volatile void *registers, bool is_f1)
{
    ports[index].words = registers;
    ports[index].layout = is_f1 ? &f1 : &usual;
}

static struct port *port_at(const volatile void *registers)
{
    for (size_t i = 0; i < STM32_PORTS; i++)
        if (registers && ports[i].words == registers)
            return &ports[i];
    host_fail("a HAL_GPIO function was given something that is no GPIO port");
}

static struct pin *wired(struct port *port, unsigned n)
{
    struct pin *pin = &port->pins[n];
    if (!pin->named) {
        char name[8];
        pin->port = (unsigned)(port - ports);
        pin->n = n;
        snprintf(name, sizeof name, "P%c%u", (char)('A' + pin->port), n % STM32_PINS);
        board_pin_wire(&pin->board, (const char *[]){name, NULL});
        pin->named = true;
    }
    return pin;
}

static bool is_driven(const struct port *port, unsigned n, bool high)
{
    if (port->layout == &f1) {
        uint32_t bits = port->words[n / 8] >> n % 8 * 4;
        return (bits & 3) && !(bits & 8) && !(high && (bits & 4));
    }
    return (port->words[0] >> 2 * n & 3) == STM32_OUTPUT && !(high && (port->words[1] >> n & 1));
}

static void write_port(struct port *port)
{
    volatile uint32_t *words = port->words;
    const struct layout *at = port->layout;
    uint32_t bsrr = words[at->bsrr];
    uint32_t odr = ((words[at->odr] & ~(bsrr >> STM32_PINS | words[at->brr])) | bsrr) & ALL_PINS;
    words[at->odr] = odr;
    words[at->bsrr] = words[at->brr] = 0;
    if (odr == port->applied[2] && words[0] == port->applied[0] && words[1] == port->applied[1])
        return;
    port->applied[0] = words[0];
    port->applied[1] = words[1];
    port->applied[2] = odr;
    for (unsigned n = 0; n < STM32_PINS; n++)
        board_pin_drive(&wired(port, n)->board, is_driven(port, n, odr >> n & 1), odr >> n & 1);
}

void ports_write(void)
{
    if (!ports_used_directly && !changed_by_hal)
        return;
    changed_by_hal = false;
    for (size_t i = 0; i < STM32_PORTS; i++)
        if (ports[i].words)
            write_port(&ports[i]);
}

int stm32_before_output(void)
{
    ports_used_directly = true;
    board_sync();
    stm32_settle();
    return 0;
}

static bool is_pulled_low(const struct pin *pin)
{
    return pin->pulled_down && pin->board.line == HOST_NO_PIN && !pin->board.driven;
}

int stm32_before_input(void)
{
    stm32_settle();
    board_pin_call(READ_NS);
    for (size_t i = 0; i < STM32_PORTS && board_is_running(); i++) {
        if (!ports[i].words)
            continue;
        uint32_t levels = 0;
        for (unsigned n = 0; n < STM32_PINS; n++) {
            struct pin *pin = wired(&ports[i], n);
            bool high = pin->board.line == HOST_NO_PIN ? board_pin_peek(&pin->board)
                                                       : board_pin_read(&pin->board);
            levels |= (uint32_t)(high && !is_pulled_low(pin)) << n;
        }
        ports[i].words[ports[i].layout->idr] = levels;
    }
    return 0;
}

static void set_bits(volatile uint32_t *word, unsigned shift, uint32_t mask, uint32_t bits)
{
    *word = (*word & ~(mask << shift)) | bits << shift;
}

void stm32_pin_configure(const volatile void *registers, unsigned n, enum stm32_pin_mode mode,
                         bool open_drain, bool pulled_down)
{
    static const uint32_t f1_modes[] = {
        [STM32_INPUT] = 4, [STM32_OUTPUT] = 2, [STM32_ALTERNATE] = 10, [STM32_ANALOG] = 0};
    struct port *port = port_at(registers);
    stm32_settle();
    if (port->layout == &f1) {
        set_bits(&port->words[n / 8], n % 8 * 4, 0xF, f1_modes[mode] | (open_drain ? 4 : 0));
    } else {
        set_bits(&port->words[0], 2 * n, 3, mode);
        set_bits(&port->words[1], n, 1, open_drain);
    }
    port->pins[n].pulled_down = pulled_down;
    changed_by_hal = true;
    stm32_settle();
}

static void on_edge(void *context)
{
    const struct pin *pin = context;
    bool rose =
        pin->edges == HOST_BOTH_EDGES ? host_pin_level(pin->board.line) : pin->edges == HOST_RISING;
    stm32_pin_changed(pin->port, pin->n, rose);
}

void stm32_pin_watch(const volatile void *registers, unsigned n, unsigned edges)
{
    struct port *port = port_at(registers);
    if (board_is_running() && wired(port, n)->edges != edges) {
        struct pin *pin = wired(port, n);
        pin->edges = edges;
        board_pin_on_edge(&pin->board, edges ? (enum host_edge)edges : HOST_BOTH_EDGES,
                          edges ? on_edge : NULL, pin);
    }
}

void stm32_watch_hdq(void (*handler)(void *context))
{
    static struct board_pin hdq;
    board_pin_wire(&hdq, (const char *[]){"HDQ", NULL});
    board_pin_on_edge(&hdq, HOST_FALLING, handler, NULL);
}

bool stm32_pin_read(const volatile void *registers, uint16_t mask)
{
    struct port *port = port_at(registers);
    if (!stm32_settle())
        return true;
    board_pin_call(READ_NS);
    for (unsigned n = 0; n < STM32_PINS; n++)
        if ((mask >> n & 1) && !is_pulled_low(wired(port, n)) &&
            board_pin_read(&wired(port, n)->board))
            return true;
    return false;
}

void stm32_pin_write(const volatile void *registers, uint16_t clear, uint16_t toggle)
{
    struct port *port = port_at(registers);
    board_sync();
    stm32_settle();
    volatile uint32_t *odr = &port->words[port->layout->odr];
    *odr = (*odr & ~(uint32_t)clear) ^ toggle;
    changed_by_hal = true;
    stm32_settle();
}
