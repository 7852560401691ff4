/* A private temporary folder. Making one also removes those that killed processes left beside it.
 */
#pragma once

#include <limits.h>

#include "sim/base/support/error.h"

/* A zeroed struct holds no folder. */
struct scratch_folder {
    char path[PATH_MAX / 2];
    int lock; /* held while the folder is in use */
};

/* $TMPDIR, or else /tmp. */
const char *scratch_folder_usual_parent(void);
bool scratch_folder_make(struct scratch_folder *folder, const char *parent, struct error *error);
/* With all that is in it. */
void scratch_folder_remove(struct scratch_folder *folder);
