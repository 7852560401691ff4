/* How time passes for a plugin. */
#include "sim/cosim/plugin_loader/hal.h"

/* A poll that finds nothing new takes this fraction of the time that the host has been idle. */
enum { IDLE_DIVISOR = 256 };

struct hal hal;

void hal_start(struct session *session, const struct plugin_hooks *hooks)
{
    hal = (struct hal){.session = session, .bench = session_bench(session), .hooks = *hooks};
    hal.master = master_of(session);
    hal.console = (struct console){session, hooks->show, hooks->context};
    hal.active_ns = hal.bench->now_ns;
    uart_init(&hal.uart);
    hal_pins_start();
}

void hal_note_activity(void)
{
    hal.active_ns = hal.bench->now_ns;
}

int64_t hal_after_ns(uint64_t length_ns)
{
    return hal.bench->now_ns + (length_ns < LONGEST_RUN_NS ? (int64_t)length_ns : LONGEST_RUN_NS);
}

void hal_step(int64_t until_ns)
{
    struct bench *bench = hal.bench;
    int64_t from_ns = bench->now_ns;
    if (hal_run_handlers())
        return;
    if (!session_wait(hal.session, min_ns(until_ns, uart_deadline_ns(&hal.uart)), BENCH_PAUSE,
                      NULL))
        guard_finish();
    if (bench->now_ns > from_ns)
        guard_progress();
    actions_reach(hal.log, bench->now_ns);
    if (uart_deadline_ns(&hal.uart) <= bench->now_ns) {
        bool was_low = hal.uart.pulls_low;
        uart_run(&hal.uart, bench->now_ns);
        if (hal.uart.pulls_low != was_low)
            actions_add(hal.log, bench->now_ns, ACTION_UART, !was_low);
        master_drive_uart(&hal.master, hal.uart.pulls_low);
        hal_note_activity();
    }
    hal_run_handlers();
}

void hal_wait(int64_t until_ns)
{
    do
        hal_step(until_ns);
    while (hal.bench->now_ns < until_ns);
}

/*
 * An idle loop would cost ten million calls a second, so its polls lengthen. One ends early at any
 * edge, and at each millisecond, so that a tick counter misses no value.
 */
void hal_poll(void)
{
    int64_t now_ns = hal.bench->now_ns;
    int64_t next_ms_ns = (now_ns / NS_PER_MS + 1) * NS_PER_MS;
    int64_t until_ns = min_ns(now_ns + (now_ns - hal.active_ns) / IDLE_DIVISOR, next_ms_ns);
    hal.polling = true;
    hal_step(max_ns(until_ns, now_ns + HAL_CALL_NS));
    hal.polling = false;
    if (hal.bench->now_ns < now_ns + HAL_CALL_NS)
        hal_wait(now_ns + HAL_CALL_NS);
}

uint64_t host_clock_ns(void)
{
    guard_enter();
    hal_poll();
    guard_leave();
    return (uint64_t)hal.bench->now_ns;
}

uint64_t host_now_ns(void)
{
    guard_enter();
    guard_leave();
    return (uint64_t)hal.bench->now_ns;
}

uint64_t host_next_event_ns(void)
{
    guard_enter();
    int64_t next_ns = min_ns(session_deadline_ns(hal.session), uart_deadline_ns(&hal.uart));
    guard_leave();
    return (uint64_t)next_ns;
}

void host_delay_ns(uint64_t ns)
{
    guard_enter();
    hal_wait(hal_after_ns(ns));
    if (ns)
        hal_note_activity();
    guard_leave();
}

static void delay_units(uint64_t count, uint64_t unit_ns)
{
    host_delay_ns(count < UINT64_MAX / unit_ns ? count * unit_ns : UINT64_MAX);
}

void host_delay_us(uint64_t us)
{
    delay_units(us, NS_PER_US);
}

void host_delay_ms(uint64_t ms)
{
    delay_units(ms, NS_PER_MS);
}

void host_on_halt(void (*idle)(void))
{
    guard_enter();
    guard_on_halt(idle);
    guard_leave();
}

void host_wait_for_interrupt(uint64_t most_ns)
{
    guard_enter();
    int64_t until_ns = hal_after_ns(most_ns);
    uint64_t before = hal.handlers_run;
    do
        hal_step(until_ns);
    while (hal.handlers_run == before && hal.bench->now_ns < until_ns);
    hal_note_activity();
    guard_leave();
}
