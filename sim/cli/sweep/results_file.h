/* DIR/results.csv: a row for each run that has a result, in the plan's order. */
#pragma once

#include <limits.h>

#include "sim/cli/sweep/rows.h"

struct results_file {
    char path[PATH_MAX];
    char moved_to[PATH_MAX]; /* where an earlier file has gone; else empty */
};

/* Finds what would stop the writing, before anything runs. The folder must exist. */
bool results_file_prepare(struct results_file *file, const char *folder,
                          const struct preflight *preflight, struct error *error);
/* An earlier file with a line that the new one lacks is kept, as results-1.csv or the next free. */
bool results_file_write(struct results_file *file, const struct rows *rows, struct error *error);

struct column_name {
    char text[256];
};

/* The heading of a saved value: its name, or "values.NAME" if another column has that. */
struct column_name results_file_column(const struct plan *plan, const char *saved_name);
