#include "sim/cosim/preload/sockets.h"

#include <fcntl.h>

#include "sim/cosim/preload/clock.h"
#include "sim/cosim/preload/wrap.h"

/* Until this process sets a time-out, its reads and writes pay nothing. */
static atomic_bool limits_in_use;

WRAP(int, setsockopt, int file, int level, int option, const void *value, socklen_t size)
{
    if (level == SOL_SOCKET && (option == SO_RCVTIMEO || option == SO_SNDTIMEO) && client_channel())
        limits_in_use = true;
    return REAL(setsockopt)(file, level, option, value, size);
}

static bool get_limit(int file, short way, int flags, struct timespec *limit)
{
    if (!limits_in_use || (flags & MSG_DONTWAIT))
        return false;
    struct timeval length = {0};
    int saved_errno = errno;
    getsockopt(file, SOL_SOCKET, way == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO, &length,
               &(socklen_t){sizeof length});
    errno = saved_errno;
    *limit = timespec_of_timeval(length);
    return timespec_to_ns(limit) > 0 && !(fcntl(file, F_GETFL) & O_NONBLOCK);
}

bool socket_has_limit(int file, short way, int flags)
{
    struct timespec limit;
    return get_limit(file, way, flags, &limit);
}

bool socket_await(int file, short way, int flags)
{
    struct timespec limit;
    if (!get_limit(file, way, flags, &limit))
        return true;
    int count = ppoll(&(struct pollfd){file, way, 0}, 1, &limit, NULL);
    if (count == 0)
        errno = EAGAIN;
    return count > 0;
}

WRAP(ssize_t, recvfrom, int file, void *bytes, size_t room, int flags, void *from, socklen_t *size)
{
    return socket_await(file, POLLIN, flags)
               ? WRAPPED(recvfrom)(file, bytes, room, flags, from, size)
               : -1;
}

WRAP(ssize_t, recv, int file, void *bytes, size_t room, int flags)
{
    return socket_await(file, POLLIN, flags) ? REAL(recv)(file, bytes, room, flags) : -1;
}

WRAP(ssize_t, __recv_chk, int file, void *bytes, size_t count, size_t room, int flags)
{
    return socket_await(file, POLLIN, flags) ? WRAPPED(__recv_chk)(file, bytes, count, room, flags)
                                             : -1;
}

WRAP(ssize_t, recvmsg, int file, struct msghdr *message, int flags)
{
    return socket_await(file, POLLIN, flags) ? REAL(recvmsg)(file, message, flags) : -1;
}

WRAP(int, accept, int file, void *from, socklen_t *size)
{
    return socket_await(file, POLLIN, 0) ? WRAPPED(accept)(file, from, size) : -1;
}

WRAP(int, accept4, int file, void *from, socklen_t *size, int flags)
{
    return socket_await(file, POLLIN, 0) ? WRAPPED(accept4)(file, from, size, flags) : -1;
}

/* After a time-out, it has sent as much as there was room for. */
WRAP(ssize_t, sendto, int file, const void *bytes, size_t count, int flags, const void *to,
     socklen_t size)
{
    if (!socket_has_limit(file, POLLOUT, flags))
        return WRAPPED(sendto)(file, bytes, count, flags, to, size);
    size_t total = 0;
    for (;;) {
        ssize_t done = WRAPPED(sendto)(file, (const char *)bytes + total, count - total,
                                       flags | MSG_DONTWAIT, to, size);
        total += done > 0 ? (size_t)done : 0;
        if (done >= 0 && total == count)
            return (ssize_t)total;
        if ((done < 0 && errno != EAGAIN) || !socket_await(file, POLLOUT, flags))
            return total ? (ssize_t)total : -1;
    }
}

WRAP(ssize_t, send, int file, const void *bytes, size_t count, int flags)
{
    return wrap_sendto(file, bytes, count, flags, NULL, 0);
}

WRAP(ssize_t, sendmsg, int file, const struct msghdr *message, int flags)
{
    return socket_await(file, POLLOUT, flags) ? REAL(sendmsg)(file, message, flags) : -1;
}
