/* When a register is raw, when it is a quantity, and which quantities go together. */
#include <math.h>

#include "models/core/numbers.h"
#include "sim/base/units/units.h"
#include "sim/scenario/expression/compiler.h"

bool factors_agree(double a, double b)
{
    return fabs(a - b) <= 1e-12 * fabs(b);
}

bool convert_to_numeric(struct compiler *compiler, struct operand *operand)
{
    if (operand->kind.form == FORM_MODE)
        return compiler_fail(compiler, operand->span.text,
                             "%.*s is a mode, which can only be compared with == or != to "
                             "another, as in chip.mode == \"%s\"",
                             SPAN(operand->span), compiler->scope->part->modes[0]);
    if (operand->kind.form == FORM_BOOLEAN)
        operand->kind = kind_of_form(FORM_NUMBER);
    return true;
}

bool convert_to_quantity(struct compiler *compiler, struct operand *operand)
{
    struct value_kind raw = operand->kind;
    if (raw.form != FORM_RAW)
        return true;
    operand->kind.form = FORM_QUANTITY;
    operand->kind.unit = 1;
    operand->kind.offset = 0;
    operand->kind.reciprocal = false;
    operand->kind.reg = NULL;
    if (raw.reciprocal)
        return build(
            compiler, operand,
            (struct expression_node){OP_RECIPROCAL, .left = operand->node, .gain = raw.unit});
    return build_linear(compiler, operand, raw.unit, raw.offset);
}

bool convert_kelvin(struct compiler *compiler, struct operand *operand, enum temp_kind temp_kind)
{
    if (!operand->kind.in_kelvin || operand->kind.temp_kind == temp_kind)
        return true;
    operand->kind.temp_kind = temp_kind;
    return build_linear(compiler, operand, 1,
                        temp_kind == TEMP_ABSOLUTE ? -ZERO_CELSIUS_K : ZERO_CELSIUS_K);
}

static bool refuse_mismatch(struct compiler *compiler, const struct operand *a,
                            const struct operand *b)
{
    const struct operand *blamed = a->kind.is_c_rate ? a : b;
    const struct operand *other = blamed == a ? b : a;
    bool meant_celsius = blamed->kind.is_c_rate && other->kind.powers.of[BASE_TEMPERATURE];
    return compiler_fail(compiler, blamed->span.text, "'%.*s' is %s, but '%.*s' is %s%s",
                         SPAN(blamed->span), kind_name(&blamed->kind), SPAN(other->span),
                         kind_name(&other->kind),
                         meant_celsius ? "; in an expression, Celsius is °C or degC" : "");
}

/* A ratio is a percentage too. Any other number lacks a unit. */
static bool number_to_quantity(struct compiler *compiler, struct operand *number,
                               const struct operand *quantity)
{
    enum dimension dimension = kind_dimension(&quantity->kind);
    if (number->kind.is_ratio && dimension == DIMENSION_PERCENT) {
        bool already = factors_agree(number->kind.multiplier, 100);
        number->kind = kind_of_dimension(DIMENSION_PERCENT);
        return build_linear(compiler, number, already ? 1 : 100, 0);
    }
    if (!is_constant(number) || dimension == DIMENSION_COUNT)
        return compiler_fail(compiler, number->span.text, "'%.*s' has no unit, but '%.*s' is %s",
                             SPAN(number->span), SPAN(quantity->span), kind_name(&quantity->kind));
    return compiler_fail(compiler, number->span.text,
                         "'%.*s' needs a unit, such as %s, because '%.*s' is %s",
                         SPAN(number->span), units_symbol(dimension), SPAN(quantity->span),
                         kind_name(&quantity->kind));
}

static bool same_scale(const struct value_kind *a, const struct value_kind *b)
{
    return powers_equal(a->powers, b->powers) && factors_agree(a->unit, b->unit) &&
           factors_agree(a->offset, b->offset) && a->reciprocal == b->reciprocal;
}

