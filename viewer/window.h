/* The view in a window on the desktop. */
#pragma once

#include "viewer/view.h"

/* Returns when the user closes it. `scale` is pixels per point; 0 asks the desktop. */
bool window_run(struct view *view, double scale, struct error *error);
