/*
 * A file that appears whole or not at all: what it replaces stays until the commit. A device or a
 * pipe is written directly, and "-" is standard output. A zeroed struct is closed.
 */
#pragma once

#include <stdio.h>

#include "sim/support/error.h"

struct output_file {
    FILE *stream;    /* writes need no checks: flushing finds their errors */
    char *path;      /* as given */
    char *target;    /* with links followed; NULL when written directly */
    char *temporary; /* NULL while the new file has no name */
};

/* Leaves the file closed on failure. */
bool output_file_open(struct output_file *file, const char *path, struct error *error);
/* Whether all so far is written. Flush files that belong together before committing any. */
bool output_file_flush(struct output_file *file, struct error *error);
/* Puts the file in place and closes it; on failure it is discarded. */
bool output_file_commit(struct output_file *file, struct error *error);
/* Does nothing to a closed file. */
void output_file_discard(struct output_file *file);

/* Like mkdir -p. */
bool output_folder_make(const char *path, struct error *error);
/* Whether both paths name one existing regular file, as when an output would replace an input. */
bool output_is_same_file(const char *path, const char *other);
