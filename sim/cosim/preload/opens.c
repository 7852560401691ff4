/* Calls that open a path. */
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "sim/cosim/preload/client.h"
#include "sim/cosim/preload/device.h"
#include "sim/cosim/preload/redirect.h"
#include "sim/cosim/preload/wrap.h"

static bool opens_device(struct redirect *redirect, int folder, const char *path)
{
    redirect_path(redirect, folder, path);
    if (redirect->bus >= 0 && !redirect->is_device)
        client_channel()->missing_bus = redirect->bus;
    return redirect->is_device;
}

static int open_path(int folder, const char *path, int flags, mode_t mode)
{
    struct redirect redirect;
    if (opens_device(&redirect, folder, path))
        return device_open(flags);
    return REAL(openat)(folder, redirect.path, flags | (client_channel() ? CHANNEL_OPEN_SEEN : 0),
                        mode);
}

static int flags_of(const char *mode)
{
    int access = strchr(mode, '+') ? O_RDWR : mode[0] == 'r' ? O_RDONLY : O_WRONLY;
    return access | (strchr(mode, 'e') ? O_CLOEXEC : 0);
}

static FILE *open_stream(const char *mode)
{
    int file = device_open(flags_of(mode));
    FILE *stream = file < 0 ? NULL : device_stream(file, mode);
    if (file >= 0 && !stream)
        close(file);
    return stream;
}

/* An existing stream keeps its own way to the kernel, so only its descriptor reaches the bus. */
static FILE *put_device_under(FILE *stream, const char *mode)
{
    int file = device_open(flags_of(mode));
    if (file < 0)
        return NULL;
    dup3(file, fileno(stream), flags_of(mode) & O_CLOEXEC);
    close(file);
    return stream;
}

static bool takes_mode(int flags)
{
    return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
}

#define OPEN_WITH_MODE(folder, more_flags)                                                         \
    va_list list;                                                                                  \
    va_start(list, flags);                                                                         \
    mode_t mode = takes_mode(flags) ? va_arg(list, mode_t) : 0;                                    \
    va_end(list);                                                                                  \
    return open_path(folder, path, flags | (more_flags), mode)

/* The forms that end in _2 are what _FORTIFY_SOURCE calls. */
#define WRAP_OPENS(bits, more_flags)                                                               \
    WRAP(int, open##bits, const char *path, int flags, ...)                                        \
    {                                                                                              \
        OPEN_WITH_MODE(AT_FDCWD, more_flags);                                                      \
    }                                                                                              \
    WRAP(int, openat##bits, int folder, const char *path, int flags, ...)                          \
    {                                                                                              \
        OPEN_WITH_MODE(folder, more_flags);                                                        \
    }                                                                                              \
    WRAP(int, __open##bits##_2, const char *path, int flags)                                       \
    {                                                                                              \
        return open_path(AT_FDCWD, path, flags | (more_flags), 0);                                 \
    }                                                                                              \
    WRAP(int, __openat##bits##_2, int folder, const char *path, int flags)                         \
    {                                                                                              \
        return open_path(folder, path, flags | (more_flags), 0);                                   \
    }                                                                                              \
    WRAP(int, creat##bits, const char *path, mode_t mode)                                          \
    {                                                                                              \
        return open_path(AT_FDCWD, path, O_CREAT | O_WRONLY | O_TRUNC | (more_flags), mode);       \
    }                                                                                              \
    WRAP(FILE *, fopen##bits, const char *path, const char *mode)                                  \
    {                                                                                              \
        struct redirect redirect;                                                                  \
        return opens_device(&redirect, AT_FDCWD, path) ? open_stream(mode)                         \
                                                       : REAL(fopen##bits)(redirect.path, mode);   \
    }                                                                                              \
    WRAP(FILE *, freopen##bits, const char *path, const char *mode, FILE *stream)                  \
    {                                                                                              \
        struct redirect redirect;                                                                  \
        bool is_device = opens_device(&redirect, AT_FDCWD, path);                                  \
        stream = REAL(freopen##bits)(redirect.path, mode, stream);                                 \
        return stream && is_device ? put_device_under(stream, mode) : stream;                      \
    }

WRAP_OPENS(, 0)
WRAP_OPENS(64, O_LARGEFILE)
