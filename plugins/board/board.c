#include "plugins/board/board.h"

#include <stdio.h>

enum {
    BLOCK_NS = 250,             /* four cycles at 16 MHz */
    BLOCKS_PER_CHECK = 256,     /* for a transfer that the program may be waiting for */
    BLOCKS_OF_A_SPIN = 1 << 20, /* more than firmware computes between two uses of its hardware */
    BLOCKS_OF_A_HALT = 1 << 25, /* more than a delay loop counts */
    TIMED_PIN_CALLS = 1 << 16,  /* more than a time-out counts */
    POLLS_PER_MS = 8,
    BITS_PER_CHARACTER = 10,
};

struct board_hooks board_hooks;
unsigned board_calls;
uint64_t board_blocks;

static bool running, interrupts_off, has_handlers, in_handler, in_block_hook;
/* No task is switched away from in the middle of what the first alarm does. */
static unsigned alarms_ringing;
static uint64_t quiet_blocks, idle_pin_calls, booted_ns;
static struct alarm {
    uint64_t at_ns;
    void (*ring)(void);
} alarm_clock, preemption;

/* The adapter is linked last, so this follows the user's constructors. */
__attribute__((constructor)) static void finish_loading(void)
{
    running = true;
}

bool board_is_running(void)
{
    return running;
}

bool board_sync(void)
{
    board_calls++;
    quiet_blocks = 0;
    board_list_ignored();
    if (running && board_hooks.write_ports)
        board_hooks.write_ports();
    return running;
}

void board_run_background(void)
{
    static bool busy;
    void (*work)(void) = board_hooks.background;
    if (!work || busy)
        return;
    board_hooks.background = NULL;
    busy = true;
    work();
    busy = false;
}

static void read_ports(void)
{
    if (board_hooks.read_ports)
        board_hooks.read_ports();
}

uint64_t board_now_ns(void)
{
    return running ? host_now_ns() - booted_ns : 0;
}

void board_set_alarm(uint64_t at_ns, void (*ring)(void))
{
    alarm_clock.at_ns = at_ns;
    alarm_clock.ring = ring;
}

void board_set_preemption(uint64_t at_ns, void (*ring)(void))
{
    preemption = (struct alarm){at_ns, ring};
}

static bool has_alarm(void)
{
    return alarm_clock.ring || preemption.ring;
}

/* What the alarm does is no sign that the program has left its loop. */
static void ring_alarm(struct alarm *alarm)
{
    void (*ring)(void) = alarm->ring;
    if (!ring || alarm->at_ns > board_now_ns())
        return;
    uint64_t blocks = quiet_blocks;
    alarm->ring = NULL;
    ring();
    quiet_blocks = blocks;
}

static void ring_if_due(void)
{
    alarms_ringing++;
    ring_alarm(&alarm_clock);
    if (--alarms_ringing == 0)
        ring_alarm(&preemption);
}

static uint64_t cut_short(uint64_t ns, const struct alarm *alarm)
{
    if (!alarm->ring)
        return ns;
    uint64_t now_ns = board_now_ns();
    uint64_t left_ns = alarm->at_ns > now_ns ? alarm->at_ns - now_ns : 0;
    return left_ns < ns ? left_ns : ns;
}

/* Until an edge's handler has run or the alarm has rung. */
static void wait_at_most(uint64_t ns)
{
    ns = cut_short(ns, &alarm_clock);
    host_wait_for_interrupt(alarms_ringing ? ns : cut_short(ns, &preemption));
    ring_if_due();
}

static void wait_for(uint64_t ns)
{
    if (!has_alarm() && !has_handlers) {
        host_delay_ns(ns);
        return;
    }
    uint64_t start_ns = board_now_ns(), spent_ns = 0;
    do
        wait_at_most(ns - spent_ns);
    while ((spent_ns = board_now_ns() - start_ns) < ns);
}

static void idle(void)
{
    static bool explained;
    board_list_ignored();
    if (!explained)
        host_log("bqsim: the program stays in an endless loop from here; only interrupts run");
    explained = true;
    if (board_hooks.write_ports)
        board_hooks.write_ports();
    if (board_hooks.background && !interrupts_off)
        board_run_background();
    else
        wait_at_most(NS_PER_S);
}

/* The program has long used no hardware: it waits for a flag, counts out a delay, or has halted. */
static void pass_time_in_spin(void)
{
    if (board_hooks.read_ports || (has_handlers && !interrupts_off)) {
        host_wait_for_interrupt(board_hooks.read_ports ? NS_PER_MS : 100 * NS_PER_MS);
        read_ports();
    } else if (quiet_blocks < BLOCKS_OF_A_HALT) {
        host_delay_ns((uint64_t)BLOCKS_PER_CHECK * BLOCK_NS);
    } else {
        idle();
    }
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl*): the compiler chooses the name. */
void __sanitizer_cov_trace_pc(void)
{
    static bool may_halt;
    if (!running || in_block_hook)
        return;
    board_blocks++;
    if (!may_halt)
        host_on_halt(idle);
    may_halt = true;
    if (board_hooks.write_ports)
        board_hooks.write_ports();
    if (board_hooks.read_ports && quiet_blocks < BLOCKS_OF_A_SPIN) {
        in_block_hook = true;
        host_delay_ns(BLOCK_NS);
        read_ports();
        in_block_hook = false;
    }
    if (++quiet_blocks % BLOCKS_PER_CHECK != 0)
        return;
    if (!interrupts_off)
        board_run_background();
    /* The longer it has used no hardware, the likelier it is waiting for what the alarm brings. */
    if (has_alarm())
        wait_at_most(quiet_blocks);
    else if (quiet_blocks >= BLOCKS_OF_A_SPIN)
        pass_time_in_spin();
}

