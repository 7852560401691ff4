/*
 * A timerfd is a named pipe, in which the server keeps the count of expiries. So read, poll, dup,
 * fork and close need no stand-ins.
 */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "sim/cosim/preload/clock.h"
#include "sim/cosim/preload/timers.h"
#include "sim/cosim/preload/wrap.h"

WRAP(int, timerfd_create, clockid_t clock, int flags)
{
    struct channel *channel = client_channel();
    if (!channel)
        return REAL(timerfd_create)(clock, flags);
    bool known = clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC || clock == CLOCK_BOOTTIME ||
                 clock == CLOCK_REALTIME_ALARM || clock == CLOCK_BOOTTIME_ALARM;
    if (!known || (flags & ~(TFD_CLOEXEC | TFD_NONBLOCK)))
        return fail_with(EINVAL);
    struct slot *slot = client_take(SLOT_TIMER, NEVER_NS);
    char path[PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, CHANNEL_TIMER_PIPE, client_folder(), (int)(slot - channel->slots));
    /* The slot's last timer may have left its pipe, closed and so empty. */
    int file =
        mkfifo(path, S_IRUSR | S_IWUSR) == 0 || errno == EEXIST ? open(path, O_RDWR | flags) : -1;
    if (file < 0 || fstat(file, &status) != 0) {
        client_release(slot);
        return -1;
    }
    slot->timer =
        (struct slot_timer){.kind = TIMER_FILE, .inode = status.st_ino, .expiry_ns = NEVER_NS};
    client_post(slot);
    return file;
}

static struct slot *find_file(int file)
{
    struct channel *channel = client_channel();
    struct stat status;
    if (!channel || fstat(file, &status) != 0 || !S_ISFIFO(status.st_mode))
        return NULL;
    for (struct slot *slot = channel->slots, *end = channel_slots_end(channel); slot < end; slot++)
        if (slot->state == SLOT_POSTED && slot->kind == SLOT_TIMER &&
            slot->timer.kind == TIMER_FILE && slot->timer.inode == status.st_ino)
            return slot;
    return NULL;
}

WRAP(int, timerfd_settime, int file, int flags, const struct itimerspec *setting,
     struct itimerspec *old)
{
    struct slot *slot = find_file(file);
    if (!slot)
        return REAL(timerfd_settime)(file, flags, setting, old);
    if ((flags & ~(TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET)) || !timers_is_valid(setting))
        return fail_with(setting ? EINVAL : EFAULT);
    int unread = 0;
    uint64_t count;
    if (ioctl(file, FIONREAD, &unread) == 0 && unread > 0 &&
        REAL(read)(file, &count, sizeof count) < 0)
        return -1;
    return timers_set(slot, flags & TFD_TIMER_ABSTIME, setting, old);
}

WRAP(int, timerfd_gettime, int file, struct itimerspec *setting)
{
    const struct slot *slot = find_file(file);
    if (!slot)
        return REAL(timerfd_gettime)(file, setting);
    client_read_clock();
    *setting = timers_get(slot);
    return 0;
}
