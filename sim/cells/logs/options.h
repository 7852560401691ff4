/* How messages name the option that settles a doubt. */
#pragma once

#include "sim/cells/logs/log.h"

/* Indices in log_option_names. The first two are followed by one for each other quantity. */
enum log_option {
    LOG_OPTION_COLUMN = 0,
    LOG_OPTION_UNIT = LOG_QUANTITIES,
    LOG_OPTION_SIGN = 2 * LOG_QUANTITIES,
    LOG_OPTION_DATES,
    LOG_OPTION_DECIMAL,
    LOG_OPTION_SHEET
};

struct log_option_text {
    char text[96];
};

/* "`--time-unit UNIT`" or "`time-unit: UNIT`". A NULL value stands for the option's argument. */
struct log_option_text log_option_text(enum log_option_style style, size_t option,
                                       const char *value);
