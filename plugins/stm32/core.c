/* Time, timers and interrupts. */
#include "plugins/board/board.h"
#include "stm32_hal.h"

I2C_TypeDef stm32_instances[17];
CoreDebug_Type stm32_core_debug;

HAL_StatusTypeDef stm32_accept(const void *settings)
{
    (void)settings;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_Init(void)
{
    return HAL_OK;
}

__weak uint32_t HAL_GetTick(void)
{
    return board_poll_ms();
}

/* The HAL waits for one tick more than it is asked to, since the first is partly over. */
__weak void HAL_Delay(uint32_t ms)
{
    board_delay_ns((ms + UINT64_C(1)) * NS_PER_MS - board_clock_ns() % NS_PER_MS);
}

static uint64_t cycles_in(uint64_t ns)
{
    return ns / NS_PER_MS * (SystemCoreClock / 1000) +
           ns % NS_PER_MS * (SystemCoreClock / 1000) / NS_PER_MS;
}

/* A value that the firmware has stored counts on from the previous use, which was that store. */
DWT_Type *stm32_dwt(void)
{
    static DWT_Type dwt;
    static uint64_t cycles_then;
    uint64_t cycles = cycles_in(board_clock_ns());
    dwt.CYCCNT += (uint32_t)(cycles - cycles_then);
    cycles_then = cycles;
    return &dwt;
}

SysTick_Type *stm32_systick(void)
{
    static SysTick_Type systick;
    systick.LOAD = SystemCoreClock / 1000 - 1;
    systick.VAL = systick.LOAD - (uint32_t)cycles_in(board_clock_ns() % NS_PER_MS);
    return &systick;
}

static uint64_t tick_ps(const TIM_HandleTypeDef *timer)
{
    if (timer->Init.Period == 0)
        return 1000000;
    return (timer->Init.Prescaler + UINT64_C(1)) * 1000000000000 / SystemCoreClock;
}

const uint32_t *stm32_timer_count(TIM_HandleTypeDef *timer)
{
    /* In two parts, since 213 days of picoseconds overflow. */
    uint64_t elapsed_ns = board_clock_ns() - timer->zero_ns, period_ps = tick_ps(timer);
    uint64_t ticks = elapsed_ns / period_ps * 1000 + elapsed_ns % period_ps * 1000 / period_ps;
    timer->count =
        (uint32_t)(timer->Init.Period ? ticks % (timer->Init.Period + UINT64_C(1)) : ticks);
    return &timer->count;
}

void stm32_timer_set(TIM_HandleTypeDef *timer, uint32_t count)
{
    timer->zero_ns = board_clock_ns() - count * tick_ps(timer) / 1000;
}

void stm32_set_interrupts(int enabled)
{
    board_set_interrupts(enabled);
}

uint32_t stm32_primask(void)
{
    return !board_interrupts_enabled();
}

/* SysTick wakes the core every millisecond. */
void stm32_sleep(void)
{
    board_sleep_ns(NS_PER_MS);
}

/* With the loop that is usually around it. */
void stm32_nop(void)
{
    board_delay_ns(UINT64_C(4000000000) / SystemCoreClock);
}
