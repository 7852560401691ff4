#include "sim/cosim/preload/redirect.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/cosim/preload/client.h"
#include "sim/cosim/preload/wrap.h"

/* A path that cannot exist. */
#define NOWHERE "/proc/self/no-such-bus"

/* Makes it absolute, without repeated slashes or "." and "..". Links are not followed. */
static bool absolute_path(int folder, const char *path, char full[PATH_MAX])
{
    size_t length = 0;
    if (path[0] != '/') {
        char link[32] = "/proc/self/cwd";
        if (folder != AT_FDCWD)
            snprintf(link, sizeof link, "/proc/self/fd/%d", folder);
        ssize_t size = REAL(readlink)(link, full, PATH_MAX - 1);
        if (size <= 0)
            return false;
        length = size == 1 ? 0 : (size_t)size;
    }
    for (size_t size; *(path += strspn(path, "/")); path += size) {
        size = strcspn(path, "/");
        if (size == 2 && strncmp(path, "..", size) == 0) {
            while (length > 0 && full[--length] != '/')
                continue;
        } else if (size != 1 || path[0] != '.') {
            if (length + size + 2 > PATH_MAX)
                return false;
            full[length++] = '/';
            memcpy(full + length, path, size);
            length += size;
        }
    }
    full[length] = '\0';
    return true;
}

static int bus_named(const char *path)
{
    static const char stem[] = "/dev/i2c";
    if (strncmp(path, stem, strlen(stem)) != 0)
        return -1;
    const char *rest = path + strlen(stem);
    if (*rest != '-' && *rest != '/')
        return -1;
    size_t digits = strspn(++rest, "0123456789");
    return digits > 0 && digits < 10 && !rest[digits] ? (int)strtol(rest, NULL, 10) : -1;
}

static bool is_in_sysfs(const char *path)
{
    static const char *const roots[] = {"/sys/bus/i2c", "/sys/class/i2c-adapter",
                                        "/sys/class/i2c-dev"};
    for (size_t i = 0; i < sizeof roots / sizeof *roots; i++) {
        size_t length = strlen(roots[i]);
        if (strncmp(path, roots[i], length) == 0 && (!path[length] || path[length] == '/'))
            return true;
    }
    return false;
}

const char *redirect_path(struct redirect *redirect, int folder, const char *path)
{
    char full[PATH_MAX];
    redirect->path = path;
    redirect->bus = -1;
    redirect->is_device = false;
    if (!path || !strstr(path, "i2c") || !client_channel() || !absolute_path(folder, path, full))
        return path;
    redirect->bus = bus_named(full);
    redirect->is_device = redirect->bus == client_channel()->bus;
    if (redirect->bus >= 0) {
        memcpy(redirect->room, full, strlen(full) + 1);
        redirect->path = redirect->is_device ? LIKE_THE_DEVICE : NOWHERE;
    } else if (is_in_sysfs(full) &&
               snprintf(redirect->room, PATH_MAX, "%s%s", client_folder(), full) < PATH_MAX) {
        redirect->path = redirect->room;
    }
    return redirect->path;
}
