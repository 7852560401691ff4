/*
 * What FreeRTOS's objects, and drivers that block, are built on. Tasks are coroutines. Nothing
 * ticks: the board's alarm is set for the next moment at which another task may have to run.
 */
#pragma once

#include <ucontext.h>

#include "plugins/board/board.h"
#include "plugins/board/freertos/include/freertos_api.h"

#define RTOS_NEVER UINT64_MAX
enum { RTOS_NAME_BYTES = 16, RTOS_NOTIFICATIONS = 8 };

/* The adapter, or the project's own settings, define this. */
extern const struct rtos_config rtos_config;
/* An adapter that has its own interrupt controller defines these, and rtos_port_mask. */
bool rtos_port_in_interrupt(void);
bool rtos_port_is_masked(void);

struct tskTaskControlBlock {
    TaskHandle_t next;
    char name[RTOS_NAME_BYTES];
    TaskFunction_t code;
    void *argument, *stack;
    uint32_t stack_depth;
    unsigned base_priority, priority;
    int core;
    eTaskState state; /* never eRunning */
    uint64_t turn;    /* of equals, the lowest goes first */
    uint64_t wake_ns;
    const void *waits_for;
    TaskHandle_t lends_to; /* the holder of the mutex that it waits for */
    struct event_waiter *event_waiter;
    bool aborted;
    struct {
        uint32_t value;
        bool pending;
    } notifications[RTOS_NOTIFICATIONS];
    ucontext_t context;
};

/* scheduler.c */
extern TaskHandle_t rtos_tasks, rtos_current;
/* Begins each call of the API, and takes its time. Another task may run meanwhile. */
void rtos_enter(void);
/* Fails the run, as configASSERT would halt the board. */
void rtos_assert(bool holds, const char *problem);
void *rtos_allocate(size_t size);
uint64_t rtos_ticks(void);
uint64_t rtos_tick_ns(uint64_t tick);
/* The time of the tick that ends a wait of that many. */
uint64_t rtos_deadline(TickType_t ticks);
/* Blocks until rtos_wake or that time. False, without blocking, if the wait is over. */
bool rtos_wait(const void *object, uint64_t deadline_ns);
void rtos_sleep_ns(uint64_t ns);
/* These do not switch tasks. Both set `*woken` if the task outranks the one that runs. */
void rtos_make_ready(TaskHandle_t task, BaseType_t *woken);
void rtos_wake(const void *object, BaseType_t *woken);
/* Switches if it should; in an interrupt or a critical section, once that is over. */
void rtos_schedule(void);
/* Makes a task that is not yet ready. */
TaskHandle_t rtos_add_task(const char *name, TaskFunction_t code, void *argument);
/* For a reset of the processor: ends every task. The caller may go on using its stack. */
void rtos_restart(void);

/* service.c: a task that calls functions at their times. */
struct rtos_job {
    void (*run)(struct rtos_job *job); /* the job is no longer listed by then */
    uint64_t due_ns;
    bool listed;
    struct rtos_job *next;
};

struct rtos_service {
    const char *name;
    unsigned priority;
    TaskHandle_t task;
    struct rtos_job *jobs;
};

void rtos_job_start(struct rtos_service *service, struct rtos_job *job, uint64_t due_ns);
void rtos_job_stop(struct rtos_service *service, struct rtos_job *job);
