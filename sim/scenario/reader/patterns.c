#include "sim/scenario/reader/patterns.h"

#include <string.h>

#include "sim/base/units/unit.h"

#define NUMBER "([0-9]+[.,]?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?\\s*"
#define ANY_SIGN "[-+\u2212\u2013]?\\s*"

static void add_in_any_case(struct buffer *pattern, char character)
{
    int lower = character | 0x20;
    if (lower >= 'a' && lower <= 'z')
        buffer_add(pattern, "[%c%c]", lower, lower & ~0x20);
    else
        buffer_add(pattern, "%s%c", character == '.' ? "\\" : "", character);
}

void pattern_of_name(struct buffer *pattern, const char *name)
{
    for (const char *at = name; *at; at++) {
        if (*at == '-')
            continue;
        buffer_add(pattern, "%s", at == name ? "" : "[-_ ]*");
        add_in_any_case(pattern, *at);
    }
}

void pattern_of_names(struct buffer *pattern, const char *const *names, size_t count)
{
    const char *lead = "(";
    for (size_t i = 0; i < count; i++) {
        if (!names[i])
            continue;
        buffer_add(pattern, "%s", lead);
        pattern_of_name(pattern, names[i]);
        lead = "|";
    }
    buffer_add(pattern, ")");
}

/* `words` have a space between them. */
static void add_either_of(struct buffer *pattern, const char *words)
{
    buffer_add(pattern, "(");
    for (; *words; words++)
        if (*words == ' ')
            buffer_add(pattern, "|");
        else
            add_in_any_case(pattern, *words);
    buffer_add(pattern, ")");
}

static void add_unit(struct buffer *pattern, enum dimension dimension)
{
    char prefixes[200], units[400];
    struct buffer prefix_list = BUFFER_OVER(prefixes), unit_list = BUFFER_OVER(units);
    unit_list_spellings(unit_of(dimension).powers, &prefix_list, &unit_list);
    if (prefix_list.length) {
        add_either_of(pattern, prefixes);
        buffer_add(pattern, "?");
    }
    add_either_of(pattern, units);
}

void pattern_of_quantity(struct buffer *pattern, enum dimension dimension, bool may_be_negative)
{
    buffer_add(pattern, "^\\s*%s(", may_be_negative ? ANY_SIGN : "\\+?\\s*");
    if (dimension == DIMENSION_NONE) {
        buffer_add(pattern, NUMBER "%%?|0[xXbB][0-9a-fA-F_]+)\\s*$");
        return;
    }
    buffer_add(pattern, "(" NUMBER);
    add_unit(pattern, dimension);
    buffer_add(pattern, "\\s*)%s", dimension == DIMENSION_TIME ? "+" : "");
    if (dimension == DIMENSION_CURRENT)
        buffer_add(pattern, "|(" NUMBER ")?[cC]\\s*(/\\s*" NUMBER ")?");
    if (dimension == DIMENSION_TEMPERATURE)
        buffer_add(pattern, "|" NUMBER "(°|\u00BA|[dD][eE][gG]\\w*)\\s+[cC]\\w*");
    /* A quotient of units, such as mAh/h, is left to the reader. */
    buffer_add(pattern, "|" NUMBER "[^0-9/]+(/|\\sper\\s)[^0-9]+)\\s*$");
}
