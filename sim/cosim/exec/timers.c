#include "sim/cosim/exec/timers.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sim/cosim/exec/proc.h"

static int open_pipe(const struct exec_folder *folder, const struct slot *slot, int access)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, CHANNEL_TIMER_PIPE, folder->scratch.path,
             (int)(slot - folder->channel->slots));
    return open(path, access | O_NONBLOCK | O_CLOEXEC);
}

bool timer_file_is_open(const struct exec_folder *folder, const struct slot *slot)
{
    int file = open_pipe(folder, slot, O_WRONLY);
    if (file < 0)
        return errno != ENXIO;
    close(file);
    return true;
}

static bool add_to_file(const struct exec_folder *folder, const struct slot *slot, int64_t count)
{
    int file = open_pipe(folder, slot, O_RDWR);
    if (file < 0)
        return false;
    uint64_t total;
    bool unread = read(file, &total, sizeof total) == sizeof total;
    total = (unread ? total : 0) + (uint64_t)count;
    bool written = write(file, &total, sizeof total) == sizeof total;
    close(file);
    return written && !unread;
}

static bool has_signal(const struct proc_file *status, const char *label, int number)
{
    return strtoull(proc_field(status, label), NULL, 16) >> ((unsigned)(number - 1) % 64) & 1;
}

/* The signal is not pending, so no timer that shares it has one queued. */
static void note_all_taken(struct channel *channel, const struct slot *like)
{
    for (struct slot *slot = channel->slots, *end = channel_slots_end(channel); slot < end; slot++)
        if (slot->state == SLOT_POSTED && slot->kind == SLOT_TIMER &&
            slot->process == like->process && slot->timer.signal == like->timer.signal &&
            slot->timer.target == like->timer.target)
            timer_note_taken(&slot->timer);
}

/* A timer has at most one signal queued, and further expiries are its overruns. */
static bool send_signal(struct channel *channel, struct slot *slot, int64_t count)
{
    struct slot_timer *timer = &slot->timer;
    struct proc_file status;
    proc_read_task(slot->process, timer->target ? timer->target : slot->process, "status", &status);
    if (!has_signal(&status, timer->target ? "\nSigPnd:" : "\nShdPnd:", timer->signal))
        note_all_taken(channel, slot);
    bool was_queued = atomic_exchange(&timer->queued, true);
    timer->overrun = (int)min_ns(was_queued ? timer->overrun + count : count - 1, INT_MAX);
    if (was_queued)
        return false;
    siginfo_t details = {.si_signo = timer->signal, .si_code = SI_TIMER};
    details.si_timerid = timer->kind == TIMER_ALARM ? CHANNEL_ALARM_ID : (int)(intptr_t)timer->id;
    details.si_overrun = timer->overrun;
    details.si_value = timer->value;
    channel->disturbances++;
    if (timer->target)
        syscall(SYS_rt_tgsigqueueinfo, slot->process, timer->target, timer->signal, &details);
    else
        syscall(SYS_rt_sigqueueinfo, slot->process, timer->signal, &details);
    return true;
}

bool timer_expire(const struct exec_folder *folder, struct slot *slot, int64_t due_ns)
{
    struct slot_timer *timer = &slot->timer;
    int64_t expiry_ns = timer->expiry_ns, interval_ns = timer->interval_ns;
    int64_t late_ns = max_ns(folder->channel->now_ns - expiry_ns, 0);
    int64_t count = interval_ns > 0 ? late_ns / interval_ns + 1 : 1;
    int64_t next_ns =
        interval_ns > 0 && expiry_ns != NEVER_NS ? expiry_ns + count * interval_ns : NEVER_NS;
    /* A thread that is setting it meanwhile is awake anyway. */
    if (!atomic_compare_exchange_strong(&slot->due_ns, &due_ns, next_ns) || expiry_ns == NEVER_NS)
        return true;
    atomic_compare_exchange_strong(&timer->expiry_ns, &expiry_ns, next_ns);
    if (timer->kind == TIMER_FILE)
        return add_to_file(folder, slot, count);
    if (timer->kind != TIMER_CALLBACK)
        return send_signal(folder->channel, slot, count);
    timer->last_overrun = (int)min_ns(count - 1, INT_MAX);
    sem_post(&slot->answer);
    return true;
}

void timer_skip_to(struct slot *slot, int64_t until_ns)
{
    int64_t due_ns = slot->due_ns, interval_ns = slot->timer.interval_ns;
    if (interval_ns > 0 && until_ns != NEVER_NS && until_ns > due_ns)
        atomic_compare_exchange_strong(&slot->due_ns, &due_ns,
                                       until_ns - (until_ns - due_ns) % interval_ns);
}
