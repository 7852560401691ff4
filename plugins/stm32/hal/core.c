/* Start-up, the tick, the NVIC and the low-power modes. */
#include "hal.h"

#ifndef STM32_TIMER_TIMEBASE
#define STM32_TIMER_TIMEBASE 0
#endif

WEAK volatile uint32_t uwTick;
WEAK uint32_t uwTickPrio = TICK_INT_PRIORITY;

#if STM32_STAND_IN_HEADERS
/* What a project usually defines. */
WEAK I2C_HandleTypeDef hi2c1 = {I2C1}, hi2c2 = {I2C2}, hi2c3 = {I2C3}, hi2c4 = {I2C4};
WEAK UART_HandleTypeDef huart1 = {USART1}, huart2 = {USART2}, huart3 = {USART3},
                        hlpuart1 = {LPUART1};
WEAK TIM_HandleTypeDef htim1 = {TIM1}, htim2 = {TIM2}, htim3 = {TIM3}, htim4 = {TIM4};
#elif STM32_TIMER_TIMEBASE && defined HAL_TIM_MODULE_ENABLED
/* The time base's file, which is not compiled, defines one of these for the project's handler. */
WEAK TIM_HandleTypeDef htim1, htim2, htim3, htim4, htim5, htim6, htim7, htim8, htim9, htim10,
    htim11, htim12, htim13, htim14, htim15, htim16, htim17, htim20, htim21, htim22, htim23, htim24;
#endif

HAL_FUNCTION(void, Error_Handler, void)
{
    host_fail("the firmware called Error_Handler()");
}

static unsigned nvic_priority(uint32_t priority)
{
    return priority << (8 - __NVIC_PRIO_BITS) & 0xFF;
}

void stm32_reset_peripherals(void)
{
    stm32_reset_clocks();
    stm32_reset_ports();
    stm32_reset_timers();
    stm32_run_uarts();
    if (STM32_STAND_IN_HEADERS) {
        stm32_assume_interrupts();
        stm32_start_tick(true, nvic_priority(TICK_INT_PRIORITY));
    }
}

void stm32_run_peripherals(uint64_t clocked_ns)
{
    stm32_run_timers(clocked_ns);
    stm32_run_uarts();
    stm32_follow_core_clock();
}

int stm32_before_status(void)
{
    enum { PAUSE_NS = 2000000, PATIENCE_NS = 2000000000 };
    static uint64_t first_ns, last_ns;
    stm32_poll();
    if (!stm32_settle())
        return 0;
    uint64_t now_ns = stm32_now_ns();
    first_ns = now_ns - last_ns > PAUSE_NS ? now_ns : first_ns;
    last_ns = now_ns;
    if (now_ns - first_ns > PATIENCE_NS)
        REMARK_ONCE("the firmware has polled a status register for 2 s; most peripherals are "
                    "plain memory here, and their flags never change");
#ifdef HAL_I2C_MODULE_ENABLED
    stm32_show_i2c_flags();
#endif
    return 0;
}

WEAK void HAL_MspInit(void)
{
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_InitTick, uint32_t priority)
{
    uwTickPrio = priority;
    stm32_start_tick(!STM32_TIMER_TIMEBASE, nvic_priority(priority));
    return HAL_OK;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_Init, void)
{
    bqsim_HAL_InitTick(TICK_INT_PRIORITY);
    HAL_MspInit();
    return HAL_OK;
}

/* The tick follows from the time, so that a long delay costs no more than a short one. */
HAL_FUNCTION(void, HAL_IncTick, void)
{
    uwTick = stm32_tick();
}

HAL_FUNCTION(uint32_t, HAL_GetTick, void)
{
    return uwTick = stm32_poll_tick();
}

static void wait_for_ticks(const char *caller, uint64_t ticks)
{
    if (!stm32_settle())
        return;
    if (stm32_tick_obstacle())
        host_fail("%s() never returns, because %s", caller, stm32_tick_obstacle());
    /* Handlers that hold up the tick lengthen the wait. */
    for (uint32_t before = stm32_tick(); ticks > 0; before = uwTick) {
        stm32_wait_until(stm32_tick_deadline_ns(ticks < INT32_MAX ? ticks : INT32_MAX));
        uwTick = stm32_tick();
        ticks -= uwTick - before < ticks ? uwTick - before : ticks;
    }
}

