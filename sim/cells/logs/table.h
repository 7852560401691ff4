/* Finds the table among a file's first lines. */
#pragma once

#include "sim/base/text/fields.h"
#include "sim/cells/logs/layout.h"
#include "sim/cells/logs/values.h"

#define LOG_SAMPLE_ROWS 200

struct log_table {
    unsigned header_line;
    size_t width;
    const char *title[TEXT_MOST_FIELDS]; /* with any unit from the row below; "" without a header */
    struct log_heading heading[TEXT_MOST_FIELDS];
    size_t rows;
    struct text_fields row[LOG_SAMPLE_ROWS]; /* the first ones */
};

/* Sets the layout's delimiter, first line, width and indent. NULL on error. */
const struct log_table *log_table_find(struct log_layout *layout, const struct log_options *options,
                                       struct arena *arena, struct error *error);
/* The column that a heading or a number from 1 names, or LOG_NO_COLUMN. */
int log_table_column(const struct log_table *table, const char *name);
