/* CMSIS-RTOS version 2 on FreeRTOS, with the results that Arm's manual gives. */
#define STM32_ADAPTER
#include "cmsis_os2.h"

#include <stdlib.h>

#include "plugins/board/freertos/kernel.h"

#define IN_THREAD_ONLY(error)                                                                      \
    if (rtos_port_in_interrupt())                                                                  \
    return error
#define NEEDS(holds, error)                                                                        \
    if (!(holds))                                                                                  \
    return error

struct timer {
    osTimerFunc_t function;
    void *argument;
};

struct mutex {
    SemaphoreHandle_t handle;
    bool is_recursive;
};

static bool initialized;

static osStatus_t status_of_wait(BaseType_t passed, uint32_t ticks)
{
    return passed ? osOK : ticks ? osErrorTimeout : osErrorResource;
}

static bool may_wait(uint32_t ticks)
{
    return ticks == 0 || !rtos_port_in_interrupt();
}

static bool flags_are_met(uint32_t found, uint32_t flags, uint32_t options)
{
    return options & osFlagsWaitAll ? (found & flags) == flags : found & flags;
}

static void call_timer(TimerHandle_t handle)
{
    const struct timer *timer = pvTimerGetTimerID(handle);
    timer->function(timer->argument);
}

osStatus_t osKernelInitialize(void)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(!initialized, osError);
    initialized = true;
    return osOK;
}

osStatus_t osKernelStart(void)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(initialized && !rtos_current, osError);
    vTaskStartScheduler();
    return osOK;
}

osKernelState_t osKernelGetState(void)
{
    BaseType_t state = xTaskGetSchedulerState();
    if (state == taskSCHEDULER_NOT_STARTED)
        return initialized ? osKernelReady : osKernelInactive;
    return state == taskSCHEDULER_RUNNING ? osKernelRunning : osKernelLocked;
}

int32_t osKernelRestoreLock(int32_t lock)
{
    IN_THREAD_ONLY(osErrorISR);
    osKernelState_t state = osKernelGetState();
    NEEDS(state >= osKernelRunning, osError);
    if (lock && state == osKernelRunning)
        vTaskSuspendAll();
    else if (!lock && state == osKernelLocked)
        xTaskResumeAll();
    return lock;
}

int32_t osKernelLock(void)
{
    bool was_locked = osKernelGetState() == osKernelLocked;
    int32_t result = osKernelRestoreLock(1);
    return result < 0 ? result : was_locked;
}

int32_t osKernelUnlock(void)
{
    bool was_locked = osKernelGetState() == osKernelLocked;
    int32_t result = osKernelRestoreLock(0);
    return result < 0 ? result : was_locked;
}

uint32_t osKernelGetTickCount(void)
{
    return xTaskGetTickCount();
}

uint32_t osKernelGetTickFreq(void)
{
    return rtos_config.tick_hz;
}

osStatus_t osDelay(uint32_t ticks)
{
    IN_THREAD_ONLY(osErrorISR);
    if (ticks > 0)
        vTaskDelay(ticks);
    return osOK;
}

osStatus_t osDelayUntil(uint32_t tick)
{
    IN_THREAD_ONLY(osErrorISR);
    uint32_t ticks = tick - xTaskGetTickCount();
    NEEDS(ticks > 0 && ticks <= INT32_MAX, osErrorParameter);
    vTaskDelay(ticks);
    return osOK;
}

osThreadId_t osThreadNew(osThreadFunc_t code, void *argument, const osThreadAttr_t *attributes)
{
    IN_THREAD_ONLY(NULL);
    osThreadAttr_t own = attributes ? *attributes : (osThreadAttr_t){0};
    TaskHandle_t task;
    NEEDS(code && own.priority >= osPriorityNone && own.priority <= osPriorityISR &&
              !(own.attr_bits & osThreadJoinable),
          NULL);
    xTaskCreate(code, own.name, own.stack_size / 4, argument,
                (UBaseType_t)(own.priority ? own.priority : osPriorityNormal), &task);
    return task;
}

osThreadState_t osThreadGetState(osThreadId_t thread)
{
    static const osThreadState_t states[] = {[eRunning] = osThreadRunning,
                                             [eReady] = osThreadReady,
                                             [eBlocked] = osThreadBlocked,
                                             [eSuspended] = osThreadBlocked,
                                             [eDeleted] = osThreadTerminated};
    return thread ? states[eTaskGetState(thread)] : osThreadError;
}

osStatus_t osThreadSetPriority(osThreadId_t thread, osPriority_t priority)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(thread && priority >= osPriorityIdle && priority <= osPriorityISR, osErrorParameter);
    vTaskPrioritySet(thread, (UBaseType_t)priority);
    return osOK;
}

