/* The unit of a sum, a product or a function's result. */
#include <math.h>

#include "sim/scenario/expression/compiler.h"

/* Zero is not at raw 0, or the scale is not linear, so arithmetic on raw numbers distorts it. */
static bool is_nonproportional(const struct value_kind *kind)
{
    return kind->offset != 0 || kind->reciprocal;
}

static enum temp_kind temp_kind_of_sum(enum temp_kind left, enum temp_kind right, bool subtracting)
{
    if (right == TEMP_ABSOLUTE)
        return subtracting ? TEMP_DIFFERENCE : TEMP_ABSOLUTE;
    if (right == TEMP_EITHER && (subtracting ? left == TEMP_ABSOLUTE : left == TEMP_DIFFERENCE))
        return TEMP_EITHER;
    return left;
}

bool arithmetic_add(struct compiler *compiler, enum token_type sign, struct operand *left,
                    struct operand *right)
{
    bool subtracting = sign == TOKEN_MINUS;
    struct value_kind kind;
    if (!convert_alike(compiler, left, right, &kind))
        return false;
    if (subtracting && right->kind.temp_kind == TEMP_ABSOLUTE &&
        !convert_kelvin(compiler, left, TEMP_ABSOLUTE))
        return false;
    if (!subtracting && left->kind.temp_kind == TEMP_ABSOLUTE &&
        !convert_kelvin(compiler, right, TEMP_DIFFERENCE))
        return false;

    if (left->kind.form == right->kind.form && !kind.reciprocal) {
        kind.temp_kind = temp_kind_of_sum(left->kind.temp_kind, right->kind.temp_kind, subtracting);
        kind.offset = left->kind.offset + (subtracting ? -1 : 1) * right->kind.offset;
    } else if (is_nonproportional(&kind)) {
        kind = kind_of_form(FORM_NUMBER);
    }
    left->kind = kind;
    return build_sum(compiler, left, subtracting ? -1 : 1, right);
}

static bool is_bare_constant(const struct operand *operand)
{
    return operand->kind.form == FORM_NUMBER && is_constant(operand);
}

/* Leaves both operands in forms whose product can be taken as it stands. */
static bool prepare_factors(struct compiler *compiler, bool dividing, struct operand *left,
                            struct operand *right)
{
    if (!convert_to_numeric(compiler, left) || !convert_to_numeric(compiler, right))
        return false;
    /* In RSOC / 100 * LMD, the 100 is the one that "percent" stands for. */
    if (dividing && is_bare_constant(right) && right->node->constant == 100 &&
        (left->kind.is_share || kind_dimension(&left->kind) == DIMENSION_PERCENT))
        right->kind = kind_of_scale(&(struct scale){DIMENSION_PERCENT, .unit = 1}, 0);

    struct operand *const operands[] = {left, right};
    for (int i = 0; i < 2; i++) {
        struct operand *one = operands[i];
        struct operand *other = operands[1 - i];
        bool keeps_offset =
            is_bare_constant(other) && !one->kind.reciprocal && !(dividing && one == right);
        if (other->kind.form == FORM_NUMBER && is_nonproportional(&one->kind) && !keeps_offset)
            one->kind = kind_of_form(FORM_NUMBER);
        else if (other->kind.form != FORM_NUMBER &&
                 (other->kind.form == FORM_QUANTITY || is_nonproportional(&one->kind)) &&
                 !(convert_to_quantity(compiler, one) && convert_to_quantity(compiler, other)))
            return false;
    }
    return true;
}

static double multiplier_of(const struct operand *operand)
{
    return is_bare_constant(operand) ? operand->node->constant : operand->kind.multiplier;
}

static struct value_kind kind_of_product(const struct operand *left, const struct operand *right,
                                         int power)
{
    const struct value_kind *a = &left->kind;
    const struct value_kind *b = &right->kind;
    struct value_kind kind = kind_of_form(a->form == FORM_NUMBER ? b->form : a->form);
    kind.powers = powers_combine(a->powers, b->powers, power);
    kind.unit = a->unit * pow(b->unit, power);
    kind.multiplier = multiplier_of(left) * pow(multiplier_of(right), power);
    kind.is_ratio = a->is_ratio || b->is_ratio;
    kind.is_share = (a->is_share || b->is_share) && !(power < 0 && b->powers.of[BASE_PERCENT]);
    if (a->form == FORM_NUMBER || b->form == FORM_NUMBER) {
        kind.temp_kind = a->form == FORM_NUMBER ? b->temp_kind : a->temp_kind;
        if (a->offset != 0)
            kind.offset = a->offset * pow(multiplier_of(right), power);
        if (b->offset != 0)
            kind.offset = b->offset * multiplier_of(left);
    } else if (kind_dimension(&kind) == DIMENSION_TEMPERATURE) {
        kind.temp_kind = TEMP_DIFFERENCE;
    }
    return kind;
}

