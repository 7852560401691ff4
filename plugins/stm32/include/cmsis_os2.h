/* CMSIS-RTOS version 2. */
#pragma once

#ifndef STM32_ADAPTER
#include "stm32_freertos.h"
#endif
#include "freertos_api.h"

#ifdef __cplusplus
extern "C" {
#endif

#define osWaitForever 0xFFFFFFFFU
#define osFlagsWaitAny 0U
#define osFlagsWaitAll 1U
#define osFlagsNoClear 2U
#define osFlagsError 0x80000000U
#define osFlagsErrorUnknown 0xFFFFFFFFU
#define osFlagsErrorTimeout 0xFFFFFFFEU
#define osFlagsErrorResource 0xFFFFFFFDU
#define osFlagsErrorParameter 0xFFFFFFFCU
#define osFlagsErrorISR 0xFFFFFFFAU
#define osThreadDetached 0U
#define osThreadJoinable 1U
#define osMutexRecursive 1U
#define osMutexPrioInherit 2U
#define osMutexRobust 8U

/* clang-format off */
typedef enum {
    osPriorityError = -1, osPriorityNone, osPriorityIdle,
    osPriorityLow = 8, osPriorityLow1, osPriorityLow2, osPriorityLow3,
    osPriorityLow4, osPriorityLow5, osPriorityLow6, osPriorityLow7,
    osPriorityBelowNormal = 16, osPriorityBelowNormal1, osPriorityBelowNormal2, osPriorityBelowNormal3,
    osPriorityBelowNormal4, osPriorityBelowNormal5, osPriorityBelowNormal6, osPriorityBelowNormal7,
    osPriorityNormal = 24, osPriorityNormal1, osPriorityNormal2, osPriorityNormal3,
    osPriorityNormal4, osPriorityNormal5, osPriorityNormal6, osPriorityNormal7,
    osPriorityAboveNormal = 32, osPriorityAboveNormal1, osPriorityAboveNormal2, osPriorityAboveNormal3,
    osPriorityAboveNormal4, osPriorityAboveNormal5, osPriorityAboveNormal6, osPriorityAboveNormal7,
    osPriorityHigh = 40, osPriorityHigh1, osPriorityHigh2, osPriorityHigh3,
    osPriorityHigh4, osPriorityHigh5, osPriorityHigh6, osPriorityHigh7,
    osPriorityRealtime = 48, osPriorityRealtime1, osPriorityRealtime2, osPriorityRealtime3,
    osPriorityRealtime4, osPriorityRealtime5, osPriorityRealtime6, osPriorityRealtime7,
    osPriorityISR
} osPriority_t;
/* clang-format on */
typedef enum {
    osErrorISR = -6,
    osErrorNoMemory,
    osErrorParameter,
    osErrorResource,
    osErrorTimeout,
    osError,
    osOK
} osStatus_t;
typedef enum {
    osKernelError = -1,
    osKernelInactive,
    osKernelReady,
    osKernelRunning,
    osKernelLocked,
    osKernelSuspended
} osKernelState_t;
typedef enum {
    osThreadError = -1,
    osThreadInactive,
    osThreadReady,
    osThreadRunning,
    osThreadBlocked,
    osThreadTerminated
} osThreadState_t;
typedef enum { osTimerOnce, osTimerPeriodic } osTimerType_t;
typedef void (*osThreadFunc_t)(void *argument);
typedef void (*osTimerFunc_t)(void *argument);
typedef void *osThreadId_t, *osTimerId_t, *osEventFlagsId_t, *osMutexId_t, *osSemaphoreId_t,
    *osMessageQueueId_t;

typedef struct {
    const char *name;
    uint32_t attr_bits;
    void *cb_mem;
    uint32_t cb_size;
    void *stack_mem;
    uint32_t stack_size;
    osPriority_t priority;
    uint32_t tz_module, reserved;
} osThreadAttr_t;
typedef struct {
    const char *name;
    uint32_t attr_bits;
    void *cb_mem;
    uint32_t cb_size;
    void *mq_mem;
    uint32_t mq_size;
} osTimerAttr_t, osEventFlagsAttr_t, osMutexAttr_t, osSemaphoreAttr_t, osMessageQueueAttr_t;

osStatus_t osKernelInitialize(void);
osStatus_t osKernelStart(void);
osKernelState_t osKernelGetState(void);
int32_t osKernelRestoreLock(int32_t lock);
int32_t osKernelLock(void);
int32_t osKernelUnlock(void);
uint32_t osKernelGetTickCount(void);
uint32_t osKernelGetTickFreq(void);
osStatus_t osDelay(uint32_t ticks);
osStatus_t osDelayUntil(uint32_t tick);
osThreadId_t osThreadNew(osThreadFunc_t code, void *argument, const osThreadAttr_t *attributes);
osThreadState_t osThreadGetState(osThreadId_t thread);
osStatus_t osThreadSetPriority(osThreadId_t thread, osPriority_t priority);
osPriority_t osThreadGetPriority(osThreadId_t thread);
osStatus_t osThreadYield(void);
osStatus_t osThreadSuspend(osThreadId_t thread);
osStatus_t osThreadResume(osThreadId_t thread);
osStatus_t osThreadTerminate(osThreadId_t thread);
uint32_t osThreadFlagsSet(osThreadId_t thread, uint32_t flags);
uint32_t osThreadFlagsClear(uint32_t flags);
uint32_t osThreadFlagsGet(void);
uint32_t osThreadFlagsWait(uint32_t flags, uint32_t options, uint32_t ticks);
osTimerId_t osTimerNew(osTimerFunc_t function, osTimerType_t type, void *argument,
                       const osTimerAttr_t *attributes);
osStatus_t osTimerStart(osTimerId_t timer, uint32_t ticks);
osStatus_t osTimerStop(osTimerId_t timer);
uint32_t osTimerIsRunning(osTimerId_t timer);
osStatus_t osTimerDelete(osTimerId_t timer);
osEventFlagsId_t osEventFlagsNew(const osEventFlagsAttr_t *attributes);
uint32_t osEventFlagsSet(osEventFlagsId_t group, uint32_t flags);
uint32_t osEventFlagsClear(osEventFlagsId_t group, uint32_t flags);
uint32_t osEventFlagsGet(osEventFlagsId_t group);
uint32_t osEventFlagsWait(osEventFlagsId_t group, uint32_t flags, uint32_t options, uint32_t ticks);
osStatus_t osEventFlagsDelete(osEventFlagsId_t group);
osMutexId_t osMutexNew(const osMutexAttr_t *attributes);
osStatus_t osMutexAcquire(osMutexId_t id, uint32_t ticks);
osStatus_t osMutexRelease(osMutexId_t id);
osThreadId_t osMutexGetOwner(osMutexId_t id);
osStatus_t osMutexDelete(osMutexId_t id);
osSemaphoreId_t osSemaphoreNew(uint32_t most, uint32_t count, const osSemaphoreAttr_t *attributes);
osStatus_t osSemaphoreAcquire(osSemaphoreId_t semaphore, uint32_t ticks);
osStatus_t osSemaphoreRelease(osSemaphoreId_t semaphore);
osMessageQueueId_t osMessageQueueNew(uint32_t length, uint32_t size,
                                     const osMessageQueueAttr_t *attributes);
osStatus_t osMessageQueuePut(osMessageQueueId_t queue, const void *message, uint8_t priority,
                             uint32_t ticks);
osStatus_t osMessageQueueGet(osMessageQueueId_t queue, void *message, const uint8_t *priority,
                             uint32_t ticks);
uint32_t osMessageQueueGetCount(osMessageQueueId_t queue);
uint32_t osMessageQueueGetSpace(osMessageQueueId_t queue);
uint32_t osMessageQueueGetCapacity(osMessageQueueId_t queue);
osStatus_t osMessageQueueReset(osMessageQueueId_t queue);
osStatus_t osMessageQueueDelete(osMessageQueueId_t queue);

#define osKernelGetSysTimerCount osKernelGetTickCount
#define osKernelGetSysTimerFreq osKernelGetTickFreq
#define osThreadGetId() ((osThreadId_t)xTaskGetCurrentTaskHandle())
#define osThreadGetName(thread) pcTaskGetName((TaskHandle_t)(thread))
#define osThreadGetStackSpace(thread) (4 * uxTaskGetStackHighWaterMark((TaskHandle_t)(thread)))
#define osThreadExit() vTaskDelete(NULL)
#define osSemaphoreGetCount osMessageQueueGetCount
#define osSemaphoreDelete osMessageQueueDelete

#ifdef __cplusplus
}
#endif
