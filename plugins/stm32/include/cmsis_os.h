/* CMSIS-RTOS. CubeMX gives version 2 its 56 priorities, and version 1 fewer. */
#pragma once

#include "stm32_freertos.h"

#if configMAX_PRIORITIES >= 56
#include "cmsis_os2.h"
#define osCMSIS 0x20001U
typedef osStatus_t osStatus;
typedef osPriority_t osPriority;
typedef osThreadId_t osThreadId;
typedef osTimerId_t osTimerId;
typedef osMutexId_t osMutexId;
typedef osSemaphoreId_t osSemaphoreId;
typedef osMessageQueueId_t osMessageQId;
#else
#include "stm32_cmsis_os1.h"
#endif