/* 80 % of a charge is a charge, and a quotient of like quantities is a bare number. */
static bool simplify_product(struct compiler *compiler, struct operand *product)
{
    struct value_kind *kind = &product->kind;
    int percent = kind->powers.of[BASE_PERCENT];
    if (percent && kind_dimension(kind) == DIMENSION_COUNT) {
        kind->powers.of[BASE_PERCENT] = 0;
        kind->is_share = percent > 0;
        if (kind->form == FORM_RAW)
            kind->unit *= pow(100, -percent);
        else if (!build_linear(compiler, product, pow(100, -percent), 0))
            return false;
    }
    if (kind->form == FORM_NUMBER || kind_dimension(kind) != DIMENSION_NONE)
        return true;

    struct value_kind ratio = kind_of_form(FORM_NUMBER);
    bool converted = factors_agree(kind->unit, kind->multiplier);
    double unit = converted ? 1 : kind->unit;
    ratio.is_ratio = true;
    ratio.multiplier = converted ? 1 : kind->multiplier;
    *kind = ratio;
    return build_linear(compiler, product, unit, 0);
}

bool arithmetic_multiply(struct compiler *compiler, enum token_type sign, struct operand *left,
                         struct operand *right)
{
    bool dividing = sign == TOKEN_DIVIDE;
    if (!prepare_factors(compiler, dividing, left, right))
        return false;
    if (dividing && is_constant(right) && right->node->constant == 0)
        return compiler_fail(compiler, right->span.text, "division by zero");
    if (dividing && !is_constant(right) &&
        !build_subexpression(compiler, SUBEXPRESSION_DIVISOR, right))
        return false;
    left->kind = kind_of_product(left, right, dividing ? -1 : 1);
    return build_pair(compiler, dividing ? OP_DIVIDE : OP_MULTIPLY, left, right) &&
           simplify_product(compiler, left);
}

static bool need_whole(struct compiler *compiler, struct operand *operand)
{
    if (!convert_to_numeric(compiler, operand))
        return false;
    if (operand->kind.form != FORM_QUANTITY &&
        (!is_constant(operand) || operand->node->constant == floor(operand->node->constant)))
        return true;
    return compiler_fail(compiler, operand->span.text,
                         "'%.*s' has no bits: & | << and >> take registers and whole numbers",
                         SPAN(operand->span));
}

bool arithmetic_on_bits(struct compiler *compiler, enum token_type sign, struct operand *left,
                        struct operand *right)
{
    static const enum operation operations[TOKEN_COUNT] = {[TOKEN_BIT_AND] = OP_BIT_AND,
                                                           [TOKEN_BIT_OR] = OP_BIT_OR,
                                                           [TOKEN_SHIFT_LEFT] = OP_SHIFT_LEFT,
                                                           [TOKEN_SHIFT_RIGHT] = OP_SHIFT_RIGHT};
    if (!need_whole(compiler, left) || !need_whole(compiler, right))
        return false;
    left->kind = kind_of_form(FORM_NUMBER);
    left->kind.is_flag = true;
    left->kind.is_hex = true;
    return build_pair(compiler, operations[sign], left, right);
}

bool arithmetic_extreme(struct compiler *compiler, enum operation min_or_max, struct operand *left,
                        struct operand *right)
{
    struct value_kind kind;
    if (!convert_comparable(compiler, left, right, &kind))
        return false;
    left->kind = kind;
    return build_pair(compiler, min_or_max, left, right);
}

/* For a function that does not commute with a nonproportional scale, and gives no register. */
static bool prepare_argument(struct compiler *compiler, struct operand *operand)
{
    if (!convert_to_numeric(compiler, operand) ||
        (is_nonproportional(&operand->kind) && !convert_to_quantity(compiler, operand)))
        return false;
    operand->kind.reg = NULL;
    operand->kind.is_hex = false;
    return true;
}

bool arithmetic_negate(struct compiler *compiler, struct operand *operand)
{
    if (!prepare_argument(compiler, operand) || !convert_kelvin(compiler, operand, TEMP_DIFFERENCE))
        return false;
    operand->kind.in_kelvin = false;
    return build_linear(compiler, operand, -1, 0);
}

bool arithmetic_abs(struct compiler *compiler, struct operand *operand)
{
    if (!prepare_argument(compiler, operand))
        return false;
    if (operand->kind.temp_kind == TEMP_EITHER &&
        kind_dimension(&operand->kind) == DIMENSION_TEMPERATURE)
        operand->kind.temp_kind = TEMP_DIFFERENCE;
    return build(compiler, operand, (struct expression_node){OP_ABS, .left = operand->node});
}
