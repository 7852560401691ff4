/* A Unix socket that accepts one connection, from its own user. */
#pragma once

#include <sys/stat.h>

#include "sim/base/support/error.h"

/* A zeroed struct is closed. */
struct server_socket {
    const char *path; /* NULL unless it is open */
    int socket;
    struct stat made;
};

/* Fails if anything has that name. The path must outlive the listener. */
bool server_socket_open(struct server_socket *listener, const char *path, struct error *error);
/* The connection, after which the socket is closed, or -1. It never blocks. */
int server_socket_accept(struct server_socket *listener);
/* Removes the socket, unless something else has taken its name. */
void server_socket_close(struct server_socket *listener);
