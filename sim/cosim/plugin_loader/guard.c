#include "sim/cosim/plugin_loader/guard.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <ucontext.h>
#include <unistd.h>

#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "sim/cosim/master/float_mode.h"
#include "sim/cosim/plugin_loader/halted.h"
#include "sim/cosim/plugin_loader/place.h"
#include "sim/cosim/plugin_loader/supervisor.h"

enum {
    STACK_BYTES = 8 << 20,
    RESERVE_BYTES = 1 << 20, /* below that, for the simulator's own calls */
    GUARD_BYTES = 64 << 20,  /* below that, so wide that a large array does not reach over it */
    SIGNAL_STACK_BYTES = 256 << 10,
    MAPPED_BYTES = GUARD_BYTES + RESERVE_BYTES + STACK_BYTES + SIGNAL_STACK_BYTES,
    RED_ZONE_BYTES = 256, /* below the stack pointer, where a function may keep variables */
    NULL_PAGE_BYTES = 4096,
    TICKS_PER_S = 10,
    SPIN_S = 2,
    SPIN_CALLS = 100000
};

enum verdict { RUNNING, FINISHED, EXITED, THREAD_EXITED, CRASHED, OVERFLOWED, SPUN, INTERRUPTED };

static const int caught[] = {SIGALRM, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};

static struct {
    void (*body)(void), (*idle)(void);
    bool (*interrupted)(void);
    char *memory;
    ucontext_t outside;
    volatile sig_atomic_t active, verdict, in_simulator, stalled_ticks;
    unsigned stalled_calls;
    pid_t thread;
    bool is_forked_child;
    struct float_mode float_mode;
    int signal, exit_status;
    uintptr_t fault_address;
    struct place place;
} guard;

/* Tracing a wrecked stack may fault and come here again; the first verdict stands. */
static _Noreturn void abandon(enum verdict verdict)
{
    guard.in_simulator = true;
    if (guard.verdict == RUNNING) {
        guard.verdict = (sig_atomic_t)verdict;
        if (verdict != FINISHED)
            place_trace(&guard.place);
    }
    setcontext(&guard.outside);
    abort();
}

/*
 * Continues in `function`, on that stack. This frame is never unwound, so ASan must not leave red
 * zones in it.
 */
__attribute__((no_sanitize_address)) static void switch_to(void (*function)(void), stack_t stack)
{
    ucontext_t inside;
    getcontext(&inside);
    inside.uc_stack = stack;
    inside.uc_link = NULL;
    makecontext(&inside, function, 0);
    setcontext(&inside);
}

static void idle_for_ever(void)
{
    for (;;)
        guard.idle();
}

/* The frames above stay as they are, since interrupt handlers may use their variables. */
static void idle_if_halted(const ucontext_t *context)
{
    uintptr_t top = halted_stack_pointer(context);
    if (!guard.idle || !top)
        return;
    guard_progress();
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): it may be a stack of the host's own, a task's. */
    char *bottom = (char *)(top - RED_ZONE_BYTES - RESERVE_BYTES);
    switch_to(idle_for_ever, (stack_t){.ss_sp = bottom, .ss_size = RESERVE_BYTES});
}

/* Counting ticks, not reading a clock, lets a debugger hold the process for as long as it likes. */
static void on_tick(const ucontext_t *context)
{
    supervision->ticks++;
    if (guard.in_simulator)
        return;
    if (guard.interrupted())
        abandon(INTERRUPTED);
    idle_if_halted(context);
    if (++guard.stalled_ticks > SPIN_S * TICKS_PER_S)
        abandon(SPUN);
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    bool own_thread = gettid() == guard.thread;
    if (number == SIGALRM) {
        if (own_thread)
            on_tick(context);
        return;
    }
    /* Only the supervisor can stop all of the host's threads. */
    if (!own_thread) {
        signal(number, SIG_DFL);
        raise(number);
    }
    uintptr_t address = info->si_code == SI_KERNEL ? UINTPTR_MAX : (uintptr_t)info->si_addr;
    if (guard.verdict == RUNNING) {
        guard.signal = number;
        guard.fault_address = address;
        place_note_signal(&guard.place, context, number == SIGSEGV ? address : 0);
    }
    bool in_guard_area = number == SIGSEGV && address - (uintptr_t)guard.memory < GUARD_BYTES;
    abandon(in_guard_area ? OVERFLOWED : CRASHED);
}

static void on_process_exit(int status, void *context)
{
    (void)context;
    guard.exit_status = status;
    if (guard.is_forked_child || (guard.active && gettid() != guard.thread)) {
        fflush(NULL);
        _exit(status);
    }
    if (guard.active)
        abandon(EXITED);
}

void guard_leave_to_parent(void)
{
    guard.active = false;
    guard.is_forked_child = true;
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        signal(caught[i], SIG_DFL);
}

bool guard_is_forked_child(void)
{
    return guard.is_forked_child;
}

static _Noreturn void refuse_call(void)
{
    if (guard.is_forked_child) {
        supervision->child_used_hal = true;
        _exit(EXIT_FAILURE);
    }
    /* A thread that has outlived the host's main. */
    while (gettid() != guard.thread)
        pause();
    fflush(NULL);
    _exit(guard.exit_status);
}

