#include <inttypes.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/units/unit.h"
#include "sim/base/units/units.h"

enum { LONGEST_TEXT = 200, BOUND_DIGITS = 6 };

/* One value being read. */
struct reader {
    const char *text, *at;
    struct location where;
    struct error *error;
    bool negative;
    struct unit wanted;
    const char *kind;    /* "a voltage" */
    const char *example; /* a unit to suggest */
    double rated_ah;
};

/* A number and its unit. */
struct term {
    struct decimal number;
    struct unit unit;
};

static void advance(struct reader *reader, size_t length)
{
    reader->at += length + number_scan_spaces(reader->at + length);
}

/* Takes the sign. */
static bool begin(struct reader *reader)
{
    static const char *const not_finite[] = {"nan", "inf", "infinity", "infinite", "\u221E"};
    reader->at = reader->text;
    if (strnlen(reader->text, LONGEST_TEXT + 1) > LONGEST_TEXT)
        return fail_at(reader->error, reader->where,
                       "expected %s, but the value is longer than %d characters", reader->kind,
                       LONGEST_TEXT);
    advance(reader, 0);
    if (!*reader->at)
        return fail_at(reader->error, reader->where, "expected %s, but the value is empty",
                       reader->kind);
    advance(reader, number_scan_sign(reader->at, &reader->negative));

    const char *word = reader->at + (*reader->at == '.');
    char name[LONGEST_TEXT + 1] = "";
    memcpy(name, word, unit_word_length(word));
    if (names_find(name, not_finite, COUNT_OF(not_finite)) >= 0)
        return fail_at(reader->error, reader->where, "'%s' is not a finite number", reader->text);
    return true;
}

static bool refuse(const struct reader *reader)
{
    return fail_at(reader->error, reader->where, "expected %s, not '%s'", reader->kind,
                   reader->text);
}

static bool finish(const struct reader *reader)
{
    return !*reader->at || fail_at(reader->error, reader->where, "unexpected '%s' in '%s'",
                                   reader->at, reader->text);
}

static bool read_number(struct reader *reader, struct decimal *number)
{
    const char *at = reader->at;
    size_t length = number_scan_decimal(at, true, number);
    if (!length || number_has_radix(at))
        return refuse(reader);
    size_t whole = strspn(at, "0123456789");
    if (at[whole] == ',' && whole <= 3 && *at != '0' && strspn(at + whole + 1, "0123456789") == 3)
        return fail_at(reader->error, reader->where,
                       "the comma in '%s' could mark decimals or thousands; write %.*s.%.3s or "
                       "%.*s%.3s",
                       reader->text, (int)whole, at, at + whole + 1, (int)whole, at,
                       at + whole + 1);
    advance(reader, length);
    return true;
}

static bool refuse_unit(const struct reader *reader, const char *number)
{
    char word[LONGEST_TEXT + 1] = "";
    memcpy(word, reader->at, unit_word_length(reader->at));
    if (!*reader->at)
        return fail_at(reader->error, reader->where, "'%s' needs a unit: it is %s, such as %s%s %s",
                       reader->text, reader->kind, reader->negative ? "-" : "", number,
                       reader->example);
    if (!*word)
        return finish(reader);
    struct name_hint hint = name_hint_for(word);
    unit_offer(&hint, &reader->wanted.powers);
    /* One letter is as near to any unit as to the one that was meant. */
    if (!word[1])
        hint.nearest = NULL;
    bool is_ascii = true;
    for (const char *byte = word; *byte; byte++)
        is_ascii &= (unsigned char)*byte < 0x80;
    return fail_at(reader->error, reader->where, "unknown unit '%s' for %s%s%s", word, reader->kind,
                   is_ascii ? "" : " (if that is not what you typed, save the file as UTF-8)",
                   name_hint_text(&hint));
}

static bool wants(const struct reader *reader, enum dimension dimension)
{
    return powers_equal(reader->wanted.powers, unit_of(dimension).powers);
}

static bool read_term(struct reader *reader, struct term *term)
{
    const char *number = reader->at;
    if (!read_number(reader, &term->number))
        return false;
    size_t length = unit_scan_quotient(reader->at, &term->unit);
    if (!length)
        return refuse_unit(reader, number);
    advance(reader, length);
    if (powers_equal(term->unit.powers, reader->wanted.powers) ||
        (term->unit.style == UNIT_BARE_C && wants(reader, DIMENSION_CURRENT)))
        return true;

    enum dimension found = powers_dimension(term->unit.powers);
    if (found == DIMENSION_COUNT)
        return refuse(reader);
    return fail_at(reader->error, reader->where, "'%s' is %s, but %s (%s) is needed here",
                   reader->text,
                   term->unit.style == UNIT_BARE_C ? "a C-rate" : units_dimension_name(found),
                   reader->kind, reader->example);
}

