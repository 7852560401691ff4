/* CMSIS-RTOS version 1, with the results of ST's wrapper for FreeRTOS. Times are in ms. */
#pragma once

#include <stdlib.h>

#include "stm32_freertos.h"

#define osCMSIS 0x10002
#define osWaitForever 0xFFFFFFFFU

typedef enum {
    osPriorityIdle = -3,
    osPriorityLow,
    osPriorityBelowNormal,
    osPriorityNormal,
    osPriorityAboveNormal,
    osPriorityHigh,
    osPriorityRealtime,
    osPriorityError = 0x84
} osPriority;
typedef enum {
    osOK,
    osEventSignal = 0x08,
    osEventMessage = 0x10,
    osEventMail = 0x20,
    osEventTimeout = 0x40,
    osErrorParameter = 0x80,
    osErrorResource,
    osErrorISR,
    osErrorISRRecursive,
    osErrorPriority,
    osErrorNoMemory,
    osErrorValue,
    osErrorTimeoutResource = 0xC1,
    osErrorOS = 0xFF
} osStatus;
typedef enum { osTimerOnce, osTimerPeriodic } os_timer_type;
typedef void (*os_pthread)(const void *argument);
typedef void (*os_ptimer)(const void *argument);
typedef TaskHandle_t osThreadId;
typedef TimerHandle_t osTimerId;
typedef QueueHandle_t osMutexId, osSemaphoreId, osMessageQId;
typedef StaticTask_t osStaticThreadDef_t, osStaticTimerDef_t, osStaticMutexDef_t,
    osStaticSemaphoreDef_t, osStaticMessageQDef_t;
typedef struct os_pool_cb {
    uint32_t free, item_size;
    QueueHandle_t queue; /* of mail */
} * osPoolId, *osMailQId;

typedef struct {
    const char *name;
    os_pthread pthread;
    osPriority tpriority;
    uint32_t instances, stacksize;
} osThreadDef_t;
typedef struct {
    os_ptimer ptimer;
} osTimerDef_t;
typedef struct {
    uint32_t queue_sz, item_sz;
} osMutexDef_t, osSemaphoreDef_t, osMessageQDef_t, osPoolDef_t, osMailQDef_t;
typedef struct {
    osStatus status;
    union {
        uint32_t v;
        void *p;
        int32_t signals;
    } value;
} osEvent;

#define osThreadDef(name, code, priority, instances, stack)                                        \
    const osThreadDef_t os_thread_def_##name = {#name, (os_pthread)(code), priority, instances,    \
                                                stack}
#define osThreadStaticDef(name, code, priority, instances, stack, buffer, block)                   \
    osThreadDef(name, code, priority, instances, stack)
#define osThread(name) &os_thread_def_##name
#define osTimerDef(name, code) const osTimerDef_t os_timer_def_##name = {(os_ptimer)(code)}
#define osTimerStaticDef(name, code, block) osTimerDef(name, code)
#define osTimer(name) &os_timer_def_##name
#define osMutexDef(name) const osMutexDef_t os_mutex_def_##name = {0, 0}
#define osMutexStaticDef(name, block) osMutexDef(name)
#define osMutex(name) &os_mutex_def_##name
#define osSemaphoreDef(name) const osSemaphoreDef_t os_semaphore_def_##name = {0, 0}
#define osSemaphoreStaticDef(name, block) osSemaphoreDef(name)
#define osSemaphore(name) &os_semaphore_def_##name
#define osMessageQDef(name, length, type)                                                          \
    const osMessageQDef_t os_messageQ_def_##name = {length, sizeof(type)}
#define osMessageQStaticDef(name, length, type, buffer, block) osMessageQDef(name, length, type)
#define osMessageQ(name) &os_messageQ_def_##name
#define osPoolDef(name, count, type) const osPoolDef_t os_pool_def_##name = {count, sizeof(type)}
#define osPool(name) &os_pool_def_##name
#define osMailQDef(name, count, type) const osMailQDef_t os_mailQ_def_##name = {count, sizeof(type)}
#define osMailQ(name) &os_mailQ_def_##name

static inline TickType_t os_period(uint32_t ms)
{
    return ms < portTICK_PERIOD_MS ? 1 : ms / portTICK_PERIOD_MS;
}

static inline TickType_t os_ticks(uint32_t ms)
{
    if (ms == 0 || xPortInIsrContext())
        return 0;
    return ms == osWaitForever ? portMAX_DELAY : os_period(ms);
}

static inline osStatus os_status(BaseType_t passed)
{
    return passed ? osOK : osErrorOS;
}

/* Commands that cannot fail. */
static inline osStatus os_done(void)
{
    return osOK;
}

#define osKernelStart() (vTaskStartScheduler(), os_done())
#define osKernelRunning() (xTaskGetSchedulerState() != taskSCHEDULER_NOT_STARTED)
#define osKernelSysTick xTaskGetTickCount
#define osKernelSysTickFrequency configTICK_RATE_HZ
#define osDelay(ms) (vTaskDelay(os_period(ms)), os_done())
#define osDelayUntil(previous, ms) (vTaskDelayUntil(previous, os_period(ms)), os_done())
#define osThreadGetId xTaskGetCurrentTaskHandle
#define osThreadTerminate(thread) (vTaskDelete(thread), os_done())
#define osThreadYield() (taskYIELD(), os_done())
#define osThreadSuspend(thread) (vTaskSuspend(thread), os_done())
#define osThreadResume(thread) (vTaskResume(thread), os_done())
#define osThreadSuspendAll() (vTaskSuspendAll(), os_done())
#define osThreadResumeAll() os_status(xTaskResumeAll())
#define osThreadSetPriority(thread, priority)                                                      \
    (vTaskPrioritySet(thread, (UBaseType_t)((priority)-osPriorityIdle)), os_done())
