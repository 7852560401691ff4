/* What choosing a table's columns, and how to read them, works from. */
#pragma once

#include "sim/cells/logs/options.h"
#include "sim/cells/logs/table.h"
#include "sim/cells/logs/timestamp.h"

struct log_detection {
    struct log_layout *layout;
    const struct log_table *table;
    const struct log_options *options;
    struct error *error;
};

/* What the first rows of a column hold. */
struct log_sample {
    size_t numbers, timestamps, repeated_timestamps, words, modes;
    double first, last, sum, largest, lowest, highest;
    bool fractions;
    const struct log_unit *unit;
    struct log_timestamp first_timestamp, last_timestamp;
    char certain_mark, possible_mark;
};

/* `mark` is the decimal mark, or 0 for either. */
struct log_sample log_sample_column(const struct log_table *table, int column, char mark);
struct log_sample log_sample_of(const struct log_detection *detection,
                                const struct log_column *column);

/* For messages: the header's place, and an option as the user would spell it. */
struct location log_at_header(const struct log_detection *detection);
struct log_option_text log_spell(const struct log_detection *detection, size_t index,
                                 const char *value);
