/* driver/gpio.h. */
#include "plugins/esp-idf/idf.h"

#define REQUIRE(holds, code, text) ESP_RETURN_ON_FALSE(holds, code, "gpio", text)
#define REQUIRE_PIN(pin) REQUIRE(GPIO_IS_VALID_GPIO(pin), ESP_ERR_INVALID_ARG, "GPIO number error")
#define REQUIRE_SERVICE()                                                                          \
    REQUIRE(has_service, ESP_ERR_INVALID_STATE,                                                    \
            "GPIO isr service is not installed, call gpio_install_isr_service() first")

enum { CALL_NS = 200, INTERRUPT_NS = 2000, WATCHDOG_MS = 300, OPEN_DRAIN = 4 };

static struct gpio {
    struct board_pin pin;
    gpio_mode_t mode;
    bool high, enabled;
    gpio_int_type_t type;
    enum host_edge edges; /* that it listens for */
    gpio_isr_t handler;
    void *argument;
} gpios[GPIO_NUM_MAX];
static bool has_service;

bool idf_pin_is_valid(int pin, bool as_output)
{
    uint64_t pins = idf_config.pins & ~(as_output ? idf_config.input_only_pins : 0);
    return pin >= 0 && pin < GPIO_NUM_MAX && pins >> pin & 1;
}

struct board_pin *idf_pin(gpio_num_t number)
{
    struct board_pin *pin = &gpios[number].pin;
    if (!pin->name[0]) {
        char names[3][20];
        snprintf(names[0], sizeof names[0], "%d", number);
        snprintf(names[1], sizeof names[1], "GPIO%d", number);
        snprintf(names[2], sizeof names[2], "IO%d", number);
        board_pin_wire(pin, (const char *[]){names[0], names[1], names[2], NULL});
    }
    return pin;
}

static bool level_is_active(const struct gpio *gpio)
{
    return gpio->enabled && gpio->handler && gpio->type >= GPIO_INTR_LOW_LEVEL &&
           gpio->pin.line != HOST_NO_PIN &&
           board_pin_peek(&gpio->pin) == (gpio->type == GPIO_INTR_HIGH_LEVEL);
}

/* A level calls its handler until it ends or is disabled. */
static void interrupt(void *context)
{
    const struct gpio *gpio = context;
    uint64_t start_ns = board_now_ns();
    do {
        board_delay_ns(INTERRUPT_NS);
        if (board_now_ns() - start_ns > WATCHDOG_MS * (uint64_t)NS_PER_MS)
            host_fail("the interrupt watchdog resets the chip: the level on GPIO %s has called its "
                      "handler for %d ms",
                      gpio->pin.name, WATCHDOG_MS);
        if (gpio->handler)
            gpio->handler(gpio->argument);
    } while (level_is_active(gpio));
}

/* Static constructors' settings take effect at the pin's first use after them. */
static esp_err_t apply(gpio_num_t number)
{
    static const enum host_edge edges[] = {[GPIO_INTR_POSEDGE] = HOST_RISING,
                                           [GPIO_INTR_NEGEDGE] = HOST_FALLING,
                                           [GPIO_INTR_ANYEDGE] = HOST_BOTH_EDGES,
                                           [GPIO_INTR_LOW_LEVEL] = HOST_FALLING,
                                           [GPIO_INTR_HIGH_LEVEL] = HOST_RISING};
    struct gpio *gpio = &gpios[number];
    if (!board_sync())
        return ESP_OK;
    struct board_pin *pin = idf_pin(number);
    bool listens = has_service && gpio->enabled && gpio->handler &&
                   gpio->type != GPIO_INTR_DISABLE && gpio->mode & GPIO_MODE_INPUT;
    if ((listens ? edges[gpio->type] : 0) != gpio->edges) {
        gpio->edges = listens ? edges[gpio->type] : 0;
        board_pin_on_edge(pin, gpio->edges, listens ? interrupt : NULL, gpio);
    }
    board_pin_drive(pin, gpio->mode & GPIO_MODE_OUTPUT && !(gpio->mode & OPEN_DRAIN && gpio->high),
                    gpio->high);
    if (listens && !board_in_handler() && board_interrupts_enabled() && level_is_active(gpio)) {
        vPortEnterCritical();
        interrupt(gpio);
        vPortExitCritical();
    }
    board_pin_call(CALL_NS);
    return ESP_OK;
}

