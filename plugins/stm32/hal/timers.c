/* The timers' counters and update interrupts. They follow the registers, whoever sets them. */
#include "hal.h"

#define TIMER_ROW(prefix, n) {prefix##n, n},
static struct timer {
    TIM_TypeDef *registers;
    unsigned number;
    uint64_t remainder;
    bool initialised;
    void *handle;
    struct stm32_event update;
    struct stm32_interrupt interrupt;
} timers[] = {STM32_EACH_TIMER(TIMER_ROW)};

static void serve_timer(void *context);

void stm32_reset_timers(void)
{
    for (struct timer *timer = timers; timer < timers + COUNT_OF(timers); timer++) {
        bool is_wide = (timer->number == 2 || timer->number == 5) && !family_is("f1 l0 l1");
        timer->registers->ARR = is_wide || STM32_STAND_IN_HEADERS ? UINT32_MAX : UINT16_MAX;
        timer->interrupt = (struct stm32_interrupt){"TIM", timer->number, NULL, serve_timer, timer};
    }
}

static void run_timer(struct timer *timer, uint64_t clocked_ns)
{
    TIM_TypeDef *registers = timer->registers;
    unsigned n = timer->number;
    uint32_t hz = stm32_timer_hz(n == 1 || (n >= 8 && n <= 11) || n >= 15);
    uint32_t divider = (registers->PSC & UINT16_MAX) + 1;
    uint64_t period = registers->ARR + UINT64_C(1);
    bool down = registers->CR1 & TIM_CR1_DIR, interrupts = registers->DIER & TIM_DIER_UIE;
    uint64_t count = registers->CNT % period;
    count = (down ? period - 1 - count : count) +
            stm32_count_periods(&timer->remainder, clocked_ns, hz, divider);
    if (count >= period) {
        registers->SR |= TIM_SR_UIF;
        count %= period;
        if (registers->CR1 & TIM_CR1_OPM) {
            registers->CR1 &= ~(uint32_t)TIM_CR1_CEN;
            count = 0;
        }
        if (interrupts)
            stm32_raise(&timer->interrupt);
    }
    registers->CNT = (uint32_t)(down ? period - 1 - count : count);
    uint64_t left_ns = stm32_periods_ns(timer->remainder, period - count, hz, divider);
    stm32_schedule(&timer->update, interrupts ? stm32_now_ns() + left_ns : STM32_NEVER);
}

void stm32_run_timers(uint64_t clocked_ns)
{
    for (struct timer *timer = timers; timer < timers + COUNT_OF(timers); timer++) {
        if (timer->registers->CR1 & TIM_CR1_CEN)
            run_timer(timer, clocked_ns);
        else if (timer->update.listed)
            stm32_schedule(&timer->update, STM32_NEVER);
    }
}

#ifndef HAL_TIM_MODULE_ENABLED
static void serve_timer(void *context)
{
    (void)context;
}
#else
EMPTY_CALLBACK(HAL_TIM_Base_MspInit, TIM_HandleTypeDef *)
EMPTY_CALLBACK(HAL_TIM_PeriodElapsedCallback, TIM_HandleTypeDef *)

static void serve_timer(void *context)
{
    struct timer *timer = context;
    timer->registers->SR &= ~(uint32_t)TIM_SR_UIF;
    if (timer->handle)
        HAL_TIM_PeriodElapsedCallback(timer->handle);
}

static struct timer *timer_of(TIM_HandleTypeDef *handle)
{
    stm32_settle();
    /* A driver without its set-up code gets a spare timer. */
    for (size_t i = COUNT_OF(timers); STM32_STAND_IN_HEADERS && !handle->Instance && i-- > 0;)
        if (!timers[i].handle)
            handle->Instance = timers[i].registers;
    for (struct timer *timer = timers; timer < timers + COUNT_OF(timers); timer++) {
        if (timer->registers == handle->Instance) {
            timer->handle = handle;
            return timer;
        }
    }
    host_fail("a HAL_TIM function was given a handle whose Instance is no timer");
}

static void load_timer(struct timer *timer, const TIM_HandleTypeDef *handle)
{
    timer->initialised = true;
    timer->remainder = 0;
    timer->registers->PSC = handle->Init.Prescaler;
    timer->registers->ARR = handle->Init.Period;
    timer->registers->CNT = 0;
    MODIFY_REG(timer->registers->CR1, (uint32_t)TIM_CR1_DIR,
               handle->Init.CounterMode & TIM_CR1_DIR);
    if (!stm32_clocks_are_known() && stm32_settle() && SystemCoreClock == 72000000 &&
        handle->Init.Prescaler != 71)
        REMARK_ONCE("the sources set up no clock, so timers count 72 MHz; define SystemCoreClock "
                    "to change that");
}

#if STM32_STAND_IN_HEADERS
/* A timer that the sources never initialise counts microseconds. */
TIM_TypeDef *stm32_running_timer(TIM_HandleTypeDef *handle)
{
    struct timer *timer = timer_of(handle);
    if (timer->initialised)
        return timer->registers;
    if (handle->Init.Period)
        load_timer(timer, handle);
    else
        timer->registers->PSC = SystemCoreClock / 1000000 - 1;
    timer->initialised = true;
    timer->registers->CR1 |= TIM_CR1_CEN;
    return timer->registers;
}
#endif

HAL_FUNCTION(HAL_StatusTypeDef, HAL_TIM_Base_Init, TIM_HandleTypeDef *handle)
{
    if (!handle)
        return HAL_ERROR;
    if (handle->State == HAL_TIM_STATE_RESET)
        HAL_TIM_Base_MspInit(handle);
    load_timer(timer_of(handle), handle);
    handle->State = HAL_TIM_STATE_READY;
    return HAL_OK;
}

static HAL_StatusTypeDef switch_timer(TIM_HandleTypeDef *handle, bool on, uint32_t interrupt)
{
#if STM32_STAND_IN_HEADERS
    stm32_running_timer(handle);
#endif
    TIM_TypeDef *registers = timer_of(handle)->registers;
    MODIFY_REG(registers->DIER, interrupt, on ? interrupt : 0);
    MODIFY_REG(registers->CR1, (uint32_t)TIM_CR1_CEN, on ? TIM_CR1_CEN : 0);
    stm32_settle();
    return HAL_OK;
}

#define TIMER_SWITCH(name, on, interrupt)                                                          \
    HAL_FUNCTION(HAL_StatusTypeDef, name, TIM_HandleTypeDef *handle)                               \
    {                                                                                              \
        return switch_timer(handle, on, interrupt);                                                \
    }
TIMER_SWITCH(HAL_TIM_Base_Start, true, 0)
TIMER_SWITCH(HAL_TIM_Base_Stop, false, 0)
TIMER_SWITCH(HAL_TIM_Base_Start_IT, true, TIM_DIER_UIE)
TIMER_SWITCH(HAL_TIM_Base_Stop_IT, false, TIM_DIER_UIE)

HAL_FUNCTION(void, HAL_TIM_IRQHandler, TIM_HandleTypeDef *handle)
{
    if (handle->Instance)
        stm32_serve(&timer_of(handle)->interrupt);
}
#endif
