/*
 * Measured logs, as cyclers and loggers export them. log_inspect() works out a file's layout and
 * checks every row; log_open() then streams the rows. Memory does not grow with the file.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

enum log_quantity {
    LOG_TIME,
    LOG_CURRENT,
    LOG_VOLTAGE,
    LOG_TEMPERATURE,
    LOG_POWER,
    LOG_QUANTITIES
};

/* How messages spell an option: `sign:` or `--sign`. */
enum log_option_style { LOG_STYLE_SCENARIO, LOG_STYLE_COMMAND };

enum log_sign { LOG_SIGN_DETECT, LOG_DISCHARGE_NEGATIVE, LOG_DISCHARGE_POSITIVE };
enum log_date_order { LOG_DATES_DETECT, LOG_DAY_FIRST, LOG_MONTH_FIRST };

/* What the user has settled. Zeroed, everything is worked out from the file. */
struct log_options {
    enum log_option_style style;
    const char *column[LOG_QUANTITIES]; /* a heading, a number from 1, or "none" */
    const char *unit[LOG_QUANTITIES];
    enum log_sign sign;
    enum log_date_order dates;
    char decimal_mark;
    const char *sheet; /* of an .xlsx file */
};

/* "time-column", "current-unit", "sign" and so on: scenario keys and, after "--", flags. */
#define LOG_OPTION_COUNT 14
extern const char *const log_option_names[LOG_OPTION_COUNT];
/* For a usage text, by index in log_option_names: "UNIT", and a line that explains the option. */
const char *log_option_argument(size_t option);
const char *log_option_help(size_t option);
/* Refuses an unknown name or value. `value` must live until log_inspect() has returned. */
bool log_option_set(struct log_options *options, const char *name, const char *value,
                    struct location where, struct error *error);

/* What the caller cannot do without, besides time. Temperature is never needed. */
enum log_needs {
    LOG_NEEDS_LOAD,               /* current or power: a profile */
    LOG_NEEDS_CURRENT_AND_VOLTAGE /* replay, fit, compare */
};

/*
 * A row's values cover the interval that ends at it. Time starts at 0 with the first row and never
 * falls; rows may share a time. A quantity that the log lacks is NAN in every row, and one that it
 * has is NAN in none. With a voltage, current and power are each derived from the other if need be.
 */
struct log_row {
    unsigned line;
    int64_t time_ns;
    double current_a, power_w; /* positive when charging */
    double voltage_v, temp_c;
};

struct log_source {
    const char *path;
    const struct log_layout *layout;
    bool has[LOG_QUANTITIES]; /* which values the rows have */
    bool power_drives;        /* the load was logged as power, with no current */
    uint64_t rows;            /* at least 2 */
    int64_t duration_ns;      /* above 0 */
    struct log_row first, last;
    double charge_ah;           /* net, positive when charging; NAN without a current */
    double longest_run_ah;      /* the most that moved one way; NAN unless a current was logged */
    bool discharge_is_positive; /* as it was logged */
    const char *const *titles;  /* of all its columns */
    size_t width;
    int column[LOG_QUANTITIES]; /* from 0; negative for none */
    const char *description;    /* "PATH: ...": the columns, units and sign taken; no line ending */
};

/* NULL on error. `options` may be NULL. The result lives in the arena, path included. */
const struct log_source *log_inspect(const char *path, const struct log_options *options,
                                     enum log_needs needs, struct arena *arena,
                                     struct error *error);

struct log_reader;

enum log_result { LOG_ROW, LOG_END, LOG_ERROR };

/* Both fail only if the file has changed since it was inspected, or the system fails. */
struct log_reader *log_open(const struct log_source *source, struct error *error);
enum log_result log_next(struct log_reader *reader, struct log_row *row, struct error *error);
/* Any column of the row that log_next() last gave: its text, or the plain number that it holds. */
const char *log_field(const struct log_reader *reader, int column);
bool log_number(const struct log_reader *reader, int column, double *value);
/* NULL is ignored. */
void log_close(struct log_reader *reader);

#define LOG_PREAMBLE_BYTES 80
/* Finds a line above the table such as "Design Capacity = 1000". */
bool log_preamble_value(const struct log_source *source, const char *key,
                        char value[LOG_PREAMBLE_BYTES]);
