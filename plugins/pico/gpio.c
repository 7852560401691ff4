/* Pins, and their interrupt. */
#include <stdio.h>

#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_gpio.h"

enum { MOST_GPIOS = 48, MASK_GPIOS = 32, MOST_HANDLERS = 8, CALL_NS = 100 };
enum { EDGES = GPIO_IRQ_EDGE_FALL | GPIO_IRQ_EDGE_RISE };

/* Zeroed, it is as after a reset: without a function, and pulled down. */
static struct gpio {
    struct board_pin pin;
    uint function;
    bool looked_up, in_host_pins, has_been_i2c;
    bool is_output, puts_high, pulled_up, not_pulled_down, was_high;
    uint32_t enabled_events, latched_edges;
} gpios[MOST_GPIOS];

static uint64_t armed, raw_mask; /* bit n: gpios[n] */
static bool bank_enabled;
static gpio_irq_callback_t gpio_callback;
static irq_handler_t handlers[MOST_HANDLERS];

static bool is_high(const struct gpio *gpio)
{
    bool floats = gpio->pin.line == HOST_NO_PIN && !gpio->pin.driven;
    return floats ? gpio->pulled_up : board_pin_peek(&gpio->pin);
}

/* Both edges of a pulse within one I2C byte come as one call. */
static void on_edge(void *context)
{
    struct gpio *gpio = context;
    bool high = is_high(gpio);
    if (high == gpio->was_high)
        gpio->latched_edges |= EDGES;
    gpio->latched_edges |= high ? GPIO_IRQ_EDGE_RISE : GPIO_IRQ_EDGE_FALL;
    gpio->was_high = high;
    pico_schedule();
}

static void look_up(struct gpio *gpio)
{
    char names[3][8];
    unsigned char number = (unsigned char)(gpio - gpios);
    snprintf(names[0], sizeof names[0], "%u", number);
    snprintf(names[1], sizeof names[1], "GP%u", number);
    snprintf(names[2], sizeof names[2], "GPIO%u", number);
    board_pin_wire(&gpio->pin, (const char *[]){names[0], names[1], names[2], NULL});
    gpio->looked_up = true;
    gpio->in_host_pins = gpio->pin.line != HOST_NO_PIN;
    gpio->pin.explained = true; /* an unwired one follows its pull here */
}

static void explain_if_unwired(const struct gpio *gpio)
{
    static uint64_t explained;
    uint64_t bit = UINT64_C(1) << (gpio - gpios);
    if (gpio->pin.line != HOST_NO_PIN || gpio->pin.driven || explained & bit)
        return;
    explained |= bit;
    host_remark("bqsim: pin %s is not wired, so it reads %s; host.pins wires it to the gauge",
                gpio->pin.name, gpio->pulled_up ? "high" : "low");
}

/* Each controller can have every other pair of pins: SDA on the even one, and SCL on the odd. */
static uint controller_of(const struct gpio *gpio)
{
    return (uint)(gpio - gpios) / 2 % 2;
}

static bool is_on_gauges_bus(const struct gpio *gpio)
{
    for (size_t i = 0; i < MOST_GPIOS; i++)
        if (gpios[i].has_been_i2c && gpios[i].in_host_pins)
            return gpio->in_host_pins;
    return true;
}

/* Carries the pin's settings to the bench. Static constructors may have set them earlier. */
static void update(struct gpio *gpio)
{
    if (!board_sync())
        return;
    if (!gpio->looked_up)
        look_up(gpio);
    /* So that the program can clock a stuck bus free by hand. */
    if (gpio->has_been_i2c && !gpio->in_host_pins) {
        const char *line = (gpio - gpios) % 2 ? "SCL" : "SDA";
        gpio->pin.line = is_on_gauges_bus(gpio) ? host_pin(line) : HOST_NO_PIN;
    }
    board_pin_drive(&gpio->pin, gpio->function == GPIO_FUNC_SIO && gpio->is_output,
                    gpio->puts_high);
    if (gpio->enabled_events && gpio->pin.line == HOST_NO_PIN && is_high(gpio) != gpio->was_high)
        on_edge(gpio);
}