/* As in TTE == 60 * NAC / AI, where the 60 already turns hours into minutes. */
static bool differ_by_multiplier(const struct value_kind *a, const struct value_kind *b)
{
    return powers_equal(a->powers, b->powers) && !factors_agree(a->multiplier, b->multiplier) &&
           factors_agree(a->unit / a->multiplier, b->unit / b->multiplier);
}

/* Without what held only for the operand as it was written. */
static struct value_kind derived_from(struct value_kind kind)
{
    kind.reg = NULL;
    kind.is_flag = kind.in_kelvin = kind.is_c_rate = kind.is_hex = false;
    return kind;
}

static bool raw_alike(const struct value_kind *a, const struct value_kind *b,
                      struct value_kind *shared)
{
    if (a->form == FORM_QUANTITY || b->form == FORM_QUANTITY)
        return false;
    if (a->form == FORM_NUMBER || b->form == FORM_NUMBER) {
        *shared =
            derived_from(b->form == FORM_RAW || (a->form != FORM_RAW && b->is_ratio) ? *b : *a);
        return true;
    }
    if (!same_scale(a, b) && !differ_by_multiplier(a, b))
        return false;
    *shared = derived_from(a->multiplier == 1 ? *a : *b);
    return true;
}

bool convert_alike(struct compiler *compiler, struct operand *a, struct operand *b,
                   struct value_kind *shared)
{
    if (!convert_to_numeric(compiler, a) || !convert_to_numeric(compiler, b))
        return false;
    if (raw_alike(&a->kind, &b->kind, shared))
        return true;
    if (!convert_to_quantity(compiler, a) || !convert_to_quantity(compiler, b) ||
        (a->kind.form == FORM_NUMBER && !number_to_quantity(compiler, a, b)) ||
        (b->kind.form == FORM_NUMBER && !number_to_quantity(compiler, b, a)))
        return false;
    *shared = derived_from(a->kind);
    return powers_equal(a->kind.powers, b->kind.powers) || refuse_mismatch(compiler, a, b);
}

bool convert_comparable(struct compiler *compiler, struct operand *a, struct operand *b,
                        struct value_kind *shared)
{
    if (!convert_alike(compiler, a, b, shared))
        return false;
    if (a->kind.temp_kind != TEMP_EITHER && b->kind.temp_kind != TEMP_EITHER) {
        if (!convert_kelvin(compiler, a, b->kind.in_kelvin ? TEMP_ABSOLUTE : b->kind.temp_kind) ||
            !convert_kelvin(compiler, b, a->kind.temp_kind))
            return false;
        if (a->kind.temp_kind != b->kind.temp_kind)
            return refuse_mismatch(compiler, a, b);
    }
    shared->temp_kind = a->kind.temp_kind != TEMP_EITHER ? a->kind.temp_kind : b->kind.temp_kind;
    return true;
}

bool convert_for_register(struct compiler *compiler, struct operand *operand,
                          const struct chip_register *reg)
{
    struct value_kind wanted = kind_of_register(reg, compiler->scope->sense_ohm);
    struct value_kind shared;
    if (!convert_to_numeric(compiler, operand))
        return false;
    if (raw_alike(&operand->kind, &wanted, &shared))
        return true;
    if (!convert_to_quantity(compiler, operand) ||
        !convert_kelvin(compiler, operand, wanted.temp_kind))
        return false;
    if (!powers_equal(operand->kind.powers, wanted.powers))
        return compiler_fail(compiler, operand->span.text, "'%.*s' is %s, but %s holds %s",
                             SPAN(operand->span), kind_name(&operand->kind), reg->name,
                             kind_name(&wanted));
    if (wanted.reciprocal)
        return build(
            compiler, operand,
            (struct expression_node){OP_RECIPROCAL, .left = operand->node, .gain = wanted.unit});
    return build_linear(compiler, operand, 1 / wanted.unit, -wanted.offset / wanted.unit);
}
