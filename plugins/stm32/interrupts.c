/* The NVIC: enables, priorities, masks and the vector table. Also sleep, which an interrupt ends.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "plugins/stm32/machine.h"

enum { IRQ_COUNT = 240, WORDS = 8, LOWEST_PRIORITY = 0xFF, THREAD_PRIORITY, FIRST_EXCEPTION = 16 };

struct interrupt_masks interrupts_masks;

static struct stm32_interrupt *requests;
static uint32_t enabled[WORDS];
static unsigned running_priority = THREAD_PRIORITY, exception;
static uint64_t handlers_run;
static bool assumed;

void stm32_assume_interrupts(void)
{
    assumed = true;
    memset(enabled, 0xFF, sizeof enabled);
    for (int number = 0; number < IRQ_COUNT; number++)
        core_bytes(NVIC_IPR)[number] = LOWEST_PRIORITY;
}

static bool is_enabled(const struct stm32_vector *vector)
{
    return !vector || vector->number < 0 || enabled[vector->number / 32] >> vector->number % 32 & 1;
}

/* EXTI9_5 and EXTI4_15 name ranges; I2C2_3 and TIM1_UP_TIM10 name lists. */
static bool belongs_to(const struct stm32_interrupt *request, const char *name)
{
    size_t length = strlen(request->peripheral);
    for (const char *at = name; (at = strstr(at, request->peripheral)); at += length) {
        if (at != name && at[-1] != '_')
            continue;
        char *end;
        unsigned long first = strtoul(at + length, &end, 10), last = first; /* 0 if it has none */
        bool found = first == request->number;
        while (end[0] == '_' && isdigit(end[1]))
            found |= (last = strtoul(end + 1, &end, 10)) == request->number;
        if (strcmp(request->peripheral, "EXTI") == 0)
            found |= (first < request->number) != (last < request->number);
        if (found && strncmp(end, "_ER", 3) != 0 && strncmp(end, "_CC", 3) != 0)
            return true;
    }
    return false;
}

/* Where a peripheral has several vectors, an enabled one is preferred. */
static void find_vector(struct stm32_interrupt *request)
{
    request->vector = NULL;
    for (const struct stm32_vector *vector = stm32_vectors; vector->name; vector++) {
        if (!belongs_to(request, vector->name))
            continue;
        /* With all enabled at the start, the one that matters is the one that was disabled. */
        if (!request->vector ||
            (assumed ? !is_enabled(vector) || vector->handler : is_enabled(vector)))
            request->vector = vector;
        if (assumed && !is_enabled(vector))
            return;
    }
}

static unsigned priority_of(const struct stm32_interrupt *request)
{
    if (!request->vector)
        return LOWEST_PRIORITY;
    int number = request->vector->number;
    if (number == SYSTICK_IRQ)
        return *core_bytes(SYSTICK_PRIORITY);
    unsigned priority = core_bytes(NVIC_IPR)[number];
    /* Other families' names for the same interrupt have their own numbers. */
    for (const struct stm32_vector *other = stm32_vectors; assumed && other->name; other++)
        if (other->number >= 0 && core_bytes(NVIC_IPR)[other->number] < priority &&
            belongs_to(request, other->name))
            priority = core_bytes(NVIC_IPR)[other->number];
    return priority;
}

const char *interrupts_obstacle(unsigned priority)
{
    if (interrupts_masks.primask)
        return "interrupts are disabled";
    if (interrupts_masks.basepri && priority >= interrupts_masks.basepri)
        return "BASEPRI masks the tick";
    if (priority >= running_priority)
        return "the interrupt handler in progress has at least the tick's priority";
    return NULL;
}

unsigned interrupts_exception(void)
{
    return exception;
}

static void follow_enables(void)
{
    for (struct stm32_interrupt *request = requests; request; request = request->next) {
        find_vector(request);
        if (request->pending)
            time_call_dispatch();
    }
}

