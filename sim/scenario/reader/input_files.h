/* The files that scenarios read, whatever they are called, so that no output replaces one. */
#pragma once

#include "sim/scenario/reader/scenario.h"

/* A zeroed struct is empty. The scenarios must outlive it. */
struct input_files {
    void *tree;
};

/* Adds the scenario's own file, and every file that it names for reading. */
bool input_files_add(struct input_files *inputs, const struct scenario *scenario,
                     struct error *error);
/* False, with the error set, if writing to the path would replace one of them. */
bool input_files_spared(const struct input_files *inputs, const char *path, struct error *error);
void input_files_free(struct input_files *inputs);

/* The same check for a state to be saved, which may replace the one that was restored. */
bool scenario_save_spares_inputs(const struct scenario *scenario, const char *path,
                                 struct error *error);
/* For each `save` among these steps. */
bool scenario_saves_spare_inputs(const struct scenario *scenario, const struct step_list *steps,
                                 struct error *error);
