/*
 * Quantities as people type them ("500mA", "C/2", "20 mΩ", "1 h 30 min") and as they read them.
 * Values are in the units of enum dimension. Nothing here depends on the locale. A parser that
 * returns false has set the error and left its result alone.
 */
#pragma once

#include <stdint.h>

#include "models/core/dimension.h"
#include "sim/base/support/buffer.h"
#include "sim/base/support/error.h"

/* No quantity is larger, whatever its limits. */
#define UNITS_LARGEST 1e15

/* What a key accepts. Either bound may be infinite. */
struct quantity_limits {
    enum dimension dimension; /* DIMENSION_NONE: a plain number */
    double low, high;
    bool above_low;  /* `low` itself is refused */
    double rated_ah; /* what 1C means in a current; 0: C-rates are refused */
};

bool units_parse(const char *text, enum dimension dimension, double *value, struct location where,
                 struct error *error);
bool units_parse_between(const char *text, enum dimension dimension, double low, double high,
                         double *value, struct location where, struct error *error);
bool units_parse_within(const char *text, const struct quantity_limits *limits, double *value,
                        struct location where, struct error *error);

/* Exact to the nanosecond, from 0 to LONGEST_RUN_NS. A month is 30 days and a year 365. */
bool units_parse_duration(const char *text, int64_t *ns, struct location where,
                          struct error *error);
bool units_parse_duration_between(const char *text, int64_t low_ns, int64_t high_ns, int64_t *ns,
                                  struct location where, struct error *error);

/* Decimal, 0x hex or 0b binary. */
bool units_parse_integer(const char *text, int64_t low, int64_t high, int64_t *value,
                         struct location where, struct error *error);
bool units_parse_unsigned(const char *text, uint64_t *value, struct location where,
                          struct error *error);
/* true, yes, on or 1; false, no, off or 0. */
bool units_parse_boolean(const char *text, bool *value, struct location where, struct error *error);

/*
 * A quantity outside enum dimension, as a number of `unit`: "J/K", "K/W", "kJ/mol", "ppm/K",
 * "%/year", "mV/K", "g". Any unit of the same kind is converted ("50000 J/mol" gives 50 kJ/mol).
 */
bool units_parse_in(const char *text, const char *unit, double low, double high, double *value,
                    struct location where, struct error *error);

/* "a voltage", for messages. */
const char *units_dimension_name(enum dimension dimension);
/* "V"; "" for a plain number. */
const char *units_symbol(enum dimension dimension);

/* Four significant digits at most: "3.812 V", "1051 mAh", "20 mOhm", "25 °C". */
void units_format(struct buffer *buffer, double value, enum dimension dimension);
void units_format_digits(struct buffer *buffer, double value, enum dimension dimension, int digits);
/* "66 us", "2.56 s", "5 h 30 min", "30 d". */
void units_format_duration(struct buffer *buffer, int64_t ns);
/* Like %.*g, but always with a decimal point, and with no exponent at everyday sizes. */
void units_format_number(struct buffer *buffer, double value, int digits);

/* The same as arguments of printf: units_text(3.8, DIMENSION_VOLTAGE).text */
struct units_text {
    char text[48];
};

struct units_text units_text(double value, enum dimension dimension);
struct units_text units_duration_text(int64_t ns);
