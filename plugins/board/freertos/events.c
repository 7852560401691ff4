/* Event groups. */
#include <stdlib.h>

#include "plugins/board/freertos/kernel.h"

enum { USABLE_BITS = 0xFFFFFF };

struct EventGroupDef_t {
    EventBits_t bits;
};

struct event_waiter {
    EventBits_t wanted, found;
    bool clears, needs_all, done;
};

static void enter_with(EventGroupHandle_t group, EventBits_t bits)
{
    rtos_enter();
    rtos_assert(group, "used an event group that has not been created");
    rtos_assert(bits <= USABLE_BITS, "used an event bit above the 24 that there are");
}

static bool is_met(const struct event_waiter *waiter, EventBits_t bits)
{
    return waiter->needs_all ? (bits & waiter->wanted) == waiter->wanted : bits & waiter->wanted;
}

static void set_bits(EventGroupHandle_t group, EventBits_t bits, BaseType_t *woken)
{
    EventBits_t cleared = 0;
    group->bits |= bits;
    for (TaskHandle_t task = rtos_tasks; task; task = task->next) {
        struct event_waiter *waiter = task->event_waiter;
        if (task->state != eBlocked || task->waits_for != group || !is_met(waiter, group->bits))
            continue;
        waiter->found = group->bits;
        waiter->done = true;
        cleared |= waiter->clears ? waiter->wanted : 0;
        rtos_make_ready(task, woken);
    }
    group->bits &= ~cleared;
}

/* `bits` are those that the group had when the call began. */
static EventBits_t await(EventGroupHandle_t group, EventBits_t bits, struct event_waiter waiter,
                         TickType_t ticks)
{
    rtos_assert(waiter.wanted != 0, "waited for no event bit");
    if (!is_met(&waiter, bits) && ticks > 0) {
        if (rtos_current)
            rtos_current->event_waiter = &waiter;
        rtos_wait(group, rtos_deadline(ticks));
        rtos_current->event_waiter = NULL;
        if (waiter.done)
            return waiter.found;
        bits = group->bits;
    }
    if (waiter.clears && is_met(&waiter, bits))
        group->bits &= ~waiter.wanted;
    rtos_schedule();
    return bits;
}

EventGroupHandle_t xEventGroupCreate(void)
{
    return rtos_allocate(sizeof(struct EventGroupDef_t));
}

void vEventGroupDelete(EventGroupHandle_t group)
{
    enter_with(group, 0);
    for (TaskHandle_t task = rtos_tasks; task; task = task->next) {
        if (task->state != eBlocked || task->waits_for != group)
            continue;
        task->event_waiter->done = true;
        rtos_make_ready(task, NULL);
    }
    free(group);
    rtos_schedule();
}

BaseType_t xEventGroupSetBitsFromISR(EventGroupHandle_t group, EventBits_t bits, BaseType_t *woken)
{
    enter_with(group, bits);
    set_bits(group, bits, woken);
    rtos_schedule();
    return pdPASS;
}

EventBits_t xEventGroupSetBits(EventGroupHandle_t group, EventBits_t bits)
{
    enter_with(group, bits);
    set_bits(group, bits, NULL);
    bits = group->bits;
    rtos_schedule();
    return bits;
}

EventBits_t xEventGroupClearBits(EventGroupHandle_t group, EventBits_t bits)
{
    enter_with(group, bits);
    EventBits_t before = group->bits;
    group->bits &= ~bits;
    return before;
}

EventBits_t xEventGroupWaitBits(EventGroupHandle_t group, EventBits_t bits, BaseType_t clear,
                                BaseType_t all, TickType_t ticks)
{
    enter_with(group, bits);
    return await(group, group->bits, (struct event_waiter){bits, .clears = clear, .needs_all = all},
                 ticks);
}

EventBits_t xEventGroupSync(EventGroupHandle_t group, EventBits_t set, EventBits_t wanted,
                            TickType_t ticks)
{
    enter_with(group, set | wanted);
    EventBits_t bits = group->bits | set;
    set_bits(group, set, NULL);
    return await(group, bits, (struct event_waiter){wanted, .clears = true, .needs_all = true},
                 ticks);
}
