#include "sim/scenario/reader/setting.h"

#include <math.h>
#include <string.h>

#include "sim/base/names/part_names.h"
#include "sim/base/units/number.h"
#include "sim/base/units/units.h"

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

static bool parse_text(const struct parameter *parameter, const char *text, double *raw,
                       struct location where, struct error *error)
{
    size_t length = strlen(text);
    for (size_t i = 0; i < length; i++)
        if (text[i] < ' ' || text[i] > '~')
            return fail_at(error, where, "%s holds only ASCII characters", parameter->name);
    *raw = (double)length;
    return length <= parameter->text_size ||
           fail_at(error, where, "'%.80s' has %zu characters; %s holds up to %u", text, length,
                   parameter->name, parameter->text_size);
}

static bool parse_float(const struct parameter *parameter, const char *text, double *raw,
                        struct location where, struct error *error)
{
    if (!number_has_radix(text))
        return units_parse(text, DIMENSION_NONE, raw, where, error);
    int64_t bits;
    uint8_t bytes[sizeof(uint32_t)];
    if (!units_parse_integer(text, 0, UINT32_MAX, &bits, where, error))
        return false;
    for (size_t i = sizeof bytes; i-- > 0; bits >>= 8)
        bytes[i] = (uint8_t)bits;
    *raw = parameter_decode(parameter, bytes);
    return true;
}

static bool parse_raw(const struct parameter *parameter, const char *text, double *raw,
                      struct location where, struct error *error)
{
    if (parameter->type == TYPE_F4)
        return parse_float(parameter, text, raw, where, error);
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

static bool parse_in_scale(const struct setting_scope *scope, const struct scale *scale,
                           const char *text, double *quantity, struct location where,
                           struct error *error)
{
    struct quantity_limits limits = {.dimension = scale->dimension,
                                     .low = -INFINITY,
                                     .high = INFINITY,
                                     .rated_ah = scope->rated_ah};
    return units_parse_within(text, &limits, quantity, where, error);
}

/* The parameter's own scale, or the one that TI's tools show if only that one fits the text. */
static const struct scale *scale_for(const struct setting_scope *scope,
                                     const struct parameter *parameter, const char *text)
{
    double quantity;
    struct error ignored;
    struct location nowhere = {0};
    if (parameter->shown.dimension == DIMENSION_NONE)
        return &parameter->scale;
    return parameter->scale.dimension != DIMENSION_NONE &&
                   parse_in_scale(scope, &parameter->scale, text, &quantity, nowhere, &ignored)
               ? &parameter->scale
               : &parameter->shown;
}

bool setting_convert(const struct setting_scope *scope, const struct parameter *parameter,
                     const struct scale *scale, double quantity, const char *text, double *raw,
                     struct location where, struct error *error)
{
    double low;
    double high;
    parameter_range(parameter, &low, &high);
    bool is_count = parameter->mislabelled && scale->dimension != DIMENSION_NONE &&
                    !strpbrk(text, ".,") && fabs(remainder(quantity, 1e-3)) < 1e-12;
    *raw = is_count ? quantity * 1e3 : scale_to_raw(scale, quantity, scope->sense_ohm);
    if (parameter->type == TYPE_F4)
        return (scale->law == SCALE_RECIPROCAL ? quantity > 0 && *raw <= high
                                               : fabs(*raw) <= high) ||
               fail_at(error, where, "'%s' is out of range: %s must be above zero", text,
                       parameter->name);
    /* A reciprocal's zero switches the feature off, so nothing else may round to it. */
    if (scale->law == SCALE_RECIPROCAL && quantity != 0)
        low = 1;
    /* The nudge sends an exact half up whatever rounding error it carries. */
    *raw = floor(*raw + 0.5 + 1e-9);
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

static bool parse_quantity(const struct setting_scope *scope, const struct parameter *parameter,
                           const char *text, double *raw, struct location where,
                           struct error *error)
{
    const struct scale *scale = scale_for(scope, parameter, text);
    double quantity;
    return parse_in_scale(scope, scale, text, &quantity, where, error) &&
           setting_convert(scope, parameter, scale, quantity, text, raw, where, error);
}

bool setting_is_current_or_charge(const char *text)
{
    double quantity;
    struct error ignored;
    struct location nowhere = {0};
    return units_parse(text, DIMENSION_CURRENT, &quantity, nowhere, &ignored) ||
           units_parse(text, DIMENSION_CHARGE, &quantity, nowhere, &ignored);
}

bool setting_parse_value(const struct setting_scope *scope, const char *value,
                         struct location where, struct setting *setting, struct error *error)
{
    const struct parameter *parameter = setting->parameter;
    if (parameter->text_size) {
        setting->text = value;
        return parse_text(parameter, value, &setting->raw, where, error);
    }
    value += number_scan_spaces(value);
    if (setting->bit)
        return parse_field(setting->bit, value, &setting->raw, where, error);
    bool unitless = parameter->scale.dimension == DIMENSION_NONE &&
                    parameter->shown.dimension == DIMENSION_NONE;
    if (unitless && setting_is_current_or_charge(value))
        return fail_at(error, where,
                       "the %s stores %s as a plain number, so '%.40s' cannot be converted; "
                       "'bqsim describe %s' gives its default",
                       scope->part->name, parameter->name, value, scope->part->name);
    if (unitless || number_has_radix(value) || (is_bare_number(value) && !parameter->needs_unit))
        return parse_raw(parameter, value, &setting->raw, where, error);
    return parse_quantity(scope, parameter, value, &setting->raw, where, error);
}

bool setting_parse(const struct setting_scope *scope, const char *name, struct location name_at,
                   const char *value, struct location value_at, struct setting *setting,
                   struct error *error)
{
    struct setting result = {0};
    result.parameter = find_parameter(scope->part, name, &result.bit, name_at, error);
    if (!result.parameter || !setting_parse_value(scope, value, value_at, &result, error))
        return false;
    *setting = result;
    return true;
}
