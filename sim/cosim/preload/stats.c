/* Calls that ask about a path. */
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "sim/cosim/preload/client.h"
#include "sim/cosim/preload/device.h"
#include "sim/cosim/preload/redirect.h"
#include "sim/cosim/preload/wrap.h"

/* Also takes an empty path, which asks about the descriptor. */
static const char *locate_for_status(struct redirect *redirect, int folder, const char *path,
                                     int flags)
{
    redirect_path(redirect, folder, path);
    if ((flags & AT_EMPTY_PATH) && (!path || !path[0]) && device_is(folder)) {
        redirect->is_device = true;
        redirect->path = LIKE_THE_DEVICE;
    }
    return redirect->path;
}

#define ANY_VERSION int version __attribute__((unused))

/* The forms that take a version are what programs built before glibc 2.33 call. */
#define WRAP_STATS(bits)                                                                           \
    WRAP(int, fstatat##bits, int folder, const char *path, struct stat##bits *status, int flags)   \
    {                                                                                              \
        struct redirect redirect;                                                                  \
        int result = REAL(fstatat##bits)(                                                          \
            folder, locate_for_status(&redirect, folder, path, flags), status, flags);             \
        if (result == 0 && redirect.is_device)                                                     \
            status->st_rdev = makedev(CHANNEL_MAJOR, (unsigned)client_channel()->bus);             \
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
WRAP_STATS()
WRAP_STATS(64)

WRAP(int, statx, int folder, const char *path, int flags, unsigned mask, struct statx *status)
{
    struct redirect redirect;
    int result =
        REAL(statx)(folder, locate_for_status(&redirect, folder, path, flags), flags, mask, status);
    if (result == 0 && redirect.is_device) {
        status->stx_rdev_major = CHANNEL_MAJOR;
        status->stx_rdev_minor = (unsigned)client_channel()->bus;
    }
    return result;
}

WRAP(int, faccessat, int folder, const char *path, int mode, int flags)
{
    struct redirect redirect;
    return REAL(faccessat)(folder, redirect_path(&redirect, folder, path), mode, flags);
}

#define REDIRECT(name, ...)                                                                        \
    struct redirect redirect;                                                                      \
    path = redirect_path(&redirect, AT_FDCWD, path);                                               \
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

WRAP(int, chdir, const char *path)
{
    REDIRECT(chdir, path);
}

WRAP(ssize_t, readlink, const char *path, char *target, size_t room)
{
    REDIRECT(readlink, path, target, room);
}

WRAP(ssize_t, listxattr, const char *path, char *names, size_t room)
{
    REDIRECT(listxattr, path, names, room);
}

WRAP(ssize_t, llistxattr, const char *path, char *names, size_t room)
{
    REDIRECT(llistxattr, path, names, room);
}

/* The stand-ins are no links, so they keep the names that the program knows. */
WRAP(char *, realpath, const char *path, char *resolved)
{
    struct redirect redirect;
    const char *known = redirect.room;
    /* Before glibc 2.36, dlsym finds a version of it that takes no NULL. */
    if (redirect_path(&redirect, AT_FDCWD, path) == path)
        known = REAL(realpath)(path, resolved ? resolved : redirect.room);
    else if (REAL(access)(redirect.path, F_OK) != 0)
        known = NULL;
    else if (redirect.path == redirect.room)
        known += strlen(client_folder());
    if (!known)
        return NULL;
    return resolved ? memmove(resolved, known, strlen(known) + 1) : strdup(known);
}

WRAP(char *, __realpath_chk, const char *path, char *resolved, size_t room)
{
    return room < PATH_MAX ? WRAPPED(__realpath_chk)(path, resolved, room)
                           : wrap_realpath(path, resolved);
}
