#include "sim/base/support/scratch_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "sim/base/support/buffer.h"

/* Tells our folders from a user's of the same name. It appears only once the lock is held. */
#define MARKER ".bqsim-scratch"

enum { OPEN_FOLDERS = 4, FOLDER_FLAGS = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC };

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_tree(const char *path)
{
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

static void remove_if_abandoned(const char *parent, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", parent, name);
    int folder = open(path, FOLDER_FLAGS);
    if (folder < 0)
        return;
    struct stat status;
    if (fstat(folder, &status) == 0 && status.st_uid == geteuid() &&
        faccessat(folder, MARKER, F_OK, 0) == 0 && flock(folder, LOCK_EX | LOCK_NB) == 0)
        remove_tree(path);
    close(folder);
}

static void remove_abandoned(const char *parent)
{
    DIR *list = opendir(parent);
    if (!list)
        return;
    for (const struct dirent *entry; (entry = readdir(list));)
        if (fnmatch("bqsim-??????", entry->d_name, 0) == 0)
            remove_if_abandoned(parent, entry->d_name);
    closedir(list);
}

const char *scratch_folder_usual_parent(void)
{
    const char *parent = getenv("TMPDIR");
    return parent && *parent ? parent : "/tmp";
}

bool scratch_folder_make(struct scratch_folder *folder, const char *parent, struct error *error)
{
    remove_abandoned(parent);
    struct buffer path = BUFFER_OVER(folder->path);
    buffer_add(&path, "%s/bqsim-XXXXXX", parent);
    if (path.full || !mkdtemp(folder->path)) {
        folder->path[0] = '\0';
        return fail(error, "%s: cannot make a temporary folder here: %s", parent,
                    strerror(path.full ? ENAMETOOLONG : errno));
    }
    /* Where there are no locks, the folder stays unmarked, and only its maker removes it. */
    folder->lock = open(folder->path, FOLDER_FLAGS);
    if (folder->lock >= 0 && flock(folder->lock, LOCK_EX) == 0)
        mknodat(folder->lock, MARKER, S_IFREG | S_IRUSR, 0);
    return true;
}

void scratch_folder_remove(struct scratch_folder *folder)
{
    if (!folder->path[0])
        return;
    remove_tree(folder->path);
    if (folder->lock >= 0)
        close(folder->lock);
    folder->path[0] = '\0';
}
