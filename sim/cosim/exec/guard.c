#include "sim/cosim/exec/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/cosim/exec/escapes.h"

bool guard_open(struct guard *guard, const char *preload, const char *folder, struct error *error)
{
    *guard = (struct guard){.preload = preload, .folder = folder, .listener = -1};
    return socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, guard->sockets) == 0 ||
           fail(error, "cannot make a socket: %s", strerror(errno));
}

/* An errno value, or 0 and a descriptor. */
struct packet {
    int error;
    struct iovec part;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
};

static struct msghdr header_of(struct packet *packet)
{
    packet->part = (struct iovec){&packet->error, sizeof packet->error};
    return (struct msghdr){.msg_iov = &packet->part,
                           .msg_iovlen = 1,
                           .msg_control = packet->control,
                           .msg_controllen = packet->error ? 0 : sizeof packet->control};
}

void guard_install(struct guard *guard)
{
    int listener = escapes_install_filter();
    struct packet packet = {.error = listener < 0 ? errno : 0};
    struct cmsghdr rights = {CMSG_LEN(sizeof listener), SOL_SOCKET, SCM_RIGHTS};
    memcpy(packet.control, &rights, sizeof rights);
    memcpy(packet.control + CMSG_LEN(0), &listener, sizeof listener);
    struct msghdr header = header_of(&packet);
    sendmsg(guard->sockets[1], &header, MSG_NOSIGNAL);
    if (listener >= 0)
        close(listener);
}

void guard_take_over(struct guard *guard)
{
    struct packet packet = {0};
    struct msghdr header = header_of(&packet);
    close(guard->sockets[1]);
    ssize_t size = TEMP_FAILURE_RETRY(recvmsg(guard->sockets[0], &header, MSG_CMSG_CLOEXEC));
    close(guard->sockets[0]);
    if (size > 0 && CMSG_FIRSTHDR(&header))
        memcpy(&guard->listener, packet.control + CMSG_LEN(0), sizeof guard->listener);
    else if (size > 0)
        fprintf(stderr,
                "bqsim exec: warning: seccomp is not available (%s), so bqsim cannot tell if a "
                "child or a direct system call leaves the simulation\n",
                strerror(packet.error));
}

bool guard_attend(struct guard *guard)
{
    struct pollfd ready = {guard->listener, POLLIN, 0};
    if (guard->escaped || poll(&ready, 1, 0) <= 0 || !(ready.revents & POLLIN))
        return false;
    struct seccomp_notif call = {0};
    if (ioctl(guard->listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0)
        return true;
    /* If a signal has ended the call meanwhile, its arguments were no longer there to read. */
    guard->escaped = !escapes_allow(&call, guard->preload, guard->folder, &guard->cause) &&
                     ioctl(guard->listener, SECCOMP_IOCTL_NOTIF_ID_VALID, &call.id) == 0;
    struct seccomp_notif_resp reply = {.id = call.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
    if (!guard->escaped && ioctl(guard->listener, SECCOMP_IOCTL_NOTIF_SEND, &reply) != 0 &&
        errno == EINVAL)
        guard->escaped = !fail(&guard->cause, "exec needs Linux 5.5 or later");
    return true;
}

void guard_close(struct guard *guard)
{
    if (guard->listener >= 0)
        close(guard->listener);
    guard->listener = -1;
}
