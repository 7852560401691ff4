/*
 * FreeRTOS's API. Each adapter has a header that sets configTICK_RATE_HZ and configMAX_PRIORITIES,
 * and then includes this.
 */
#ifndef FREERTOS_API_H /* each adapter has a copy */
#define FREERTOS_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct rtos_config {
    uint32_t tick_hz;
    unsigned priorities, cores, timer_priority;
    /* The task that the program already is, its priority being 1; or NULL if it starts the kernel.
     */
    const char *first_task;
    int first_core;
};

typedef int BaseType_t;
typedef unsigned UBaseType_t;
typedef uint32_t TickType_t, EventBits_t;
#ifdef RTOS_STACK_TYPE
typedef RTOS_STACK_TYPE StackType_t;
#else
typedef uint8_t StackType_t;
#endif
typedef struct tskTaskControlBlock *TaskHandle_t;
typedef struct QueueDefinition *QueueHandle_t, *SemaphoreHandle_t;
typedef struct EventGroupDef_t *EventGroupHandle_t;
typedef struct tmrTimerControl *TimerHandle_t;
typedef void (*TaskFunction_t)(void *);
typedef void (*TimerCallbackFunction_t)(TimerHandle_t);
typedef void (*PendedFunction_t)(void *, uint32_t);
/* Memory that the program offers is not used. */
typedef struct {
    void *unused[10];
} StaticTask_t, StaticQueue_t, StaticSemaphore_t, StaticEventGroup_t, StaticTimer_t;
typedef enum { eRunning, eReady, eBlocked, eSuspended, eDeleted, eInvalid } eTaskState;
typedef enum {
    eNoAction,
    eSetBits,
    eIncrement,
    eSetValueWithOverwrite,
    eSetValueWithoutOverwrite
} eNotifyAction;

#define INC_FREERTOS_H
#define tskKERNEL_VERSION_NUMBER "V10.5.1"
#define tskKERNEL_VERSION_MAJOR 10
#define tskKERNEL_VERSION_MINOR 5
#define pdFALSE 0
#define pdTRUE 1
#define pdFAIL 0
#define pdPASS 1
#define errQUEUE_EMPTY 0
#define errQUEUE_FULL 0
#define errCOULD_NOT_ALLOCATE_REQUIRED_MEMORY (-1)
#define portMAX_DELAY ((TickType_t)0xFFFFFFFF)
#define portTICK_PERIOD_MS ((TickType_t)1000 / configTICK_RATE_HZ)
#define pdMS_TO_TICKS(ms) ((TickType_t)((TickType_t)(ms) * (TickType_t)configTICK_RATE_HZ / 1000U))
#define pdTICKS_TO_MS(ticks) ((TickType_t)((uint64_t)(ticks)*1000U / configTICK_RATE_HZ))
#define portBASE_TYPE int
#define portCHAR char
#define portSHORT short
#define portLONG int32_t
#define portSTACK_TYPE StackType_t
#define portPRIVILEGE_BIT 0
#define tskIDLE_PRIORITY 0U
#define tskNO_AFFINITY 0x7FFFFFFF
#define taskSCHEDULER_SUSPENDED 0
#define taskSCHEDULER_NOT_STARTED 1
#define taskSCHEDULER_RUNNING 2

/* The names before version 8. */
#define portTICK_RATE_MS portTICK_PERIOD_MS
#define portTickType TickType_t
#define xTaskHandle TaskHandle_t
#define xQueueHandle QueueHandle_t
#define xSemaphoreHandle SemaphoreHandle_t
#define xTimerHandle TimerHandle_t
#define pdTASK_CODE TaskFunction_t

/* Tasks. */
BaseType_t xTaskCreatePinnedToCore(TaskFunction_t code, const char *name, uint32_t stack,
                                   void *argument, UBaseType_t priority, TaskHandle_t *created,
                                   BaseType_t core);
BaseType_t xTaskCreate(TaskFunction_t code, const char *name, uint32_t stack, void *argument,
                       UBaseType_t priority, TaskHandle_t *created);
TaskHandle_t xTaskCreateStaticPinnedToCore(TaskFunction_t code, const char *name, uint32_t stack,
                                           void *argument, UBaseType_t priority, void *memory,
                                           StaticTask_t *block, BaseType_t core);
