#include "sim/base/support/output_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/print.h"

/* A temporary file is locked for as long as its writer lives. */
#define TEMPORARY_FORMAT ".bqsim-%ld-%d.tmp"
#define TEMPORARY_PATTERN ".bqsim-[0-9]*-[0-9]*.tmp"

enum { NEW_FILE_MODE = 0666, NEW_FOLDER_MODE = 0777, NAME_ATTEMPTS = 1000, MOST_LINKS = 40 };

static bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool fail_to_write(const char *path, struct error *error)
{
    return fail(error, "%s: cannot write: %s", path, strerror(errno));
}

static bool give_up(struct output_file *file, const char *path, struct error *error)
{
    fail_to_write(path, error);
    output_file_discard(file);
    return false;
}

static const char *folder_of(const char *path, char folder[static PATH_MAX])
{
    snprintf(folder, PATH_MAX, "%s", path);
    return dirname(folder);
}

static const char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Unlike realpath(), it also follows a link to a file that is yet to be made. */
static const char *follow_links(const char *path, char end[static PATH_MAX])
{
    char link[PATH_MAX];
    snprintf(end, PATH_MAX, "%s", path);
    ssize_t length;
    for (int i = 0; i < MOST_LINKS && (length = readlink(end, link, sizeof link)) > 0; i++) {
        size_t kept = link[0] == '/' ? 0 : (size_t)(name_of(end) - end);
        if (kept + (size_t)length >= PATH_MAX)
            break;
        *(char *)mempcpy(end + kept, link, (size_t)length) = '\0';
    }
    return end;
}

void output_folder_tidy(const char *path)
{
    DIR *list = opendir(path);
    if (!list)
        return;
    for (const struct dirent *entry; (entry = readdir(list));) {
        if (fnmatch(TEMPORARY_PATTERN, entry->d_name, 0) != 0)
            continue;
        int file =
            openat(dirfd(list), entry->d_name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        if (file < 0)
            continue;
        if (flock(file, LOCK_SH | LOCK_NB) == 0)
            unlinkat(dirfd(list), entry->d_name, 0);
        close(file);
    }
    closedir(list);
}

static int create_locked(const char *path)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    struct stat status;
    bool tidied_away = descriptor >= 0 && flock(descriptor, LOCK_EX) == 0 &&
                       fstat(descriptor, &status) == 0 && status.st_nlink == 0;
    if (!tidied_away)
        return descriptor;
    close(descriptor);
    errno = EEXIST;
    return -1;
}

/* Gives a free name beside the target to `nameless` or, if that is -1, to a new file. */
static int claim_temporary_name(struct output_file *file, int nameless)
{
    char folder[PATH_MAX], source[40];
    snprintf(source, sizeof source, "/proc/self/fd/%d", nameless);
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *name;
        if (asprintf(&name, "%s/" TEMPORARY_FORMAT, folder_of(file->target, folder), (long)getpid(),
                     attempt) < 0)
            return -1;
        int result = nameless < 0 ? create_locked(name)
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
static int open_replacement(struct output_file *file, const char *target, const struct stat *old)
{
    if ((old && access(target, W_OK) != 0) || !(file->target = strdup(target)))
        return -1;
    char copy[PATH_MAX];
    const char *folder = folder_of(target, copy);
    int descriptor = -1;
    if (access("/proc/self/fd", X_OK) == 0)
        descriptor = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, NEW_FILE_MODE);
    if (descriptor >= 0) {
        flock(descriptor, LOCK_EX);
    } else {
        output_folder_tidy(folder);
        descriptor = claim_temporary_name(file, -1);
    }
    if (descriptor >= 0 && old)
        fchmod(descriptor, old->st_mode & ACCESSPERMS);
    return descriptor;
}

static int open_through_links(struct output_file *file)
{
    if (strcmp(file->path, "-") == 0)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    char target[PATH_MAX];
    struct stat old, standard;
    if (stat(file->path, &old) != 0) {
        bool could_be_a_file = errno == ENOENT && *name_of(file->path);
        return could_be_a_file ? open_replacement(file, follow_links(file->path, target), NULL)
                               : -1;
    }
    /* /dev/stdout may lead to a regular file, which the shell has open. */
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &standard) == 0 && same_inode(&old, &standard))
            return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (!S_ISREG(old.st_mode) || strncmp(file->path, "/dev/fd/", strlen("/dev/fd/")) == 0)
        return open(file->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return open_replacement(file, follow_links(file->path, target), &old);
}

static int open_entry(struct output_file *file)
{
    struct stat old;
    if (stat(file->path, &old) == 0 ? !S_ISREG(old.st_mode) : errno != ENOENT)
        return open_through_links(file);
    bool is_file = lstat(file->path, &old) == 0 && S_ISREG(old.st_mode);
    return open_replacement(file, file->path, is_file ? &old : NULL);
}

