/*
 * The parts of ST's HAL that reach the gauge or keep time. `bqsim plugin` compiles them with each
 * plugin, against the project's own headers or else bqsim's, so that structs and constants agree.
 *
 * It defines STM32_HAL_HEADER, STM32_FAMILY ("f4", or "" if unknown), the lists
 * STM32_EACH_PORT, _TIMER, _I2C and _UART, and HAS_member for each member of a struct in the
 * headers.
 */
#pragma once

#include <string.h>

#include "bqsim/host.h"
#include "stm32_machine.h"

#ifndef STM32_HAL_HEADER /* for the linter */
#define STM32_HAL_HEADER "stm32_hal.h"
#define STM32_FAMILY ""
#define STM32_EACH_PORT(X) X(GPIO, A)
#define STM32_EACH_TIMER(X) X(TIM, 1) X(TIM, 2)
#define STM32_EACH_I2C(X) X(I2C, 1)
#define STM32_EACH_UART(X) X(USART, 1)
#endif
#include STM32_HAL_HEADER

#ifndef STM32_STAND_IN_HEADERS
#define STM32_STAND_IN_HEADERS 0
#endif

#define WEAK __attribute__((weak))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Defines a function whose prototype varies between ST's versions. The firmware's own wins. */
#define HAL_FUNCTION(type, name, ...)                                                              \
    WEAK type bqsim_##name(__VA_ARGS__) __asm__(#name);                                            \
    type bqsim_##name(__VA_ARGS__)

#define EMPTY_CALLBACK(name, type)                                                                 \
    WEAK void name(type subject)                                                                   \
    {                                                                                              \
        (void)subject;                                                                             \
    }

/* Says it the first time only. */
#define REMARK_ONCE(...)                                                                           \
    do {                                                                                           \
        static bool said;                                                                          \
        if (!said)                                                                                 \
            host_remark("bqsim: " __VA_ARGS__);                                                    \
        said = true;                                                                               \
    } while (0)

/* `list` is such as "f1 f4". */
static inline bool family_is(const char *list)
{
    for (const char *at = list; *STM32_FAMILY && (at = strstr(at, STM32_FAMILY)); at++)
        if ((at == list || at[-1] == ' ') && strcspn(at, " ") == strlen(STM32_FAMILY))
            return true;
    return false;
}

/* These have the I2C and UART peripherals with SR and DR registers; the rest have ISR and TXDR. */
#define OLDER_FAMILIES "f1 f2 f4 l1"

/* The time-out of a blocking call passes once the tick has gone on by more than it. */
static inline uint64_t timeout_deadline_ns(uint32_t timeout_ms)
{
    if (timeout_ms == HAL_MAX_DELAY)
        return STM32_NEVER;
    return timeout_ms ? stm32_tick_deadline_ns(timeout_ms + UINT64_C(1)) : stm32_now_ns();
}

/* clocks.c */
void stm32_reset_clocks(void);
void stm32_follow_core_clock(void);
bool stm32_clocks_are_known(void);
uint32_t stm32_timer_hz(bool on_apb2);
uint32_t stm32_i2c_kernel_hz(unsigned number);

/* The peripherals. */
void stm32_show_i2c_flags(void);
void stm32_reset_ports(void);
void stm32_reset_timers(void);
void stm32_run_timers(uint64_t clocked_ns);
void stm32_run_uarts(void);