static void listen(struct gpio *gpio)
{
    if (!board_is_running())
        return;
    update(gpio);
    gpio->was_high = is_high(gpio);
    if (gpio->enabled_events)
        explain_if_unwired(gpio);
    board_pin_on_edge(&gpio->pin, HOST_BOTH_EDGES, gpio->enabled_events ? on_edge : NULL, gpio);
}

void pico_start_pins(void)
{
    for (struct gpio *gpio = gpios; gpio < gpios + MOST_GPIOS; gpio++)
        if (gpio->function || gpio->enabled_events)
            listen(gpio);
}

static struct gpio *gpio_of(uint number)
{
    if (number >= MOST_GPIOS)
        panic("there is no GPIO %u", number);
    return &gpios[number];
}

enum pico_i2c_wiring pico_i2c_wiring(uint controller)
{
    unsigned selected = 0, wired = 0;
    for (const struct gpio *gpio = gpios; gpio < gpios + MOST_GPIOS; gpio++) {
        if (gpio->function != GPIO_FUNC_I2C || controller_of(gpio) != controller)
            continue;
        unsigned line = 1U << (gpio - gpios) % 2;
        selected |= line;
        wired |= is_on_gauges_bus(gpio) ? line : 0;
    }
    return selected != 3 ? PICO_I2C_NO_PINS : wired ? PICO_I2C_GAUGES_BUS : PICO_I2C_OTHER_BUS;
}

void gpio_set_function(uint number, uint function)
{
    struct gpio *gpio = gpio_of(number);
    gpio->function = function;
    gpio->has_been_i2c |= function == GPIO_FUNC_I2C;
    update(gpio);
}

gpio_function_t gpio_get_function(uint number)
{
    uint function = gpio_of(number)->function;
    return function ? (gpio_function_t)function : GPIO_FUNC_NULL;
}

void gpio_init(uint number)
{
    gpio_of(number)->is_output = gpio_of(number)->puts_high = false;
    gpio_set_function(number, GPIO_FUNC_SIO);
}

void gpio_deinit(uint number)
{
    gpio_set_function(number, GPIO_FUNC_NULL);
}

void gpio_set_pulls(uint number, bool up, bool down)
{
    gpio_of(number)->pulled_up = up;
    gpio_of(number)->not_pulled_down = !down;
    update(gpio_of(number));
}

void gpio_pull_up(uint number)
{
    gpio_set_pulls(number, true, false);
}

void gpio_pull_down(uint number)
{
    gpio_set_pulls(number, false, true);
}

void gpio_disable_pulls(uint number)
{
    gpio_set_pulls(number, false, false);
}

bool gpio_is_pulled_up(uint number)
{
    return gpio_of(number)->pulled_up;
}

bool gpio_is_pulled_down(uint number)
{
    return !gpio_of(number)->not_pulled_down;
}

void gpio_set_dir(uint number, bool out)
{
    gpio_of(number)->is_output = out;
    update(gpio_of(number));
}

bool gpio_is_dir_out(uint number)
{
    return gpio_of(number)->is_output;
}

void gpio_put(uint number, bool high)
{
    gpio_of(number)->puts_high = high;
    update(gpio_of(number));
    board_pin_call(CALL_NS);
}

bool gpio_get_out_level(uint number)
{
    return gpio_of(number)->puts_high;
}

bool gpio_get(uint number)
{
    struct gpio *gpio = gpio_of(number);
    if (!board_is_running())
        return gpio->pulled_up;
    update(gpio);
    explain_if_unwired(gpio);
    board_pin_call(CALL_NS);
    return gpio->pin.line == HOST_NO_PIN ? is_high(gpio) : board_pin_read(&gpio->pin);
}

uint32_t gpio_get_all(void)
{
    uint32_t levels = 0;
    board_pin_call(CALL_NS);
    for (uint i = 0; i < MASK_GPIOS && board_is_running(); i++) {
        update(&gpios[i]);
        levels |= (uint32_t)is_high(&gpios[i]) << i;
    }
    return levels;
}

void gpio_init_mask(uint32_t mask)
{
    for (uint i = 0; i < MASK_GPIOS; i++)
        if (mask >> i & 1)
            gpio_init(i);
}

void gpio_put_masked(uint32_t mask, uint32_t levels)
{
    for (uint i = 0; i < MASK_GPIOS; i++)
        if (mask >> i & 1)
            gpio_put(i, levels >> i & 1);
}