#define osThreadGetPriority(thread) ((osPriority)((int)uxTaskPriorityGet(thread) + osPriorityIdle))
#define osTimerCreate(definition, type, argument)                                                  \
    xTimerCreate("", 1, (type) == osTimerPeriodic, argument,                                       \
                 (TimerCallbackFunction_t)(definition)->ptimer)
#define osTimerStart(timer, ms) os_status(xTimerChangePeriod(timer, os_period(ms), 0))
#define osTimerStop(timer) os_status(xTimerStop(timer, 0))
#define osTimerDelete(timer) os_status(xTimerDelete(timer, 0))
#define osMutexCreate(definition) ((void)(definition), xSemaphoreCreateMutex())
#define osMutexWait osSemaphoreWait
#define osMutexRelease osSemaphoreRelease
#define osMutexDelete osSemaphoreDelete
#define osRecursiveMutexCreate osMutexCreate
#define osRecursiveMutexWait(mutex, ms) os_status(xSemaphoreTakeRecursive(mutex, os_ticks(ms)))
#define osRecursiveMutexRelease(mutex) os_status(xSemaphoreGiveRecursive(mutex))
#define osSemaphoreCreate(definition, count)                                                       \
    ((void)(definition), xSemaphoreCreateCounting(count, count))
#define osSemaphoreRelease(semaphore) os_status(xSemaphoreGive(semaphore))
#define osSemaphoreDelete(semaphore) (vSemaphoreDelete(semaphore), os_done())
#define osSemaphoreGetCount uxSemaphoreGetCount
#define osMessageWaiting uxQueueMessagesWaiting
#define osMessageAvailableSpace uxQueueSpacesAvailable
#define osMessageDelete osSemaphoreDelete
#define osMessageGet(queue, ms) os_receive(queue, ms, osEventMessage, false)
#define osMessagePeek(queue, ms) os_receive(queue, ms, osEventMessage, true)
#define osPoolCAlloc osPoolAlloc
#define osMailCreate(definition, thread) osPoolCreate(definition)
#define osMailAlloc(mail, ms) osPoolAlloc(mail)
#define osMailCAlloc osMailAlloc
#define osMailGet(mail, ms) os_receive((mail)->queue, ms, osEventMail, false)
#define osMailFree osPoolFree

static inline osThreadId osThreadCreate(const osThreadDef_t *thread, void *argument)
{
    TaskHandle_t task = NULL;
    xTaskCreate((TaskFunction_t)thread->pthread, thread->name, thread->stacksize, argument,
                (UBaseType_t)(thread->tpriority - osPriorityIdle), &task);
    return task;
}

static inline int32_t osSignalSet(osThreadId thread, int32_t signals)
{
    uint32_t before = 0;
    xTaskNotifyAndQuery(thread, (uint32_t)signals, eSetBits, &before);
    return (int32_t)before;
}

/* Any signal ends the wait; those named are cleared. */
static inline osEvent osSignalWait(int32_t signals, uint32_t ms)
{
    osEvent event = {osEventSignal, {0}};
    if (!xTaskNotifyWait(0, (uint32_t)signals, &event.value.v, os_ticks(ms)))
        event.status = ms ? osEventTimeout : osOK;
    return event;
}

static inline osStatus osSemaphoreWait(osSemaphoreId semaphore, uint32_t ms)
{
    return semaphore ? os_status(xSemaphoreTake(semaphore, os_ticks(ms))) : osErrorParameter;
}

/* A message is a word, or less of one. */
static inline osMessageQId osMessageCreate(const osMessageQDef_t *queue, osThreadId thread)
{
    (void)thread;
    return xQueueCreate(queue->queue_sz, queue->item_sz < sizeof(uint32_t)
                                             ? queue->item_sz
                                             : (uint32_t)sizeof(uint32_t));
}

static inline osStatus osMessagePut(osMessageQId queue, uint32_t message, uint32_t ms)
{
    return os_status(xQueueSend(queue, &message, os_ticks(ms ? ms : 1)));
}

static inline osEvent os_receive(QueueHandle_t queue, uint32_t ms, osStatus success, bool peeks)
{
    osEvent event = {success, {0}};
    event.value.p = NULL;
    if (!queue)
        event.status = osErrorParameter;
    else if (!rtos_receive(queue, &event.value, os_ticks(ms), NULL, peeks))
        event.status = os_ticks(ms) ? osEventTimeout : osOK;
    return event;
}

static inline osPoolId osPoolCreate(const osPoolDef_t *definition)
{
    osPoolId pool = (osPoolId)malloc(sizeof *pool);
    pool->free = definition->queue_sz;
    pool->item_size = definition->item_sz;
    pool->queue = xQueueCreate(definition->queue_sz, sizeof(void *));
    return pool;
}

static inline void *osPoolAlloc(osPoolId pool)
{
    return pool && pool->free > 0 ? (pool->free--, calloc(1, pool->item_size)) : NULL;
}

static inline osStatus osPoolFree(osPoolId pool, void *block)
{
    if (!pool || !block)
        return osErrorParameter;
    pool->free++;
    free(block);
    return osOK;
}

static inline osStatus osMailPut(osMailQId mail, void *block)
{
    return mail ? os_status(xQueueSend(mail->queue, &block, 0)) : osErrorParameter;
}