osPriority_t osThreadGetPriority(osThreadId_t thread)
{
    return thread ? (osPriority_t)uxTaskPriorityGet(thread) : osPriorityError;
}

osStatus_t osThreadYield(void)
{
    IN_THREAD_ONLY(osErrorISR);
    taskYIELD();
    return osOK;
}

osStatus_t osThreadSuspend(osThreadId_t thread)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(thread, osErrorParameter);
    vTaskSuspend(thread);
    return osOK;
}

osStatus_t osThreadResume(osThreadId_t thread)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(thread, osErrorParameter);
    vTaskResume(thread);
    return osOK;
}

osStatus_t osThreadTerminate(osThreadId_t thread)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(thread, osErrorParameter);
    NEEDS(eTaskGetState(thread) != eDeleted, osErrorResource);
    vTaskDelete(thread);
    return osOK;
}

uint32_t osThreadFlagsSet(osThreadId_t thread, uint32_t flags)
{
    uint32_t before;
    NEEDS(thread && !(flags & osFlagsError), osFlagsErrorParameter);
    xTaskNotifyAndQuery(thread, flags, eSetBits, &before);
    return before | flags;
}

uint32_t osThreadFlagsClear(uint32_t flags)
{
    IN_THREAD_ONLY(osFlagsErrorISR);
    return ulTaskNotifyValueClear(NULL, flags);
}

uint32_t osThreadFlagsGet(void)
{
    return osThreadFlagsClear(0);
}

uint32_t osThreadFlagsWait(uint32_t flags, uint32_t options, uint32_t ticks)
{
    IN_THREAD_ONLY(osFlagsErrorISR);
    NEEDS(!(flags & osFlagsError), osFlagsErrorParameter);
    rtos_enter();
    rtos_assert(rtos_current, "waited for thread flags before the scheduler was started");
    __auto_type slot = &rtos_current->notifications[0];
    for (uint64_t deadline_ns = rtos_deadline(ticks); !flags_are_met(slot->value, flags, options);)
        if (!rtos_wait(slot, deadline_ns))
            return (uint32_t)status_of_wait(false, ticks);
    return ulTaskNotifyValueClear(NULL, options & osFlagsNoClear ? 0 : flags);
}

osTimerId_t osTimerNew(osTimerFunc_t function, osTimerType_t type, void *argument,
                       const osTimerAttr_t *attributes)
{
    IN_THREAD_ONLY(NULL);
    NEEDS(function, NULL);
    struct timer *timer = rtos_allocate(sizeof *timer);
    *timer = (struct timer){function, argument};
    return xTimerCreate(attributes ? attributes->name : NULL, 1, type == osTimerPeriodic, timer,
                        call_timer);
}

osStatus_t osTimerStart(osTimerId_t timer, uint32_t ticks)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(timer && ticks > 0, osErrorParameter);
    xTimerChangePeriod(timer, ticks, 0);
    return osOK;
}

osStatus_t osTimerStop(osTimerId_t timer)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(timer, osErrorParameter);
    NEEDS(xTimerIsTimerActive(timer), osErrorResource);
    xTimerStop(timer, 0);
    return osOK;
}

uint32_t osTimerIsRunning(osTimerId_t timer)
{
    return timer && xTimerIsTimerActive(timer);
}

osStatus_t osTimerDelete(osTimerId_t timer)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(timer, osErrorParameter);
    xTimerDelete(timer, 0);
    free(pvTimerGetTimerID(timer));
    return osOK;
}

osEventFlagsId_t osEventFlagsNew(const osEventFlagsAttr_t *attributes)
{
    (void)attributes;
    IN_THREAD_ONLY(NULL);
    return xEventGroupCreate();
}

uint32_t osEventFlagsSet(osEventFlagsId_t group, uint32_t flags)
{
    NEEDS(group && flags >> 24 == 0, osFlagsErrorParameter);
    return xEventGroupSetBits(group, flags);
}

uint32_t osEventFlagsClear(osEventFlagsId_t group, uint32_t flags)
{
    NEEDS(group && flags >> 24 == 0, osFlagsErrorParameter);
    return xEventGroupClearBits(group, flags);
}

uint32_t osEventFlagsGet(osEventFlagsId_t group)
{
    return group ? xEventGroupGetBits(group) : 0;
}

