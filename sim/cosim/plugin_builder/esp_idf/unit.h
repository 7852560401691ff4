/* One file of an ESP-IDF project, from its source to its object. */
#pragma once

#include "sim/cosim/plugin_builder/build.h"

struct idf_project {
    struct build *build;
    struct path missing_folder, found_folder; /* of the headers that the builder writes */
    struct paths ignored;                     /* for the run to list */
    bool is_incomplete;                       /* it lacks a header, or a file was left out */
};

void idf_project_ignore(struct idf_project *project, const char *name);
/* A file that is not needed, is not about the gauge and does not compile is left out. */
bool idf_unit_build(struct idf_project *project, const char *path, bool is_needed);
