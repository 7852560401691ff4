#include "sim/cosim/serve/door.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static bool bind_privately(int socket, const struct sockaddr_un *address)
{
    mode_t old_mask = umask(S_IXUSR | S_IRWXG | S_IRWXO);
    bool bound = bind(socket, (const struct sockaddr *)address, sizeof *address) == 0;
    umask(old_mask);
    return bound;
}

bool door_open(struct door *door, const char *path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length >= sizeof address.sun_path)
        return fail(error, "%s: a socket's path has at most %zu bytes", path,
                    sizeof address.sun_path - 1);
    memcpy(address.sun_path, path, length + 1);
    door->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (door->socket >= 0 && bind_privately(door->socket, &address) &&
        listen(door->socket, 1) == 0 && lstat(path, &door->made) == 0) {
        door->path = path;
        return true;
    }
    if (errno == EADDRINUSE)
        fail(error, "%s: it exists already; remove it, or choose another name", path);
    else
        fail(error, "%s: cannot make the socket: %s", path, strerror(errno));
    if (door->socket >= 0)
        close(door->socket);
    return false;
}

int door_admit(struct door *door)
{
    int connection = accept4(door->socket, NULL, NULL, SOCK_CLOEXEC);
    if (connection >= 0)
        door_close(door);
    return connection;
}

void door_close(struct door *door)
{
    struct stat now;
    if (!door->path)
        return;
    if (lstat(door->path, &now) == 0 && now.st_dev == door->made.st_dev &&
        now.st_ino == door->made.st_ino)
        unlink(door->path);
    close(door->socket);
    door->path = NULL;
}
