/* hardware/gpio.h. */
#pragma once

#include "pico_base.h"

PICO_BEGIN_C

typedef enum gpio_function {
    GPIO_FUNC_XIP,
    GPIO_FUNC_SPI,
    GPIO_FUNC_UART,
    GPIO_FUNC_I2C,
    GPIO_FUNC_PWM,
    GPIO_FUNC_SIO,
    GPIO_FUNC_PIO0,
    GPIO_FUNC_PIO1,
    GPIO_FUNC_GPCK,
    GPIO_FUNC_USB,
    GPIO_FUNC_NULL = 0x1F
} gpio_function_t;

enum gpio_dir { GPIO_IN, GPIO_OUT };
enum gpio_irq_level {
    GPIO_IRQ_LEVEL_LOW = 1,
    GPIO_IRQ_LEVEL_HIGH = 2,
    GPIO_IRQ_EDGE_FALL = 4,
    GPIO_IRQ_EDGE_RISE = 8
};
enum gpio_slew_rate { GPIO_SLEW_RATE_SLOW, GPIO_SLEW_RATE_FAST };
enum gpio_drive_strength {
    GPIO_DRIVE_STRENGTH_2MA,
    GPIO_DRIVE_STRENGTH_4MA,
    GPIO_DRIVE_STRENGTH_8MA,
    GPIO_DRIVE_STRENGTH_12MA
};
typedef void (*gpio_irq_callback_t)(uint gpio, uint32_t events);

void gpio_init(uint number);
void gpio_deinit(uint number);
void gpio_set_function(uint number, uint function);
gpio_function_t gpio_get_function(uint number);
void gpio_set_pulls(uint number, bool up, bool down);
void gpio_pull_up(uint number);
void gpio_pull_down(uint number);
void gpio_disable_pulls(uint number);
bool gpio_is_pulled_up(uint number);
bool gpio_is_pulled_down(uint number);
void gpio_set_dir(uint number, bool out);
bool gpio_is_dir_out(uint number);
#define gpio_get_dir(gpio) ((uint)gpio_is_dir_out(gpio))
void gpio_put(uint number, bool high);
bool gpio_get(uint number);
bool gpio_get_out_level(uint number);

void gpio_init_mask(uint32_t mask);
uint32_t gpio_get_all(void);
void gpio_put_masked(uint32_t mask, uint32_t levels);
void gpio_xor_mask(uint32_t mask);
void gpio_set_dir_masked(uint32_t mask, uint32_t outputs);
#define gpio_set_mask(mask) gpio_put_masked(mask, UINT32_MAX)
#define gpio_clr_mask(mask) gpio_put_masked(mask, 0)
#define gpio_put_all(levels) gpio_put_masked(UINT32_MAX, levels)
#define gpio_set_dir_out_masked(mask) gpio_set_dir_masked(mask, UINT32_MAX)
#define gpio_set_dir_in_masked(mask) gpio_set_dir_masked(mask, 0)
#define gpio_set_dir_all_bits(outputs) gpio_set_dir_masked(UINT32_MAX, outputs)

void gpio_set_irq_enabled(uint number, uint32_t events, bool enabled);
void gpio_set_irq_callback(gpio_irq_callback_t callback);
void gpio_set_irq_enabled_with_callback(uint number, uint32_t events, bool enabled,
                                        gpio_irq_callback_t callback);
uint32_t gpio_get_irq_event_mask(uint number);
void gpio_acknowledge_irq(uint number, uint32_t events);
void gpio_add_raw_irq_handler_masked(uint64_t mask, irq_handler_t handler);
void gpio_remove_raw_irq_handler_masked(uint64_t mask, irq_handler_t handler);
#define gpio_add_raw_irq_handler(gpio, handler)                                                    \
    gpio_add_raw_irq_handler_masked((uint64_t)1 << (gpio), handler)
#define gpio_add_raw_irq_handler_with_order_priority(gpio, handler, order)                         \
    gpio_add_raw_irq_handler(gpio, handler)
#define gpio_remove_raw_irq_handler(gpio, handler)                                                 \
    gpio_remove_raw_irq_handler_masked((uint64_t)1 << (gpio), handler)

PICO_END_C
