/* FreeRTOS.h and its fellows, in place of the project's own. Its FreeRTOSConfig.h is used. */
#pragma once

#include <stdint.h>

#define RTOS_STACK_TYPE uint32_t
#include "freertos_api.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A SysTick_Handler may call these, but the kernel needs no tick. */
void xPortSysTickHandler(void);
void osSystickHandler(void);

#if __has_include("FreeRTOSConfig.h")
#include "FreeRTOSConfig.h"
#else
#define configTICK_RATE_HZ 1000
#define configMAX_PRIORITIES 56
#define configMINIMAL_STACK_SIZE 128
#endif
#ifndef configTIMER_TASK_PRIORITY
#define configTIMER_TASK_PRIORITY 2
#endif
#ifndef configASSERT
#define configASSERT(holds)
#endif

/* Makes the linker take the adapter's part of the kernel. */
__attribute__((used)) static void (*const stm32_needs_freertos)(void) = osSystickHandler;

extern const struct rtos_config rtos_config __attribute__((weak));
/* NOLINTNEXTLINE(misc-definitions-in-headers): the linker keeps one. */
const struct rtos_config rtos_config = {
    configTICK_RATE_HZ, configMAX_PRIORITIES, 1, configTIMER_TASK_PRIORITY, NULL, 0};

#ifdef __cplusplus
}
#endif
