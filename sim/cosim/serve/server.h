/* Makes a virtual machine a session's host: serves its I2C adapter, and paces the time. */
#pragma once

#include "sim/cosim/serve/server_socket.h"
#include "sim/run/session/session.h"

/* The caller fills in all but the listener, which it zeroes and, in the end, closes. */
struct serve_host {
    const char *socket_path;
    double speed;             /* times real time; at 0, only transfers and steps take time */
    struct scenario *stepped; /* the session's, if standard input brings steps; else NULL */
    bool (*interrupted)(void);
    struct server_socket listener;
};

/* Makes the socket. Running the session then waits for a guest, and ends when that goes away. */
bool serve_host_attach(struct serve_host *host, struct session *session, struct error *error);
