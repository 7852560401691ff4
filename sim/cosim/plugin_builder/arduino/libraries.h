/* A project's libraries: which are used, and which are left to stand-ins. */
#pragma once

#include "sim/cosim/plugin_builder/build.h"

struct library {
    const char *folder; /* with no link or .. in it */
    bool used, dropped;
    bool examined, drives_gauge; /* its text names a gauge, so it is never dropped */
    size_t file_count;
};

struct libraries {
    struct library items[SOURCES_MOST];
    size_t count;
};

bool library_has_manifest(const char *folder);
/* Those that the sources say to ignore start out dropped. */
void libraries_init(struct libraries *libraries, const struct sources *sources,
                    struct arena *arena);
/* Adds the header folders of those that are not dropped. */
bool libraries_add_folders(const struct libraries *libraries, struct paths *folders,
                           struct build *build);
/* The innermost library that has this file outside its examples, or NULL. */
struct library *libraries_owner(struct libraries *libraries, const char *file);
/* Sets `drives_gauge` and `file_count`. */
void library_examine(struct library *library);
bool library_find_code(const struct library *library, struct paths *code, struct build *build);
/* Looks for a header deep in the folders and libraries, in any letter case. */
bool libraries_find_header(const struct libraries *libraries, const struct paths *folders,
                           const char *name, struct path *found);
