#include "sim/base/units/unit.h"

#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/units/units.h"

enum prefixes { NO_PREFIX, SMALL = 1, KILO = 2, MEGA = 4 };

/* Spellings are in lower case, with a space between them. */
static const struct {
    const char *spellings;
    int exponent;
    enum prefixes group;
} prefixes[] = {
    {"p pico", -12, SMALL}, {"n nano", -9, SMALL}, {"u \u00B5 \u03BC micro", -6, SMALL},
    {"m milli", -3, SMALL}, {"k kilo", 3, KILO},   {"meg mega", 6, MEGA},
};

/* Powers are in the order of enum base. Only ohms and hertz take M, so "500 MA" is refused. */
static const struct {
    const char *spellings;
    unsigned prefixes;
    struct unit unit;
} units[] = {
    {"s sec secs second seconds", SMALL, {{{1}}, .factor = 1}},
    {"min mins minute minutes", NO_PREFIX, {{{1}}, .factor = 60}},
    {"h hr hrs hour hours", NO_PREFIX, {{{1}}, .factor = 3600}},
    {"d day days", NO_PREFIX, {{{1}}, .factor = 86400}},
    {"wk week weeks", NO_PREFIX, {{{1}}, .factor = 7 * 86400}},
    {"mo month months", NO_PREFIX, {{{1}}, .factor = 30 * 86400}},
    {"y yr yrs year years", NO_PREFIX, {{{1}}, .factor = 365 * 86400}},
    {"v volt volts", SMALL | KILO, {{{0, 1}}, .factor = 1}},
    {"a amp amps ampere amperes", SMALL | KILO, {{{0, 0, 1}}, .factor = 1}},
    {"ah ahr a.h a\u00B7h", SMALL | KILO, {{{1, 0, 1}}, .factor = 3600}},
    {"vh", SMALL, {{{1, 1}}, .factor = 3600}},
    {"w watt watts", SMALL | KILO, {{{0, 1, 1}}, .factor = 1}},
    {"wh whr w.h w\u00B7h", SMALL | KILO, {{{1, 1, 1}}, .factor = 3600}},
    {"j joule joules", SMALL | KILO, {{{1, 1, 1}}, .factor = 1}},
    {"ohm ohms \u03A9 \u2126", SMALL | KILO | MEGA, {{{0, 1, -1}}, .factor = 1}},
    {"f farad farads", SMALL, {{{1, -1, 1}}, .factor = 1}},
    {"hz hertz", KILO | MEGA, {{{-1}}, .factor = 1}},
    {"k \u212A °k degk kelvin", SMALL, {{{0, 0, 0, 1}}, .factor = 1}},
    {"°c \u00BAc \u2103 degc celsius", NO_PREFIX, {{{0, 0, 0, 1}}, 1, 0, UNIT_CELSIUS}},
    {"c", NO_PREFIX, {{{0, 0, 0, 1}}, 1, 0, UNIT_BARE_C}},
    {"% pct percent", NO_PREFIX, {{{[BASE_PERCENT] = 1}}, .factor = 1}},
    {"ppm", NO_PREFIX, {{{[BASE_PERCENT] = 1}}, .factor = 1, .exponent = -4}},
    {"g gram grams", SMALL | KILO, {{{[BASE_MASS] = 1}}, .factor = 1}},
    {"mol", NO_PREFIX, {{{[BASE_AMOUNT] = 1}}, .factor = 1}},
};

static const struct {
    const char *name, *symbol;
    struct unit unit; /* what the symbol spells */
} dimensions[DIMENSION_COUNT] = {
    [DIMENSION_NONE] = {"a plain number", "", {.factor = 1}},
    [DIMENSION_TIME] = {"a time", "s", {{{1}}, .factor = 1}},
    [DIMENSION_VOLTAGE] = {"a voltage", "V", {{{0, 1}}, .factor = 1}},
    [DIMENSION_CURRENT] = {"a current", "A", {{{0, 0, 1}}, .factor = 1}},
    [DIMENSION_CHARGE] = {"a charge", "Ah", {{{1, 0, 1}}, .factor = 3600}},
    [DIMENSION_POWER] = {"a power", "W", {{{0, 1, 1}}, .factor = 1}},
    [DIMENSION_ENERGY] = {"an energy", "Wh", {{{1, 1, 1}}, .factor = 3600}},
    [DIMENSION_RESISTANCE] = {"a resistance", "Ohm", {{{0, 1, -1}}, .factor = 1}},
    [DIMENSION_CAPACITANCE] = {"a capacitance", "F", {{{1, -1, 1}}, .factor = 1}},
    [DIMENSION_FREQUENCY] = {"a frequency", "Hz", {{{-1}}, .factor = 1}},
    [DIMENSION_TEMPERATURE] = {"a temperature", "°C", {{{0, 0, 0, 1}}, 1, 0, UNIT_CELSIUS}},
    [DIMENSION_TEMPERATURE_STEP] = {"a temperature difference", "K", {{{0, 0, 0, 1}}, .factor = 1}},
    [DIMENSION_PERCENT] = {"a percentage", "%", {{{[BASE_PERCENT] = 1}}, .factor = 1}},
    [DIMENSION_PERCENT_PER_DAY] = {"a percentage per day",
                                   "%/day",
                                   {{{-1, [BASE_PERCENT] = 1}}, .factor = 1.0 / 86400}},
};

const char *units_dimension_name(enum dimension dimension)
{
    return dimensions[dimension].name;
}

const char *units_symbol(enum dimension dimension)
{
    return dimensions[dimension].symbol;
}