/* A term of "1 h 30 min". `above_s` is the size of the unit before it. */
static bool read_time_term(struct reader *reader, double *above_s, struct term *term)
{
    if (!read_term(reader, term))
        return false;
    double size_s = unit_convert((struct decimal){.digits = 1}, term->unit, reader->wanted);
    if (size_s >= *above_s)
        return fail_at(reader->error, reader->where,
                       "in '%s', give each unit once, the largest first, as in 1 h 30 min",
                       reader->text);
    *above_s = size_s;
    return true;
}

static bool read_time(struct reader *reader, double *value)
{
    double above_s = INFINITY;
    *value = 0;
    do {
        struct term term = {0};
        if (!read_time_term(reader, &above_s, &term))
            return false;
        *value += unit_convert(term.number, term.unit, reader->wanted);
    } while (number_is_digit(*reader->at));
    return true;
}

/* What follows the C of "0.5 C", "C/2" or "2C/3". */
static bool read_c_rate(struct reader *reader, double rate, double *value)
{
    if (*reader->at == '/') {
        struct decimal divisor;
        advance(reader, 1);
        if (!read_number(reader, &divisor))
            return false;
        if (!divisor.digits)
            return fail_at(reader->error, reader->where, "'%s' divides by zero", reader->text);
        double hours = number_to_double(divisor, 0);
        if (hours > UNITS_LARGEST)
            return fail_at(reader->error, reader->where, "the divisor in '%s' is too large",
                           reader->text);
        rate /= hours;
    }
    if (!(reader->rated_ah > 0))
        return fail_at(reader->error, reader->where,
                       "'%s' is a C-rate, but no capacity is known here; give it in A or mA",
                       reader->text);
    *value = rate * reader->rated_ah;
    return true;
}

static bool read_plain(struct reader *reader, double *value)
{
    uint64_t whole;
    bool overflow;
    if (number_has_radix(reader->at)) {
        advance(reader, number_scan_whole(reader->at, &whole, &overflow));
        *value = overflow ? INFINITY : (double)whole;
        return true;
    }
    struct decimal number;
    if (!read_number(reader, &number))
        return false;
    bool percent = *reader->at == '%';
    advance(reader, percent);
    *value = number_to_double(number, percent ? -2 : 0);
    return !*reader->at || refuse(reader);
}

static bool read_magnitude(struct reader *reader, double *value, enum unit_style *style)
{
    if (wants(reader, DIMENSION_NONE))
        return read_plain(reader, value);
    if (wants(reader, DIMENSION_TIME))
        return read_time(reader, value);

    bool current = wants(reader, DIMENSION_CURRENT);
    if (current && (*reader->at == 'C' || *reader->at == 'c')) {
        advance(reader, 1);
        return *reader->at == '/' ? read_c_rate(reader, 1, value) : refuse(reader);
    }
    struct term term = {0};
    if (!read_term(reader, &term))
        return false;
    if (current && term.unit.style == UNIT_BARE_C)
        return read_c_rate(reader, number_to_double(term.number, 0), value);
    *value = unit_convert(term.number, term.unit, reader->wanted);
    *style = term.unit.style;
    return true;
}

static bool read_quantity(struct reader *reader, double *value)
{
    enum unit_style style = UNIT_PLAIN;
    if (!begin(reader) || !read_magnitude(reader, value, &style) || !finish(reader))
        return false;
    if (reader->negative)
        *value = 0 - *value;
    if (reader->wanted.style != UNIT_CELSIUS)
        return true;
    if (style == UNIT_PLAIN)
        *value = round((*value - ZERO_CELSIUS_K) * 1e9) / 1e9; /* 298.15 K is exactly 25 °C */
    return *value >= -ZERO_CELSIUS_K ||
           fail_at(reader->error, reader->where, "'%s' is below absolute zero", reader->text);
}

