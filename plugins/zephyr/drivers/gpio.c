/* GPIO lines on the gauge's pins and the bus lines. */
#define DT_DRV_COMPAT bqsim_gpio

#include <bqsim/zephyr.h>
#include <zephyr/drivers/gpio.h>
#include <zephyr/irq.h>
#include <zephyr/kernel.h>

/* It needs gpio.h. */
#include <zephyr/drivers/gpio/gpio_utils.h>

#if DT_HAS_COMPAT_STATUS_OKAY(DT_DRV_COMPAT)
BUILD_ASSERT(DT_NUM_INST_STATUS_OKAY(DT_DRV_COMPAT) == 1, "a bench has one GPIO port");

static const char *const names[] = DT_INST_PROP(0, gpio_line_names);
BUILD_ASSERT(ARRAY_SIZE(names) <= BQSIM_ZEPHYR_MOST_LINES, "a port has at most 32 lines");

static gpio_flags_t modes[ARRAY_SIZE(names)];
static gpio_port_value_t outputs;
static sys_slist_t callbacks;

static void drive(unsigned line)
{
    bool high = outputs & BIT(line);
    gpio_flags_t mode = modes[line];
    bool lets_go = mode & GPIO_SINGLE_ENDED && high == ((mode & GPIO_LINE_OPEN_DRAIN) != 0);
    bqsim_zephyr_drive(line, !(mode & GPIO_OUTPUT) || lets_go ? BQSIM_FLOAT
                             : high                           ? BQSIM_HIGH
                                                              : BQSIM_LOW);
}

static int configure(const struct device *device, gpio_pin_t line, gpio_flags_t flags)
{
    if (line >= ARRAY_SIZE(names))
        return -EINVAL;
    if (flags & (GPIO_OUTPUT_INIT_HIGH | GPIO_OUTPUT_INIT_LOW))
        WRITE_BIT(outputs, line, flags & GPIO_OUTPUT_INIT_HIGH);
    modes[line] = flags;
    drive(line);
    return 0;
}

/* It takes time, so that a loop that polls a line ends. */
static int get(const struct device *device, gpio_port_value_t *levels)
{
    if (!k_is_pre_kernel())
        k_busy_wait(1);
    *levels = bqsim_zephyr_levels();
    return 0;
}

static int set_masked(const struct device *device, gpio_port_pins_t mask, gpio_port_value_t levels)
{
    outputs = (outputs & ~mask) | (levels & mask);
    for (unsigned line = 0; line < ARRAY_SIZE(names); line++)
        if (mask & BIT(line))
            drive(line);
    return 0;
}

static int set_bits(const struct device *device, gpio_port_pins_t mask)
{
    return set_masked(device, mask, mask);
}

static int clear_bits(const struct device *device, gpio_port_pins_t mask)
{
    return set_masked(device, mask, 0);
}

static int toggle_bits(const struct device *device, gpio_port_pins_t mask)
{
    return set_masked(device, mask, ~outputs);
}

static int configure_interrupt(const struct device *device, gpio_pin_t line,
                               enum gpio_int_mode mode, enum gpio_int_trig trigger)
{
    if (line >= ARRAY_SIZE(names))
        return -EINVAL;
    bool on_edge = mode == GPIO_INT_MODE_EDGE;
    unsigned triggers = 0;
    if (trigger & GPIO_INT_TRIG_LOW)
        triggers |= on_edge ? BQSIM_ZEPHYR_FALLING : BQSIM_ZEPHYR_LOW;
    if (trigger & GPIO_INT_TRIG_HIGH)
        triggers |= on_edge ? BQSIM_ZEPHYR_RISING : BQSIM_ZEPHYR_HIGH;
    bqsim_zephyr_set_triggers(line, mode == GPIO_INT_MODE_DISABLED ? 0 : triggers);
    return 0;
}

static int manage_callback(const struct device *device, struct gpio_callback *callback, bool add)
{
    return gpio_manage_callback(&callbacks, callback, add);
}

static void on_interrupt(const void *device)
{
    gpio_fire_callbacks(&callbacks, device, bqsim_zephyr_take_interrupts());
}

static int init(const struct device *device)
{
    for (unsigned line = 0; line < ARRAY_SIZE(names); line++)
        if (names[line][0])
            bqsim_zephyr_wire(line, names[line]);
    IRQ_CONNECT(CONFIG_BQSIM_GPIO_IRQ, 2, on_interrupt, DEVICE_DT_INST_GET(0), 0);
    irq_enable(CONFIG_BQSIM_GPIO_IRQ);
    return 0;
}

#ifdef DEVICE_API
static DEVICE_API(gpio, api)
#else
static const struct gpio_driver_api api
#endif
    = {.pin_configure = configure,
       .port_get_raw = get,
       .port_set_masked_raw = set_masked,
       .port_set_bits_raw = set_bits,
       .port_clear_bits_raw = clear_bits,
       .port_toggle_bits = toggle_bits,
       .pin_interrupt_configure = configure_interrupt,
       .manage_callback = manage_callback};

static const struct gpio_driver_config config = {GPIO_PORT_PIN_MASK_FROM_NGPIOS(ARRAY_SIZE(names))};
static struct gpio_driver_data data;

DEVICE_DT_INST_DEFINE(0, init, NULL, &data, &config, POST_KERNEL, CONFIG_GPIO_INIT_PRIORITY, &api);
#endif
