#include "sim/cosim/preload/signals.h"

#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "sim/cosim/preload/timers.h"
#include "sim/cosim/preload/wrap.h"

typedef void detailed_handler(int number, siginfo_t *details, void *context);

/* The program's handlers that take details. The kernel calls run_handler in their place. */
static detailed_handler *_Atomic handlers[NSIG];

void signals_amend(siginfo_t *details)
{
    if (details->si_code != SI_TIMER || !client_channel())
        return;
    if (details->si_timerid == CHANNEL_ALARM_ID) {
        *details = (siginfo_t){.si_signo = details->si_signo, .si_code = SI_KERNEL};
        return;
    }
    struct slot *slot = timers_find_signalling(details->si_timerid);
    if (slot) {
        timer_note_taken(&slot->timer);
        details->si_overrun = slot->timer.last_overrun;
    }
}

static bool is_signal_file(int file)
{
    static const char expected[] = "anon_inode:[signalfd]";
    char link[32], target[sizeof expected];
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return REAL(readlink)(link, target, sizeof target) == sizeof expected - 1 &&
           memcmp(target, expected, sizeof expected - 1) == 0;
}

void signals_amend_read(int file, void *bytes, ssize_t size)
{
    struct signalfd_siginfo record;
    if (size <= 0 || (size_t)size % sizeof record != 0)
        return;
    for (char *at = bytes; at < (char *)bytes + size; at += sizeof record) {
        memcpy(&record, at, sizeof record);
        if (record.ssi_signo == 0 || record.ssi_signo >= NSIG)
            return;
        if (record.ssi_code != SI_TIMER)
            continue;
        if (!is_signal_file(file))
            return;
        siginfo_t details = {.si_code = SI_TIMER};
        details.si_timerid = (int)record.ssi_tid;
        details.si_overrun = (int)record.ssi_overrun;
        signals_amend(&details);
        record.ssi_code = details.si_code;
        record.ssi_tid = (uint32_t)details.si_timerid;
        record.ssi_overrun = (uint32_t)details.si_overrun;
        memcpy(at, &record, sizeof record);
    }
}

static void run_handler(int number, siginfo_t *details, void *context)
{
    signals_amend(details);
    handlers[number](number, details, context);
}

/* A fault's handler stays as it is, for the runtimes that look at it. */
static bool can_come_from_timer(int number)
{
    return number > 0 && number < NSIG && number != SIGSEGV && number != SIGBUS &&
           number != SIGFPE && number != SIGILL && number != SIGTRAP && number != SIGSYS;
}

WRAP(int, sigaction, int number, const struct sigaction *action, struct sigaction *old)
{
    if (!can_come_from_timer(number))
        return REAL(sigaction)(number, action, old);
    detailed_handler *before = handlers[number];
    struct sigaction own;
    if (action && (action->sa_flags & SA_SIGINFO) && action->sa_handler != SIG_DFL &&
        action->sa_handler != SIG_IGN && action->sa_sigaction != run_handler) {
        handlers[number] = action->sa_sigaction;
        own = *action;
        own.sa_sigaction = run_handler;
        action = &own;
    }
    int result = REAL(sigaction)(number, action, old);
    if (result == 0 && old && old->sa_sigaction == run_handler)
        old->sa_sigaction = before;
    return result;
}

void signals_note_sent(void)
{
    struct channel *channel = client_channel();
    if (channel)
        channel->disturbances++;
}

#define SEND(function, ...)                                                                        \
    if (number)                                                                                    \
        signals_note_sent();                                                                       \
    return REAL(function)(__VA_ARGS__)

WRAP(int, kill, pid_t process, int number)
{
    SEND(kill, process, number);
}

WRAP(int, killpg, pid_t group, int number)
{
    SEND(killpg, group, number);
}

WRAP(int, tgkill, pid_t process, pid_t thread, int number)
{
    SEND(tgkill, process, thread, number);
}

WRAP(int, sigqueue, pid_t process, int number, union sigval value)
{
    SEND(sigqueue, process, number, value);
}

WRAP(int, pthread_kill, pthread_t thread, int number)
{
    SEND(pthread_kill, thread, number);
}

WRAP(int, pthread_sigqueue, pthread_t thread, int number, union sigval value)
{
    SEND(pthread_sigqueue, thread, number, value);
}

WRAP(int, pthread_cancel, pthread_t thread)
{
    signals_note_sent();
    return REAL(pthread_cancel)(thread);
}

/* A real exec is never interrupted, but one that the guard holds up can be. */
WRAP(int, execve, const char *path, char *const *words, char *const *environment)
{
    return (int)TEMP_FAILURE_RETRY(REAL(execve)(path, words, environment));
}

WRAP(int, execv, const char *path, char *const *words)
{
    return (int)TEMP_FAILURE_RETRY(REAL(execv)(path, words));
}

WRAP(int, execvp, const char *name, char *const *words)
{
    return (int)TEMP_FAILURE_RETRY(REAL(execvp)(name, words));
}
