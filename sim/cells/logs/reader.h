/* From what was logged to what callers see. */
#pragma once

#include "sim/cells/logs/rows.h"

/* Fills the reading's holes with the latest voltage and temperature, or makes its own the latest.
 */
void log_reading_fill(struct log_reading *reading, double *voltage_v, double *temp_c);
struct log_row log_row_from(const struct log_layout *layout, const struct log_reading *reading);
