/* The columns of a log that hold a gauge's registers, read in the registers' own raw units. */
#pragma once

#include "models/chips/chip.h"
#include "sim/cells/logs/log.h"
#include "sim/run/explain/register_names.h"

enum { MOST_LOGGED = 96, DERIVED_COLUMN = -1 };

struct logged_column {
    struct named_register named;
    char name[64];              /* in reports */
    int index;                  /* or DERIVED_COLUMN: a state of charge from RM and FCC */
    enum log_quantity quantity; /* that the log's reader takes from it, or LOG_QUANTITIES */
    bool is_hex;                /* without a 0x too */
    double factor, offset;      /* from the logged number to the raw one */
    double first, raw;          /* `raw` is that of the present row; NAN if it has none */
    uint64_t unreadable;
    unsigned first_unreadable_line;
};

struct logged_flag {
    const struct logged_column *column; /* NULL if it was not logged */
    const struct chip_bit *bit;
};

/* It points into itself, so it must stay where it is. */
struct logged {
    const struct log_source *log;
    const struct part *part;
    double sense_ohm;
    size_t count;
    struct logged_column columns[MOST_LOGGED];
    /* Each may be NULL. */
    struct logged_column *voltage, *current, *soc, *remaining, *full, *update_status, *qmax;
    struct logged_flag full_flag, enabled_flag;
    bool in_counts;        /* what scales with the sense resistor was logged raw */
    bool has_meter;        /* the replayed current is another than the gauge's AverageCurrent */
    bool gain_is_negative; /* the signed current is positive in discharge */
    bool starts_disabled;  /* Impedance Track */
    int64_t
        enabled_ns; /* the last row before it was enabled; NEVER_NS if the log does not show it */
};

/* Finds the columns, and reads as far as it takes to tell how they are written. */
bool logged_survey(struct logged *logged, const struct log_source *log, const struct part *part,
                   double sense_ohm, struct error *error);
/* Takes the reader's present row. The zeros of a gauge that is starting are no readings. */
void logged_read(struct logged *logged, const struct log_reader *reader, const struct log_row *row);

/* By the register's short name; NULL if it was not logged. */
const struct logged_column *logged_find(const struct logged *logged, const char *name);
/* A raw value as a quantity. */
double logged_quantity(const struct logged *logged, const struct logged_column *column, double raw);
/* These two give that of the present row, and NAN if there is no such column. */
double logged_value(const struct logged *logged, const struct logged_column *column);
double logged_flag_value(struct logged_flag flag);
/* The model's raw value of the same register. */
double logged_model_raw(const struct logged_column *column, const struct chip *chip);
