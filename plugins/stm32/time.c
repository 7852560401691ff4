/* The processor's time: its clock, the events of its peripherals, and the hooks on registers. */
#include "plugins/stm32/machine.h"

enum { POLL_NS = 1000 };

__extension__ typedef unsigned __int128 wide;

extern const char stm32_memory;
__attribute__((used)) static const char *const needs_memory = &stm32_memory;

static struct stm32_event *events;
static uint32_t core_hz;
static uint64_t settled_ns;
static bool stopped, register_used, wants_dispatch;

uint64_t stm32_now_ns(void)
{
    return board_now_ns();
}

uint64_t stm32_count_periods(uint64_t *remainder, uint64_t span_ns, uint32_t hz, uint32_t divider)
{
    wide total = (wide)span_ns * hz + *remainder;
    uint64_t period = (uint64_t)divider * NS_PER_S;
    uint64_t periods = (uint64_t)(total / period);
    *remainder = (uint64_t)total - periods * period;
    return periods;
}

uint64_t stm32_periods_ns(uint64_t remainder, uint64_t periods, uint32_t hz, uint32_t divider)
{
    wide total = (wide)periods * divider * NS_PER_S;
    wide ns = total > remainder ? (total - remainder + hz - 1) / hz : 0;
    return ns < INT64_MAX ? (uint64_t)ns : INT64_MAX;
}

static void ring(void);

static void set_alarm(void)
{
    uint64_t first_ns = wants_dispatch ? 0 : STM32_NEVER;
    for (const struct stm32_event *event = events; event; event = event->next)
        if (event->due_ns < first_ns)
            first_ns = event->due_ns;
    board_set_alarm(first_ns, first_ns == STM32_NEVER ? NULL : ring);
}

static void ring(void)
{
    stm32_settle();
    for (struct stm32_event *event = events; event; event = event->next) {
        if (event->due_ns > stm32_now_ns())
            continue;
        event->due_ns = STM32_NEVER;
        if (event->run)
            event->run(event->context);
    }
    wants_dispatch = false;
    set_alarm();
    interrupts_dispatch();
}

void stm32_schedule(struct stm32_event *event, uint64_t due_ns)
{
    if (event->listed ? event->due_ns == due_ns : due_ns == STM32_NEVER)
        return;
    if (!event->listed) {
        event->next = events;
        events = event;
        event->listed = true;
    }
    event->due_ns = due_ns;
    set_alarm();
}

void time_call_dispatch(void)
{
    wants_dispatch = true;
    set_alarm();
}

/* Runs in every basic block, and so sees a store to a register just after it is made. */
static void follow_registers(void)
{
    if (register_used)
        stm32_settle();
    else if (ports_used_directly)
        ports_write();
}

bool stm32_settle(void)
{
    register_used = false;
    if (!board_is_running())
        return false;
    board_hooks.write_ports = follow_registers;
    uint64_t now_ns = stm32_now_ns();
    uint64_t clocked_ns = stopped ? 0 : now_ns - settled_ns;
    settled_ns = now_ns;
    stm32_run_peripherals(clocked_ns);
    tick_run(now_ns, clocked_ns);
    interrupts_settle();
    ports_write();
    return true;
}

bool time_is_stopped(void)
{
    return stopped;
}

void time_stop(bool stop)
{
    stm32_settle();
    stopped = stop;
    stm32_settle();
}

uint32_t stm32_core_hz(void)
{
    return core_hz;
}

void stm32_set_core_hz(uint32_t hz)
{
    core_hz = hz ? hz : 1;
}

void stm32_wait_until(uint64_t time_ns)
{
    if (!stm32_settle())
        return;
    uint64_t now_ns = stm32_now_ns();
    board_delay_ns(time_ns > now_ns ? time_ns - now_ns : 0);
    stm32_settle();
}

void stm32_wait_for_event(uint64_t until_ns)
{
    uint64_t now_ns = stm32_now_ns();
    board_sleep_ns(until_ns > now_ns ? until_ns - now_ns : 0);
    stm32_settle();
}

void stm32_spend_cycles(unsigned cycles)
{
    stm32_wait_until(stm32_now_ns() + stm32_periods_ns(0, cycles, core_hz, 1));
}

void stm32_poll(void)
{
    stm32_settle();
    board_pin_call(POLL_NS);
}

void stm32_print(const void *bytes, size_t count)
{
    board_console_write(bytes, count, 0, 0);
}

int stm32_before_setting(void)
{
    stm32_settle();
    register_used = true;
    return 0;
}

int stm32_before_count(void)
{
    stm32_settle();
    board_clock_ns();
    return stm32_before_setting();
}

void stm32_ignore(const char *name)
{
    board_ignore(name);
    stm32_poll();
}
