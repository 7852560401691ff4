/* Cell files that give only a few figures, and take the rest from a built-in of their chemistry. */
#pragma once

#include "sim/base/yaml/tree.h"
#include "sim/cells/files/cells.h"

/* Reads a user's file, whether it is complete or not. */
bool cells_read_with_defaults(const struct node *root, struct cell_file *file, struct error *error);
