/*
 * A file that appears whole or not at all: what it replaces stays until the commit. A device or a
 * pipe is written directly, and "-" is standard output. A zeroed struct is closed.
 */
#pragma once

#include <limits.h>
#include <stdio.h>

#include "sim/base/support/error.h"

struct output_file {
    FILE *stream;    /* writes need no checks: flushing finds their errors */
    char *path;      /* as given */
    char *target;    /* what the commit replaces; NULL when written directly */
    char *temporary; /* NULL while the new file has no name */
};

/* Both leave the file closed on failure. The first writes through a link; the second replaces it.
 */
bool output_file_open(struct output_file *file, const char *path, struct error *error);
bool output_file_open_entry(struct output_file *file, const char *path, struct error *error);
/* Makes the commit replace another path, on the same file system. */
bool output_file_redirect(struct output_file *file, const char *path, struct error *error);
/* Whether all so far is written. */
bool output_file_flush(struct output_file *file, struct error *error);
/* Ends the writing, so that only a renaming is left to the commit. */
bool output_file_finish(struct output_file *file, struct error *error);
/* Puts the file in place and closes it; on failure it is discarded. */
bool output_file_commit(struct output_file *file, struct error *error);
/* Does nothing to a closed file. */
void output_file_discard(struct output_file *file);

/* Does the work where killing this process cannot cut it short, or else not at all. */
typedef void output_kill_guard(void (*work)(void *context), void *context);

/*
 * Commits files that belong together, in order, once all are finished; closed ones are passed over.
 * With a guard, which may be NULL, killing the process cannot mix old files and new.
 */
bool output_files_commit(struct output_file *files, size_t count, output_kill_guard *kill_guard,
                         struct error *error);

/* Like mkdir -p. */
bool output_folder_make(const char *path, struct error *error);
/* Removes the temporary files of processes that were killed. */
void output_folder_tidy(const char *path);
/* Renames "a.csv" to "a-1.csv" or the next free name. On failure `moved_to` is empty. */
bool output_move_aside(const char *path, char moved_to[static PATH_MAX], struct error *error);
/* Whether both paths name one regular file, or would once it is written. */
bool output_is_same_file(const char *path, const char *other);