void gpio_xor_mask(uint32_t mask)
{
    for (uint i = 0; i < MASK_GPIOS; i++)
        if (mask >> i & 1)
            gpio_put(i, !gpios[i].puts_high);
}

void gpio_set_dir_masked(uint32_t mask, uint32_t outputs)
{
    for (uint i = 0; i < MASK_GPIOS; i++)
        if (mask >> i & 1)
            gpio_set_dir(i, outputs >> i & 1);
}

uint32_t gpio_get_irq_event_mask(uint number)
{
    const struct gpio *gpio = gpio_of(number);
    uint32_t level = gpio->was_high ? GPIO_IRQ_LEVEL_HIGH : GPIO_IRQ_LEVEL_LOW;
    return (gpio->latched_edges | level) & gpio->enabled_events;
}

void gpio_acknowledge_irq(uint number, uint32_t events)
{
    gpio_of(number)->latched_edges &= ~events;
}

bool pico_gpio_is_pending(void)
{
    for (uint i = 0; bank_enabled && armed >> i; i++)
        if (gpio_get_irq_event_mask(i))
            return true;
    return false;
}

void pico_run_gpio_handlers(void)
{
    bool handled = gpio_callback;
    for (size_t i = 0; i < MOST_HANDLERS; i++) {
        handled |= handlers[i] != NULL;
        if (handlers[i])
            handlers[i]();
    }
    if (!handled)
        panic("the GPIO interrupt came, and has no handler");
    for (uint i = 0; gpio_callback && armed >> i; i++) {
        uint32_t events = gpio_get_irq_event_mask(i);
        if (!events || raw_mask >> i & 1)
            continue;
        gpio_acknowledge_irq(i, events);
        gpio_callback(i, events);
    }
}

void gpio_set_irq_enabled(uint number, uint32_t events, bool enabled)
{
    struct gpio *gpio = gpio_of(number);
    gpio->enabled_events = enabled ? gpio->enabled_events | events : gpio->enabled_events & ~events;
    armed |= UINT64_C(1) << number;
    listen(gpio);
    gpio_acknowledge_irq(number, events);
    pico_schedule();
}

void gpio_set_irq_callback(gpio_irq_callback_t callback)
{
    gpio_callback = callback;
}

void gpio_set_irq_enabled_with_callback(uint number, uint32_t events, bool enabled,
                                        gpio_irq_callback_t callback)
{
    gpio_set_irq_callback(callback);
    gpio_set_irq_enabled(number, events, enabled);
    if (enabled)
        irq_set_enabled(IO_IRQ_BANK0, true);
}

void gpio_add_raw_irq_handler_masked(uint64_t mask, irq_handler_t handler)
{
    hard_assert(!(raw_mask & mask));
    raw_mask |= mask;
    irq_set_exclusive_handler(IO_IRQ_BANK0, handler);
}

void gpio_remove_raw_irq_handler_masked(uint64_t mask, irq_handler_t handler)
{
    raw_mask &= ~mask;
    irq_remove_handler(IO_IRQ_BANK0, handler);
}

static bool is_simulated(uint irq)
{
    if (irq != IO_IRQ_BANK0)
        board_ignore("interrupts of other peripherals");
    return irq == IO_IRQ_BANK0;
}

void irq_set_enabled(uint number, bool enabled)
{
    if (is_simulated(number))
        bank_enabled = enabled;
    pico_schedule();
}

bool irq_is_enabled(uint number)
{
    return is_simulated(number) && bank_enabled;
}

static bool replace_handler(irq_handler_t old, irq_handler_t new)
{
    for (size_t i = 0; i < MOST_HANDLERS; i++) {
        if (handlers[i] == old) {
            handlers[i] = new;
            return true;
        }
    }
    return false;
}

void irq_set_exclusive_handler(uint number, irq_handler_t handler)
{
    if (is_simulated(number) && !replace_handler(NULL, handler))
        panic("the GPIO interrupt has more than %d handlers", MOST_HANDLERS);
}

void irq_add_shared_handler(uint number, irq_handler_t handler, uint8_t order)
{
    (void)order;
    irq_set_exclusive_handler(number, handler);
}

void irq_remove_handler(uint number, irq_handler_t handler)
{
    if (is_simulated(number))
        replace_handler(handler, NULL);
}
