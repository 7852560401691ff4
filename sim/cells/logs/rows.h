/* Reads a table's rows as they were logged: in base units, but with their own sign and holes. */
#pragma once

#include "sim/base/text/fields.h"
#include "sim/cells/logs/layout.h"
#include "sim/cells/logs/timestamp.h"
#include "sim/cells/logs/values.h"

struct log_reading {
    unsigned line;
    int64_t time_ns;
    double value[LOG_QUANTITIES]; /* NAN where missing; the load never is */
    enum log_mode mode;
    double mode_sign; /* -1 from a discharge mode until the next charge mode, else 1 */
};

/* Lines that gave no row. */
struct log_omission {
    uint64_t count;
    unsigned first_line;
};

struct log_rows {
    const struct log_layout *layout;
    uint64_t count;
    struct log_omission incomplete, non_data, failed;
    bool ran_backwards;   /* the cause of the error */
    bool ambiguous_order; /* the dates could be day first or month first */
    bool date_changed;

    struct log_timestamp origin, previous;
    int64_t origin_ns, time_ns;
    int64_t carried_ns; /* time of rows without a voltage, whose load goes into the next row */
    double carried_load_ns;
    char mode_text[LOG_WORD_BYTES], step_text[LOG_WORD_BYTES];
    enum log_mode mode;
    double mode_sign;
    bool new_step, started;
    uint64_t doubtful_lines; /* fine as a summary below the table, but not inside it */
    struct error doubt;
    size_t previous_width;
    double previous_v;
    struct text_fields fields;
    struct text_records records;
};

/* NULL on error. */
struct log_rows *log_rows_open(const struct log_layout *layout, struct error *error);
enum log_result log_rows_next(struct log_rows *rows, struct log_reading *reading,
                              struct error *error);
void log_rows_close(struct log_rows *rows);
