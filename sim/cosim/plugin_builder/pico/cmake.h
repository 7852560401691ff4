/*
 * Reads the commands of a project's CMakeLists.txt files, with their variables expanded. Nothing
 * is run. It follows set, list(APPEND), option, file(GLOB), if, include and add_subdirectory, and
 * passes over functions, macros and loops.
 */
#pragma once

#include "sim/cosim/plugin_builder/paths.h"

/* Any other command. The first word is its name, in lower case. */
struct cmake_command {
    const char *folder;
    const char **words;
    size_t count;
    struct cmake_command *next;
};

/* The variables that it sets are also given as `set` commands. */
bool cmake_read(const char *folder, struct cmake_command **commands, struct arena *arena,
                struct error *error);
bool cmake_is_true(const char *value);
struct path cmake_path(const char *folder, const char *name);
