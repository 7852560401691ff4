/* Everything that has to be known about a file to read its rows. */
#pragma once

#include "sim/cells/logs/heading.h"

#define LOG_NO_COLUMN (-1)
#define LOG_COLDEST_C (-100)
#define LOG_HOTTEST_C 200

struct log_column {
    int index; /* from 0, or LOG_NO_COLUMN */
    const char *title;
    struct log_heading heading;
    const struct log_unit *unit; /* NULL for a time that is written as a clock or a date */
    bool unit_assumed;
    char decimal_mark; /* 0: either */
};

/* An option without which the file cannot be read, and its likeliest value. */
struct log_doubt {
    size_t option;
    char guess[24]; /* "" if there is no doubt, or no guess */
};

struct log_layout {
    const char *path;
    const char *sheet;      /* as the options name it */
    char sheets_taken[200]; /* of an .xlsx file */
    struct log_doubt doubt; /* behind the last failure */
    enum log_option_style style;
    enum log_needs needs;

    char delimiter;
    unsigned first_line; /* the first after the header */
    size_t width;        /* no row has more fields */
    const char **titles; /* of that many columns */
    size_t indent;       /* in a layered export, rows with less are summaries */
    bool starts_with_value;

    struct log_column column[LOG_QUANTITIES];
    enum log_quantity load;  /* LOG_CURRENT or LOG_POWER */
    struct log_column date;  /* the day, for a time column that has only the time of day */
    struct log_column stamp; /* date and time, to fall back on if the time column restarts */
    struct log_column mode, step;
    struct log_column discharge;   /* to take from the current, if that is only the charging one */
    struct log_column open_sensor; /* a temperature that was passed over as impossible */

    enum log_date_order dates;
    bool hours_and_minutes; /* what "12:30" means */
    bool time_restarts;     /* with each step */
    bool stamp_is_coarse;
    bool sign_from_mode;
    double sign;                          /* times the logged load, for positive when charging */
    double first_voltage_v, first_temp_c; /* stand in until the first is logged */
};
