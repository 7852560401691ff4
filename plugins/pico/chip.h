/* What the parts of the Pico adapter need of each other. Times are since boot. */
#pragma once

#include "plugins/board/board.h"
#include "plugins/pico/include/pico_base.h"

#define PICO_NEVER UINT64_MAX

static inline uint64_t pico_ns_of(uint64_t us)
{
    return us < PICO_NEVER / NS_PER_US ? us * NS_PER_US : PICO_NEVER;
}

/* Comes after whatever may change when the next interrupt is due. */
void pico_schedule(void);
/* Interrupts and the other core run meanwhile. */
void pico_wait_until(uint64_t time_ns);
bool pico_in_handler(void);
enum { PICO_CORE1_BYTES = 1 << 20 };
extern void *pico_core1_stack;

uint64_t pico_next_alarm_ns(void);
void pico_run_alarm(void);
/* Applies what static constructors have set. */
void pico_start_pins(void);
bool pico_gpio_is_pending(void);
void pico_run_gpio_handlers(void);

enum pico_i2c_wiring { PICO_I2C_NO_PINS, PICO_I2C_OTHER_BUS, PICO_I2C_GAUGES_BUS };
enum pico_i2c_wiring pico_i2c_wiring(uint controller);

/* Each of these lines is typed at the console in turn. */
void pico_set_input(char **lines, int count);
