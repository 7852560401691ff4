#include "sim/cosim/preload/timers.h"

#include <stdlib.h>
#include <unistd.h>

#include "sim/cosim/preload/clock.h"
#include "sim/cosim/preload/wrap.h"

static struct slot *find(bool is_alarm, intptr_t id)
{
    struct channel *channel = client_channel();
    if (!channel)
        return NULL;
    pid_t process = getpid();
    for (struct slot *slot = channel->slots, *end = channel_slots_end(channel); slot < end; slot++)
        if (slot->state == SLOT_POSTED && slot->kind == SLOT_TIMER && slot->process == process &&
            !slot->left && slot->timer.kind != TIMER_FILE &&
            (slot->timer.kind == TIMER_ALARM) == is_alarm && (intptr_t)slot->timer.id == id)
            return slot;
    return NULL;
}

static struct slot *find_timer(timer_t id)
{
    return find(false, (intptr_t)id);
}

/* The C library's id of a timer that starts no thread is the kernel's. */
struct slot *timers_find_signalling(int id)
{
    return find(false, id);
}

static struct slot *add_timer(enum timer_kind kind, timer_t id, const struct sigevent *event)
{
    struct slot *slot = client_take(SLOT_TIMER, NEVER_NS);
    slot->timer = (struct slot_timer){
        .kind = kind,
        .signal = kind <= TIMER_SIGNAL ? event->sigev_signo : 0,
        .target = event->sigev_notify == SIGEV_THREAD_ID ? event->_sigev_un._tid : 0,
        .id = id,
        .value = event->sigev_value,
        .expiry_ns = NEVER_NS};
    client_post(slot);
    return slot;
}

static const struct sigevent alarm_event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGALRM};

static struct slot *alarm_timer(void)
{
    struct slot *slot = find(true, 0);
    return slot ? slot : add_timer(TIMER_ALARM, NULL, &alarm_event);
}

struct itimerspec timers_get(const struct slot *slot)
{
    int64_t expiry_ns = slot->timer.expiry_ns, interval_ns = slot->timer.interval_ns;
    struct itimerspec setting = {.it_interval = timespec_of(interval_ns)};
    if (expiry_ns == NEVER_NS)
        return setting;
    int64_t left_ns = expiry_ns - client_channel()->now_ns;
    if (left_ns <= 0 && interval_ns > 0)
        left_ns = interval_ns - -left_ns % interval_ns;
    if (left_ns > 0 || slot->timer.kind != TIMER_SILENT)
        setting.it_value = timespec_of(max_ns(left_ns, NS_PER_US));
    return setting;
}

bool timers_is_valid(const struct itimerspec *setting)
{
    return setting && timespec_is_valid(&setting->it_value) &&
           timespec_is_valid(&setting->it_interval);
}

int timers_set(struct slot *slot, bool absolute, const struct itimerspec *setting,
               struct itimerspec *old)
{
    if (!timers_is_valid(setting))
        return fail_with(EINVAL);
    struct itimerspec before = timers_get(slot);
    struct slot_timer *timer = &slot->timer;
    const struct timespec *first = &setting->it_value;
    bool armed = timespec_to_ns(first) > 0;
    int64_t expiry_ns = !armed     ? NEVER_NS
                        : absolute ? clock_moment_ns(first)
                                   : clock_after_ns(first);
    slot->due_ns = NEVER_NS;
    timer->interval_ns =
        armed || timer->kind == TIMER_FILE ? timespec_to_ns(&setting->it_interval) : 0;
    timer->expiry_ns = expiry_ns;
    timer->overrun = timer->last_overrun = 0;
    slot->due_ns = timer->kind == TIMER_SILENT ? NEVER_NS : expiry_ns;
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
    client_read_clock();
    *setting = itimerval_of(timers_get(alarm_timer()));
    return 0;
}

WRAP(int, setitimer, int which, const struct itimerval *setting, struct itimerval *old)
{
    if (which != ITIMER_REAL || !client_channel())
        return WRAPPED(setitimer)(which, setting, old);
    struct itimerspec exact = {0}, before;
    if (setting &&
        (setting->it_value.tv_usec >= US_PER_S || setting->it_interval.tv_usec >= US_PER_S))
        return fail_with(EINVAL);
    if (setting)
        exact = (struct itimerspec){timespec_of_timeval(setting->it_interval),
                                    timespec_of_timeval(setting->it_value)};
    if (timers_set(alarm_timer(), false, &exact, &before) != 0)
        return -1;
    if (old)
        *old = itimerval_of(before);
    return 0;
}

WRAP(unsigned, alarm, unsigned length_s)
{
    struct itimerval old = {0};
    wrap_setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_sec = length_s}, &old);
    /* To the nearest second, but one that is set never gives 0. */
    struct timeval left = old.it_value;
    return (unsigned)left.tv_sec +
           (left.tv_usec >= 500000 || (left.tv_sec == 0 && left.tv_usec > 0));
}