void guard_enter(void)
{
    if (!guard.active)
        refuse_call();
    if (!guard.in_simulator)
        float_mode_enter(&guard.float_mode);
    guard.in_simulator = true;
    if ((uintptr_t)__builtin_frame_address(0) - (uintptr_t)guard.memory <
        GUARD_BYTES + RESERVE_BYTES)
        abandon(OVERFLOWED);
    if (guard.interrupted())
        abandon(INTERRUPTED);
    if (++guard.stalled_calls > SPIN_CALLS)
        abandon(SPUN);
}

void guard_leave(void)
{
    float_mode_leave(&guard.float_mode);
    guard.in_simulator = false;
}

bool guard_in_body(void)
{
    return guard.active && !guard.in_simulator && gettid() == guard.thread;
}

void guard_progress(void)
{
    guard.stalled_ticks = 0;
    guard.stalled_calls = 0;
}

void guard_on_halt(void (*idle)(void))
{
    guard.idle = idle;
}

void guard_finish(void)
{
    abandon(FINISHED);
}

static void on_thread_exit(void *context)
{
    (void)context;
    if (guard.is_forked_child)
        exit(EXIT_SUCCESS);
    abandon(THREAD_EXITED);
}

static void start_body(void)
{
    pthread_cleanup_push(on_thread_exit, NULL);
    guard_leave();
    guard.body();
    pthread_cleanup_pop(false);
    guard_finish();
}

static void run_on_own_stack(void)
{
    getcontext(&guard.outside);
    if (guard.verdict == RUNNING)
        switch_to(start_body, (stack_t){.ss_sp = guard.memory + GUARD_BYTES,
                                        .ss_size = RESERVE_BYTES + STACK_BYTES});
}

static void run_watched(void)
{
    static const struct itimerval off, ticking = {.it_interval.tv_usec = 1000000 / TICKS_PER_S,
                                                  .it_value.tv_usec = 1000000 / TICKS_PER_S};
    struct sigaction old_actions[COUNT_OF(caught)];
    struct sigaction action = {.sa_sigaction = on_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART | SA_NODEFER};
    stack_t old_stack, stack = {.ss_sp = guard.memory + MAPPED_BYTES - SIGNAL_STACK_BYTES,
                                .ss_size = SIGNAL_STACK_BYTES};
    /* Its first call loads a library, which a handler must not do. */
    place_trace(&(struct place){0});
    guard.thread = gettid();
    guard.active = guard.in_simulator = true;
    sigaltstack(&stack, &old_stack);
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &action, &old_actions[i]);
    setitimer(ITIMER_REAL, &ticking, NULL);
    on_exit(on_process_exit, NULL);

    run_on_own_stack();

    guard.thread = gettid();
    guard.active = false;
    fesetenv(FE_DFL_ENV);
    /* Again, to learn the program's status before the body's destructors run. */
    on_exit(on_process_exit, NULL);
    setitimer(ITIMER_REAL, &off, NULL);
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &old_actions[i], NULL);
    sigaltstack(&old_stack, NULL);
}

static const char *crash_cause(void)
{
    switch (guard.signal) {
    case SIGSEGV:
        if (guard.place.wild_call && guard.fault_address != 0)
            return "a call through a pointer that has been overwritten (bqsim plugin --sanitize "
                   "finds where)";
        return guard.fault_address < NULL_PAGE_BYTES ? "segmentation fault through a null pointer"
                                                     : "segmentation fault";
    case SIGABRT:
        return "it aborted, as after a failed assertion";
    case SIGFPE:
        return "an arithmetic fault, such as a division by zero";
    default:
        return strsignal(guard.signal);
    }
}

static bool judge(const char *path, struct error *error)
{
    char place[300];
    struct buffer text = BUFFER_OVER(place);
    if (guard.verdict != FINISHED && (guard.verdict != EXITED || guard.exit_status != 0))
        place_describe(&guard.place, path, &text);
    switch (guard.verdict) {
    case EXITED:
        return guard.exit_status == 0 ||
               fail(error, "the host called exit(%d)%s", guard.exit_status, place);
    case THREAD_EXITED:
        return fail(error, "the host called pthread_exit; return from its main instead");
    case CRASHED:
        return fail(error, "the host crashed: %s%s", crash_cause(), place);
    case OVERFLOWED:
        return fail(error, "the host crashed: it overflowed its stack of %d MiB%s",
                    STACK_BYTES >> 20, place);
    case SPUN:
        return fail(error,
                    "the host spins without letting simulated time pass%s. A loop that waits must "
                    "delay, read the clock or a pin, or wait for an interrupt",
                    place);
    case INTERRUPTED:
        return fail(error, "interrupted");
    default:
        return true;
    }
}

bool guard_crashed(void)
{
    return guard.verdict == CRASHED || guard.verdict == OVERFLOWED;
}

bool guard_run(void (*body)(void), const char *path, bool (*interrupted)(void), struct error *error)
{
    guard.body = body;
    guard.interrupted = interrupted;
    /* Never unmapped: the body's globals, and the C library's, may point into its stack. */
    guard.memory = mmap(NULL, MAPPED_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (guard.memory == MAP_FAILED ||
        mprotect(guard.memory + GUARD_BYTES, MAPPED_BYTES - GUARD_BYTES, PROT_READ | PROT_WRITE) !=
            0)
        return fail(error, "cannot make a stack for the host: %s", strerror(errno));
    run_watched();
    return judge(path, error);
}
