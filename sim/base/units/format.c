#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/units/number.h"
#include "sim/base/units/units.h"

enum { USUAL_DIGITS = 4, MOST_DIGITS = 17, LEAST_PLAIN_EXPONENT = -6, MOST_PLAIN_EXPONENT = 14 };

/* d.ddd * 10^exponent, without trailing zeros. */
struct rounded {
    bool negative;
    char digits[MOST_DIGITS + 1];
    int count, exponent;
};

static struct rounded round_to(double value, int digits)
{
    char text[48];
    snprintf(text, sizeof text, "%.*e", clamp_int(digits, 1, MOST_DIGITS) - 1, value);
    struct rounded rounded = {.negative = value < 0};
    const char *at = text;
    for (; *at != 'e'; at++)
        if (number_is_digit(*at))
            rounded.digits[rounded.count++] = *at;
    while (rounded.count > 1 && rounded.digits[rounded.count - 1] == '0')
        rounded.digits[--rounded.count] = '\0';
    rounded.exponent = (int)strtol(at + 1, NULL, 10);
    return rounded;
}

static void add_rounded(struct buffer *buffer, struct rounded number)
{
    static const char zeros[] = "000000000000000";
    bool plain = number.exponent >= LEAST_PLAIN_EXPONENT && number.exponent <= MOST_PLAIN_EXPONENT;
    int whole = plain ? number.exponent + 1 : 1;
    if (number.negative)
        buffer_add(buffer, "-");
    if (whole <= 0)
        buffer_add(buffer, "0.%.*s%s", -whole, zeros, number.digits);
    else if (whole >= number.count)
        buffer_add(buffer, "%s%.*s", number.digits, whole - number.count, zeros);
    else
        buffer_add(buffer, "%.*s.%s", whole, number.digits, number.digits + whole);
    if (!plain)
        buffer_add(buffer, "e%d", number.exponent);
}

void units_format_number(struct buffer *buffer, double value, int digits)
{
    if (isfinite(value))
        add_rounded(buffer, round_to(value, digits));
    else
        buffer_add(buffer, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
}

/* The power of ten of the prefix that suits a value with this exponent. */
static int prefix_for(enum dimension dimension, int exponent)
{
    static const struct {
        int least, most;
    } ranges[DIMENSION_COUNT] = {
        [DIMENSION_TIME] = {-9, 0},       [DIMENSION_VOLTAGE] = {-9, 0},
        [DIMENSION_CURRENT] = {-9, 0},    [DIMENSION_CHARGE] = {-6, 0},
        [DIMENSION_POWER] = {-6, 0},      [DIMENSION_ENERGY] = {-6, 0},
        [DIMENSION_RESISTANCE] = {-6, 6}, [DIMENSION_CAPACITANCE] = {-12, 0},
        [DIMENSION_FREQUENCY] = {0, 6},
    };
    /* Cells are rated in mAh and mWh well past 1000. */
    if ((dimension == DIMENSION_CHARGE || dimension == DIMENSION_ENERGY) && exponent == 0)
        return -3;
    return clamp_int(3 * (int)floor(exponent / 3.0), ranges[dimension].least,
                     ranges[dimension].most);
}

static void add_prefixed(struct buffer *buffer, double value, enum dimension dimension, int digits)
{
    static const char *const prefixes[] = {"p", "n", "u", "m", "", "k", "M"};
    int prefix = 0;
    if (isfinite(value) && value != 0) {
        struct rounded rounded = round_to(value, digits);
        prefix = prefix_for(dimension, rounded.exponent);
        rounded.exponent -= prefix;
        add_rounded(buffer, rounded);
    } else {
        units_format_number(buffer, value, digits);
    }
    if (dimension != DIMENSION_NONE)
        buffer_add(buffer, " %s%s", prefixes[prefix / 3 + 4], units_symbol(dimension));
}

void units_format_digits(struct buffer *buffer, double value, enum dimension dimension, int digits)
{
    if (dimension == DIMENSION_TIME && digits <= USUAL_DIGITS && fabs(value) >= 60 &&
        fabs(value) <= ns_to_s(2 * LONGEST_RUN_NS))
        units_format_duration(buffer, s_to_ns(value));
    else
        add_prefixed(buffer, value, dimension, digits);
}

void units_format(struct buffer *buffer, double value, enum dimension dimension)
{
    units_format_digits(buffer, value, dimension, USUAL_DIGITS);
}

void units_format_duration(struct buffer *buffer, int64_t ns)
{
    static const struct {
        uint64_t ns;
        const char *symbol;
    } parts[] = {{NS_PER_DAY, "d"}, {NS_PER_HOUR, "h"}, {NS_PER_MIN, "min"}};
    uint64_t rest = ns < 0 ? -(uint64_t)ns : (uint64_t)ns;
    if (rest < NS_PER_MIN) {
        add_prefixed(buffer, (double)ns / 1e9, DIMENSION_TIME, USUAL_DIGITS);
        return;
    }
    uint64_t grain = rest < NS_PER_HOUR  ? 10 * NS_PER_MS
                     : rest < NS_PER_DAY ? NS_PER_S
                                         : NS_PER_MIN;
    rest = (rest + grain / 2) / grain * grain;
    const char *before = ns < 0 ? "-" : "";
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (rest < parts[i].ns)
            continue;
        buffer_add(buffer, "%s%u %s", before, (unsigned)(rest / parts[i].ns), parts[i].symbol);
        rest %= parts[i].ns;
        before = " ";
    }
    if (rest) {
        buffer_add(buffer, " ");
        units_format_number(buffer, (double)rest / 1e9, USUAL_DIGITS);
        buffer_add(buffer, " s");
    }
}

struct units_text units_text(double value, enum dimension dimension)
{
    struct units_text result;
    struct buffer buffer = BUFFER_OVER(result.text);
    units_format(&buffer, value, dimension);
    return result;
}

struct units_text units_duration_text(int64_t ns)
{
    struct units_text result;
    struct buffer buffer = BUFFER_OVER(result.text);
    units_format_duration(&buffer, ns);
    return result;
}
