/* The project files that CubeMX writes, for STM32CubeIDE, Make, CMake, Keil and IAR. */
#pragma once

#include "sim/cosim/plugin_builder/sources.h"

struct ide_file {
    const char *path;
    const char *text; /* without comments; of an Eclipse project, only its first configuration */
    struct ide_file *next;
};

/* Adds it to the end of the list. */
bool ide_file_read(const char *path, struct ide_file **list, struct arena *arena,
                   struct error *error);
/* Adds a -D for each macro that it defines. */
bool ide_file_add_macros(const struct ide_file *file, struct paths *flags, struct arena *arena,
                         struct error *error);
/* Whether any of them compiles the source. If none says what it compiles, all sources count. */
bool ide_files_compile(const struct ide_file *list, const char *path);
