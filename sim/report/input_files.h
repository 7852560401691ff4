/* The files that scenarios read, whatever they are called, so that no output replaces one. */
#pragma once

#include "sim/scenario/scenario.h"

/* A zeroed struct is empty. The scenarios must outlive it. */
struct input_files {
    void *tree;
};

/* Adds the scenario's own file and those that it plays. */
bool input_files_add(struct input_files *inputs, const struct scenario *scenario,
                     struct error *error);
/* False, with the error set, if writing to the path would replace one of them. */
bool input_files_spared(const struct input_files *inputs, const char *path, struct error *error);
void input_files_free(struct input_files *inputs);
