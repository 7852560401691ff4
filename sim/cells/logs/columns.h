/* Chooses a table's columns and their units. */
#pragma once

#include "sim/cells/logs/table.h"

/* The layout's titles point into the table. */
bool log_columns_choose(struct log_layout *layout, const struct log_table *table,
                        const struct log_options *options, struct error *error);