#define xTaskCreateStatic(...) xTaskCreateStaticPinnedToCore(__VA_ARGS__, tskNO_AFFINITY)
void vTaskStartScheduler(void);
void vTaskDelete(TaskHandle_t task);
void vTaskDelay(TickType_t ticks);
BaseType_t xTaskDelayUntil(TickType_t *previous, TickType_t ticks);
#define vTaskDelayUntil(previous, ticks) ((void)xTaskDelayUntil(previous, ticks))
BaseType_t xTaskAbortDelay(TaskHandle_t task);
typedef struct {
    TickType_t start;
} TimeOut_t;
void vTaskSetTimeOutState(TimeOut_t *state);
BaseType_t xTaskCheckForTimeOut(TimeOut_t *state, TickType_t *left);
void vTaskSuspend(TaskHandle_t task);
void vTaskResume(TaskHandle_t task);
BaseType_t xTaskResumeFromISR(TaskHandle_t task);
void vTaskSuspendAll(void);
BaseType_t xTaskResumeAll(void);
void vTaskPrioritySet(TaskHandle_t task, UBaseType_t priority);
UBaseType_t uxTaskPriorityGet(TaskHandle_t task);
eTaskState eTaskGetState(TaskHandle_t task);
TickType_t xTaskGetTickCount(void);
#define xTaskGetTickCountFromISR xTaskGetTickCount
TaskHandle_t xTaskGetCurrentTaskHandle(void);
TaskHandle_t xTaskGetHandle(const char *name);
char *pcTaskGetName(TaskHandle_t task);
#define pcTaskGetTaskName pcTaskGetName
UBaseType_t uxTaskGetNumberOfTasks(void);
UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t task);
BaseType_t xTaskGetSchedulerState(void);
BaseType_t xPortGetCoreID(void);
BaseType_t xPortInIsrContext(void);
#define xPortIsInsideInterrupt xPortInIsrContext
void *pvPortMalloc(size_t size);
void vPortFree(void *memory);
size_t xPortGetFreeHeapSize(void);
#define xPortGetMinimumEverFreeHeapSize xPortGetFreeHeapSize

void vPortYield(void);
void vPortEnterCritical(void);
void vPortExitCritical(void);
void rtos_yield_from_interrupt(BaseType_t wanted);
/* An ESP32's take a spinlock, which one processor does not need. */
typedef struct {
    uint32_t owner, count;
} portMUX_TYPE;
#define portMUX_INITIALIZER_UNLOCKED                                                               \
    {                                                                                              \
        0, 0                                                                                       \
    }
#define portMUX_INITIALIZE(lock) ((void)(lock))
#define portENTER_CRITICAL(...) vPortEnterCritical()
#define portEXIT_CRITICAL(...) vPortExitCritical()
#define portENTER_CRITICAL_ISR portENTER_CRITICAL
#define portEXIT_CRITICAL_ISR portEXIT_CRITICAL
#define portENTER_CRITICAL_SAFE portENTER_CRITICAL
#define portEXIT_CRITICAL_SAFE portEXIT_CRITICAL
#define taskENTER_CRITICAL portENTER_CRITICAL
#define taskEXIT_CRITICAL portEXIT_CRITICAL
#define taskENTER_CRITICAL_ISR portENTER_CRITICAL
#define taskEXIT_CRITICAL_ISR portEXIT_CRITICAL
#define taskENTER_CRITICAL_FROM_ISR() (vPortEnterCritical(), 0U)
#define taskEXIT_CRITICAL_FROM_ISR(saved) ((void)(saved), vPortExitCritical())
void rtos_port_mask(bool masked);
#define portDISABLE_INTERRUPTS() rtos_port_mask(true)
#define portENABLE_INTERRUPTS() rtos_port_mask(false)
#define taskDISABLE_INTERRUPTS portDISABLE_INTERRUPTS
#define taskENABLE_INTERRUPTS portENABLE_INTERRUPTS
#define portYIELD vPortYield
#define taskYIELD vPortYield
#define RTOS_LAST_OF(first, second, ...) second
#define portYIELD_FROM_ISR(...) rtos_yield_from_interrupt(RTOS_LAST_OF(0, ##__VA_ARGS__, 1, 0));
#define portEND_SWITCHING_ISR portYIELD_FROM_ISR

