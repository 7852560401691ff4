/* From a cell file's tree to its model. */
#pragma once

#include <stdint.h>

#include "sim/base/yaml/tree.h"
#include "sim/cells/files/cells.h"

/*
 * Checks the version, which is 1 unless stated, and the top-level keys, so that nothing is made of
 * another kind of file.
 */
bool cells_check_top_level(const struct node *root, int64_t *version, struct error *error);
/* One top-level number. `value` stays as it is if the key is absent. */
bool cells_read_number(const struct node *root, const char *name, double *value,
                       struct error *error);
/* With `inherits`, a key that is left out keeps the value in `file`; without, it is an error. */
bool cells_read(const struct node *root, bool inherits, struct cell_file *file,
                struct error *error);