static bool refuse_range(const struct reader *reader, const struct quantity_limits *limits,
                         const char *symbol)
{
    char text[160];
    struct buffer range = BUFFER_OVER(text);
    const double bounds[] = {limits->low, limits->high};
    bool has_low = isfinite(limits->low);
    bool closed = has_low && isfinite(limits->high) && !limits->above_low;
    const char *const leads[] = {closed              ? "from "
                                 : limits->above_low ? "more than "
                                                     : "at least ",
                                 closed    ? " to "
                                 : has_low ? " and at most "
                                           : "at most "};
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        if (!isfinite(bounds[i]))
            continue;
        buffer_add(&range, "%s", leads[i]);
        if (limits->dimension == DIMENSION_TIME)
            units_format(&range, bounds[i], DIMENSION_TIME);
        else
            units_format_digits(&range, bounds[i], limits->dimension, BOUND_DIGITS);
        buffer_add(&range, "%s%s", *symbol ? " " : "", symbol);
    }
    return fail_at(reader->error, reader->where, "'%s' is out of range: it must be %s",
                   reader->text, text);
}

/* `symbol` follows each bound in a message. */
static bool read_within(struct reader *reader, const struct quantity_limits *limits,
                        const char *symbol, double *result)
{
    double value = 0;
    if (!read_quantity(reader, &value))
        return false;
    /* A bound that is typed in another unit may miss by a rounding error. */
    double nearest = clamp(value, limits->low, limits->high);
    if (fabs(value - nearest) > 1e-14 * fabs(nearest) ||
        (limits->above_low && nearest == limits->low))
        return refuse_range(reader, limits, symbol);
    if (!(fabs(value) <= UNITS_LARGEST))
        return fail_at(reader->error, reader->where, "'%s' is too large for %s", reader->text,
                       reader->kind);
    *result = nearest;
    return true;
}

static struct reader reader_for(const char *text, enum dimension dimension, struct location where,
                                struct error *error)
{
    static const char *const examples[DIMENSION_COUNT] = {[DIMENSION_TIME] = "s, min or h",
                                                          [DIMENSION_VOLTAGE] = "V or mV",
                                                          [DIMENSION_CURRENT] = "mA or A",
                                                          [DIMENSION_CHARGE] = "mAh or Ah",
                                                          [DIMENSION_POWER] = "W or mW",
                                                          [DIMENSION_ENERGY] = "mWh or Wh",
                                                          [DIMENSION_RESISTANCE] =
                                                              "mOhm, Ohm or kOhm",
                                                          [DIMENSION_CAPACITANCE] = "pF, nF or uF",
                                                          [DIMENSION_FREQUENCY] = "Hz or kHz"};
    return (struct reader){.text = text,
                           .where = where,
                           .error = error,
                           .wanted = unit_of(dimension),
                           .kind = units_dimension_name(dimension),
                           .example =
                               examples[dimension] ? examples[dimension] : units_symbol(dimension)};
}

bool units_parse_within(const char *text, const struct quantity_limits *limits, double *value,
                        struct location where, struct error *error)
{
    struct reader reader = reader_for(text, limits->dimension, where, error);
    reader.rated_ah = limits->rated_ah;
    return read_within(&reader, limits, "", value);
}

bool units_parse_between(const char *text, enum dimension dimension, double low, double high,
                         double *value, struct location where, struct error *error)
{
    struct quantity_limits limits = {.dimension = dimension, .low = low, .high = high};
    return units_parse_within(text, &limits, value, where, error);
}

bool units_parse(const char *text, enum dimension dimension, double *value, struct location where,
                 struct error *error)
{
    return units_parse_between(text, dimension, -INFINITY, INFINITY, value, where, error);
}

bool units_parse_in(const char *text, const char *unit, double low, double high, double *value,
                    struct location where, struct error *error)
{
    char kind[64];
    struct buffer buffer = BUFFER_OVER(kind);
    buffer_add(&buffer, "a quantity in %s", unit);
    struct reader reader = {
        .text = text, .where = where, .error = error, .kind = kind, .example = unit};
    if (!*unit || unit_scan_quotient(unit, &reader.wanted) != strlen(unit))
        return fail_at(error, where, "unknown unit '%s'", unit);
    return read_within(&reader, &(struct quantity_limits){.low = low, .high = high}, unit, value);
}

