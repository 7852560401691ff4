#include "sim/cosim/serve/server_socket.h"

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

bool server_socket_open(struct server_socket *listener, const char *path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length >= sizeof address.sun_path)
        return fail(error, "%s: a socket's path has at most %zu bytes", path,
                    sizeof address.sun_path - 1);
    memcpy(address.sun_path, path, length + 1);
    listener->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->socket >= 0 && bind_privately(listener->socket, &address) &&
        listen(listener->socket, 1) == 0 && lstat(path, &listener->made) == 0) {
        listener->path = path;
        return true;
    }
    if (errno == EADDRINUSE)
        fail(error, "%s: it exists already; remove it, or choose another name", path);
    else
        fail(error, "%s: cannot make the socket: %s", path, strerror(errno));
    if (listener->socket >= 0)
        close(listener->socket);
    return false;
}

int server_socket_accept(struct server_socket *listener)
{
    int connection = accept4(listener->socket, NULL, NULL, SOCK_CLOEXEC);
    if (connection >= 0)
        server_socket_close(listener);
    return connection;
}

void server_socket_close(struct server_socket *listener)
{
    struct stat now;
    if (!listener->path)
        return;
    if (lstat(listener->path, &now) == 0 && now.st_dev == listener->made.st_dev &&
        now.st_ino == listener->made.st_ino)
        unlink(listener->path);
    close(listener->socket);
    listener->path = NULL;
}
