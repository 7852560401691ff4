/* A file's records, their cells, and the numbers and modes in them. */
#pragma once

#include "sim/logs/vocabulary.h"
#include "sim/text/text.h"

#ifdef FUZZING
#define LOG_MOST_COLUMNS 24 /* within a small input's reach */
#else
#define LOG_MOST_COLUMNS 1024
#endif
/* Delimiters besides characters: any run of blanks, and a run of two or more. */
#define LOG_BLANKS ' '
#define LOG_WIDE_BLANKS '\1'

static inline bool log_is_blanks(char delimiter)
{
    return delimiter == LOG_BLANKS || delimiter == LOG_WIDE_BLANKS;
}

/* Lines, joined where a quoted cell holds a line break. */
struct log_records {
    const char *path;
    struct text_reader *lines;
    char joined[1 << 16];
};

enum text_result log_records_next(struct log_records *records, struct text_line *record,
                                  struct error *error);

struct log_cells {
    size_t count;  /* up to the last that is not empty */
    size_t indent; /* empty ones before the first that is not */
    const char *cell[LOG_MOST_COLUMNS];
};

/* Splits in place; cells are unquoted and trimmed. */
void log_cells_split(char *record, char delimiter, struct log_cells *cells);

/* "" for a column that is absent or negative. */
static inline const char *log_cell(const struct log_cells *cells, int column)
{
    return (size_t)column < cells->count ? cells->cell[column] : "";
}

/* Empty, "N/A", "-" and the like. */
bool log_cell_is_missing(const char *cell);
/* A number, a time or a date, as opposed to a word. */
bool log_cell_is_value(const char *cell);

/*
 * Reads "-1.5", "1.234,5" or "20 mA". `mark` is the decimal mark, or 0 for either. `unit` is set
 * only if the cell has one.
 */
bool log_cell_number(const char *cell, char mark, double *value, const struct log_unit **unit);
/* The decimal mark in the cell, or 0. It is not `certain` if it could group thousands. */
char log_cell_decimal_mark(const char *cell, bool *certain);

enum log_mode { LOG_MODE_UNKNOWN, LOG_MODE_REST, LOG_MODE_CHARGE, LOG_MODE_DISCHARGE, LOG_MODES };

/* Reads "CC_DChg", "Pause" or "C". */
enum log_mode log_cell_mode(const char *cell);
