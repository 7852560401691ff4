/* Calls that take a path. The simulated bus appears, and the machine's own buses disappear. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "plugins/preload/client.h"
#include "plugins/preload/device.h"
#include "plugins/preload/wrap.h"

/* A character device that anyone may read and write, and a path that cannot exist. */
#define LIKE_THE_DEVICE "/dev/null"
#define NOWHERE "/proc/self/no-such-bus"

enum { I2C_MAJOR = 89 };

struct place {
    const char *path; /* for the real call */
    int bus;          /* that the program named, or -1 */
    bool is_device;
    char room[PATH_MAX];
};

/* Makes it absolute, without repeated slashes or "." and "..". Links are not followed. */
static bool spell_out(int folder, const char *path, char full[PATH_MAX])
{
    size_t length = 0;
    if (path[0] != '/') {
        char link[32] = "/proc/self/cwd";
        if (folder != AT_FDCWD)
            snprintf(link, sizeof link, "/proc/self/fd/%d", folder);
        ssize_t size = readlink(link, full, PATH_MAX - 1);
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

/* Returns place->path. */
static const char *locate(struct place *place, int folder, const char *path)
{
    char full[PATH_MAX];
    place->path = path;
    place->bus = -1;
    place->is_device = false;
    if (!path || !strstr(path, "i2c") || !client_channel() || !spell_out(folder, path, full))
        return path;
    place->bus = bus_named(full);
    place->is_device = place->bus == client_channel()->bus;
    if (place->bus >= 0)
        place->path = place->is_device ? LIKE_THE_DEVICE : NOWHERE;
    else if (strncmp(full, CHANNEL_SYSFS, strlen(CHANNEL_SYSFS)) == 0 &&
             snprintf(place->room, PATH_MAX, "%s" CHANNEL_CLASS "%s", client_folder(),
                      full + strlen(CHANNEL_SYSFS)) < PATH_MAX)
        place->path = place->room;
    return place->path;
}

static bool opens_device(struct place *place, int folder, const char *path)
{
    locate(place, folder, path);
    if (place->bus >= 0 && !place->is_device)
        client_channel()->missing_bus = place->bus;
    return place->is_device;
}

static int open_path(int folder, const char *path, int flags, mode_t mode)
{
    struct place place;
    return opens_device(&place, folder, path) ? device_open(flags)
                                              : REAL(openat)(folder, place.path, flags, mode);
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
        struct place place;                                                                        \
        return opens_device(&place, AT_FDCWD, path) ? open_stream(mode)                            \
                                                    : REAL(fopen##bits)(place.path, mode);         \
    }                                                                                              \
    WRAP(FILE *, freopen##bits, const char *path, const char *mode, FILE *stream)                  \
    {                                                                                              \
        struct place place;                                                                        \
        bool is_device = opens_device(&place, AT_FDCWD, path);                                     \
        stream = REAL(freopen##bits)(place.path, mode, stream);                                    \
        return stream && is_device ? put_device_under(stream, mode) : stream;                      \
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

WRAP_OPENS(, 0)
WRAP_OPENS(64, O_LARGEFILE)

/* Also takes an empty path, which asks about the descriptor. */
static const char *locate_for_status(struct place *place, int folder, const char *path, int flags)
{
    locate(place, folder, path);
    if ((flags & AT_EMPTY_PATH) && (!path || !path[0]) && device_is(folder)) {
        place->is_device = true;
        place->path = LIKE_THE_DEVICE;
    }
    return place->path;
}

/* The forms that take a version are what programs built before glibc 2.33 call. */
#define WRAP_STATS(bits)                                                                           \
    WRAP(int, fstatat##bits, int folder, const char *path, struct stat##bits *status, int flags)   \
    {                                                                                              \
        struct place place;                                                                        \
        int result = REAL(fstatat##bits)(folder, locate_for_status(&place, folder, path, flags),   \
                                         status, flags);                                           \
        if (result == 0 && place.is_device)                                                        \
            status->st_rdev = makedev(I2C_MAJOR, (unsigned)client_channel()->bus);                 \
        return result;                                                                             \
    }                                                                                              \
    WRAP(int, stat##bits, const char *path, struct stat##bits *status)                             \
    {                                                                                              \
        return wrap_fstatat##bits(AT_FDCWD, path, status, 0);                                      \
    }                                                                                              \
    WRAP(int, lstat##bits, const char *path, struct stat##bits *status)                            \
    {                                                                                              \
        return wrap_fstatat##bits(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);                    \
    }                                                                                              \
    WRAP(int, fstat##bits, int file, struct stat##bits *status)                                    \
    {                                                                                              \
        return file < 0 ? fail_with(EBADF) : wrap_fstatat##bits(file, "", status, AT_EMPTY_PATH);  \
    }                                                                                              \
    WRAP(int, __xstat##bits, ANY_VERSION, const char *path, struct stat##bits *status)             \
    {                                                                                              \
        return wrap_stat##bits(path, status);                                                      \
    }                                                                                              \
    WRAP(int, __lxstat##bits, ANY_VERSION, const char *path, struct stat##bits *status)            \
    {                                                                                              \
        return wrap_lstat##bits(path, status);                                                     \
    }                                                                                              \
    WRAP(int, __fxstat##bits, ANY_VERSION, int file, struct stat##bits *status)                    \
    {                                                                                              \
        return wrap_fstat##bits(file, status);                                                     \
    }                                                                                              \
    WRAP(int, __fxstatat##bits, ANY_VERSION, int folder, const char *path,                         \
         struct stat##bits *status, int flags)                                                     \
    {                                                                                              \
        return wrap_fstatat##bits(folder, path, status, flags);                                    \
    }
#define ANY_VERSION int version __attribute__((unused))

WRAP_STATS()
WRAP_STATS(64)

WRAP(int, statx, int folder, const char *path, int flags, unsigned mask, struct statx *status)
{
    struct place place;
    int result =
        REAL(statx)(folder, locate_for_status(&place, folder, path, flags), flags, mask, status);
    if (result == 0 && place.is_device) {
        status->stx_rdev_major = I2C_MAJOR;
        status->stx_rdev_minor = (unsigned)client_channel()->bus;
    }
    return result;
}

WRAP(int, faccessat, int folder, const char *path, int mode, int flags)
{
    struct place place;
    return REAL(faccessat)(folder, locate(&place, folder, path), mode, flags);
}

#define REDIRECT(name, ...)                                                                        \
    struct place place;                                                                            \
    path = locate(&place, AT_FDCWD, path);                                                         \
    return WRAPPED(name)(__VA_ARGS__)

WRAP(int, access, const char *path, int mode)
{
    REDIRECT(access, path, mode);
}

WRAP(int, eaccess, const char *path, int mode)
{
    REDIRECT(eaccess, path, mode);
}

WRAP(int, euidaccess, const char *path, int mode)
{
    REDIRECT(euidaccess, path, mode);
}

WRAP(ssize_t, getxattr, const char *path, const char *name, void *value, size_t room)
{
    REDIRECT(getxattr, path, name, value, room);
}

WRAP(ssize_t, lgetxattr, const char *path, const char *name, void *value, size_t room)
{
    REDIRECT(lgetxattr, path, name, value, room);
}

WRAP(DIR *, opendir, const char *path)
{
    REDIRECT(opendir, path);
}
