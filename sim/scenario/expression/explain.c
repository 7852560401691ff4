/* The values behind a result, for the message of a failure. */
#include <math.h>
#include <string.h>

#include "sim/base/units/units.h"
#include "sim/bench/wiring/observe.h"
#include "sim/scenario/expression/syntax_tree.h"

/* Enough to show why 2.9996 V is not at least 3 V. */
enum { QUANTITY_DIGITS = 6, NUMBER_DIGITS = 10 };

static void add_base_units(struct buffer *text, struct powers powers)
{
    static const char *const symbols[BASE_COUNT] = {"s", "V", "A", "K", "%", "g", "mol"};
    for (int sign = 1; sign >= -1; sign -= 2)
        for (int base = 0; base < BASE_COUNT; base++)
            for (int i = 0; i < sign * powers.of[base]; i++)
                buffer_add(text, "%c%s", sign > 0 ? ' ' : '/', symbols[base]);
}

static void add_quantity(struct buffer *text, double value, const struct value_kind *kind)
{
    enum dimension dimension = kind_dimension(kind);
    if (dimension == DIMENSION_COUNT) {
        units_format_number(text, value, QUANTITY_DIGITS);
        add_base_units(text, kind->powers);
    } else if (kind->form == FORM_RAW) {
        units_format(text, value / unit_of(dimension).factor, dimension);
    } else {
        units_format_digits(text, value / unit_of(dimension).factor, dimension, QUANTITY_DIGITS);
    }
}

static void add_value(struct buffer *text, const struct expression *expression,
                      const struct subexpression *subexpression, double value)
{
    const struct value_kind *kind = &subexpression->kind;
    if (kind->form == FORM_BOOLEAN)
        buffer_add(text, "%s", value != 0 ? "true" : "false");
    else if (kind->form == FORM_MODE)
        buffer_add(text, "\"%s\"", expression->part->modes[(size_t)value]);
    else if (kind->form == FORM_QUANTITY)
        add_quantity(text, value, kind);
    else
        units_format_number(text, value, NUMBER_DIGITS);

    if (kind->form == FORM_RAW && subexpression->role == SUBEXPRESSION_NAME) {
        struct scale scale = {kind_dimension(kind), kind->unit, kind->offset,
                              kind->reciprocal ? SCALE_RECIPROCAL : SCALE_LINEAR};
        buffer_add(text, " (");
        add_quantity(text, scale_to_quantity(&scale, value, 0), kind);
        buffer_add(text, ")");
    } else if (kind->reg && kind->reg->bits && value >= 0) {
        buffer_add(text, " (0x%0*X)", 2 * (int)value_type_size(kind->reg->type), (unsigned)value);
    }
}

static const char *why_no_value(const struct expression_node *node,
                                const struct saved_value *values)
{
    while (node->operation >= OP_FIRST_PURE)
        node = node->left;
    if (node->operation < OP_SAVED)
        return "a replayed log does not give it";
    if (values[node->index].kind == SAVED_UNSET)
        return "the step that saves it failed or has not run";
    return node->operation == OP_SAVED_BYTE ? "that byte was not read"
                                            : "it now holds another register";
}

void expression_explain(const struct expression *expression, const struct bench *bench,
                        const struct saved_value *values, struct buffer *text)
{
    size_t start = text->length;
    for (enum subexpression_role role = SUBEXPRESSION_NAME; role <= SUBEXPRESSION_DIVISOR; role++) {
        const char *separator = "; ";
        for (const struct subexpression *each = expression->subexpressions; each;
             each = each->next) {
            if (each->role != role)
                continue;
            double value = expression_node_value(each->node, bench, values);
            if (role == SUBEXPRESSION_DIVISOR ? value != 0
                                              : role == SUBEXPRESSION_SIDE && isnan(value))
                continue;
            buffer_add(text, "%s%.*s", text->length > start ? separator : "", each->length,
                       each->text);
            separator = ", ";
            if (role == SUBEXPRESSION_DIVISOR) {
                buffer_add(text, " is 0, and a division by zero has no value");
            } else if (isnan(value)) {
                buffer_add(text, " has no value (%s)", why_no_value(each->node, values));
            } else {
                buffer_add(text, " = ");
                add_value(text, expression, each, value);
            }
        }
    }
    if (expression->depends_on & DEPENDS_ON_OUTPUT) {
        const char *line = bench_host_output(bench)->last_line;
        buffer_add(text,
                   *line ? "; the host last printed \"%s\"" : "; the host has printed nothing",
                   line);
    }
    /* An expression may span lines, and a message does not. */
    for (char *at = text->text + start; (at = strpbrk(at, "\t\r\n"));)
        *at = ' ';
}
