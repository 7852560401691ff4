/* The text of the built-in cell files, in order of name. builtin.cmake writes the tables. */
#pragma once

#include "sim/cells/files/cells.h"

struct builtin_cell {
    const char *name, *yaml;
};

struct builtin_table {
    const struct builtin_cell *cells;
    struct cell_file *parsed; /* room for builtin_read to keep them in */
    size_t count;
};

extern const struct builtin_table builtin_cells;
/* The built-in cells as they were when format 1 was released. Files of that format borrow these. */
extern const struct builtin_table builtin_format_1_cells;

bool builtin_read(const struct builtin_table *table, size_t index, struct cell_file *file,
                  struct error *error);
