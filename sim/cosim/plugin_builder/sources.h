/* The files that go into a plugin, and the API that they are written for. */
#pragma once

#include "sim/cosim/plugin_builder/kind.h"

enum language { LANGUAGE_NONE, LANGUAGE_HEADER, LANGUAGE_C, LANGUAGE_CXX, LANGUAGE_SKETCH };
enum { SOURCES_MOST = 1000, SOURCE_LIMIT_BYTES = 64 << 20 };

struct paths {
    const char *items[SOURCES_MOST];
    size_t count;
};

/* Both copy the text. The first passes over a path that is there already, by whatever name. */
bool paths_add(struct paths *paths, const char *path, struct arena *arena, struct error *error);
bool paths_append(struct paths *paths, const char *text, struct arena *arena, struct error *error);
bool path_is_folder(const char *path);

/* A zeroed struct is empty. */
struct sources {
    struct paths code;                             /* C and C++ */
    struct paths sketch;                           /* its tabs, the main one first */
    struct paths folders;                          /* where headers are looked for */
    struct paths flags;                            /* the project's own, for the compiler */
    const struct project_kind *wanted_kind, *kind; /* the user's choice, and the outcome */
    unsigned kinds_seen;                           /* bit n: a file has project_kinds[n]'s signs */
    unsigned headers_wanted, headers_found;        /* likewise, for its usual_header */
};

enum language sources_language(const char *path);
/* Adds a file, a project, or any other folder. */
bool sources_add(struct sources *sources, const char *path, struct arena *arena,
                 struct error *error);
/* Adds what a folder holds, apart from examples, tests and a vendor's own code. */
bool sources_add_folder(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error);
/* Sets `kind`, once all is added. */
bool sources_choose_kind(struct sources *sources, struct error *error);
