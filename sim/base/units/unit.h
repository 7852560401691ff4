/* The spellings of units, and their algebra. */
#pragma once

#include "models/core/dimension.h"
#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/base/units/number.h"

/* Base units are s, V, A, K, %, g and mol. */
enum base {
    BASE_TIME,
    BASE_VOLTAGE,
    BASE_CURRENT,
    BASE_TEMPERATURE,
    BASE_PERCENT,
    BASE_MASS,
    BASE_AMOUNT,
    BASE_COUNT
};

/* A kind of quantity: a charge is time^1 current^1. All zero: a plain number. */
struct powers {
    int of[BASE_COUNT];
};

enum unit_style {
    UNIT_PLAIN,
    UNIT_CELSIUS,
    UNIT_BARE_C /* Celsius or a C-rate, by context; its powers are those of Celsius */
};

/* One of it is factor * 10^exponent base units. */
struct unit {
    struct powers powers;
    double factor;
    int exponent;
    enum unit_style style;
};

bool powers_equal(struct powers a, struct powers b);
/* Of a product if `sign` is 1, and of a quotient if it is -1. */
struct powers powers_combine(struct powers a, struct powers b, int sign);
/* DIMENSION_COUNT if it has no name. Temperatures give DIMENSION_TEMPERATURE. */
enum dimension powers_dimension(struct powers powers);

/* The unit that a double of this dimension is in. */
struct unit unit_of(enum dimension dimension);
struct unit unit_divide(struct unit above, struct unit below);
/* A number of `from` as a number of `to`. Temperatures are taken as differences. */
double unit_convert(struct decimal number, struct unit from, struct unit to);

/* The length in bytes of what could be one unit's name, known or not. */
size_t unit_word_length(const char *text);
/* Takes "mAh" or "deg C"; returns its length, or 0 if there is no such unit. */
size_t unit_scan(const char *text, struct unit *unit);
/* Also takes quotients: "%/day", "mV per K". */
size_t unit_scan_quotient(const char *text, struct unit *unit);
/* Every spelling of a unit with these powers, and of its prefixes: in lower case, between spaces.
 */
void unit_list_spellings(struct powers powers, struct buffer *prefix_list,
                         struct buffer *unit_list);
/* Offers the usual spellings for these powers, or for all if NULL. */
void unit_offer(struct name_hint *hint, const struct powers *powers);
