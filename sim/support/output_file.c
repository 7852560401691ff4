#include "sim/support/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, NEW_FOLDER_MODE = 0777, NAME_ATTEMPTS = 1000 };

static bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool give_up(struct output_file *file, const char *path, struct error *error)
{
    fail(error, "%s: cannot write: %s", path, strerror(errno));
    output_file_discard(file);
    return false;
}

static const char *folder_of(const char *path, char folder[static PATH_MAX])
{
    snprintf(folder, PATH_MAX, "%s", path);
    return dirname(folder);
}

/* Gives a free name beside the target to `nameless` or, if that is -1, to a new file. */
static int claim_temporary_name(struct output_file *file, int nameless)
{
    char folder[PATH_MAX], source[40];
    snprintf(source, sizeof source, "/proc/self/fd/%d", nameless);
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *name;
        if (asprintf(&name, "%s/.bqsim-%ld-%d.tmp", folder_of(file->target, folder), (long)getpid(),
                     attempt) < 0)
            return -1;
        int result = nameless < 0
                         ? open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE)
                         : linkat(AT_FDCWD, source, AT_FDCWD, name, AT_SYMLINK_FOLLOW);
        if (result >= 0) {
            file->temporary = name;
            return result;
        }
        free(name);
        if (errno != EEXIST)
            break;
    }
    return -1;
}

/* Where the system allows, the file has no name yet, so a killed process leaves nothing behind. */
static int open_replacement(struct output_file *file, const struct stat *old)
{
    if (old && access(file->path, W_OK) != 0)
        return -1;
    file->target = old ? realpath(file->path, NULL) : strdup(file->path);
    if (!file->target)
        return -1;
    char folder[PATH_MAX];
    int descriptor = -1;
    if (access("/proc/self/fd", X_OK) == 0)
        descriptor =
            open(folder_of(file->target, folder), O_WRONLY | O_TMPFILE | O_CLOEXEC, NEW_FILE_MODE);
    if (descriptor < 0)
        descriptor = claim_temporary_name(file, -1);
    if (descriptor >= 0 && old)
        fchmod(descriptor, old->st_mode & ACCESSPERMS);
    return descriptor;
}

static int open_descriptor(struct output_file *file)
{
    if (strcmp(file->path, "-") == 0)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    struct stat old, standard;
    if (stat(file->path, &old) != 0) {
        bool could_be_a_file = errno == ENOENT && *file->path && strchr(file->path, 0)[-1] != '/';
        return could_be_a_file ? open_replacement(file, NULL) : -1;
    }
    /* /dev/stdout may lead to a regular file, which the shell has open. */
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &standard) == 0 && same_inode(&old, &standard))
            return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (!S_ISREG(old.st_mode) || strncmp(file->path, "/dev/fd/", strlen("/dev/fd/")) == 0)
        return open(file->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return open_replacement(file, &old);
}

bool output_file_open(struct output_file *file, const char *path, struct error *error)
{
    *file = (struct output_file){.path = strdup(path)};
    int descriptor = file->path ? open_descriptor(file) : -1;
    if (descriptor < 0)
        return give_up(file, path, error);
    file->stream = fdopen(descriptor, "w");
    if (file->stream)
        return true;
    close(descriptor);
    return give_up(file, path, error);
}

bool output_file_flush(struct output_file *file, struct error *error)
{
    if (fflush(file->stream) != 0)
        return fail(error, "%s: cannot write: %s", file->path, strerror(errno));
    if (ferror(file->stream))
        return fail(error, "%s: cannot write all of it; is the disk full?", file->path);
    return true;
}

bool output_file_commit(struct output_file *file, struct error *error)
{
    if (!output_file_flush(file, error)) {
        output_file_discard(file);
        return false;
    }
    if (file->target && !file->temporary && claim_temporary_name(file, fileno(file->stream)) < 0)
        return give_up(file, file->path, error);
    int closed = fclose(file->stream);
    file->stream = NULL;
    if (closed != 0 || (file->temporary && rename(file->temporary, file->target) != 0))
        return give_up(file, file->path, error);
    free(file->temporary);
    file->temporary = NULL;
    output_file_discard(file);
    return true;
}

void output_file_discard(struct output_file *file)
{
    if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    free(file->temporary);
    free(file->target);
    free(file->path);
    *file = (struct output_file){0};
}

static bool make_folders(const char *path)
{
    struct stat found;
    if (stat(path, &found) == 0) {
        errno = ENOTDIR;
        return S_ISDIR(found.st_mode);
    }
    if (errno != ENOENT)
        return false;
    char *copy = strdup(path);
    const char *parent = copy ? dirname(copy) : path;
    bool has_parent = strcmp(parent, path) != 0 && make_folders(parent);
    free(copy);
    return has_parent && (mkdir(path, NEW_FOLDER_MODE) == 0 || errno == EEXIST);
}

bool output_folder_make(const char *path, struct error *error)
{
    return make_folders(path) ||
           fail(error, "%s: cannot make this folder: %s", path, strerror(errno));
}

bool output_is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) && same_inode(&a, &b);
}
