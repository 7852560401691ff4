/* Times written as a clock or a date. */
#pragma once

#include "sim/cells/logs/log.h"

#define SECONDS_PER_DAY 86400

struct log_timestamp {
    double days; /* apart from the seconds, to keep their precision */
    double seconds;
    bool has_date, has_clock;
    bool ambiguous_order; /* the date does not start with its year, nor name its month */
    bool two_fields;      /* "12:30", read as minutes and seconds, may be hours and minutes */
};

/*
 * Reads "1:02:03.5", "2d 01:02:03", "2024-05-13T11:19:51+02:00", "13-May-24 3:56:11 PM" and the
 * like. LOG_DATES_DETECT takes whichever order makes a date, month first.
 */
bool log_timestamp_read(const char *text, enum log_date_order order,
                        struct log_timestamp *timestamp);
/* "20240131235959", which would also pass for a number. log_timestamp_read() reads it too. */
bool log_timestamp_read_packed(const char *text, struct log_timestamp *timestamp);