/* Notifications. `woken` is for the calls from an interrupt. */
BaseType_t rtos_notify(TaskHandle_t task, UBaseType_t index, uint32_t value, eNotifyAction action,
                       uint32_t *previous, BaseType_t *woken);
BaseType_t xTaskNotifyWaitIndexed(UBaseType_t index, uint32_t clear_on_entry,
                                  uint32_t clear_on_exit, uint32_t *value, TickType_t ticks);
uint32_t ulTaskNotifyTakeIndexed(UBaseType_t index, BaseType_t clear, TickType_t ticks);
BaseType_t xTaskNotifyStateClearIndexed(TaskHandle_t task, UBaseType_t index);
uint32_t ulTaskNotifyValueClearIndexed(TaskHandle_t task, UBaseType_t index, uint32_t bits);
#define xTaskNotifyIndexed(...) rtos_notify(__VA_ARGS__, NULL, NULL)
#define xTaskNotifyIndexedFromISR(task, index, value, action, woken)                               \
    rtos_notify(task, index, value, action, NULL, woken)
#define xTaskNotifyGiveIndexed(task, index) xTaskNotifyIndexed(task, index, 0, eIncrement)
#define vTaskNotifyGiveIndexedFromISR(task, index, woken)                                          \
    ((void)rtos_notify(task, index, 0, eIncrement, NULL, woken))
#define xTaskNotify(task, ...) xTaskNotifyIndexed(task, 0, __VA_ARGS__)
#define xTaskNotifyFromISR(task, ...) xTaskNotifyIndexedFromISR(task, 0, __VA_ARGS__)
#define xTaskNotifyAndQuery(task, ...) rtos_notify(task, 0, __VA_ARGS__, NULL)
#define xTaskNotifyAndQueryFromISR(task, ...) rtos_notify(task, 0, __VA_ARGS__)
#define xTaskNotifyGive(task) xTaskNotifyGiveIndexed(task, 0)
#define vTaskNotifyGiveFromISR(task, woken) vTaskNotifyGiveIndexedFromISR(task, 0, woken)
#define xTaskNotifyWait(...) xTaskNotifyWaitIndexed(0, __VA_ARGS__)
#define ulTaskNotifyTake(...) ulTaskNotifyTakeIndexed(0, __VA_ARGS__)
#define xTaskNotifyStateClear(task) xTaskNotifyStateClearIndexed(task, 0)
#define ulTaskNotifyValueClear(task, bits) ulTaskNotifyValueClearIndexed(task, 0, bits)

/* Queues and semaphores. */
enum rtos_place { RTOS_TO_BACK, RTOS_TO_FRONT, RTOS_OVERWRITE };
QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t item_size);
BaseType_t rtos_send(QueueHandle_t queue, const void *item, TickType_t ticks, BaseType_t *woken,
                     enum rtos_place place);
BaseType_t rtos_receive(QueueHandle_t queue, void *item, TickType_t ticks, BaseType_t *woken,
                        bool peeks);
BaseType_t xQueueReset(QueueHandle_t queue);
void vQueueDelete(QueueHandle_t queue);
UBaseType_t uxQueueMessagesWaiting(QueueHandle_t queue);
UBaseType_t uxQueueSpacesAvailable(QueueHandle_t queue);
#define xQueueCreateStatic(length, size, storage, block) xQueueCreate(length, size)
#define xQueueSend(...) rtos_send(__VA_ARGS__, NULL, RTOS_TO_BACK)
#define xQueueSendToBack xQueueSend
#define xQueueSendToFront(...) rtos_send(__VA_ARGS__, NULL, RTOS_TO_FRONT)
#define xQueueOverwrite(...) rtos_send(__VA_ARGS__, 0, NULL, RTOS_OVERWRITE)
#define xQueueSendFromISR(queue, item, woken) rtos_send(queue, item, 0, woken, RTOS_TO_BACK)
#define xQueueSendToBackFromISR xQueueSendFromISR
#define xQueueSendToFrontFromISR(queue, item, woken) rtos_send(queue, item, 0, woken, RTOS_TO_FRONT)
#define xQueueOverwriteFromISR(queue, item, woken) rtos_send(queue, item, 0, woken, RTOS_OVERWRITE)
#define xQueueReceive(...) rtos_receive(__VA_ARGS__, NULL, false)
#define xQueuePeek(...) rtos_receive(__VA_ARGS__, NULL, true)
#define xQueueReceiveFromISR(queue, item, woken) rtos_receive(queue, item, 0, woken, false)
#define xQueuePeekFromISR(queue, item) rtos_receive(queue, item, 0, NULL, true)
#define uxQueueMessagesWaitingFromISR uxQueueMessagesWaiting
#define xQueueIsQueueEmptyFromISR(queue) (uxQueueMessagesWaiting(queue) == 0)
#define xQueueIsQueueFullFromISR(queue) (uxQueueSpacesAvailable(queue) == 0)
#define vQueueAddToRegistry(queue, name) ((void)0)

