/* PlatformIO's layout: platformio.ini, with its environments, sources, flags and libraries. */
#pragma once

#include "sim/cosim/plugin_builder/sources.h"

/*
 * Takes the folder, as a kind's `open_folder` does, if it has an environment for the kind's
 * framework. Sets `sources->board`, unless the user has. No script of the project's is run.
 */
bool platformio_open(struct sources *sources, const char *folder, const struct project_kind *kind,
                     struct arena *arena, struct error *error);