WRAP(useconds_t, ualarm, useconds_t first_us, useconds_t interval_us)
{
    struct itimerval old,
        setting = {.it_interval.tv_usec = interval_us, .it_value.tv_usec = first_us};
    if (wrap_setitimer(ITIMER_REAL, &setting, &old) != 0)
        return (useconds_t)-1;
    return (useconds_t)(old.it_value.tv_sec * US_PER_S + old.it_value.tv_usec);
}

struct callback {
    void (*function)(union sigval value);
    union sigval value;
    size_t stack_size; /* or 0 */
    struct slot *slot;
};

/* It gets a copy of the callback, and blocks every signal, as the C library's own does. */
static bool start_thread(void *(*body)(void *), const struct callback *callback, size_t stack_size)
{
    struct callback *copy = malloc(sizeof *copy);
    if (!copy)
        return false;
    *copy = *callback;
    pthread_attr_t attributes;
    pthread_t thread;
    sigset_t all;
    sigfillset(&all);
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setsigmask_np(&attributes, &all);
    if (stack_size)
        pthread_attr_setstacksize(&attributes, stack_size);
    bool started = pthread_create(&thread, &attributes, body, copy) == 0;
    pthread_attr_destroy(&attributes);
    if (!started)
        free(copy);
    return started;
}

static void *call_back(void *context)
{
    struct callback callback = *(struct callback *)context;
    free(context);
    callback.function(callback.value);
    return NULL;
}

static void *await_expiries(void *context)
{
    struct callback *callback = context;
    struct slot *slot = callback->slot;
    while (TEMP_FAILURE_RETRY(sem_wait(&slot->answer)) == 0 && !slot->left)
        start_thread(call_back, callback, callback->stack_size);
    client_release(slot);
    free(callback);
    return NULL;
}

static bool add_callback(timer_t id, const struct sigevent *event)
{
    struct callback callback = {event->sigev_notify_function, event->sigev_value, 0,
                                add_timer(TIMER_CALLBACK, id, event)};
    if (event->sigev_notify_attributes)
        pthread_attr_getstacksize(event->sigev_notify_attributes, &callback.stack_size);
    if (start_thread(await_expiries, &callback, 0))
        return true;
    client_release(callback.slot);
    return false;
}

/* The real timer only lends its id, and is never set. */
WRAP(int, timer_create, clockid_t clock, struct sigevent *event, timer_t *id)
{
    if (!clock_is_virtual(clock))
        return REAL(timer_create)(clock, event, id);
    bool calls_back = event && event->sigev_notify == SIGEV_THREAD;
    if (REAL(timer_create)(
            clock, calls_back ? &(struct sigevent){.sigev_notify = SIGEV_NONE} : event, id) != 0)
        return -1;
    if (!calls_back) {
        bool silent = event && event->sigev_notify == SIGEV_NONE;
        add_timer(silent ? TIMER_SILENT : TIMER_SIGNAL, *id, event ? event : &alarm_event);
    } else if (!add_callback(*id, event)) {
        REAL(timer_delete)(*id);
        return fail_with(EAGAIN);
    }
    return 0;
}

WRAP(int, timer_settime, timer_t id, int flags, const struct itimerspec *setting,
     struct itimerspec *old)
{
    struct slot *slot = find_timer(id);
    return slot ? timers_set(slot, flags & TIMER_ABSTIME, setting, old)
                : REAL(timer_settime)(id, flags, setting, old);
}

/* Like a clock's, a reading takes time, so that a loop can wait for the timer to run down. */
WRAP(int, timer_gettime, timer_t id, struct itimerspec *setting)
{
    const struct slot *slot = find_timer(id);
    if (!slot)
        return REAL(timer_gettime)(id, setting);
    client_read_clock();
    *setting = timers_get(slot);
    return 0;
}

WRAP(int, timer_getoverrun, timer_t id)
{
    struct slot *slot = find_timer(id);
    if (!slot)
        return REAL(timer_getoverrun)(id);
    sigset_t pending;
    if (slot->timer.queued && sigpending(&pending) == 0 &&
        !sigismember(&pending, slot->timer.signal))
        timer_note_taken(&slot->timer);
    return slot->timer.last_overrun;
}

WRAP(int, timer_delete, timer_t id)
{
    struct slot *slot = find_timer(id);
    if (slot && slot->timer.kind == TIMER_CALLBACK) {
        slot->due_ns = NEVER_NS;
        slot->left = true;
        sem_post(&slot->answer);
    } else if (slot) {
        client_withdraw(slot);
        client_release(slot);
    }
    return REAL(timer_delete)(id);
}
