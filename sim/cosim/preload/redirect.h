/* Where a path leads: the simulated bus appears, and the machine's own buses disappear. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* A character device that anyone may read and write. */
#define LIKE_THE_DEVICE "/dev/null"

struct redirect {
    const char *path; /* for the real call */
    int bus;          /* that the program named, or -1 */
    bool is_device;
    char room[PATH_MAX]; /* a bus's whole name, or the path of a stand-in for part of /sys */
};

/* Takes a folder and a path as openat does. Returns redirect->path. */
const char *redirect_path(struct redirect *redirect, int folder, const char *path);