uint32_t osEventFlagsWait(osEventFlagsId_t group, uint32_t flags, uint32_t options, uint32_t ticks)
{
    NEEDS(group && flags >> 24 == 0, osFlagsErrorParameter);
    IN_THREAD_ONLY(osFlagsErrorISR);
    uint32_t found = xEventGroupWaitBits(group, flags, !(options & osFlagsNoClear),
                                         (options & osFlagsWaitAll) != 0, ticks);
    return flags_are_met(found, flags, options) ? found : (uint32_t)status_of_wait(false, ticks);
}

osStatus_t osEventFlagsDelete(osEventFlagsId_t group)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(group, osErrorParameter);
    vEventGroupDelete(group);
    return osOK;
}

osMutexId_t osMutexNew(const osMutexAttr_t *attributes)
{
    IN_THREAD_ONLY(NULL);
    uint32_t bits = attributes ? attributes->attr_bits : 0;
    NEEDS(!(bits & osMutexRobust), NULL);
    struct mutex *mutex = rtos_allocate(sizeof *mutex);
    *mutex = (struct mutex){xSemaphoreCreateMutex(), bits & osMutexRecursive};
    return mutex;
}

osStatus_t osMutexAcquire(osMutexId_t id, uint32_t ticks)
{
    const struct mutex *mutex = id;
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(mutex, osErrorParameter);
    return status_of_wait(mutex->is_recursive ? xSemaphoreTakeRecursive(mutex->handle, ticks)
                                              : xSemaphoreTake(mutex->handle, ticks),
                          ticks);
}

osStatus_t osMutexRelease(osMutexId_t id)
{
    const struct mutex *mutex = id;
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(mutex, osErrorParameter);
    return status_of_wait(mutex->is_recursive ? xSemaphoreGiveRecursive(mutex->handle)
                                              : xSemaphoreGive(mutex->handle),
                          0);
}

osThreadId_t osMutexGetOwner(osMutexId_t id)
{
    return id ? xSemaphoreGetMutexHolder(((struct mutex *)id)->handle) : NULL;
}

osStatus_t osMutexDelete(osMutexId_t id)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(id, osErrorParameter);
    vSemaphoreDelete(((struct mutex *)id)->handle);
    free(id);
    return osOK;
}

osSemaphoreId_t osSemaphoreNew(uint32_t most, uint32_t count, const osSemaphoreAttr_t *attributes)
{
    (void)attributes;
    IN_THREAD_ONLY(NULL);
    return most > 0 && count <= most ? xSemaphoreCreateCounting(most, count) : NULL;
}

osStatus_t osSemaphoreAcquire(osSemaphoreId_t semaphore, uint32_t ticks)
{
    NEEDS(semaphore && may_wait(ticks), osErrorParameter);
    return status_of_wait(xSemaphoreTake(semaphore, ticks), ticks);
}

osStatus_t osSemaphoreRelease(osSemaphoreId_t semaphore)
{
    NEEDS(semaphore, osErrorParameter);
    return status_of_wait(xSemaphoreGive(semaphore), 0);
}

osMessageQueueId_t osMessageQueueNew(uint32_t length, uint32_t size,
                                     const osMessageQueueAttr_t *attributes)
{
    (void)attributes;
    IN_THREAD_ONLY(NULL);
    return length > 0 && size > 0 ? xQueueCreate(length, size) : NULL;
}

osStatus_t osMessageQueuePut(osMessageQueueId_t queue, const void *message, uint8_t priority,
                             uint32_t ticks)
{
    (void)priority;
    NEEDS(queue && message && may_wait(ticks), osErrorParameter);
    return status_of_wait(xQueueSend(queue, message, ticks), ticks);
}

osStatus_t osMessageQueueGet(osMessageQueueId_t queue, void *message, const uint8_t *priority,
                             uint32_t ticks)
{
    (void)priority;
    NEEDS(queue && message && may_wait(ticks), osErrorParameter);
    return status_of_wait(xQueueReceive(queue, message, ticks), ticks);
}

uint32_t osMessageQueueGetCount(osMessageQueueId_t queue)
{
    return queue ? uxQueueMessagesWaiting(queue) : 0;
}

uint32_t osMessageQueueGetSpace(osMessageQueueId_t queue)
{
    return queue ? uxQueueSpacesAvailable(queue) : 0;
}

uint32_t osMessageQueueGetCapacity(osMessageQueueId_t queue)
{
    return osMessageQueueGetCount(queue) + osMessageQueueGetSpace(queue);
}

osStatus_t osMessageQueueReset(osMessageQueueId_t queue)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(queue, osErrorParameter);
    xQueueReset(queue);
    return osOK;
}

osStatus_t osMessageQueueDelete(osMessageQueueId_t queue)
{
    IN_THREAD_ONLY(osErrorISR);
    NEEDS(queue, osErrorParameter);
    vQueueDelete(queue);
    return osOK;
}
