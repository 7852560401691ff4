/* What `run --view` adds to a run. A zeroed struct does nothing. */
#pragma once

#include "sim/cli/commands/view.h"

#include "sim/base/support/scratch_folder.h"

struct run_view {
    char program[PATH_MAX];
    struct scratch_folder own_folder; /* unless the user named one */
};

/* Finds the viewer and, if `folder` is NULL, sets it to a temporary one. */
bool run_view_prepare(struct run_view *view, const char **folder, struct error *error);
/* Returns when the window is closed. The viewer reports its own errors. */
void run_view_show(const struct run_view *view, const char *folder, struct error *error);
/* Draws the folder's run. The viewer reports its own errors, and then leaves `error` alone. */
bool run_view_draw(const struct run_view *view, const char *folder, const char *png,
                   struct error *error);
void run_view_discard(struct run_view *view);