SemaphoreHandle_t xSemaphoreCreateCounting(UBaseType_t most, UBaseType_t count);
SemaphoreHandle_t xSemaphoreCreateMutex(void);
BaseType_t xSemaphoreTakeRecursive(SemaphoreHandle_t mutex, TickType_t ticks);
BaseType_t xSemaphoreGiveRecursive(SemaphoreHandle_t mutex);
TaskHandle_t xSemaphoreGetMutexHolder(SemaphoreHandle_t mutex);
#define xSemaphoreCreateBinary() xSemaphoreCreateCounting(1, 0)
#define vSemaphoreCreateBinary(semaphore) ((semaphore) = xSemaphoreCreateCounting(1, 1))
#define xSemaphoreCreateRecursiveMutex xSemaphoreCreateMutex
#define xSemaphoreCreateBinaryStatic(block) xSemaphoreCreateBinary()
#define xSemaphoreCreateCountingStatic(most, count, block) xSemaphoreCreateCounting(most, count)
#define xSemaphoreCreateMutexStatic(block) xSemaphoreCreateMutex()
#define xSemaphoreCreateRecursiveMutexStatic(block) xSemaphoreCreateMutex()
#define xSemaphoreTake(semaphore, ticks) xQueueReceive(semaphore, NULL, ticks)
#define xSemaphoreGive(semaphore) xQueueSend(semaphore, NULL, 0)
#define xSemaphoreTakeFromISR(semaphore, woken) xQueueReceiveFromISR(semaphore, NULL, woken)
#define xSemaphoreGiveFromISR(semaphore, woken) xQueueSendFromISR(semaphore, NULL, woken)
#define uxSemaphoreGetCount uxQueueMessagesWaiting
#define vSemaphoreDelete vQueueDelete

/* Stream and message buffers. */
typedef struct StreamBufferDef_t *StreamBufferHandle_t, *MessageBufferHandle_t;
typedef StaticQueue_t StaticStreamBuffer_t, StaticMessageBuffer_t;
StreamBufferHandle_t rtos_stream_create(size_t size, size_t trigger, bool has_messages);
size_t rtos_stream_send(StreamBufferHandle_t stream, const void *bytes, size_t count,
                        TickType_t ticks, BaseType_t *woken);
size_t rtos_stream_receive(StreamBufferHandle_t stream, void *bytes, size_t most, TickType_t ticks,
                           BaseType_t *woken);
size_t xStreamBufferBytesAvailable(StreamBufferHandle_t stream);
size_t xStreamBufferSpacesAvailable(StreamBufferHandle_t stream);
BaseType_t xStreamBufferReset(StreamBufferHandle_t stream);
void vStreamBufferDelete(StreamBufferHandle_t stream);
#define xStreamBufferCreate(size, trigger) rtos_stream_create(size, trigger, false)
#define xStreamBufferCreateStatic(size, trigger, storage, block) xStreamBufferCreate(size, trigger)
#define xStreamBufferSend(...) rtos_stream_send(__VA_ARGS__, NULL)
#define xStreamBufferSendFromISR(stream, bytes, count, woken)                                      \
    rtos_stream_send(stream, bytes, count, 0, woken)
