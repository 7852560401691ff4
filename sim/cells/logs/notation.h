/* How the chosen columns write their numbers: decimal marks and units. */
#pragma once

#include "sim/cells/logs/detection.h"

bool log_choose_decimal_marks(const struct log_detection *detection);
/* After the decimal marks. */
bool log_choose_units(const struct log_detection *detection);
/* The word of the unit in which a cell's temperature would be this large. */
const char *log_temperature_unit_by_size(double size);
