/* What a column's heading says that it holds. */
#pragma once

#include "sim/cells/logs/vocabulary.h"

struct log_heading {
    enum log_quantity quantity; /* LOG_QUANTITIES if it measures none of them */
    int rank;                   /* the highest among a quantity's columns is taken */
    const struct log_unit *unit;
    bool unit_unclear; /* it has one, but "10 mA" or "h:min" is no plain unit for a number */
    bool unit_alone;   /* it says nothing else */
    bool unit_beside;  /* each row gives the unit, in the next column */
    bool native;       /* spelled as bqsim writes it */
    bool whole, per_step, dated;
    bool mode, step_number;
    int direction; /* 1 if it names charge, -1 if discharge */
};

struct log_heading log_heading_read(const char *text);
/* The unit that the whole text names, or NULL. LOG_QUANTITIES accepts a unit of any. */
const struct log_unit *log_unit_named(const char *text, enum log_quantity quantity);
const char *log_quantity_name(enum log_quantity quantity);
