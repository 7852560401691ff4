/* A CubeMX project's folder: its sources, its headers and its macros. */
#pragma once

#include "sim/cosim/plugin_builder/sources.h"

/* Takes a folder with a main.c and the HAL's configuration, or a platformio.ini for stm32cube. */
bool stm32_open_project(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error);
/* Such as "f4", or NULL if the sources are loose files. */
const char *stm32_project_family(const struct sources *sources);