void board_boot(uint32_t ms)
{
    host_delay_ms(ms);
    booted_ns = host_now_ns() / NS_PER_MS * NS_PER_MS;
}

uint64_t board_clock_ns(void)
{
    if (!board_sync())
        return 0;
    ring_if_due();
    return host_clock_ns() - booted_ns;
}

uint32_t board_poll_ms(void)
{
    static unsigned calls_then, polls;
    polls = board_calls == calls_then ? polls + 1 : 1;
    uint64_t now_ns = board_clock_ns();
    if (running && polls % POLLS_PER_MS == 0)
        board_sleep_ns(NS_PER_MS - now_ns % NS_PER_MS);
    calls_then = board_calls;
    return (uint32_t)(now_ns / NS_PER_MS);
}

void board_delay_ns(uint64_t ns)
{
    idle_pin_calls = 0;
    if (!board_sync())
        return;
    /* A transfer's callback may start the next one. */
    while (board_hooks.background && !interrupts_off && ns > 0) {
        uint64_t start_ns = host_clock_ns();
        board_run_background();
        uint64_t spent_ns = host_clock_ns() - start_ns;
        ns -= spent_ns < ns ? spent_ns : ns;
    }
    wait_for(ns);
    read_ports();
}

void board_pin_call(uint64_t ns)
{
    uint64_t calls = idle_pin_calls + 1;
    if (calls < TIMED_PIN_CALLS || board_hooks.background)
        board_delay_ns(ns);
    else
        board_clock_ns();
    idle_pin_calls = calls;
}

void board_sleep_ns(uint64_t most_ns)
{
    if (!board_sync())
        return;
    if (board_hooks.background)
        board_run_background();
    else
        wait_at_most(most_ns);
    read_ports();
}

bool board_set_interrupts(bool enabled)
{
    bool were_enabled = !interrupts_off;
    interrupts_off = !enabled;
    if (board_sync())
        host_interrupts(enabled);
    return were_enabled;
}

bool board_interrupts_enabled(void)
{
    return !interrupts_off;
}

bool board_has_hdq(void)
{
    return host_pin("HDQ") != HOST_NO_PIN;
}

void board_pin_wire(struct board_pin *pin, const char *const *names)
{
    snprintf(pin->name, sizeof pin->name, "%s", names[0]);
    pin->line = HOST_NO_PIN;
    for (; *names && pin->line == HOST_NO_PIN; names++)
        pin->line = host_pin(*names);
}

static void explain_if_unwired(struct board_pin *pin)
{
    if (pin->line != HOST_NO_PIN || pin->explained)
        return;
    pin->explained = true;
    if (board_has_hdq())
        host_log("bqsim: pin %s is not wired; if it is the HDQ line, add 'pins: {%s: HDQ}' to host",
                 pin->name, pin->name);
    else
        host_log("bqsim: pin %s is not wired, so it reads high; host.pins wires it to the gauge",
                 pin->name);
}

void board_pin_drive(struct board_pin *pin, bool driven, bool high)
{
    if (driven == pin->driven && (!driven || high == pin->high))
        return;
    pin->driven = driven;
    pin->high = high;
    /* An LED stays an output, while a bus line is released. */
    if (!driven)
        explain_if_unwired(pin);
    if (pin->line != HOST_NO_PIN)
        idle_pin_calls = 0;
    enum host_drive level = high ? HOST_HIGH : HOST_LOW;
    host_pin_drive(pin->line, driven ? level : HOST_FLOAT);
}

bool board_pin_peek(const struct board_pin *pin)
{
    return pin->line != HOST_NO_PIN ? host_pin_read(pin->line) : !pin->driven || pin->high;
}

bool board_pin_read(struct board_pin *pin)
{
    if (!pin->driven)
        explain_if_unwired(pin);
    bool high = board_pin_peek(pin);
    if (high != pin->read_high)
        idle_pin_calls = 0;
    pin->read_high = high;
    return high;
}

static void run_handler(void *context)
{
    const struct board_pin *pin = context;
    in_handler = true;
    pin->handler(pin->context);
    in_handler = false;
}

bool board_in_handler(void)
{
    return in_handler;
}

void board_pin_on_edge(struct board_pin *pin, enum host_edge edges, void (*handler)(void *),
                       void *context)
{
    if (handler)
        explain_if_unwired(pin);
    has_handlers |= handler && pin->line != HOST_NO_PIN;
    pin->handler = handler;
    pin->context = context;
    host_pin_on_edge(pin->line, edges, handler ? run_handler : NULL, pin);
}

void board_console_write(const void *bytes, size_t count, uint32_t baud, size_t buffered)
{
    static uint64_t sent_at_ns;
    if (!board_sync())
        return;
    host_print(bytes, count);
    if (baud == 0)
        return;
    uint64_t character_ns = BITS_PER_CHARACTER * (uint64_t)NS_PER_S / baud;
    uint64_t now_ns = host_clock_ns();
    sent_at_ns = (sent_at_ns > now_ns ? sent_at_ns : now_ns) + count * character_ns;
    if (sent_at_ns - now_ns > buffered * character_ns)
        board_delay_ns(sent_at_ns - now_ns - buffered * character_ns);
}
