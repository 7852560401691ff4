/* A project's sources, folders and macros, from one executable of its CMakeLists.txt. */
#pragma once

#include "sim/cosim/plugin_builder/sources.h"

bool pico_open_project(struct sources *sources, const char *folder, struct arena *arena,
                       struct error *error);
