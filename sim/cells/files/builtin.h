/* The text of the built-in cell files, in order of name. builtin.cmake writes the table. */
#pragma once

#include "sim/cells/files/cells.h"

struct builtin_cell {
    const char *name, *yaml;
};

extern const struct builtin_cell builtin_cells[];
extern const size_t builtin_cell_count;
/* Room for cells_builtin to keep them in. */
extern struct cell_file builtin_cells_parsed[];