#define xStreamBufferReceive(...) rtos_stream_receive(__VA_ARGS__, NULL)
#define xStreamBufferReceiveFromISR(stream, bytes, most, woken)                                    \
    rtos_stream_receive(stream, bytes, most, 0, woken)
#define xStreamBufferIsEmpty(stream) (xStreamBufferBytesAvailable(stream) == 0)
#define xStreamBufferIsFull(stream) (xStreamBufferSpacesAvailable(stream) == 0)
#define xMessageBufferCreate(size) rtos_stream_create(size, 0, true)
#define xMessageBufferCreateStatic(size, storage, block) xMessageBufferCreate(size)
#define xMessageBufferSend xStreamBufferSend
#define xMessageBufferSendFromISR xStreamBufferSendFromISR
#define xMessageBufferReceive xStreamBufferReceive
#define xMessageBufferReceiveFromISR xStreamBufferReceiveFromISR
#define xMessageBufferIsEmpty xStreamBufferIsEmpty
#define xMessageBufferSpacesAvailable xStreamBufferSpacesAvailable
#define xMessageBufferReset xStreamBufferReset
#define vMessageBufferDelete vStreamBufferDelete

/* Event groups. */
EventGroupHandle_t xEventGroupCreate(void);
void vEventGroupDelete(EventGroupHandle_t group);
EventBits_t xEventGroupSetBits(EventGroupHandle_t group, EventBits_t bits);
BaseType_t xEventGroupSetBitsFromISR(EventGroupHandle_t group, EventBits_t bits, BaseType_t *woken);
EventBits_t xEventGroupClearBits(EventGroupHandle_t group, EventBits_t bits);
EventBits_t xEventGroupWaitBits(EventGroupHandle_t group, EventBits_t bits, BaseType_t clear,
                                BaseType_t all, TickType_t ticks);
EventBits_t xEventGroupSync(EventGroupHandle_t group, EventBits_t set, EventBits_t wanted,
                            TickType_t ticks);
#define xEventGroupCreateStatic(block) xEventGroupCreate()
#define xEventGroupGetBits(group) xEventGroupClearBits(group, 0)
#define xEventGroupGetBitsFromISR xEventGroupGetBits
#define xEventGroupClearBitsFromISR(group, bits) (xEventGroupClearBits(group, bits), pdPASS)

/* Timers. Their commands are never refused, so `ticks` is not used. */
TimerHandle_t xTimerCreate(const char *name, TickType_t period, UBaseType_t reloads, void *id,
                           TimerCallbackFunction_t callback);
BaseType_t xTimerStart(TimerHandle_t timer, TickType_t ticks);
BaseType_t xTimerStop(TimerHandle_t timer, TickType_t ticks);
BaseType_t xTimerChangePeriod(TimerHandle_t timer, TickType_t period, TickType_t ticks);
BaseType_t xTimerDelete(TimerHandle_t timer, TickType_t ticks);
BaseType_t xTimerIsTimerActive(TimerHandle_t timer);
TickType_t xTimerGetPeriod(TimerHandle_t timer);
TickType_t xTimerGetExpiryTime(TimerHandle_t timer);
void vTimerSetReloadMode(TimerHandle_t timer, UBaseType_t reloads);
void *pvTimerGetTimerID(TimerHandle_t timer);
void vTimerSetTimerID(TimerHandle_t timer, void *id);
const char *pcTimerGetName(TimerHandle_t timer);
BaseType_t xTimerPendFunctionCall(PendedFunction_t function, void *first, uint32_t second,
                                  TickType_t ticks);
#define xTimerCreateStatic(name, period, reloads, id, callback, block)                             \
    xTimerCreate(name, period, reloads, id, callback)
#define xTimerReset xTimerStart
#define xTimerStartFromISR(timer, woken) xTimerStart(timer, 0)
#define xTimerResetFromISR xTimerStartFromISR
#define xTimerStopFromISR(timer, woken) xTimerStop(timer, 0)
#define xTimerChangePeriodFromISR(timer, period, woken) xTimerChangePeriod(timer, period, 0)
#define xTimerPendFunctionCallFromISR(function, first, second, woken)                              \
    xTimerPendFunctionCall(function, first, second, 0)

#ifdef __cplusplus
}
#endif

#endif
