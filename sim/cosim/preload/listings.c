/* Listings of /dev and /sys: the simulated bus comes last, and the machine's own are left out. */
#include <dirent.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/cosim/preload/client.h"
#include "sim/cosim/preload/wrap.h"

enum { MOST_LISTINGS = 64, MOST_NAMES = 2 };

static const struct place {
    const char *path;
    unsigned char type;
    const char *names[MOST_NAMES + 1]; /* in /dev, the bus's number follows */
} places[] = {
    {"/dev", DT_CHR, {"i2c-"}},
    {"/sys/bus", DT_DIR, {"i2c"}},
    {"/sys/class", DT_DIR, {"i2c-adapter", "i2c-dev"}},
};

/* One that has come to the end of its real entries. */
static struct listing {
    DIR *_Atomic folder;
    unsigned added;
    struct dirent entry;
    struct dirent64 entry64;
} listings[MOST_LISTINGS];

static const struct place *place_of(DIR *folder)
{
    struct stat status, other;
    int saved_errno = errno;
    const struct place *found = NULL;
    if (client_channel() && fstat(dirfd(folder), &status) == 0)
        for (const struct place *place = places; place < places + sizeof places / sizeof *places;
             place++)
            if (stat(place->path, &other) == 0 && other.st_dev == status.st_dev &&
                other.st_ino == status.st_ino)
                found = place;
    errno = saved_errno;
    return found;
}

static bool is_hidden(DIR *folder, const char *name)
{
    return (strcmp(name, "i2c") == 0 || strncmp(name, "i2c-", strlen("i2c-")) == 0) &&
           place_of(folder);
}

static struct listing *claim(DIR *folder)
{
    for (struct listing *listing = listings; listing < listings + MOST_LISTINGS; listing++)
        if (listing->folder == folder)
            return listing;
    for (struct listing *listing = listings; listing < listings + MOST_LISTINGS; listing++) {
        DIR *none = NULL;
        if (atomic_compare_exchange_strong(&listing->folder, &none, folder)) {
            listing->added = 0;
            return listing;
        }
    }
    return NULL;
}

/* NULL when there is nothing more to add. */
static struct listing *add_entry(DIR *folder)
{
    const struct place *place = place_of(folder);
    struct listing *listing = place ? claim(folder) : NULL;
    if (!listing || !place->names[listing->added])
        return NULL;
    struct dirent *entry = &listing->entry;
    const char *name = place->names[listing->added++];
    *entry = (struct dirent){.d_ino = 1, .d_reclen = sizeof *entry, .d_type = place->type};
    listing->entry64 =
        (struct dirent64){.d_ino = 1, .d_reclen = sizeof listing->entry64, .d_type = place->type};
    if (place->type == DT_CHR)
        snprintf(entry->d_name, sizeof entry->d_name, "%s%d", name, client_channel()->bus);
    else
        snprintf(entry->d_name, sizeof entry->d_name, "%s", name);
    memcpy(listing->entry64.d_name, entry->d_name, sizeof entry->d_name);
    return listing;
}

static void forget(DIR *folder)
{
    for (struct listing *listing = listings; listing < listings + MOST_LISTINGS; listing++)
        if (listing->folder == folder)
            listing->folder = NULL;
}

WRAP(int, closedir, DIR *folder)
{
    forget(folder);
    return REAL(closedir)(folder);
}

WRAP(void, rewinddir, DIR *folder)
{
    forget(folder);
    REAL(rewinddir)(folder);
}

static void *open_folder(const char *path)
{
    return opendir(path);
}

static void close_folder(void *folder)
{
    wrap_closedir(folder);
}

static void free_entries(void **entries, size_t count)
{
    while (count > 0)
        free(entries[--count]);
    free(entries);
}

/* Adds a copy of the entry. */
static bool append(void ***entries, size_t *count, const void *entry, size_t size)
{
    bool is_full = (*count & (*count - 1)) == 0;
    void **more = is_full ? reallocarray(*entries, *count * 2 + 1, sizeof *more) : *entries;
    if (!more)
        return false;
    *entries = more;
    more[*count] = malloc(size);
    if (!more[*count])
        return false;
    memcpy(more[(*count)++], entry, size);
    return true;
}

/* The C library's own scandir and glob would not come through here. */
#define WRAP_LISTINGS(bits)                                                                        \
    WRAP(struct dirent##bits *, readdir##bits, DIR *folder)                                        \
    {                                                                                              \
        struct dirent##bits *entry;                                                                \
        while ((entry = REAL(readdir##bits)(folder)) && is_hidden(folder, entry->d_name))          \
            continue;                                                                              \
        struct listing *listing = entry ? NULL : add_entry(folder);                                \
        return listing ? &listing->entry##bits : entry;                                            \
    }                                                                                              \
    static struct dirent##bits *read_folder##bits(void *folder)                                    \
    {                                                                                              \
        return wrap_readdir##bits(folder);                                                         \
    }                                                                                              \
    WRAP(int, glob##bits, const char *pattern, int flags, int (*on_error)(const char *, int),      \
         glob##bits##_t *paths)                                                                    \
    {                                                                                              \
        if (flags & GLOB_ALTDIRFUNC)                                                               \
            return REAL(glob##bits)(pattern, flags, on_error, paths);                              \
        paths->gl_opendir = open_folder;                                                           \
        paths->gl_readdir = read_folder##bits;                                                     \
        paths->gl_closedir = close_folder;                                                         \
        paths->gl_stat = stat##bits;                                                               \
        paths->gl_lstat = lstat##bits;                                                             \
        int result = REAL(glob##bits)(pattern, flags | GLOB_ALTDIRFUNC, on_error, paths);          \
        paths->gl_flags &= ~GLOB_ALTDIRFUNC;                                                       \
        return result;                                                                             \
    }                                                                                              \
    WRAP(int, scandir##bits, const char *path, void ***paths,                                      \
         int (*keep)(const struct dirent##bits *), int (*compare)(const void *, const void *))     \
    {                                                                                              \
        DIR *folder = opendir(path);                                                               \
        if (!folder)                                                                               \
            return -1;                                                                             \
        void **entries = NULL;                                                                     \
        size_t count = 0;                                                                          \
        bool going = true;                                                                         \
        for (struct dirent##bits * entry; going && (entry = wrap_readdir##bits(folder));)          \
            going = (keep && !keep(entry)) || append(&entries, &count, entry, entry->d_reclen);    \
        wrap_closedir(folder);                                                                     \
        if (!going) {                                                                              \
            free_entries(entries, count);                                                          \
            return fail_with(ENOMEM);                                                              \
        }                                                                                          \
        if (compare && count > 0)                                                                  \
            qsort(entries, count, sizeof *entries, compare);                                       \
        *paths = entries;                                                                          \
        return (int)count;                                                                         \
    }
WRAP_LISTINGS()
WRAP_LISTINGS(64)
