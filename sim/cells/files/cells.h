/* Where cell models come from: the built-in cells, and cell files. */
#pragma once

#include <stddef.h>
#include <stdio.h>

#include "models/cell/cell.h" /* has cell_scale() */
#include "models/chips/setup.h"
#include "sim/base/support/error.h"

#define CELLS_DEFAULT "lco-1100"
#define CELLS_SUPPLY "supply"

/* Everything in a cell file. The texts may be empty. */
struct cell_file {
    struct cell_model model;
    char chemistry[16]; /* "lco", "nca" */
    char summary[160];  /* one line */
    char credit[400];   /* who measured it */
    char notes[2000];   /* what was measured and what was assumed */
};

/*
 * `name` is a built-in or else a path, which is relative to `folder` (NULL: the working directory).
 * An unknown name or a file that cannot be read is reported at `where`, and a mistake in a file at
 * its own place. CELLS_SUPPLY is not a cell: callers look for it first.
 */
bool cells_load(const char *name, const char *folder, struct location where,
                struct cell_model *model, struct error *error);
bool cells_load_file(const char *name, const char *folder, struct location where,
                     struct cell_file *file, struct error *error);

/* In order of name. Reading one fails only when memory runs out. */
size_t cells_builtin_count(void);
const char *cells_builtin_name(size_t index);
bool cells_builtin(size_t index, struct cell_file *file, struct error *error);

/* Stands in where a supply or a replay needs a capacity or a chemistry: CELLS_DEFAULT at 1 Ah. */
bool cells_stand_in(struct cell_model *model, struct error *error);

/* Every parameter, to six digits. The caller checks the stream for errors. */
void cells_write(FILE *stream, const struct cell_file *file);

/* What a pack maker would measure on a new cell of this model. */
void cell_chemistry(const struct cell_model *model, struct chemistry *chemistry);
