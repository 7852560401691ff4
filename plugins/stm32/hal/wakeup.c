/* The RTC's wake-up timer, on which battery-powered firmware sleeps between readings. */
#include "hal.h"

#if defined(HAL_RTC_MODULE_ENABLED) && defined(RTC_WAKEUPCLOCK_CK_SPRE_16BITS)
EMPTY_CALLBACK(HAL_RTC_MspInit, RTC_HandleTypeDef *)
EMPTY_CALLBACK(HAL_RTCEx_WakeUpTimerEventCallback, RTC_HandleTypeDef *)

static void wakeup_elapsed(void *context);
static void serve_wakeup(void *context);

static struct {
    struct stm32_event event;
    struct stm32_interrupt interrupt;
    uint64_t period_ns;
    RTC_HandleTypeDef *handle;
} wakeup = {{wakeup_elapsed}, {"RTC", 0, NULL, serve_wakeup}};

static void wakeup_elapsed(void *context)
{
    (void)context;
    stm32_schedule(&wakeup.event, stm32_now_ns() + wakeup.period_ns);
    stm32_raise(&wakeup.interrupt);
}

static void serve_wakeup(void *context)
{
    (void)context;
    HAL_RTCEx_WakeUpTimerEventCallback(wakeup.handle);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_RTC_Init, RTC_HandleTypeDef *handle)
{
    HAL_RTC_MspInit(handle);
    return HAL_OK;
}

/* The RTC's clock is taken to be 32,768 Hz. */
HAL_FUNCTION(HAL_StatusTypeDef, HAL_RTCEx_SetWakeUpTimer_IT, RTC_HandleTypeDef *handle,
             uint32_t count, uint32_t clock)
{
    enum { RTC_HZ = 32768 };
    uint32_t divider = clock == RTC_WAKEUPCLOCK_RTCCLK_DIV2    ? 2
                       : clock == RTC_WAKEUPCLOCK_RTCCLK_DIV4  ? 4
                       : clock == RTC_WAKEUPCLOCK_RTCCLK_DIV8  ? 8
                       : clock == RTC_WAKEUPCLOCK_RTCCLK_DIV16 ? 16
                                                               : RTC_HZ;
    uint64_t periods =
        (count & UINT16_MAX) + (clock == RTC_WAKEUPCLOCK_CK_SPRE_17BITS ? 0x10001 : 1);
    wakeup.handle = handle;
    wakeup.period_ns = stm32_periods_ns(0, periods, RTC_HZ, divider);
    stm32_schedule(&wakeup.event, stm32_now_ns() + wakeup.period_ns);
    return HAL_OK;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_RTCEx_DeactivateWakeUpTimer, void)
{
    stm32_schedule(&wakeup.event, STM32_NEVER);
    return HAL_OK;
}

HAL_FUNCTION(void, HAL_RTCEx_WakeUpTimerIRQHandler, void)
{
    stm32_serve(&wakeup.interrupt);
}
#endif
