/* The calls on tasks, and their notifications. */
#include <stdlib.h>
#include <string.h>

#include "plugins/board/freertos/kernel.h"

static TaskHandle_t enter_with(TaskHandle_t task)
{
    rtos_enter();
    task = task ? task : rtos_current;
    rtos_assert(task && task->state != eDeleted, "used a task that does not exist");
    return task;
}

static unsigned checked_priority(UBaseType_t priority)
{
    rtos_assert(priority < rtos_config.priorities,
                "gave a priority of configMAX_PRIORITIES or more");
    return priority;
}

BaseType_t xTaskCreatePinnedToCore(TaskFunction_t code, const char *name, uint32_t stack,
                                   void *argument, UBaseType_t priority, TaskHandle_t *created,
                                   BaseType_t core)
{
    rtos_enter();
    rtos_assert(code, "made a task with no function");
    rtos_assert(core == tskNO_AFFINITY || (unsigned)core < rtos_config.cores,
                "pinned a task to a core that this processor lacks");
    TaskHandle_t task = rtos_add_task(name, code, argument);
    task->priority = task->base_priority = checked_priority(priority);
    task->stack_depth = stack;
    task->core = core;
    if (created)
        *created = task;
    rtos_make_ready(task, NULL);
    rtos_schedule();
    return pdPASS;
}

BaseType_t xTaskCreate(TaskFunction_t code, const char *name, uint32_t stack, void *argument,
                       UBaseType_t priority, TaskHandle_t *created)
{
    return xTaskCreatePinnedToCore(code, name, stack, argument, priority, created, tskNO_AFFINITY);
}

TaskHandle_t xTaskCreateStaticPinnedToCore(TaskFunction_t code, const char *name, uint32_t stack,
                                           void *argument, UBaseType_t priority, void *memory,
                                           StaticTask_t *block, BaseType_t core)
{
    TaskHandle_t task;
    rtos_assert(memory && block, "made a static task with no memory");
    xTaskCreatePinnedToCore(code, name, stack, argument, priority, &task, core);
    return task;
}

void vTaskDelay(TickType_t ticks)
{
    if (ticks == 0) {
        vPortYield();
        return;
    }
    rtos_enter();
    rtos_wait(NULL, rtos_deadline(ticks));
}

BaseType_t xTaskDelayUntil(TickType_t *previous, TickType_t ticks)
{
    rtos_enter();
    rtos_assert(ticks > 0, "called vTaskDelayUntil with a period of 0 ticks");
    TickType_t spent = (TickType_t)rtos_ticks() - *previous;
    *previous += ticks;
    if (spent < ticks)
        return rtos_wait(NULL, rtos_deadline(ticks - spent));
    vPortYield();
    return pdFALSE;
}

BaseType_t xTaskAbortDelay(TaskHandle_t task)
{
    task = enter_with(task);
    if (task->state != eBlocked)
        return pdFAIL;
    task->aborted = true;
    rtos_make_ready(task, NULL);
    rtos_schedule();
    return pdPASS;
}

void vTaskSetTimeOutState(TimeOut_t *state)
{
    state->start = xTaskGetTickCount();
}

BaseType_t xTaskCheckForTimeOut(TimeOut_t *state, TickType_t *left)
{
    TickType_t spent = xTaskGetTickCount() - state->start;
    state->start += spent;
    if (*left != portMAX_DELAY)
        *left -= spent < *left ? spent : *left;
    return *left == 0;
}

void vTaskSuspend(TaskHandle_t task)
{
    enter_with(task)->state = eSuspended;
    rtos_schedule();
}

BaseType_t xTaskResumeFromISR(TaskHandle_t task)
{
    BaseType_t woken = pdFALSE;
    task = enter_with(task);
    if (task->state == eSuspended)
        rtos_make_ready(task, &woken);
    rtos_schedule();
    return woken;
}

void vTaskResume(TaskHandle_t task)
{
    xTaskResumeFromISR(task);
}

void vTaskPrioritySet(TaskHandle_t task, UBaseType_t priority)
{
    enter_with(task)->base_priority = checked_priority(priority);
    rtos_schedule();
}

UBaseType_t uxTaskPriorityGet(TaskHandle_t task)
{
    return enter_with(task)->priority;
}

