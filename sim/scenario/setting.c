#include "sim/scenario/setting.h"

#include <math.h>

#include "sim/scenario/part_names.h"
#include "sim/units/number.h"
#include "sim/units/units.h"

enum { RANGE_DIGITS = 5 };

static bool is_bare_number(const char *text)
{
    bool negative;
    struct decimal number;
    text += number_scan_sign(text, &negative);
    size_t length = number_scan_decimal(text, true, &number);
    return length && !text[length + number_scan_spaces(text + length)];
}

static bool parse_field(const struct chip_bit *bit, const char *text, double *raw,
                        struct location where, struct error *error)
{
    bool set;
    int64_t number;
    if (bit->width == 1 && units_parse_boolean(text, &set, where, error))
        number = set;
    else if (!units_parse_integer(text, 0, (INT64_C(1) << bit->width) - 1, &number, where, error))
        return false;
    *raw = (double)number;
    return true;
}

static bool parse_raw(const struct parameter *parameter, const char *text, double *raw,
                      struct location where, struct error *error)
{
    double low;
    double high;
    parameter_range(parameter, &low, &high);
    /* Hex gives the stored bits, so 0xFF is -1 in a signed byte. */
    double shift = number_has_radix(text) ? -low : 0;
    int64_t number;
    if (!units_parse_integer(text, (int64_t)(low + shift), (int64_t)(high + shift), &number, where,
                             error))
        return false;
    *raw = (double)number > high ? (double)number - (high - low + 1) : (double)number;
    return true;
}

static bool parse_quantity(const struct setting_scope *scope, const struct parameter *parameter,
                           const char *text, double *raw, struct location where,
                           struct error *error)
{
    const struct scale *scale = &parameter->scale;
    struct quantity_limits limits = {.dimension = scale->dimension,
                                     .low = -INFINITY,
                                     .high = INFINITY,
                                     .rated_ah = scope->rated_ah};
    double quantity;
    if (!units_parse_within(text, &limits, &quantity, where, error))
        return false;

    double low;
    double high;
    parameter_range(parameter, &low, &high);
    /* A reciprocal's zero switches the feature off, so nothing else may round to it. */
    if (scale->law == SCALE_RECIPROCAL && quantity != 0)
        low = 1;
    /* The nudge sends an exact half up whatever rounding error it carries. */
    *raw = floor(scale_to_raw(scale, quantity, scope->sense_ohm) + 0.5 + 1e-9);
    if (*raw >= low && *raw <= high)
        return true;

    double ends[] = {scale_to_quantity(scale, low, scope->sense_ohm),
                     scale_to_quantity(scale, high, scope->sense_ohm)};
    char range[160];
    struct buffer buffer = BUFFER_OVER(range);
    units_format_digits(&buffer, fmin(ends[0], ends[1]), scale->dimension, RANGE_DIGITS);
    buffer_add(&buffer, " to ");
    units_format_digits(&buffer, fmax(ends[0], ends[1]), scale->dimension, RANGE_DIGITS);
    if (scale->law == SCALE_PER_SENSE_OHM)
        buffer_add(&buffer, " with a sense resistor of %s",
                   units_text(scope->sense_ohm, DIMENSION_RESISTANCE).text);
    return fail_at(error, where, "'%s' is out of range: %s must be from %s", text, parameter->name,
                   range);
}

bool setting_parse(const struct setting_scope *scope, const char *name, struct location name_at,
                   const char *value, struct location value_at, struct setting *setting,
                   struct error *error)
{
    struct setting result = {0};
    const struct parameter *parameter =
        find_parameter(scope->part, name, &result.bit, name_at, error);
    if (!parameter)
        return false;
    result.parameter = parameter;

    value += number_scan_spaces(value);
    bool parsed;
    if (result.bit)
        parsed = parse_field(result.bit, value, &result.raw, value_at, error);
    else if (parameter->scale.dimension == DIMENSION_NONE || number_has_radix(value) ||
             (is_bare_number(value) && !parameter->needs_unit))
        parsed = parse_raw(parameter, value, &result.raw, value_at, error);
    else
        parsed = parse_quantity(scope, parameter, value, &result.raw, value_at, error);
    if (parsed)
        *setting = result;
    return parsed;
}
