/* Which task runs, and the switch to it. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "plugins/board/freertos/kernel.h"

enum {
    CALL_NS = 1000,
    WAKE_NS = 2000,
    RETRY_NS = 5000,
    STACK_BYTES = 2 << 20, /* the simulator's own calls use it too */
    GUARD_BYTES = 1 << 20,
};

TaskHandle_t rtos_tasks, rtos_current;

static uint64_t started_ns, turns, slice_tick, retry_ns;
static unsigned critical_depth, suspensions;
static bool idling, outranked_by_woken, yields;
static void *spent_stack;

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl*): ASan's name. */
void __asan_unpoison_memory_region(const volatile void *start, size_t size)
    __attribute__((weak, visibility("default")));

__attribute__((weak)) bool rtos_port_in_interrupt(void)
{
    return board_in_handler();
}

__attribute__((weak)) bool rtos_port_is_masked(void)
{
    return !board_interrupts_enabled();
}

__attribute__((weak)) void rtos_port_mask(bool masked)
{
    board_set_interrupts(!masked);
}

void rtos_assert(bool holds, const char *problem)
{
    if (holds)
        return;
    if (!board_is_running())
        abort();
    if (rtos_current && !rtos_port_in_interrupt())
        host_fail("FreeRTOS: the task '%s' %s", rtos_current->name, problem);
    host_fail("FreeRTOS: %s %s", rtos_current ? "an interrupt handler" : "the program", problem);
}

void *rtos_allocate(size_t size)
{
    void *memory = calloc(1, size);
    rtos_assert(memory, "ran out of memory");
    return memory;
}

uint64_t rtos_ticks(void)
{
    uint64_t ns = rtos_current ? board_now_ns() - started_ns : 0, hz = rtos_config.tick_hz;
    return ns / NS_PER_S * hz + ns % NS_PER_S * hz / NS_PER_S;
}

uint64_t rtos_tick_ns(uint64_t tick)
{
    uint64_t hz = rtos_config.tick_hz;
    return started_ns + tick / hz * NS_PER_S + (tick % hz * NS_PER_S + hz - 1) / hz;
}

uint64_t rtos_deadline(TickType_t ticks)
{
    if (rtos_current)
        rtos_current->aborted = false;
    return ticks == portMAX_DELAY ? RTOS_NEVER : rtos_tick_ns(rtos_ticks() + ticks);
}

static void free_stack(void *stack)
{
    if (!stack)
        return;
    if (__asan_unpoison_memory_region)
        __asan_unpoison_memory_region(stack, GUARD_BYTES + STACK_BYTES);
    munmap(stack, GUARD_BYTES + STACK_BYTES);
}

void rtos_restart(void)
{
    for (TaskHandle_t task = rtos_tasks; task; task = task->next) {
        task->state = eDeleted;
        if (task != rtos_current)
            free_stack(task->stack);
    }
    rtos_tasks = rtos_current = NULL;
    critical_depth = suspensions = 0;
    board_set_preemption(0, NULL);
}

static void run_task(void)
{
    rtos_current->code(rtos_current->argument);
    rtos_assert(false, "returned from its function, which must end with vTaskDelete(NULL)");
}

