#include "sim/trace/decode/phrase.h"

#include <math.h>
#include <string.h>

#include "sim/base/units/units.h"

enum { MOST_BYTES_SHOWN = 32, MOST_DECIMALS = 2, FLOAT_DIGITS = 5 };

void phrase_put_text(struct buffer *out, const char *ascii)
{
    size_t length = strlen(ascii);
    if (out->full || out->length + length >= out->size) {
        buffer_add(out, "%s", ascii);
        return;
    }
    memcpy(out->text + out->length, ascii, length + 1);
    out->length += length;
}

/* `number` is in units of the last decimal. */
static void put_fixed(struct buffer *out, int64_t number, int decimals)
{
    char text[24], *first = text + sizeof text;
    *--first = '\0';
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    for (int place = 0; rest || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place)
            *--first = '.';
        *--first = (char)('0' + rest % 10);
    }
    if (number < 0)
        *--first = '-';
    phrase_put_text(out, first);
}

void phrase_put_integer(struct buffer *out, int64_t number)
{
    put_fixed(out, number, 0);
}

void phrase_put_hex(char digits[2], uint8_t byte)
{
    digits[0] = "0123456789ABCDEF"[byte >> 4];
    digits[1] = "0123456789ABCDEF"[byte & 0xF];
}

static void put_byte(struct buffer *out, uint8_t byte)
{
    char digits[3] = {0};
    phrase_put_hex(digits, byte);
    phrase_put_text(out, digits);
}

/* In the unit that the datasheets count in, with the decimals that one step needs. */
static void put_quantity(struct buffer *out, const struct shown_value *value)
{
    static const struct {
        double size;
        char symbol[8];
    } units[DIMENSION_COUNT] = {
        [DIMENSION_VOLTAGE] = {1e-3, " mV"}, [DIMENSION_CURRENT] = {1e-3, " mA"},
        [DIMENSION_CHARGE] = {1e-3, " mAh"}, [DIMENSION_POWER] = {1e-3, " mW"},
        [DIMENSION_ENERGY] = {1e-3, " mWh"}, [DIMENSION_TEMPERATURE] = {1, " °C"},
        [DIMENSION_PERCENT] = {1, " %"},     [DIMENSION_TIME] = {1, " s"},
    };
    const struct scale *scale = value->scale;
    double quantity = scale_to_quantity(scale, value->raw, value->sense_ohm);
    bool in_minutes = scale->dimension == DIMENSION_TIME && scale->unit == 60;
    double size = in_minutes ? 60 : units[scale->dimension].size;
    double step = scale->law == SCALE_PER_SENSE_OHM ? scale->unit / value->sense_ohm : scale->unit;
    if (size == 0 || scale->law == SCALE_RECIPROCAL || step < size / 100) {
        units_format(out, quantity, scale->dimension);
        return;
    }
    int decimals = 0;
    for (; decimals < MOST_DECIMALS && step < size * 0.999; decimals++)
        size /= 10;
    put_fixed(out, llround(quantity / size), decimals);
    phrase_put_text(out, in_minutes ? " min" : units[scale->dimension].symbol);
}

static void put_number(struct buffer *out, const struct shown_value *value)
{
    if (value->scale->dimension != DIMENSION_NONE) {
        put_quantity(out, value);
    } else if (value->type == TYPE_F4) {
        units_format_number(out, value->raw, FLOAT_DIGITS);
    } else if (value->type == TYPE_H1 || value->type == TYPE_H2 || value->type == TYPE_H4) {
        phrase_put_text(out, "0x");
        for (unsigned i = value_type_size(value->type); i-- > 0;)
            put_byte(out, (uint8_t)((uint32_t)value->raw >> 8 * i));
    } else {
        phrase_put_integer(out, (int64_t)value->raw);
    }
}