/* In integers, since a double holds every nanosecond of only 104 days. NEVER_NS if too long. */
static int64_t term_ns(const struct term *term)
{
    uint64_t whole = term->number.digits;
    uint64_t factor = (uint64_t)term->unit.factor;
    int exponent = term->number.exponent + term->unit.exponent + 9;
    double fraction = 0;
    for (; exponent < 0 && (whole || fraction > 0); exponent++, whole /= 10)
        fraction = (fraction + (double)(whole % 10)) / 10;
    for (; exponent > 0 && whole; exponent--, whole *= 10)
        if (whole > LONGEST_RUN_NS / 10)
            return NEVER_NS;
    if (!factor || whole > LONGEST_RUN_NS / factor)
        return NEVER_NS;
    return (int64_t)(whole * factor) + llround(fraction * term->unit.factor);
}

bool units_parse_duration_between(const char *text, int64_t low_ns, int64_t high_ns, int64_t *ns,
                                  struct location where, struct error *error)
{
    struct reader reader = reader_for(text, DIMENSION_TIME, where, error);
    if (!begin(&reader))
        return false;
    high_ns = min_ns(high_ns, LONGEST_RUN_NS);
    double above_s = INFINITY;
    int64_t total = 0;
    bool is_zero = true;
    do {
        struct term term = {0};
        if (!read_time_term(&reader, &above_s, &term))
            return false;
        total += min_ns(term_ns(&term), LONGEST_RUN_NS + 1 - total);
        is_zero &= !term.number.digits;
    } while (number_is_digit(*reader.at));
    if (!finish(&reader))
        return false;
    if (!total && !is_zero)
        return fail_at(error, where, "'%s' is shorter than 1 ns, the finest time there is", text);
    if (reader.negative)
        total = -total;
    if (total < low_ns || total > high_ns)
        return fail_at(error, where, "'%s' is out of range: it must be from %s to %s", text,
                       units_duration_text(low_ns).text, units_duration_text(high_ns).text);
    *ns = total;
    return true;
}

bool units_parse_duration(const char *text, int64_t *ns, struct location where, struct error *error)
{
    return units_parse_duration_between(text, 0, LONGEST_RUN_NS, ns, where, error);
}

/* Also takes "1e6" and "5.0", which are whole. */
static bool read_whole(struct reader *reader, uint64_t *magnitude, bool *overflow)
{
    reader->kind = "a whole number";
    if (!begin(reader))
        return false;
    struct decimal number;
    size_t length = number_scan_whole(reader->at, magnitude, overflow);
    size_t decimal_length = number_scan_decimal(reader->at, false, &number);
    if (decimal_length > length) {
        double value = number_to_double(number, 0);
        if (value != floor(value))
            return refuse(reader);
        *overflow = value > UNITS_LARGEST;
        *magnitude = *overflow ? 0 : (uint64_t)value;
        length = decimal_length;
    }
    advance(reader, length);
    return (length && !*reader->at) || refuse(reader);
}

bool units_parse_integer(const char *text, int64_t low, int64_t high, int64_t *value,
                         struct location where, struct error *error)
{
    struct reader reader = {.text = text, .where = where, .error = error};
    uint64_t magnitude = 0;
    bool overflow = false;
    if (!read_whole(&reader, &magnitude, &overflow))
        return false;
    int64_t number = (int64_t)(reader.negative ? -magnitude : magnitude);
    overflow |= magnitude > (uint64_t)INT64_MAX + reader.negative;
    if (overflow || number < low || number > high)
        return fail_at(error, where,
                       "'%s' is out of range: it must be from %" PRId64 " to %" PRId64, text, low,
                       high);
    *value = number;
    return true;
}

bool units_parse_unsigned(const char *text, uint64_t *value, struct location where,
                          struct error *error)
{
    struct reader reader = {.text = text, .where = where, .error = error};
    uint64_t magnitude = 0;
    bool overflow = false;
    if (!read_whole(&reader, &magnitude, &overflow))
        return false;
    if (overflow || (reader.negative && magnitude))
        return fail_at(error, where, "'%s' is out of range: it must be from 0 to %" PRIu64, text,
                       UINT64_MAX);
    *value = magnitude;
    return true;
}

bool units_parse_boolean(const char *text, bool *value, struct location where, struct error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    /* names_find ignores hyphens, and -1 is not true. */
    int index = strchr(text, '-') ? -1 : names_find(text, words, COUNT_OF(words));
    if (index < 0)
        return fail_at(error, where, "expected true or false, not '%.*s'", LONGEST_TEXT, text);
    *value = index % 2;
    return true;
}
