#include "sim/cosim/preload/waits.h"

/* The C library copies a relative limit, so a signal can come too late to change it. */
#define RELATIVE_LIMIT_NS (250 * NS_PER_MS)
#define ABSOLUTE_LIMIT_NS (2 * LONGEST_RUN_NS)

static _Thread_local struct wait *volatile innermost;

static void time_out(struct wait *wait)
{
    wait->real_limit = (struct timespec){0};
    wait->timed_out = true;
}

static void on_time_out(int number)
{
    (void)number;
    for (struct wait *wait = innermost; wait; wait = wait->outer)
        if (wait->slot->state == SLOT_SERVED)
            time_out(wait);
}

static void leave(void *context)
{
    struct wait *wait = context;
    innermost = wait->outer;
    client_leave(wait->slot);
}

/* By its place in its page, which is the same in every process that shares it. */
static int hash_of(const void *object)
{
    return (int)((uintptr_t)object / sizeof(int) % CHANNEL_OBJECTS);
}

static void begin(struct wait *wait, int64_t due_ns, int64_t real_limit_ns, const void *object)
{
    struct channel *channel = client_channel();
    wait->slot = NULL;
    wait->real_limit = timespec_of(real_limit_ns);
    wait->timed_out = false;
    if (due_ns <= channel->now_ns) {
        client_read_clock();
        time_out(wait);
        return;
    }
    /* Each time, because programs reset and block signals wholesale. */
    struct sigaction action = {.sa_handler = on_time_out};
    sigaction(CHANNEL_SIGNAL, &action, NULL);
    sigaddset(&action.sa_mask, CHANNEL_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, &wait->old_mask);
    struct slot *slot = wait->slot = client_take(SLOT_WAIT, due_ns);
    slot->files = wait->files;
    slot->files_watched = false;
    if (object) {
        slot->object = hash_of(object);
        channel->objects[slot->object].waiters++;
        slot->wakes = channel->objects[slot->object].wakes;
    }
    wait->outer = innermost;
    _pthread_cleanup_push(&wait->cleanup, leave, wait);
    innermost = wait;
    client_post(slot);
}

bool wait_is_virtual(const struct timespec *limit)
{
    return timespec_is_valid(limit) && client_channel();
}

void wait_add_file(struct waited_files *waited, int file, bool only_to_read)
{
    if (!only_to_read)
        waited->count = CHANNEL_WAITED_FILES + 1;
    else if (waited->count++ < CHANNEL_WAITED_FILES)
        waited->files[waited->count - 1] = file;
}

void wait_begin_for(struct wait *wait, const struct timespec *length, struct waited_files files)
{
    /* Many threads that woke that often would never all be found blocked. */
    enum { SLOTS_PER_LIMIT = 16 };
    int64_t limit_ns = RELATIVE_LIMIT_NS * (1 + client_channel()->slots_used / SLOTS_PER_LIMIT);
    wait->files = files;
    begin(wait, clock_after_ns(length), limit_ns, NULL);
}

void wait_begin_until(struct wait *wait, int64_t due_ns, const void *object)
{
    wait->files.count = 0;
    begin(wait, due_ns, ABSOLUTE_LIMIT_NS, object);
}

const sigset_t *wait_mask(struct wait *wait, const sigset_t *mask)
{
    if (!mask)
        return NULL;
    wait->given_mask = *mask;
    sigdelset(&wait->given_mask, CHANNEL_SIGNAL);
    return &wait->given_mask;
}

void wait_end(struct wait *wait)
{
    if (!wait->slot)
        return;
    int saved_errno = errno;
    innermost = wait->outer;
    _pthread_cleanup_pop(&wait->cleanup, false);
    client_withdraw(wait->slot);
    if (wait->slot->files_watched && !wait->timed_out)
        client_channel()->disturbances++;
    client_release(wait->slot);
    /* The first call delivers a signal that is on its way, before the second can block it. */
    sigset_t unused;
    sigpending(&unused);
    pthread_sigmask(SIG_SETMASK, &wait->old_mask, NULL);
    errno = saved_errno;
}

int wait_end_count(struct wait *wait, int count)
{
    bool expired = count < 0 && errno == EINTR && wait->timed_out;
    wait_end(wait);
    return expired ? 0 : count;
}

long wait_end_call(struct wait *wait, long result, int error)
{
    bool expired = result < 0 && errno == EINTR && wait->timed_out;
    wait_end(wait);
    return expired ? fail_with(error) : result;
}

void wait_note_wake(const void *object)
{
    struct channel *channel = client_channel();
    if (channel && channel->objects[hash_of(object)].waiters) {
        channel->objects[hash_of(object)].wakes++;
        channel->disturbances++;
    }
}
