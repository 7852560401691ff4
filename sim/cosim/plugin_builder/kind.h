/* What the builder knows of one kind of project. Each kind has a file, and a row in kinds.c. */
#pragma once

#include <stddef.h>

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

/* For `signs`. */
#define INCLUDE_OF(names) "^[ \t]*#[ \t]*include[ \t]*[<\"](" names ")"

struct build;
struct sources;

struct project_kind {
    const char *name;  /* of its option, and of its adapter in plugins/ */
    const char *title; /* for messages */
    const char *entry; /* where its code starts, for messages */
    const char *flags; /* for the compiler */
    bool takes_sketches;

    /* The rest may be NULL. */
    const char *signs;           /* a regular expression that its sources match */
    const char *usual_header;    /* sources that include this and lack it are of the kind */
    const char *framework;       /* its name in platformio.ini */
    const char *link_flags;      /* for the linker */
    const char *const *left_out; /* patterns of names in folders that are not compiled */
    /* Takes a folder that is laid out as its project, and sets `sources->kind`; or does nothing. */
    bool (*open_folder)(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error);
    /* In place of build_compile_all and build_link. */
    bool (*build)(struct build *build);
    /* Whether a function that nothing defines may do nothing and return 0. The run lists those. */
    bool (*may_ignore)(const char *function);
};

/* Code on bqsim/host.h alone. */
extern const struct project_kind plain_kind;
/* The others, up to a NULL. */
extern const struct project_kind *const project_kinds[];
