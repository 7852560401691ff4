/* Where a log starts, when nobody knows. */
#pragma once

#include "models/cell/cell.h"
#include "sim/cells/logs/log.h"

/* The charge at the first row, from 0 to 100 %, from which the cell follows the log best. */
bool start_find(const struct cell_model *model, const struct log_source *source, double ambient_c,
                double *soc_pct, struct error *error);