/* A 1 that is stored in ISER enables an interrupt, and one in ICER disables it. */
void interrupts_settle(void)
{
    volatile uint32_t *set = core_words(NVIC_ISER), *clear = core_words(NVIC_ICER);
    bool changed = false;
    for (size_t i = 0; i < WORDS; i++) {
        uint32_t now = (enabled[i] | set[i]) & ~clear[i];
        changed |= now != enabled[i];
        set[i] = enabled[i] = now;
        clear[i] = 0;
    }
    if (changed)
        follow_enables();
}

void stm32_enable_irq(int number, bool enable)
{
    if (number < 0 || number >= IRQ_COUNT)
        return;
    interrupts_settle();
    core_words(enable ? NVIC_ISER : NVIC_ICER)[number / 32] = UINT32_C(1) << number % 32;
    interrupts_settle();
    interrupts_dispatch();
}

void stm32_clear_pending(int number)
{
    for (struct stm32_interrupt *request = requests; request; request = request->next)
        if (request->vector && request->vector->number == number)
            request->pending = false;
}

void stm32_set_priority(int number, unsigned priority)
{
    if (number == SYSTICK_IRQ)
        *core_bytes(SYSTICK_PRIORITY) = (uint8_t)priority;
    else if (number >= 0 && number < IRQ_COUNT)
        core_bytes(NVIC_IPR)[number] = (uint8_t)priority;
}

void stm32_raise(struct stm32_interrupt *interrupt)
{
    if (!interrupt->listed) {
        interrupt->next = requests;
        requests = interrupt;
        interrupt->listed = true;
        find_vector(interrupt);
    }
    interrupt->pending = true;
    time_call_dispatch();
}

void stm32_serve(struct stm32_interrupt *interrupt)
{
    if (!interrupt->active)
        return;
    interrupt->active = false;
    if (interrupt->serve)
        interrupt->serve(interrupt->context);
}

static void take(struct stm32_interrupt *request)
{
    const struct stm32_vector *vector = request->vector;
    if (vector && !vector->handler && !assumed)
        host_fail(
            "%s_IRQn is enabled but has no handler, so the processor hangs in Default_Handler",
            vector->name);
    unsigned priority_before = running_priority, exception_before = exception;
    request->pending = false;
    if (request->prepare)
        request->prepare(request->context);
    stm32_settle();
    running_priority = priority_of(request);
    exception = (unsigned)(FIRST_EXCEPTION + (vector ? vector->number : 0));
    request->active = true;
    if (vector && vector->handler)
        vector->handler();
    else
        stm32_serve(request);
    request->active = false;
    stm32_settle();
    running_priority = priority_before;
    exception = exception_before;
    handlers_run++;
}

static struct stm32_interrupt *most_urgent(void)
{
    struct stm32_interrupt *best = NULL;
    for (struct stm32_interrupt *request = requests; request; request = request->next)
        if (request->pending && is_enabled(request->vector) &&
            (!best || priority_of(request) <= priority_of(best)))
            best = request;
    return best;
}

void interrupts_dispatch(void)
{
    for (struct stm32_interrupt *request;
         (request = most_urgent()) && !interrupts_obstacle(priority_of(request));)
        take(request);
}

/* A request wakes the core even while PRIMASK keeps its handler from running. */
static bool is_woken(uint64_t handlers_before)
{
    const struct stm32_interrupt *request = most_urgent();
    return handlers_run != handlers_before || (request && priority_of(request) < running_priority);
}

void stm32_sleep(bool deep)
{
    static bool explained;
    if (!stm32_settle())
        return;
    uint64_t handlers_before = handlers_run;
    uint32_t primask = interrupts_masks.primask;
    if (deep) {
        time_stop(true);
        interrupts_masks.primask = 1; /* the clocks start before the handler does */
    }
    uint64_t until_ns = tick_next_wake_ns();
    if (until_ns == STM32_NEVER && !explained) {
        host_remark("bqsim: the processor sleeps without its tick, so only an interrupt wakes it");
        explained = true;
    }
    for (uint64_t now_ns; !is_woken(handlers_before) && (now_ns = stm32_now_ns()) < until_ns;)
        board_sleep_ns(until_ns - now_ns);
    time_stop(false);
    interrupts_masks.primask = primask;
    interrupts_dispatch();
}