bool powers_equal(struct powers a, struct powers b)
{
    return memcmp(a.of, b.of, sizeof a.of) == 0;
}

struct powers powers_combine(struct powers a, struct powers b, int sign)
{
    for (int base = 0; base < BASE_COUNT; base++)
        a.of[base] += sign * b.of[base];
    return a;
}

enum dimension powers_dimension(struct powers powers)
{
    enum dimension dimension = DIMENSION_NONE;
    while (dimension < DIMENSION_COUNT && !powers_equal(powers, unit_of(dimension).powers))
        dimension++;
    return dimension;
}

struct unit unit_of(enum dimension dimension)
{
    return dimensions[dimension].unit;
}

struct unit unit_divide(struct unit above, struct unit below)
{
    return (struct unit){.powers = powers_combine(above.powers, below.powers, -1),
                         .factor = above.factor / below.factor,
                         .exponent = above.exponent - below.exponent};
}

double unit_convert(struct decimal number, struct unit from, struct unit to)
{
    return number_to_double(number, from.exponent - to.exponent) * (from.factor / to.factor);
}

static char lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static bool is_spelled(const char *word, size_t length, const char *spellings)
{
    while (*spellings) {
        size_t same = 0;
        while (same < length && spellings[same] && lower(word[same]) == spellings[same])
            same++;
        spellings += same;
        if (same == length && (*spellings == ' ' || !*spellings))
            return true;
        while (*spellings && *spellings++ != ' ')
            continue;
    }
    return false;
}

static bool find_prefixed(const char *word, size_t length, unsigned group, int exponent,
                          struct unit *unit)
{
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if ((units[i].prefixes & group) == group && is_spelled(word, length, units[i].spellings)) {
            *unit = units[i].unit;
            unit->exponent += exponent;
            return true;
        }
    }
    return false;
}

static bool find(const char *word, size_t length, struct unit *unit)
{
    if (find_prefixed(word, length, NO_PREFIX, 0, unit))
        return true;
    for (size_t split = 1; split < length && split <= strlen("milli"); split++) {
        /* The one place where case matters. */
        bool mega = split == 1 && *word == 'M';
        for (size_t i = 0; i < COUNT_OF(prefixes); i++)
            if ((mega ? prefixes[i].group == MEGA
                      : is_spelled(word, split, prefixes[i].spellings)) &&
                find_prefixed(word + split, length - split, prefixes[i].group, prefixes[i].exponent,
                              unit))
                return true;
    }
    return false;
}

static bool continues_word(const char *text)
{
    bool negative;
    if ((unsigned char)*text < 0x80)
        return lower(*text) >= 'a' && lower(*text) <= 'z';
    /* The first two bytes that the signs "at most", "at least" and "not equal" share. */
    return !number_scan_spaces(text) && !number_scan_sign(text, &negative) &&
           strncmp(text, "\u2264", 2) != 0;
}

size_t unit_word_length(const char *text)
{
    if (*text == '%')
        return 1;
    size_t length = 0;
    while (continues_word(text + length) ||
           (length && text[length] == '.' && lower(text[length + 1]) == 'h'))
        length++;
    return length;
}

size_t unit_scan(const char *text, struct unit *unit)
{
    size_t length = unit_word_length(text);
    if (!is_spelled(text, length, "° \u00BA deg degree degrees"))
        return find(text, length, unit) ? length : 0;

    length += number_scan_spaces(text + length);
    size_t scale = unit_word_length(text + length);
    if (!is_spelled(text + length, scale, "c celsius"))
        return 0;
    find("degC", strlen("degC"), unit);
    return length + scale;
}

size_t unit_scan_quotient(const char *text, struct unit *unit)
{
    size_t length = unit_scan(text, unit);
    while (length) {
        const char *at = text + length + number_scan_spaces(text + length);
        size_t word = unit_word_length(at);
        size_t divider = *at == '/' ? 1 : is_spelled(at, word, "per") ? word : 0;
        at += divider + number_scan_spaces(at + divider);
        struct unit below;
        size_t more = divider ? unit_scan(at, &below) : 0;
        if (!more)
            break;
        *unit = unit_divide(*unit, below);
        length = (size_t)(at - text) + more;
    }
    return length;
}

void unit_list_spellings(struct powers powers, struct buffer *prefix_list, struct buffer *unit_list)
{
    unsigned groups = NO_PREFIX;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (!powers_equal(units[i].unit.powers, powers))
            continue;
        buffer_add(unit_list, "%s%s", unit_list->length ? " " : "", units[i].spellings);
        groups |= units[i].prefixes;
    }
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (groups & prefixes[i].group)
            buffer_add(prefix_list, "%s%s%s", prefix_list->length ? " " : "",
                       prefixes[i].group == MEGA ? "m " : "", prefixes[i].spellings);
}

void unit_offer(struct name_hint *hint, const struct powers *powers)
{
    static const char *const usual[] = {
        "V",    "mV",   "uV",   "A",     "mA",      "uA", "Ah", "mAh", "W",  "mW",  "Wh",  "mWh",
        "Ohm",  "mOhm", "kOhm", "MOhm",  "F",       "uF", "nF", "pF",  "Hz", "kHz", "MHz", "°C",
        "degC", "K",    "%",    "%/day", "%/month", "ns", "us", "ms",  "s",  "min", "h",   "d"};
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        struct unit unit;
        if (!powers || (unit_scan_quotient(usual[i], &unit) && powers_equal(unit.powers, *powers)))
            name_hint_offer(hint, usual[i]);
    }
}
