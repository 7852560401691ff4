/* What is learnt of an Arduino project while it is built. */
#pragma once

#include "sim/cosim/plugin_builder/arduino/boards.h"
#include "sim/cosim/plugin_builder/arduino/libraries.h"

/* AGAIN: something has been learnt that applies to every file. */
enum outcome { DONE, FAILED, AGAIN };

struct project {
    struct build *build;
    const struct board *board;
    bool board_is_open; /* the code may still show which it is for */
    struct libraries libraries;
    struct paths own_folders;
    struct path missing_folder, found_folder; /* of the headers that the builder writes */
    struct paths wide;    /* the starts of the paths in which `long` keeps 64 bits */
    struct paths ignored; /* for the run to list */
    bool optimised;
    FILE *warnings; /* the compiler's, in this attempt */
};

struct unit {
    const char *path, *shown_as;
    enum language language;
    struct library *library; /* NULL for the project's own files */
};

/* Preprocesses a file, and so finds the libraries that it uses and the headers that it lacks. */
enum outcome unit_survey(struct project *project, const struct unit *unit);
/* The same, then fits it to this computer and compiles it. */
enum outcome unit_build(struct project *project, const struct unit *unit);
/* Notes something for the run to list as ignored. */
void project_ignore(struct project *project, const char *name);

bool project_build(struct build *build);
