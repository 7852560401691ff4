/* Says which parameters the logs could not determine, and what stands in for them. */
#pragma once

#include "sim/cells/fit/electrical.h"
#include "sim/cells/fit/heating.h"

/* Fills in the assumptions of a result that is otherwise complete. */
void assumptions_list(const struct electrical *fit, const struct heating_findings *heating,
                      struct fit_result *result);
