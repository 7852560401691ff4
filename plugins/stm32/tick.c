/* The SysTick, the cycle counter, and the HAL's millisecond tick. */
#include "plugins/stm32/machine.h"

enum { ENABLE = 1, TICKINT = 2, CLKSOURCE = 4, COUNTFLAG = 1 << 16, RELOAD_MASK = 0xFFFFFF };

static struct {
    uint64_t remainder;
    uint32_t value; /* as last shown, so that a store shows */
    bool wrapped;
    struct stm32_event wrap;
    struct stm32_interrupt interrupt;
} systick = {.interrupt = {"SysTick"}};

static struct {
    bool started, on_systick, suspended, pending;
    unsigned priority;
    uint64_t counted_ms;
    uint32_t count;
} tick;

static bool systick_interrupts(void)
{
    return (*core_words(SYST_CSR) & (ENABLE | TICKINT)) == (ENABLE | TICKINT);
}

static bool tick_is_requested(void)
{
    return tick.started && !time_is_stopped() &&
           (tick.on_systick ? systick_interrupts() : !tick.suspended);
}

const char *stm32_tick_obstacle(void)
{
    if (!tick.started)
        return "HAL_Init() has not started the tick";
    if (!tick_is_requested())
        return "the tick is suspended";
    return interrupts_obstacle(tick.on_systick ? *core_bytes(SYSTICK_PRIORITY) : tick.priority);
}

static void run_systick(uint64_t now_ns, uint64_t clocked_ns)
{
    uint32_t control = *core_words(SYST_CSR), divider = control & CLKSOURCE ? 1 : 8;
    uint64_t period = (*core_words(SYST_RVR) & RELOAD_MASK) + 1;
    if (*core_words(SYST_CVR) != systick.value) { /* any store clears it */
        systick.value = 0;
        systick.wrapped = false;
    }
    bool counts = (control & ENABLE) && period > 1;
    bool has_work = stm32_systick_has_work && systick_interrupts();
    if (counts) {
        uint64_t to_zero = systick.value ? systick.value : period;
        uint64_t steps =
            stm32_count_periods(&systick.remainder, clocked_ns, stm32_core_hz(), divider);
        if (steps >= to_zero) {
            systick.value = (uint32_t)((period - (steps - to_zero) % period) % period);
            systick.wrapped = true;
            if (has_work)
                stm32_raise(&systick.interrupt);
        } else if (steps > 0) {
            systick.value = (uint32_t)(to_zero - steps);
        }
    }
    *core_words(SYST_CVR) = systick.value;
    uint64_t due_ns = STM32_NEVER;
    if (counts && has_work && !time_is_stopped())
        due_ns =
            now_ns + stm32_periods_ns(systick.remainder, systick.value ? systick.value : period,
                                      stm32_core_hz(), divider);
    stm32_schedule(&systick.wrap, due_ns);
}

void tick_run(uint64_t now_ns, uint64_t clocked_ns)
{
    static uint64_t cycle_remainder;
    if (clocked_ns > 0)
        *core_words(DWT_CYCCNT) +=
            (uint32_t)stm32_count_periods(&cycle_remainder, clocked_ns, stm32_core_hz(), 1);
    run_systick(now_ns, clocked_ns);

    /* Of the ticks that come while the interrupt has to wait, one stays pending. */
    uint64_t passed_ms = now_ns / NS_PER_MS - tick.counted_ms;
    tick.counted_ms += passed_ms;
    if (stm32_tick_obstacle()) {
        tick.pending |= passed_ms > 0 && tick_is_requested();
    } else {
        tick.count += (uint32_t)passed_ms + tick.pending;
        tick.pending = false;
    }
}

/* Reading the SysTick's CTRL clears its COUNTFLAG. */
int stm32_before_control(void)
{
    stm32_before_count();
    *core_words(SYST_CSR) =
        (*core_words(SYST_CSR) & ~(uint32_t)COUNTFLAG) | (systick.wrapped ? COUNTFLAG : 0);
    systick.wrapped = false;
    return 0;
}

void stm32_set_systick(uint32_t cycles)
{
    stm32_settle();
    *core_words(SYST_RVR) = cycles - 1;
    *core_words(SYST_CVR) = systick.value = 0;
    *core_words(SYST_CSR) = ENABLE | TICKINT | CLKSOURCE;
    stm32_settle();
}

static void set_control(uint32_t bit, bool set)
{
    stm32_settle();
    *core_words(SYST_CSR) = (*core_words(SYST_CSR) & ~bit) | (set ? bit : 0);
    stm32_settle();
}

void stm32_divide_systick(bool by_eight)
{
    set_control(CLKSOURCE, !by_eight);
}

void stm32_start_tick(bool on_systick, unsigned priority)
{
    stm32_settle();
    tick.started = true;
    tick.on_systick = on_systick;
    tick.priority = priority;
    if (on_systick) {
        stm32_set_priority(SYSTICK_IRQ, priority);
        stm32_set_systick(stm32_core_hz() / 1000);
    }
}

void stm32_suspend_tick(bool suspended)
{
    stm32_settle();
    tick.suspended = suspended;
    if (tick.on_systick)
        set_control(TICKINT, !suspended);
}

uint32_t stm32_tick(void)
{
    stm32_settle();
    return tick.count;
}

uint32_t stm32_poll_tick(void)
{
    stm32_settle();
    board_poll_ms();
    return stm32_tick();
}

uint64_t stm32_tick_deadline_ns(uint64_t ticks)
{
    stm32_settle();
    return stm32_tick_obstacle() ? STM32_NEVER : (tick.counted_ms + ticks) * NS_PER_MS;
}

uint64_t tick_next_wake_ns(void)
{
    return tick_is_requested() ? (tick.counted_ms + 1) * NS_PER_MS : STM32_NEVER;
}
