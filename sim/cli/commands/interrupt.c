#include "sim/cli/commands/interrupt.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/wall_clock.h"

static atomic_llong first_signal_ns;
static atomic_int forward_to;

static void on_signal(int number)
{
    int saved_errno = errno;
    if (forward_to)
        kill(forward_to, number);
    /* One request often arrives twice: sent to the process, and to its group. */
    if (!first_signal_ns) {
        first_signal_ns = wall_clock_ns();
    } else if (wall_clock_ns() - first_signal_ns > NS_PER_S) {
        signal(number, SIG_DFL);
        raise(number);
    }
    errno = saved_errno;
}

void interrupt_catch(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, old;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        sigaction(numbers[i], NULL, &old);
        bool under_nohup = numbers[i] == SIGHUP && old.sa_handler == SIG_IGN;
        if (!under_nohup)
            sigaction(numbers[i], &action, NULL);
    }
}

bool interrupt_requested(void)
{
    return first_signal_ns != 0;
}

void interrupt_forward_to(pid_t child)
{
    forward_to = child;
    if (child && interrupt_requested())
        kill(child, SIGINT);
}

void interrupt_kill_guard(void (*work)(void *context), void *context)
{
    pid_t child = _Fork();
    if (child == 0) {
        /* A shell or a CI job kills the whole process group. */
        setsid();
        work(context);
        _exit(0);
    }
    if (child > 0)
        waitpid(child, NULL, 0);
}
