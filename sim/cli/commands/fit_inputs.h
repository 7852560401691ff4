/* The logs that `fit` is given: as operands, or in YAML lists that give each its own options. */
#pragma once

#include "sim/cells/fit/fit.h"
#include "sim/cli/commands/command.h"

/* Fills in the request's logs and its capacity_from. They live in the arena. */
bool fit_inputs_read(const struct arguments *arguments, struct fit_request *request,
                     struct arena *arena, struct error *error);