void idf_release_pins(void)
{
    has_service = false;
    for (gpio_num_t pin = 0; pin < GPIO_NUM_MAX; pin++)
        if (gpios[pin].pin.name[0])
            gpio_reset_pin(pin);
}

esp_err_t gpio_config(const gpio_config_t *config)
{
    uint64_t mask = config->pin_bit_mask;
    REQUIRE(mask != 0 && !(mask & ~idf_config.pins), ESP_ERR_INVALID_ARG, "GPIO_PIN mask error");
    REQUIRE(!(config->mode & GPIO_MODE_OUTPUT && mask & idf_config.input_only_pins),
            ESP_ERR_INVALID_ARG, "GPIO can only be used as input mode");
    for (gpio_num_t pin = 0; pin < GPIO_NUM_MAX; pin++) {
        if (!(mask >> pin & 1))
            continue;
        gpios[pin].mode = config->mode;
        if (config->intr_type < GPIO_INTR_MAX)
            gpios[pin].type = config->intr_type;
        gpios[pin].enabled = config->intr_type != GPIO_INTR_DISABLE;
        apply(pin);
    }
    return ESP_OK;
}

esp_err_t gpio_reset_pin(gpio_num_t pin)
{
    REQUIRE_PIN(pin);
    return gpio_config(&(gpio_config_t){.pin_bit_mask = BIT64(pin)});
}

esp_err_t gpio_set_direction(gpio_num_t pin, gpio_mode_t mode)
{
    REQUIRE_PIN(pin);
    REQUIRE(idf_pin_is_valid(pin, mode & GPIO_MODE_OUTPUT), ESP_ERR_INVALID_ARG,
            "GPIO can only be used as input mode");
    gpios[pin].mode = mode;
    return apply(pin);
}

esp_err_t gpio_set_level(gpio_num_t pin, uint32_t level)
{
    REQUIRE(GPIO_IS_VALID_OUTPUT_GPIO(pin), ESP_ERR_INVALID_ARG, "GPIO output gpio_num error");
    gpios[pin].high = level != 0;
    return apply(pin);
}

/* A pin that is not set up as an input reads 0. */
int gpio_get_level(gpio_num_t pin)
{
    board_pin_call(CALL_NS);
    return board_is_running() && GPIO_IS_VALID_GPIO(pin) && gpios[pin].mode & GPIO_MODE_INPUT &&
           board_pin_read(idf_pin(pin));
}

esp_err_t gpio_set_pull_mode(gpio_num_t pin, gpio_pull_mode_t mode)
{
    REQUIRE_PIN(pin);
    REQUIRE(mode <= GPIO_FLOATING, ESP_ERR_INVALID_ARG, "GPIO pull mode error");
    return ESP_OK;
}

esp_err_t gpio_set_intr_type(gpio_num_t pin, gpio_int_type_t type)
{
    REQUIRE_PIN(pin);
    REQUIRE(type < GPIO_INTR_MAX, ESP_ERR_INVALID_ARG, "GPIO interrupt type error");
    gpios[pin].type = type;
    return apply(pin);
}

static esp_err_t set_enabled(gpio_num_t pin, bool enabled)
{
    REQUIRE_PIN(pin);
    gpios[pin].enabled = enabled;
    return apply(pin);
}

esp_err_t gpio_intr_enable(gpio_num_t pin)
{
    return set_enabled(pin, true);
}

esp_err_t gpio_intr_disable(gpio_num_t pin)
{
    return set_enabled(pin, false);
}

esp_err_t gpio_install_isr_service(int flags)
{
    (void)flags;
    REQUIRE(!has_service, ESP_ERR_INVALID_STATE, "GPIO isr service already installed");
    has_service = true;
    return ESP_OK;
}

void gpio_uninstall_isr_service(void)
{
    for (gpio_num_t pin = 0; pin < GPIO_NUM_MAX; pin++)
        if (gpios[pin].handler)
            gpio_isr_handler_remove(pin);
    has_service = false;
}

esp_err_t gpio_isr_handler_add(gpio_num_t pin, gpio_isr_t handler, void *argument)
{
    REQUIRE_SERVICE();
    REQUIRE_PIN(pin);
    gpios[pin].handler = handler;
    gpios[pin].argument = argument;
    return set_enabled(pin, handler != NULL);
}

esp_err_t gpio_isr_handler_remove(gpio_num_t pin)
{
    return gpio_isr_handler_add(pin, NULL, NULL);
}
