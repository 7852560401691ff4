/*
 * The processor under the HAL: memory, time, interrupts and ports. It knows none of ST's types, so
 * it is compiled once, while plugins/stm32/hal is compiled against each project's own headers.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "stm32_hooks.h"

/* Where the core's registers lie, in place of 0xE0000000, which ASan keeps for itself. */
#define STM32_CORE_BASE 0x7E000000UL
#define STM32_NEVER UINT64_MAX

/* Time. Reading it takes none. */
uint64_t stm32_now_ns(void);
/* Brings counters up to date, and acts on what was stored in registers. False before main(). */
bool stm32_settle(void);
void stm32_wait_until(uint64_t time_ns);
/* The same, but it ends early once hardware has done something. */
void stm32_wait_for_event(uint64_t until_ns);
/* The time of a call that firmware polls. It grows while nothing happens. */
void stm32_poll(void);
void stm32_spend_cycles(unsigned cycles);
uint32_t stm32_core_hz(void);
void stm32_set_core_hz(uint32_t hz);
void stm32_print(const void *bytes, size_t count);

/* Counts periods of `divider` cycles over a span, and keeps the part of one that is left over. */
uint64_t stm32_count_periods(uint64_t *remainder, uint64_t span_ns, uint32_t hz, uint32_t divider);
uint64_t stm32_periods_ns(uint64_t remainder, uint64_t periods, uint32_t hz, uint32_t divider);

/* Something that hardware does at a set time, whatever the processor is doing. */
struct stm32_event {
    void (*run)(void *context);
    void *context;
    uint64_t due_ns;
    struct stm32_event *next;
    bool listed;
};
/* STM32_NEVER cancels it. */
void stm32_schedule(struct stm32_event *event, uint64_t due_ns);

/* The HAL's millisecond tick. It stands still while its interrupt cannot be taken. */
void stm32_start_tick(bool on_systick, unsigned priority);
void stm32_suspend_tick(bool suspended);
uint32_t stm32_tick(void);
uint32_t stm32_poll_tick(void);
/* When the tick will have gone on by that many, or STM32_NEVER. */
uint64_t stm32_tick_deadline_ns(uint64_t ticks);
/* Why the tick stands still, or NULL. */
const char *stm32_tick_obstacle(void);
void stm32_set_systick(uint32_t cycles);
void stm32_divide_systick(bool by_eight);

/* A request for an interrupt. Its vector is found by name: "TIM" 6 belongs to TIM6_DAC. */
struct stm32_interrupt {
    const char *peripheral;
    unsigned number;
    void (*prepare)(void *context); /* may be NULL; runs just before the handler */
    void (*serve)(void *context);   /* the HAL's part of the handler */
    void *context;
    bool pending, active, listed;
    const struct stm32_vector *vector;
    struct stm32_interrupt *next;
};
void stm32_raise(struct stm32_interrupt *interrupt);
/* For HAL_*_IRQHandler: serves the request if the handler in progress was entered for it. */
void stm32_serve(struct stm32_interrupt *interrupt);
void stm32_enable_irq(int number, bool enabled);
void stm32_clear_pending(int number);
/* As the NVIC holds it, in the top bits of a byte. The SysTick's number is -1. */
void stm32_set_priority(int number, unsigned priority);
/* For a driver that comes without its set-up code: all are enabled, and need no handler. */
void stm32_assume_interrupts(void);
/* Until an interrupt. In deep sleep, the tick and the timers stop. */
void stm32_sleep(bool deep);

/* GPIO ports, from 0 for A. The F1 family lays out their registers in its own way. */
enum { STM32_PORTS = 11, STM32_PINS = 16 };
enum stm32_pin_mode { STM32_INPUT, STM32_OUTPUT, STM32_ALTERNATE, STM32_ANALOG };
void stm32_add_port(unsigned index, volatile void *registers, bool is_f1);
void stm32_pin_configure(const volatile void *registers, unsigned n, enum stm32_pin_mode mode,
                         bool open_drain, bool pulled_down);
/* `edges` is an enum host_edge, or 0 for none. */
void stm32_pin_watch(const volatile void *registers, unsigned n, unsigned edges);
/* Calls the handler at each falling edge of HDQ. */
void stm32_watch_hdq(void (*handler)(void *context));
bool stm32_pin_read(const volatile void *registers, uint16_t mask);
void stm32_pin_write(const volatile void *registers, uint16_t clear, uint16_t toggle);

/* The HAL defines these. */
void stm32_reset_peripherals(void);
void stm32_run_peripherals(uint64_t clocked_ns);
void stm32_pin_changed(unsigned port, unsigned n, bool rose);

/* `bqsim plugin` writes these from the sources. The table ends with a NULL name. */
struct stm32_vector {
    const char *name;
    int number;
    void (*handler)(void);
};
extern const struct stm32_vector stm32_vectors[];
/* The SysTick's handler does more than count the HAL's tick. */
extern const bool stm32_systick_has_work;
