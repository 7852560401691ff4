/* Keeps outputs from replacing the files that a scenario reads. */
#pragma once

#include "sim/scenario/scenario.h"

bool output_spares_inputs(const char *path, const struct scenario *scenario, struct error *error);
/* A saved state may replace the one that was restored. */
bool scenario_save_spares_inputs(const struct scenario *scenario, const char *path,
                                 struct error *error);
/* The same for each `save` among these steps. */
bool scenario_saves_spare_inputs(const struct scenario *scenario, const struct step_list *steps,
                                 struct error *error);
