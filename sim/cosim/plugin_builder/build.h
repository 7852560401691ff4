/* One build in progress: the steps from which each kind of project makes its own. */
#pragma once

#include "sim/base/support/output_file.h"
#include "sim/base/support/scratch_folder.h"
#include "sim/cosim/plugin_builder/builder.h"

#define HAL_HEADER "/bqsim/host.h"

enum { BUILD_MOST_WORDS = 4 * SOURCES_MOST };

struct build {
    const struct plugin_recipe *recipe;
    const struct project_kind *kind;
    struct arena arena;
    struct error *error;
    struct scratch_folder scratch;
    char hal_headers[PATH_MAX], headers[PATH_MAX], library[PATH_MAX];
    char object_folder[PATH_MAX], linked[PATH_MAX];
    struct paths flags; /* for the compiler, from the kind; ahead of the adapter's headers */
    struct paths objects;
    bool ignores_missing; /* as if the kind's `may_ignore` allowed every C name but an entry */
    /* While this is set, what a command says goes to `messages`, in English and without colour. */
    bool quiet;
    const char *messages;
    /* The command being put together. */
    char *words[BUILD_MOST_WORDS + 1];
    size_t word_count;
    bool overflowed;
};

/* Add one word to the command, or each word of a text. */
void build_add(struct build *build, const char *format, ...) __attribute__((format(printf, 2, 3)));
void build_add_each(struct build *build, const char *words);
/* Runs the command, and begins a new one. The error is "SUBJECT: FAILURE". */
bool build_run(struct build *build, const char *subject, const char *failure);
/* Commits the file, or discards it. */
bool build_commit(struct output_file *file, bool written, struct error *error);

bool build_make_object_folder(struct build *build);
/* Adds the compiler and all its flags to the command. */
void build_begin_compiling(struct build *build, enum language language);
/* Adds an object. A path that ends in .i or .ii has been through the preprocessor. */
bool build_compile(struct build *build, const char *path, const char *shown_as);
/* The sources' C and C++ files. */
bool build_compile_all(struct build *build);
/* Links the objects and the adapter into `linked`. */
bool build_link(struct build *build);
