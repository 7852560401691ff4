/* What the parts of the processor share. */
#pragma once

#include "plugins/board/board.h"
#include "stm32_machine.h"

/* Offsets in the Cortex-M's private peripheral region. */
enum core_register {
    DWT_CYCCNT = 0x1004,
    SYST_CSR = 0xE010,
    SYST_RVR = 0xE014,
    SYST_CVR = 0xE018,
    NVIC_ISER = 0xE100,
    NVIC_ICER = 0xE180,
    NVIC_IPR = 0xE400,
    SCB_AIRCR = 0xED0C,
    SCB_SCR = 0xED10,
    SYSTICK_PRIORITY = 0xED23,
};
enum { SYSTICK_IRQ = -1 };

static inline volatile uint8_t *core_bytes(enum core_register offset)
{
    return (volatile uint8_t *)STM32_CORE_BASE + offset; /* NOLINT(performance-no-int-to-ptr) */
}

static inline volatile uint32_t *core_words(enum core_register offset)
{
    return (volatile uint32_t *)core_bytes(offset);
}

/* time.c */
bool time_is_stopped(void);
void time_stop(bool stopped);
void time_call_dispatch(void);

/* tick.c */
void tick_run(uint64_t now_ns, uint64_t clocked_ns);
uint64_t tick_next_wake_ns(void);

/* interrupts.c */
struct interrupt_masks {
    uint32_t primask, basepri;
};
extern struct interrupt_masks interrupts_masks;
void interrupts_settle(void);
void interrupts_dispatch(void);
/* Why an interrupt of this priority has to wait, or NULL. */
const char *interrupts_obstacle(unsigned priority);
/* The number that IPSR holds. */
unsigned interrupts_exception(void);

/* ports.c */
void ports_write(void);
extern bool ports_used_directly;
