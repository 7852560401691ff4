/*
 * The two cores, and their interrupts. One core runs at a time: until it waits, until the other's
 * wait ends, or for a time slice. Handlers and changes of core all come from the board's alarm.
 */
#include <ucontext.h>

#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_sync.h"

enum { SLICE_NS = 100 * NS_PER_US };

static struct core {
    ucontext_t context;
    uint64_t resume_ns; /* while the other runs */
    uint64_t wait_ns;   /* the end of its wait, or 0 if it has work */
    bool awaits_event, has_event;
} cores[NUM_CORES] = {[1].resume_ns = PICO_NEVER};

void *pico_core1_stack;

static uint running;
static bool masked, in_handler;
static unsigned handlers_run;
static void (*core1_entry)(void);

uint get_core_num(void)
{
    return running;
}

bool pico_in_handler(void)
{
    return in_handler;
}

static uint64_t next_interrupt_ns(void)
{
    return pico_gpio_is_pending() ? 0 : pico_next_alarm_ns();
}

static void change_core(void)
{
    struct core *from = &cores[running], *to = &cores[!running];
    from->resume_ns = from->wait_ns ? from->wait_ns : board_now_ns() + SLICE_NS;
    running = !running;
    pico_schedule();
    swapcontext(&from->context, &to->context);
}

static void ring(void)
{
    while (next_interrupt_ns() <= board_now_ns()) {
        in_handler = true;
        if (pico_next_alarm_ns() <= board_now_ns())
            pico_run_alarm();
        else
            pico_run_gpio_handlers();
        board_delay_ns(NS_PER_US); /* to enter and leave it */
        handlers_run++;
        pico_send_event();
        in_handler = false;
    }
    if (cores[!running].resume_ns <= board_now_ns())
        change_core();
    pico_schedule();
}

void pico_schedule(void)
{
    uint64_t interrupt_ns = next_interrupt_ns();
    uint64_t due_ns = MIN(interrupt_ns, cores[!running].resume_ns);
    board_set_alarm(due_ns, masked || in_handler || due_ns == PICO_NEVER ? NULL : ring);
}

/* Until that time, or until anything else has run. */
static void rest(uint64_t until_ns, bool awaits_event)
{
    struct core *core = &cores[running], *other = &cores[!running];
    uint64_t now_ns = board_now_ns();
    if (until_ns <= now_ns)
        return;
    if (in_handler) {
        board_sleep_ns(until_ns - now_ns);
        return;
    }
    core->wait_ns = until_ns;
    core->awaits_event = awaits_event;
    if (!other->wait_ns && other->resume_ns != PICO_NEVER)
        other->resume_ns = 0;
    pico_schedule();
    board_sleep_ns(until_ns - now_ns);
    core->wait_ns = 0;
    core->awaits_event = false;
}

void pico_wait_until(uint64_t time_ns)
{
    while (board_sync() && board_now_ns() < time_ns)
        rest(time_ns, false);
}

void pico_send_event(void)
{
    for (struct core *core = cores; core < cores + NUM_CORES; core++) {
        core->has_event = true;
        if (core->awaits_event)
            core->wait_ns = core->resume_ns = 0;
    }
    pico_schedule();
}

bool pico_wait_for_event(uint64_t until_us)
{
    struct core *core = &cores[running];
    uint64_t until_ns = pico_ns_of(until_us);
    while (board_sync() && board_clock_ns() < until_ns && !core->has_event)
        rest(until_ns, true);
    core->has_event = false;
    return board_is_running() && board_now_ns() < until_ns;
}

/* An interrupt ends it even while they are masked. */
void pico_wait_for_interrupt(void)
{
    unsigned before = handlers_run;
    while (board_sync() && handlers_run == before && next_interrupt_ns() > board_now_ns())
        rest(next_interrupt_ns(), true);
    board_clock_ns();
}

uint32_t save_and_disable_interrupts(void)
{
    bool was_masked = masked;
    masked = true;
    pico_schedule();
    return was_masked;
}

void restore_interrupts(uint32_t status)
{
    masked = status;
    pico_schedule();
    if (!masked && board_is_running() && next_interrupt_ns() <= board_now_ns())
        board_clock_ns();
}

static void run_core1(void)
{
    core1_entry();
    for (;;)
        pico_wait_until(PICO_NEVER);
}

void multicore_reset_core1(void)
{
    if (running == 0)
        cores[1] = (struct core){.resume_ns = PICO_NEVER};
    pico_schedule();
}

void multicore_launch_core1(void (*entry)(void))
{
    if (running == 1)
        panic("core 1 cannot launch itself");
    core1_entry = entry;
    cores[1] = (struct core){0};
    getcontext(&cores[1].context);
    cores[1].context.uc_stack = (stack_t){.ss_sp = pico_core1_stack, .ss_size = PICO_CORE1_BYTES};
    makecontext(&cores[1].context, run_core1, 0);
    pico_schedule();
}