/* The HAL waits for one tick more than it is asked to, since the first is partly over. */
HAL_FUNCTION(void, HAL_Delay, uint32_t ms)
{
    wait_for_ticks("HAL_Delay", ms + UINT64_C(1));
}

/* This one polls the SysTick, and needs no interrupt. */
HAL_FUNCTION(void, LL_mDelay, uint32_t ms)
{
    stm32_wait_until((stm32_now_ns() / 1000000 + ms + 1) * 1000000);
}

HAL_FUNCTION(void, HAL_SuspendTick, void)
{
    stm32_suspend_tick(true);
}

HAL_FUNCTION(void, HAL_ResumeTick, void)
{
    stm32_suspend_tick(false);
}

HAL_FUNCTION(uint32_t, HAL_GetTickFreq, void)
{
    return 1;
}

HAL_FUNCTION(uint32_t, HAL_SYSTICK_Config, uint32_t cycles)
{
    if (cycles - 1 > 0xFFFFFF)
        return 1;
    stm32_set_systick(cycles);
    return 0;
}

HAL_FUNCTION(void, HAL_SYSTICK_CLKSourceConfig, uint32_t source)
{
    stm32_divide_systick(source != SysTick_CTRL_CLKSOURCE_Msk);
}

WEAK void HAL_SYSTICK_Callback(void)
{
}

HAL_FUNCTION(void, HAL_SYSTICK_IRQHandler, void)
{
    HAL_SYSTICK_Callback();
}

/* Only the pre-emption priority counts, and the grouping does not change its order. */
HAL_FUNCTION(void, HAL_NVIC_SetPriorityGrouping, uint32_t grouping)
{
    (void)grouping;
}

HAL_FUNCTION(void, HAL_NVIC_SetPriority, int number, uint32_t priority)
{
    stm32_set_priority(number, nvic_priority(priority));
}

HAL_FUNCTION(void, HAL_NVIC_EnableIRQ, int number)
{
    stm32_enable_irq(number, true);
}

HAL_FUNCTION(void, HAL_NVIC_DisableIRQ, int number)
{
    stm32_enable_irq(number, false);
}

HAL_FUNCTION(void, HAL_NVIC_ClearPendingIRQ, int number)
{
    stm32_clear_pending(number);
}

HAL_FUNCTION(void, HAL_NVIC_SystemReset, void)
{
    host_fail("the firmware reset the processor, which bqsim cannot start again");
}

HAL_FUNCTION(void, HAL_PWR_EnterSLEEPMode, void)
{
    stm32_sleep(false);
}

#define STOP_MODE(name)                                                                            \
    HAL_FUNCTION(void, name, void)                                                                 \
    {                                                                                              \
        stm32_sleep(true);                                                                         \
    }
STOP_MODE(HAL_PWR_EnterSTOPMode)
STOP_MODE(HAL_PWREx_EnterSTOP0Mode)
STOP_MODE(HAL_PWREx_EnterSTOP1Mode)
STOP_MODE(HAL_PWREx_EnterSTOP2Mode)

/* A board leaves these modes only through a reset. */
#define POWER_OFF(name)                                                                            \
    HAL_FUNCTION(void, name, void)                                                                 \
    {                                                                                              \
        host_remark("bqsim: after " #name "(), the processor stays off until the run ends");       \
        for (;;)                                                                                   \
            host_delay_ms(HAL_MAX_DELAY);                                                          \
    }
POWER_OFF(HAL_PWR_EnterSTANDBYMode)
POWER_OFF(HAL_PWREx_EnterSHUTDOWNMode)

/* Firmware waits for the state READY, which is 1, and divides by a reading of VREFINT. */
#define ALWAYS(name, result)                                                                       \
    HAL_FUNCTION(uint32_t, name, void)                                                             \
    {                                                                                              \
        stm32_ignore(#name);                                                                       \
        return result;                                                                             \
    }
ALWAYS(HAL_SPI_GetState, 1)
ALWAYS(HAL_DMA_GetState, 1)
ALWAYS(HAL_ADC_GetState, 1)
ALWAYS(HAL_ADC_GetValue, 2048)

/* CubeMX's virtual serial port is the host's log. */
HAL_FUNCTION(uint8_t, CDC_Transmit_FS, const uint8_t *bytes, uint16_t count)
{
    stm32_print(bytes, count);
    return 0;
}

HAL_FUNCTION(uint8_t, CDC_Transmit_HS, const uint8_t *bytes, uint16_t count)
{
    return bqsim_CDC_Transmit_FS(bytes, count);
}