/* From the highest bit down. Where two names share a bit, the table's first one counts. */
static void put_bits(struct buffer *out, const struct chip_bit *bits, int64_t raw)
{
    const struct chip_bit *set[32] = {0};
    uint64_t named = 0;
    for (; bits->name; bits++) {
        uint64_t mask = ((UINT64_C(1) << bits->width) - 1) << bits->shift;
        if (!(named & mask) && chip_bit_value(bits, raw))
            set[bits->shift] = bits;
        named |= mask;
    }
    bool any = false;
    for (size_t shift = 32; shift-- > 0;) {
        if (!set[shift])
            continue;
        phrase_put_text(out, any ? " " : " [");
        phrase_put_text(out, set[shift]->name);
        if (set[shift]->width > 1) {
            phrase_put_text(out, "=");
            phrase_put_integer(out, chip_bit_value(set[shift], raw));
        }
        any = true;
    }
    if (any)
        phrase_put_text(out, "]");
}

void phrase_clear(struct phrase *phrase)
{
    phrase->full = BUFFER_OVER(phrase->full_text);
    phrase->brief = BUFFER_OVER(phrase->brief_text);
    phrase->verb = NULL;
    phrase->items = 0;
    phrase->failed = false;
}

/* Returns whether it is the first. */
static bool begin_item(struct phrase *phrase, const char *verb)
{
    bool same_verb = verb && phrase->verb && strcmp(verb, phrase->verb) == 0;
    if (phrase->items)
        phrase_put_text(&phrase->full, same_verb ? ", " : "; ");
    if (verb && !same_verb) {
        phrase_put_text(&phrase->full, verb);
        phrase_put_text(&phrase->full, " ");
    }
    phrase->verb = verb;
    return phrase->items++ == 0;
}

void phrase_value(struct phrase *phrase, const char *verb, const char *name, const char *short_name,
                  const struct shown_value *value)
{
    struct buffer *out = &phrase->full;
    bool first = begin_item(phrase, verb);
    phrase_put_text(out, name);
    phrase_put_text(out, " = ");
    size_t start = out->length;
    put_number(out, value);
    if (first) {
        phrase_put_text(&phrase->brief, short_name);
        phrase_put_text(&phrase->brief, " ");
        phrase_put_text(&phrase->brief, out->text + start);
    }
    if (value->bits)
        put_bits(out, value->bits, (int64_t)value->raw);
    if (value->scale->law == SCALE_PER_SENSE_OHM) {
        phrase_put_text(out, " (raw ");
        phrase_put_integer(out, (int64_t)value->raw);
        phrase_put_text(out, ")");
    }
}

void phrase_bytes(struct phrase *phrase, const char *verb, const char *name, const uint8_t *bytes,
                  size_t count, bool as_text)
{
    struct buffer *out = &phrase->full;
    if (begin_item(phrase, verb))
        phrase_put_text(&phrase->brief, name);
    phrase_put_text(out, name);
    phrase_put_text(out, as_text ? " = \"" : count == 1 ? " = 0x" : " = ");
    for (size_t i = 0; i < count && i < MOST_BYTES_SHOWN; i++) {
        if (as_text && bytes[i] >= ' ' && bytes[i] <= '~') {
            phrase_put_text(out, (char[]){(char)bytes[i], '\0'});
            continue;
        }
        phrase_put_text(out, as_text ? "\\x" : i ? " " : "");
        put_byte(out, bytes[i]);
    }
    if (as_text)
        phrase_put_text(out, "\"");
    if (count > MOST_BYTES_SHOWN)
        buffer_add(out, " and %zu more", count - MOST_BYTES_SHOWN);
}

void phrase_say(struct phrase *phrase, const char *format, ...)
{
    bool first = begin_item(phrase, NULL);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&phrase->full, format, arguments);
    va_end(arguments);
    if (first)
        phrase_put_text(&phrase->brief, phrase->full.text);
}

void phrase_remark(struct phrase *phrase, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&phrase->full, format, arguments);
    va_end(arguments);
}

void phrase_fail(struct phrase *phrase, const char *reason)
{
    if (phrase->items)
        phrase_remark(phrase, ": %s", reason);
    else
        phrase_say(phrase, "%s", reason);
    phrase->verb = NULL;
    phrase->failed = true;
}

void phrase_end(struct phrase *phrase)
{
    if (phrase->items > 1) {
        phrase_put_text(&phrase->brief, " +");
        phrase_put_integer(&phrase->brief, phrase->items - 1);
    }
}
