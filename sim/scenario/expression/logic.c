/* Comparisons, and what may stand as a condition. */
#include "sim/scenario/expression/compiler.h"

static bool record_side(struct compiler *compiler, const struct operand *side)
{
    return is_constant(side) || build_subexpression(compiler, SUBEXPRESSION_SIDE, side);
}

bool logic_compare(struct compiler *compiler, enum token_type sign, struct operand *left,
                   struct operand *right)
{
    bool modes = left->kind.form == FORM_MODE && right->kind.form == FORM_MODE &&
                 (sign == TOKEN_EQUAL || sign == TOKEN_UNEQUAL);
    struct value_kind shared = left->kind;
    if (!modes && !convert_comparable(compiler, left, right, &shared))
        return false;
    if (shared.form == FORM_QUANTITY)
        left->kind.temp_kind = right->kind.temp_kind = shared.temp_kind;
    if (!record_side(compiler, left) || !record_side(compiler, right) ||
        !build_comparison(compiler, sign, left, right))
        return false;
    left->kind = kind_of_form(FORM_BOOLEAN);
    return true;
}

bool logic_need_condition(struct compiler *compiler, const struct operand *operand)
{
    const struct value_kind *kind = &operand->kind;
    if (kind->form == FORM_BOOLEAN || kind->is_flag)
        return true;
    const char *at = operand->span.text;
    if (is_constant(operand) && kind->form == FORM_QUANTITY &&
        kind_dimension(kind) == DIMENSION_VOLTAGE)
        return compiler_fail(compiler, at,
                             "'%.*s' is a voltage, not a condition; compare it, as in "
                             "cell.voltage <= %.*s",
                             SPAN(operand->span), SPAN(operand->span));
    return compiler_fail(compiler, at, "'%.*s' is %s, not a condition; compare it with something",
                         SPAN(operand->span), kind_name(kind));
}

bool logic_join(struct compiler *compiler, enum token_type sign, struct operand *left,
                struct operand *right)
{
    if (!logic_need_condition(compiler, left) || !logic_need_condition(compiler, right))
        return false;
    left->kind = kind_of_form(FORM_BOOLEAN);
    return build_pair(compiler, sign == TOKEN_AND ? OP_AND : OP_OR, left, right);
}

bool logic_not(struct compiler *compiler, struct operand *operand)
{
    if (!logic_need_condition(compiler, operand))
        return false;
    operand->kind = kind_of_form(FORM_BOOLEAN);
    return build(compiler, operand, (struct expression_node){OP_INSIDE, .left = operand->node});
}
