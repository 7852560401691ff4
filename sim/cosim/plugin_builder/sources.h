/* The files that go into a plugin, and the API that they are written for. */
#pragma once

#include "sim/cosim/plugin_builder/kind.h"
#include "sim/cosim/plugin_builder/paths.h"

/* A zeroed struct is empty. */
struct sources {
    struct paths code;      /* C and C++ */
    struct paths sketch;    /* its tabs, the main one first */
    struct paths folders;   /* where headers are looked for */
    struct paths flags;     /* the project's own, for the compiler */
    struct paths libraries; /* folders that are compiled only if a header of theirs is included */
    struct paths ignored;   /* names of libraries that are not to be compiled */
    const char *board, *environment; /* the user's or the project's; NULL for none */
    bool has_environments;
    size_t operand_count;                          /* how many paths the user named */
    const struct project_kind *wanted_kind, *kind; /* the user's choice, and the outcome */
    unsigned kinds_seen;                           /* bit n: a file has project_kinds[n]'s signs */
    unsigned headers_wanted, headers_found;        /* likewise, for its usual_header */
};

/* Adds a file, a project, or any other folder. */
bool sources_add(struct sources *sources, const char *path, struct arena *arena,
                 struct error *error);
/* Adds what a folder holds, apart from examples, tests and a vendor's own code. */
bool sources_add_folder(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error);
/* Adds a source file, but not its folder. */
bool sources_add_code(struct sources *sources, const char *path, struct arena *arena,
                      struct error *error);
/* Adds each folder in this one, if it exists, as a library. */
bool sources_add_libraries(struct sources *sources, const char *folder, struct arena *arena,
                           struct error *error);
/* Sets `kind`, once all is added. */
bool sources_choose_kind(struct sources *sources, struct error *error);
