#include "sim/cosim/exec/readiness.h"

#include <errno.h>
#include <sys/epoll.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool watch_file(const struct readiness *readiness, int process, int theirs)
{
    int file = (int)syscall(SYS_pidfd_getfd, process, theirs, 0);
    if (file < 0)
        return false;
    struct epoll_event event = {.events = EPOLLIN | EPOLLPRI | EPOLLONESHOT};
    bool watched =
        epoll_ctl(readiness->files, EPOLL_CTL_ADD, file, &event) == 0 ||
        (errno == EEXIST && epoll_ctl(readiness->files, EPOLL_CTL_MOD, file, &event) == 0);
    close(file);
    return watched;
}

bool readiness_watch(struct readiness *readiness, const struct slot *slot)
{
    struct waited_files waited = slot->files;
    if (waited.count == 0 || waited.count > CHANNEL_WAITED_FILES)
        return false;
    if (!readiness->is_open) {
        readiness->files = epoll_create1(EPOLL_CLOEXEC);
        readiness->is_open = readiness->files >= 0;
    }
    int process = readiness->is_open ? (int)syscall(SYS_pidfd_open, slot->process, 0) : -1;
    if (process < 0)
        return false;
    bool watched = true;
    for (unsigned i = 0; watched && i < waited.count; i++)
        watched = watch_file(readiness, process, waited.files[i]);
    close(process);
    return watched;
}

bool readiness_take(struct readiness *readiness)
{
    enum { ROOM = 64 };
    struct epoll_event events[ROOM];
    bool any = false;
    while (readiness->is_open && epoll_wait(readiness->files, events, ROOM, 0) > 0)
        any = true;
    return any;
}

void readiness_free(struct readiness *readiness)
{
    if (readiness->is_open)
        close(readiness->files);
    readiness->is_open = false;
}