eTaskState eTaskGetState(TaskHandle_t task)
{
    rtos_enter();
    rtos_assert(task, "asked for the state of a null task");
    return task == rtos_current ? eRunning : task->state;
}

TickType_t xTaskGetTickCount(void)
{
    rtos_enter();
    return (TickType_t)rtos_ticks();
}

TaskHandle_t xTaskGetCurrentTaskHandle(void)
{
    rtos_enter();
    return rtos_current;
}

TaskHandle_t xTaskGetHandle(const char *name)
{
    rtos_enter();
    TaskHandle_t task = rtos_tasks;
    while (task && strcmp(task->name, name) != 0)
        task = task->next;
    return task;
}

char *pcTaskGetName(TaskHandle_t task)
{
    return enter_with(task)->name;
}

/* With the idle tasks, which are not made here. */
UBaseType_t uxTaskGetNumberOfTasks(void)
{
    rtos_enter();
    UBaseType_t count = rtos_current ? rtos_config.cores : 0;
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        count++;
    return count;
}

UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t task)
{
    enum { FIRST_TASKS_DEPTH = 3584 };
    board_ignore("uxTaskGetStackHighWaterMark");
    task = enter_with(task);
    return task->stack_depth ? task->stack_depth : FIRST_TASKS_DEPTH;
}

BaseType_t xPortGetCoreID(void)
{
    rtos_enter();
    return rtos_current && rtos_current->core != tskNO_AFFINITY ? rtos_current->core : 0;
}

BaseType_t xPortInIsrContext(void)
{
    return rtos_port_in_interrupt();
}

void *pvPortMalloc(size_t size)
{
    return malloc(size);
}

void vPortFree(void *memory)
{
    free(memory);
}

/* Programs restart when memory runs low. */
size_t xPortGetFreeHeapSize(void)
{
    board_ignore("the heap's size");
    return 1 << 18;
}

static TaskHandle_t enter_notification(TaskHandle_t task, UBaseType_t index)
{
    rtos_assert(index < RTOS_NOTIFICATIONS, "used a notification's index past the last");
    return enter_with(task);
}

BaseType_t rtos_notify(TaskHandle_t task, UBaseType_t index, uint32_t value, eNotifyAction action,
                       uint32_t *previous, BaseType_t *woken)
{
    rtos_assert(task, "notified a null task");
    __auto_type slot = &enter_notification(task, index)->notifications[index];
    if (previous)
        *previous = slot->value;
    if (action == eSetValueWithoutOverwrite && slot->pending)
        return pdFAIL;
    if (action == eSetBits)
        slot->value |= value;
    else if (action == eIncrement)
        slot->value++;
    else if (action != eNoAction)
        slot->value = value;
    slot->pending = true;
    rtos_wake(slot, woken);
    rtos_schedule();
    return pdPASS;
}

BaseType_t xTaskNotifyWaitIndexed(UBaseType_t index, uint32_t clear_on_entry,
                                  uint32_t clear_on_exit, uint32_t *value, TickType_t ticks)
{
    __auto_type slot = &enter_notification(NULL, index)->notifications[index];
    if (!slot->pending) {
        slot->value &= ~clear_on_entry;
        rtos_wait(slot, rtos_deadline(ticks));
    }
    if (value)
        *value = slot->value;
    if (!slot->pending)
        return pdFALSE;
    slot->value &= ~clear_on_exit;
    slot->pending = false;
    return pdTRUE;
}

uint32_t ulTaskNotifyTakeIndexed(UBaseType_t index, BaseType_t clear, TickType_t ticks)
{
    __auto_type slot = &enter_notification(NULL, index)->notifications[index];
    if (slot->value == 0)
        rtos_wait(slot, rtos_deadline(ticks));
    uint32_t value = slot->value;
    slot->value = clear || value == 0 ? 0 : value - 1;
    slot->pending = false;
    return value;
}

BaseType_t xTaskNotifyStateClearIndexed(TaskHandle_t task, UBaseType_t index)
{
    __auto_type slot = &enter_notification(task, index)->notifications[index];
    bool was_pending = slot->pending;
    slot->pending = false;
    return was_pending;
}

uint32_t ulTaskNotifyValueClearIndexed(TaskHandle_t task, UBaseType_t index, uint32_t bits)
{
    __auto_type slot = &enter_notification(task, index)->notifications[index];
    uint32_t value = slot->value;
    slot->value &= ~bits;
    return value;
}
