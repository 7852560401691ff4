/* A Unix socket that lets one connection in, from its own user. */
#pragma once

#include <sys/stat.h>

#include "sim/base/support/error.h"

/* A zeroed struct is closed. */
struct door {
    const char *path; /* NULL unless it is open */
    int socket;
    struct stat made;
};

/* Fails if anything has that name. The path must outlive the door. */
bool door_open(struct door *door, const char *path, struct error *error);
/* The connection, after which the door is closed, or -1. It never blocks. */
int door_admit(struct door *door);
/* Removes the socket, unless something else has taken its name. */
void door_close(struct door *door);
