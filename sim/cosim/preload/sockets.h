/* SO_RCVTIMEO and SO_SNDTIMEO. `way` is POLLIN or POLLOUT, and `flags` are those of recv or send.
 */
#pragma once

#include <poll.h>
#include <stdbool.h>
#include <sys/socket.h>

/* Whether a call on this file would block, for no longer than a time-out. */
bool socket_has_limit(int file, short way, int flags);
/* If so, waits until the call can go ahead. False, with errno set, if it is to fail instead. */
bool socket_await(int file, short way, int flags);
