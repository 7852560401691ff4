/* Timers that send a signal to their process. The server keeps them, each in a slot. */
#include <unistd.h>

#include "sim/cosim/preload/clock.h"
#include "sim/cosim/preload/wrap.h"

static struct slot *find_timer(bool is_alarm, timer_t id)
{
    struct channel *channel = client_channel();
    pid_t process = getpid();
    for (unsigned i = 0; channel && i < channel->slots_used; i++) {
        struct slot *slot = &channel->slots[i];
        if (slot->state == SLOT_POSTED && slot->kind == SLOT_TIMER && slot->process == process &&
            slot->timer.is_alarm == is_alarm && slot->timer.id == id)
            return slot;
    }
    return NULL;
}

static struct slot *add_timer(bool is_alarm, timer_t id, int signal, union sigval value)
{
    struct slot *slot = client_take(SLOT_TIMER, NEVER_NS);
    slot->timer = (struct slot_timer){is_alarm, id, signal, value};
    client_post(slot);
    return slot;
}

static struct slot *alarm_timer(void)
{
    struct slot *slot = find_timer(true, NULL);
    return slot ? slot : add_timer(true, NULL, SIGALRM, (union sigval){0});
}

static struct itimerspec get_timer(const struct slot *slot)
{
    int64_t due_ns = slot->due_ns;
    struct itimerspec setting = {.it_interval = timespec_of(slot->timer.interval_ns)};
    if (due_ns != NEVER_NS)
        setting.it_value = timespec_of(max_ns(due_ns - client_channel()->now_ns, NS_PER_US));
    return setting;
}

static int set_timer(struct slot *slot, bool absolute, const struct itimerspec *setting,
                     struct itimerspec *old)
{
    if (!setting || !timespec_is_valid(&setting->it_value) ||
        !timespec_is_valid(&setting->it_interval))
        return fail_with(EINVAL);
    struct itimerspec before = get_timer(slot);
    const struct timespec *first = &setting->it_value;
    slot->timer.interval_ns = timespec_to_ns(&setting->it_interval);
    if (timespec_to_ns(first) == 0)
        slot->due_ns = NEVER_NS;
    else
        slot->due_ns = absolute ? clock_moment_ns(first) : clock_after_ns(first);
    client_post(slot);
    if (old)
        *old = before;
    return 0;
}

static struct itimerval itimerval_of(struct itimerspec setting)
{
    return (struct itimerval){timeval_of_timespec(setting.it_interval),
                              timeval_of_timespec(setting.it_value)};
}

WRAP(int, getitimer, int which, struct itimerval *setting)
{
    if (which != ITIMER_REAL || !client_channel())
        return WRAPPED(getitimer)(which, setting);
    *setting = itimerval_of(get_timer(alarm_timer()));
    return 0;
}

WRAP(int, setitimer, int which, const struct itimerval *setting, struct itimerval *old)
{
    if (which != ITIMER_REAL || !client_channel())
        return WRAPPED(setitimer)(which, setting, old);
    struct itimerspec exact = {0}, before;
    if (setting)
        exact = (struct itimerspec){timespec_of_timeval(setting->it_interval),
                                    timespec_of_timeval(setting->it_value)};
    if (set_timer(alarm_timer(), false, &exact, &before) != 0)
        return -1;
    if (old)
        *old = itimerval_of(before);
    return 0;
}

WRAP(unsigned, alarm, unsigned length_s)
{
    struct itimerval old = {0};
    wrap_setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_sec = length_s}, &old);
    return (unsigned)old.it_value.tv_sec + (old.it_value.tv_usec > 0);
}

/* The real timer only lends its id, and is never set. */
WRAP(int, timer_create, clockid_t clock, struct sigevent *event, timer_t *id)
{
    if (REAL(timer_create)(clock, event, id) != 0)
        return -1;
    if (!clock_is_virtual(clock))
        return 0;
    if (!event)
        add_timer(false, *id, SIGALRM, (union sigval){.sival_ptr = *id});
    else if (event->sigev_notify == SIGEV_SIGNAL)
        add_timer(false, *id, event->sigev_signo, event->sigev_value);
    return 0;
}

WRAP(int, timer_settime, timer_t id, int flags, const struct itimerspec *setting,
     struct itimerspec *old)
{
    struct slot *slot = find_timer(false, id);
    return slot ? set_timer(slot, flags & TIMER_ABSTIME, setting, old)
                : REAL(timer_settime)(id, flags, setting, old);
}

WRAP(int, timer_gettime, timer_t id, struct itimerspec *setting)
{
    const struct slot *slot = find_timer(false, id);
    if (!slot)
        return REAL(timer_gettime)(id, setting);
    *setting = get_timer(slot);
    return 0;
}

WRAP(int, timer_delete, timer_t id)
{
    struct slot *slot = find_timer(false, id);
    if (slot) {
        client_withdraw(slot);
        client_release(slot);
    }
    return REAL(timer_delete)(id);
}