static bool open_by(int (*opener)(struct output_file *), struct output_file *file, const char *path,
                    struct error *error)
{
    *file = (struct output_file){.path = strdup(path)};
    int descriptor = file->path ? opener(file) : -1;
    if (descriptor < 0)
        return give_up(file, path, error);
    file->stream = fdopen(descriptor, "w");
    if (file->stream)
        return true;
    close(descriptor);
    return give_up(file, path, error);
}

bool output_file_open(struct output_file *file, const char *path, struct error *error)
{
    return open_by(open_through_links, file, path, error);
}

bool output_file_open_entry(struct output_file *file, const char *path, struct error *error)
{
    return open_by(open_entry, file, path, error);
}

bool output_file_redirect(struct output_file *file, const char *path, struct error *error)
{
    if (!file->target)
        return true;
    free(file->target);
    file->target = strdup(path);
    return file->target || give_up(file, path, error);
}

bool output_file_flush(struct output_file *file, struct error *error)
{
    return print_flush(file->stream, file->path, error);
}

bool output_file_finish(struct output_file *file, struct error *error)
{
    if (!output_file_flush(file, error))
        return false;
    /* A network's file system reports a full disk on closing. Closing a copy keeps the lock. */
    int descriptor = fileno(file->stream), copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (copy < 0 || close(copy) != 0 ||
        (file->target && !file->temporary && claim_temporary_name(file, descriptor) < 0))
        return fail_to_write(file->path, error);
    return true;
}

/* How many of the files are in place. Anything less than all leaves errno set. */
static size_t rename_all(const struct output_file *files, size_t count)
{
    size_t done = 0;
    while (done < count &&
           (!files[done].temporary || rename(files[done].temporary, files[done].target) == 0))
        done++;
    return done;
}

static bool is_in_place(const struct output_file *file)
{
    struct stat written, found;
    return !file->temporary || (fstat(fileno(file->stream), &written) == 0 &&
                                stat(file->target, &found) == 0 && same_inode(&written, &found));
}

struct batch {
    const struct output_file *files;
    size_t count;
};

static void rename_batch(void *context)
{
    const struct batch *batch = context;
    rename_all(batch->files, batch->count);
}

static size_t rename_guarded(output_kill_guard *kill_guard, const struct output_file *files,
                             size_t count)
{
    kill_guard(rename_batch, &(struct batch){files, count});
    size_t done = 0;
    while (done < count && is_in_place(&files[done]))
        done++;
    return done;
}

bool output_files_commit(struct output_file *files, size_t count, output_kill_guard *kill_guard,
                         struct error *error)
{
    sigset_t all, before;
    sigfillset(&all);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = !files[i].stream || output_file_finish(&files[i], error);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    size_t done = ok && kill_guard ? rename_guarded(kill_guard, files, count) : 0;
    done += ok ? rename_all(files + done, count - done) : 0;
    if (ok && done < count)
        ok = fail_to_write(files[done].path, error);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    for (size_t i = 0; i < count; i++) {
        if (i < done) {
            free(files[i].temporary);
            files[i].temporary = NULL;
        }
        output_file_discard(&files[i]);
    }
    return ok;
}

bool output_file_commit(struct output_file *file, struct error *error)
{
    return output_files_commit(file, 1, NULL, error);
}

void output_file_discard(struct output_file *file)
{
    if (file->temporary)
        unlink(file->temporary);
    if (file->stream)
        fclose(file->stream);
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

bool output_move_aside(const char *path, char moved_to[static PATH_MAX], struct error *error)
{
    const char *extension = strrchr(name_of(path), '.');
    int stem_length = (int)(extension ? (size_t)(extension - path) : strlen(path));
    struct stat taken;
    struct buffer name;
    unsigned number = 0;
    do {
        name = buffer_over(moved_to, PATH_MAX);
        buffer_add(&name, "%.*s-%u%s", stem_length, path, ++number, path + stem_length);
    } while (!name.full && lstat(moved_to, &taken) == 0);
    if (!name.full && rename(path, moved_to) == 0)
        return true;
    moved_to[0] = '\0';
    return fail(error, "%.500s: cannot move it aside: %s", path,
                strerror(name.full ? ENAMETOOLONG : errno));
}

bool output_is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    if (stat(path, &a) == 0)
        return stat(other, &b) == 0 && S_ISREG(a.st_mode) && same_inode(&a, &b);
    char end[PATH_MAX], other_end[PATH_MAX];
    return strcmp(name_of(follow_links(path, end)), name_of(follow_links(other, other_end))) == 0 &&
           stat(dirname(end), &a) == 0 && stat(dirname(other_end), &b) == 0 && same_inode(&a, &b);
}
