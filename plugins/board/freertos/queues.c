/* Queues. A semaphore is a queue of empty items, and a mutex is one that has a holder. */
#include <stdlib.h>
#include <string.h>

#include "plugins/board/freertos/kernel.h"

/* Senders wait for `length`, and receivers for `count`. */
struct QueueDefinition {
    size_t length, count, item_size, first;
    bool is_mutex;
    TaskHandle_t holder;
    unsigned depth;
    uint8_t items[];
};

static void enter_with(QueueHandle_t queue)
{
    rtos_enter();
    rtos_assert(queue, "used a queue or semaphore that has not been created");
}

static uint8_t *item_at(QueueHandle_t queue, size_t index)
{
    return queue->items + (queue->first + index) % queue->length * queue->item_size;
}

QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t item_size)
{
    rtos_assert(length > 0, "made a queue of length 0");
    QueueHandle_t queue = rtos_allocate(sizeof *queue + (size_t)length * item_size);
    queue->length = length;
    queue->item_size = item_size;
    return queue;
}

SemaphoreHandle_t xSemaphoreCreateCounting(UBaseType_t most, UBaseType_t count)
{
    rtos_assert(count <= most, "made a semaphore whose count is above its maximum");
    SemaphoreHandle_t semaphore = xQueueCreate(most, 0);
    semaphore->count = count;
    return semaphore;
}

SemaphoreHandle_t xSemaphoreCreateMutex(void)
{
    SemaphoreHandle_t mutex = xSemaphoreCreateCounting(1, 1);
    mutex->is_mutex = true;
    return mutex;
}

void vQueueDelete(QueueHandle_t queue)
{
    enter_with(queue);
    free(queue);
}

static void set_holder(QueueHandle_t mutex, TaskHandle_t holder)
{
    mutex->holder = holder;
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        if (task->waits_for == &mutex->count)
            task->lends_to = holder;
}

BaseType_t rtos_send(QueueHandle_t queue, const void *item, TickType_t ticks, BaseType_t *woken,
                     enum rtos_place place)
{
    enter_with(queue);
    rtos_assert(item || queue->item_size == 0, "sent a null item to a queue");
    rtos_assert(!queue->holder || (queue->holder == rtos_current && !rtos_port_in_interrupt()),
                "gave a mutex that it does not hold");
    if (place == RTOS_OVERWRITE) {
        rtos_assert(queue->length == 1, "overwrote a queue whose length is not 1");
        queue->count = 0;
    }
    for (uint64_t deadline_ns = rtos_deadline(ticks); queue->count == queue->length;)
        if (!rtos_wait(&queue->length, deadline_ns))
            return errQUEUE_FULL;
    if (place == RTOS_TO_FRONT)
        queue->first = (queue->first + queue->length - 1) % queue->length;
    if (item)
        memcpy(item_at(queue, place == RTOS_TO_FRONT ? 0 : queue->count), item, queue->item_size);
    queue->count++;
    set_holder(queue, NULL);
    rtos_wake(&queue->count, woken);
    rtos_schedule();
    return pdPASS;
}

BaseType_t rtos_receive(QueueHandle_t queue, void *item, TickType_t ticks, BaseType_t *woken,
                        bool peeks)
{
    enter_with(queue);
    rtos_assert(item || queue->item_size == 0,
                "received from a queue with nowhere to put the item");
    for (uint64_t deadline_ns = rtos_deadline(ticks); queue->count == 0;) {
        if (rtos_current && deadline_ns > board_now_ns())
            rtos_current->lends_to = queue->holder;
        if (!rtos_wait(&queue->count, deadline_ns))
            return errQUEUE_EMPTY;
    }
    if (item)
        memcpy(item, item_at(queue, 0), queue->item_size);
    if (!peeks) {
        queue->first = (queue->first + 1) % queue->length;
        queue->count--;
        set_holder(queue, queue->is_mutex ? rtos_current : NULL);
    }
    rtos_wake(peeks ? &queue->count : &queue->length, woken);
    rtos_schedule();
    return pdPASS;
}

BaseType_t xQueueReset(QueueHandle_t queue)
{
    enter_with(queue);
    queue->count = 0;
    rtos_wake(&queue->length, NULL);
    rtos_schedule();
    return pdPASS;
}

UBaseType_t uxQueueMessagesWaiting(QueueHandle_t queue)
{
    enter_with(queue);
    return (UBaseType_t)queue->count;
}

UBaseType_t uxQueueSpacesAvailable(QueueHandle_t queue)
{
    enter_with(queue);
    return (UBaseType_t)(queue->length - queue->count);
}

TaskHandle_t xSemaphoreGetMutexHolder(SemaphoreHandle_t mutex)
{
    enter_with(mutex);
    return mutex->holder;
}

BaseType_t xSemaphoreTakeRecursive(SemaphoreHandle_t mutex, TickType_t ticks)
{
    enter_with(mutex);
    if ((mutex->depth == 0 || mutex->holder != rtos_current) && !xSemaphoreTake(mutex, ticks))
        return pdFAIL;
    mutex->depth++;
    return pdPASS;
}

BaseType_t xSemaphoreGiveRecursive(SemaphoreHandle_t mutex)
{
    enter_with(mutex);
    if (mutex->depth == 0 || mutex->holder != rtos_current)
        return pdFAIL;
    return --mutex->depth > 0 || xSemaphoreGive(mutex);
}