TaskHandle_t rtos_add_task(const char *name, TaskFunction_t code, void *argument)
{
    TaskHandle_t task = rtos_allocate(sizeof *task), *last = &rtos_tasks;
    snprintf(task->name, sizeof task->name, "%s", name ? name : "");
    task->code = code;
    task->argument = argument;
    task->state = eSuspended;
    while (*last)
        last = &(*last)->next;
    *last = task;
    if (!code)
        return task;
    char *stack = mmap(NULL, GUARD_BYTES + STACK_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    rtos_assert(stack != MAP_FAILED && mprotect(stack, GUARD_BYTES, PROT_NONE) == 0,
                "made more tasks than there is memory for");
    task->stack = stack;
    getcontext(&task->context);
    task->context.uc_stack = (stack_t){.ss_sp = stack + GUARD_BYTES, .ss_size = STACK_BYTES};
    makecontext(&task->context, run_task, 0);
    return task;
}

void rtos_make_ready(TaskHandle_t task, BaseType_t *woken)
{
    task->state = eReady;
    task->waits_for = task->lends_to = NULL;
    task->turn = ++turns;
    if (!rtos_current || (!idling && task->priority <= rtos_current->priority))
        return;
    outranked_by_woken = true;
    if (woken)
        *woken = pdTRUE;
}

static bool goes_before(TaskHandle_t task, TaskHandle_t other)
{
    return !other || task->priority > other->priority ||
           (task->priority == other->priority && task->turn < other->turn);
}

void rtos_wake(const void *object, BaseType_t *woken)
{
    TaskHandle_t first = NULL;
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        if (task->state == eBlocked && task->waits_for == object && goes_before(task, first))
            first = task;
    if (first)
        rtos_make_ready(first, woken);
}

/* Ends the waits that are over, lends priorities, and gives the time when the next wait ends. */
static uint64_t update_tasks(void)
{
    uint64_t now_ns = board_now_ns(), next_ns = RTOS_NEVER;
    for (TaskHandle_t task = rtos_tasks; task; task = task->next) {
        if (task->state == eBlocked && task->wake_ns <= now_ns)
            rtos_make_ready(task, NULL);
        else if (task->state == eBlocked && task->wake_ns < next_ns)
            next_ns = task->wake_ns;
        task->priority = task->base_priority;
    }
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        if (task->state == eBlocked && task->lends_to && task->lends_to->priority < task->priority)
            task->lends_to->priority = task->priority;
    return next_ns;
}

/* Whether it is ready, and tasks of higher priority leave it a core. */
static bool has_core(TaskHandle_t task)
{
    unsigned unpinned = 0, pinned = 0; /* a count, and a bit for each core */
    for (TaskHandle_t other = rtos_tasks; other; other = other->next) {
        if (other->state != eReady || other->priority <= task->priority)
            continue;
        if (other->core == tskNO_AFFINITY)
            unpinned++;
        else
            pinned |= 1U << other->core;
    }
    return task->state == eReady && (task->core == tskNO_AFFINITY || !(pinned >> task->core & 1)) &&
           unpinned + (unsigned)__builtin_popcount(pinned) < rtos_config.cores;
}

/* The tasks that have a core take turns at each tick, whether they share one or not. */
static TaskHandle_t choose(void)
{
    bool stays = !outranked_by_woken && has_core(rtos_current);
    bool rotates = yields || rtos_ticks() != slice_tick;
    if (rotates && rtos_current->state == eReady && !idling)
        rtos_current->turn = ++turns;
    if (stays && !rotates)
        return rtos_current;
    TaskHandle_t first = NULL;
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        if (has_core(task) &&
            (stays ? !first || task->turn < first->turn : goes_before(task, first)))
            first = task;
    return first;
}

static void idle_until(uint64_t time_ns)
{
    uint64_t now_ns = board_now_ns();
    idling = true;
    board_set_preemption(0, NULL);
    board_sleep_ns(time_ns == RTOS_NEVER ? NS_PER_DAY : time_ns - now_ns);
}

static void switch_to(TaskHandle_t next)
{
    volatile bool is_back = false;
    TaskHandle_t previous = rtos_current;
    if (previous->state == eDeleted) {
        free_stack(spent_stack);
        spent_stack = previous->stack;
    }
    rtos_current = next;
    /* Not swapcontext, of which ASan warns. */
    getcontext(&previous->context);
    if (is_back)
        return;
    is_back = true;
    setcontext(&next->context);
}

void rtos_schedule(void)
{
    if (!rtos_current || idling || critical_depth > 0 || suspensions > 0)
        return;
    if (rtos_port_in_interrupt() || rtos_port_is_masked()) {
        /* Interrupts may stay off for long. */
        retry_ns = rtos_port_in_interrupt() || retry_ns == 0 ? RETRY_NS : retry_ns + retry_ns / 4;
        retry_ns = retry_ns < NS_PER_MS ? retry_ns : NS_PER_MS;
        board_set_preemption(board_now_ns() + retry_ns, rtos_schedule);
        return;
    }
    retry_ns = 0;
    uint64_t next_ns = update_tasks();
    TaskHandle_t next;
    while (!(next = choose())) {
        idle_until(next_ns);
        board_delay_ns(WAKE_NS);
        next_ns = update_tasks();
    }
    idling = outranked_by_woken = yields = false;
    slice_tick = rtos_ticks();
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        if (task != next && has_core(task) && rtos_tick_ns(slice_tick + 1) < next_ns)
            next_ns = rtos_tick_ns(slice_tick + 1);
    board_set_preemption(next_ns, next_ns == RTOS_NEVER ? NULL : rtos_schedule);
    if (next != rtos_current)
        switch_to(next);
}

static void become_task(const char *name)
{
    rtos_current = rtos_add_task(name, NULL, NULL);
    rtos_current->state = eReady;
    rtos_current->priority = rtos_current->base_priority = 1;
    rtos_current->core = rtos_config.cores > 1 ? rtos_config.first_core : 0;
    outranked_by_woken = true;
}

void rtos_enter(void)
{
    if (!rtos_current && rtos_config.first_task && board_is_running()) {
        become_task(rtos_config.first_task);
        rtos_schedule();
    }
    board_pin_call(CALL_NS);
}

void vTaskStartScheduler(void)
{
    rtos_assert(!rtos_current && !rtos_config.first_task,
                "started the scheduler, which runs already");
    started_ns = board_now_ns();
    critical_depth = 0;
    rtos_port_mask(false);
    become_task("");
    vTaskDelete(NULL);
}

static void check_may_block(void)
{
    rtos_assert(!rtos_port_in_interrupt(), "made a call that blocks");
    rtos_assert(rtos_current, "made a call that blocks before the scheduler was started");
    rtos_assert(critical_depth == 0 && !rtos_port_is_masked(),
                "made a call that blocks, with interrupts off");
    rtos_assert(suspensions == 0, "made a call that blocks, with the scheduler suspended");
}

bool rtos_wait(const void *object, uint64_t deadline_ns)
{
    if (deadline_ns <= board_now_ns() || (rtos_current && rtos_current->aborted))
        return false;
    check_may_block();
    rtos_current->state = eBlocked;
    rtos_current->waits_for = object;
    rtos_current->wake_ns = deadline_ns;
    rtos_current->turn = ++turns;
    rtos_schedule();
    return true;
}

void rtos_sleep_ns(uint64_t ns)
{
    rtos_deadline(0);
    rtos_wait(NULL, board_now_ns() + ns);
}

void vTaskDelete(TaskHandle_t task)
{
    rtos_enter();
    task = task ? task : rtos_current;
    rtos_assert(task && task->state != eDeleted, "deleted a task that does not exist");
    if (task == rtos_current)
        check_may_block();
    else
        free_stack(task->stack);
    TaskHandle_t *link = &rtos_tasks;
    while (*link != task)
        link = &(*link)->next;
    *link = task->next;
    task->state = eDeleted;
    rtos_schedule();
}

void vPortYield(void)
{
    rtos_enter();
    yields = true;
    rtos_schedule();
}

/* The switch comes at the handler's end in any case, and not only at the next tick. */
void rtos_yield_from_interrupt(BaseType_t wanted)
{
    if (wanted)
        rtos_schedule();
}

void vPortEnterCritical(void)
{
    if (critical_depth++ == 0)
        rtos_port_mask(true);
}

void vPortExitCritical(void)
{
    rtos_assert(critical_depth > 0, "left a critical section that it had not entered");
    if (--critical_depth > 0)
        return;
    rtos_port_mask(false);
    rtos_schedule();
}

void vTaskSuspendAll(void)
{
    rtos_enter();
    suspensions++;
}

BaseType_t xTaskResumeAll(void)
{
    rtos_assert(suspensions > 0, "resumed the scheduler, which was not suspended");
    update_tasks();
    bool switches = --suspensions == 0 && outranked_by_woken;
    rtos_schedule();
    return switches;
}

BaseType_t xTaskGetSchedulerState(void)
{
    rtos_enter();
    if (!rtos_current)
        return taskSCHEDULER_NOT_STARTED;
    return suspensions > 0 ? taskSCHEDULER_SUSPENDED : taskSCHEDULER_RUNNING;
}
