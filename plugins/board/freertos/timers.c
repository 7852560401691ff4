/* Software timers. */
#include <stdlib.h>

#include "plugins/board/freertos/kernel.h"

struct tmrTimerControl {
    struct rtos_job job;
    const char *name;
    TickType_t period;
    uint64_t due_tick;
    bool reloads;
    void *id;
    TimerCallbackFunction_t callback;
};

struct pended_call {
    struct rtos_job job;
    PendedFunction_t function;
    void *first;
    uint32_t second;
};

static struct rtos_service service = {"Tmr Svc"};

static void start(struct rtos_job *job, uint64_t tick)
{
    service.priority = rtos_config.timer_priority;
    rtos_job_start(&service, job, rtos_tick_ns(tick));
}

static void expire(struct rtos_job *job)
{
    TimerHandle_t timer = (TimerHandle_t)job;
    /* It may have been started before the scheduler, whose ticks count from then. */
    if (rtos_ticks() < timer->due_tick) {
        start(job, timer->due_tick);
        return;
    }
    if (timer->reloads)
        start(job, timer->due_tick += timer->period);
    timer->callback(timer);
}

static TimerHandle_t enter_with(TimerHandle_t timer)
{
    rtos_enter();
    rtos_assert(timer, "used a timer that has not been created");
    return timer;
}

static TickType_t checked_period(TickType_t period)
{
    rtos_assert(period > 0, "gave a timer a period of 0 ticks");
    return period;
}

TimerHandle_t xTimerCreate(const char *name, TickType_t period, UBaseType_t reloads, void *id,
                           TimerCallbackFunction_t callback)
{
    TimerHandle_t timer = rtos_allocate(sizeof *timer);
    *timer =
        (struct tmrTimerControl){{expire}, name, checked_period(period), 0, reloads, id, callback};
    return timer;
}

BaseType_t xTimerStart(TimerHandle_t timer, TickType_t ticks)
{
    (void)ticks;
    enter_with(timer);
    timer->due_tick = rtos_ticks() + timer->period;
    start(&timer->job, timer->due_tick);
    return pdPASS;
}

BaseType_t xTimerStop(TimerHandle_t timer, TickType_t ticks)
{
    (void)ticks;
    rtos_job_stop(&service, &enter_with(timer)->job);
    return pdPASS;
}

BaseType_t xTimerChangePeriod(TimerHandle_t timer, TickType_t period, TickType_t ticks)
{
    enter_with(timer)->period = checked_period(period);
    return xTimerStart(timer, ticks);
}

/* Not freed: a callback may use the timer that it has deleted, until the command is carried out. */
BaseType_t xTimerDelete(TimerHandle_t timer, TickType_t ticks)
{
    return xTimerStop(timer, ticks);
}

BaseType_t xTimerIsTimerActive(TimerHandle_t timer)
{
    return enter_with(timer)->job.listed;
}

TickType_t xTimerGetPeriod(TimerHandle_t timer)
{
    return enter_with(timer)->period;
}

TickType_t xTimerGetExpiryTime(TimerHandle_t timer)
{
    return (TickType_t)enter_with(timer)->due_tick;
}

void vTimerSetReloadMode(TimerHandle_t timer, UBaseType_t reloads)
{
    enter_with(timer)->reloads = reloads;
}

void *pvTimerGetTimerID(TimerHandle_t timer)
{
    return enter_with(timer)->id;
}

void vTimerSetTimerID(TimerHandle_t timer, void *id)
{
    enter_with(timer)->id = id;
}

const char *pcTimerGetName(TimerHandle_t timer)
{
    return enter_with(timer)->name;
}

static void make_call(struct rtos_job *job)
{
    struct pended_call call = *(struct pended_call *)job;
    free(job);
    call.function(call.first, call.second);
}

BaseType_t xTimerPendFunctionCall(PendedFunction_t function, void *first, uint32_t second,
                                  TickType_t ticks)
{
    (void)ticks;
    rtos_enter();
    struct pended_call *call = rtos_allocate(sizeof *call);
    *call = (struct pended_call){{make_call}, function, first, second};
    start(&call->job, rtos_ticks());
    return pdPASS;
}
