/* The three uses of an expression: a condition, a value to save, and a number to write. */
#include <math.h>
#include <string.h>

#include "sim/base/units/units.h"
#include "sim/scenario/expression/compiler.h"

static bool begin(struct compiler *compiler, const char *text)
{
    const struct expression_scope *scope = compiler->scope;
    struct expression *expression = arena_array(scope->memory, 1, sizeof *expression);
    const char *copy = arena_text(scope->memory, text);
    if (!expression || !copy) {
        fail_at(compiler->error, compiler->where, "out of memory");
        return false;
    }
    *expression = (struct expression){.text = copy, .part = scope->part};
    compiler->expression = expression;
    return strlen(copy) <= LONGEST_EXPRESSION ||
           compiler_fail(compiler, copy + LONGEST_EXPRESSION,
                         "this expression is longer than %d bytes", LONGEST_EXPRESSION);
}

static const struct expression *finish(struct compiler *compiler, const struct operand *result)
{
    struct expression *expression = compiler->expression;
    enum dimension dimension = kind_dimension(&result->kind);
    bool named = result->kind.form == FORM_QUANTITY && dimension != DIMENSION_COUNT;
    expression->root = result->node;
    expression->kind = result->kind;
    expression->dimension = named ? dimension : DIMENSION_NONE;
    expression->unit = kind_shown_unit(&result->kind);
    return expression;
}

const struct expression *expression_compile_condition(const struct expression_scope *scope,
                                                      const char *text, struct location where,
                                                      struct error *error)
{
    struct compiler compiler = {.scope = scope, .where = where, .error = error};
    struct operand result;
    if (!begin(&compiler, text) || !parser_read(&compiler, &result) ||
        !logic_need_condition(&compiler, &result))
        return NULL;
    return finish(&compiler, &result);
}

const struct expression *expression_compile_value(const struct expression_scope *scope,
                                                  const char *text, struct location where,
                                                  struct error *error)
{
    struct compiler compiler = {.scope = scope, .where = where, .error = error};
    struct operand result;
    if (!begin(&compiler, text) || !parser_read(&compiler, &result))
        return NULL;
    return finish(&compiler, &result);
}

/* A lone quantity is read as under any other key, where "25 C" and "0,5 A" are valid. */
static bool read_for_register(struct compiler *compiler, const struct chip_register *reg,
                              struct operand *result)
{
    const char *text = compiler->expression->text;
    struct quantity_limits limits = {.dimension = reg->scale.dimension,
                                     .low = -INFINITY,
                                     .high = INFINITY,
                                     .rated_ah = compiler->scope->rated_ah};
    double quantity;
    struct error ignored;
    if (!limits.dimension ||
        !units_parse_within(text, &limits, &quantity, compiler->where, &ignored))
        return parser_read(compiler, result);
    *result = (struct operand){.kind = kind_of_dimension(limits.dimension),
                               .span = {text, (int)strlen(text)}};
    return build_constant(compiler, result, quantity * kind_shown_unit(&result->kind));
}

const struct expression *expression_compile_raw(const struct expression_scope *scope,
                                                const char *text, const struct chip_register *reg,
                                                struct location where, struct error *error)
{
    struct compiler compiler = {.scope = scope, .where = where, .error = error};
    struct operand result;
    if (!begin(&compiler, text) || !read_for_register(&compiler, reg, &result) ||
        !convert_for_register(&compiler, &result, reg))
        return NULL;
    compiler.expression->target = reg;
    compiler.expression->sense_ohm = scope->sense_ohm;
    const struct expression *expression = finish(&compiler, &result);
    if (!is_constant(&result))
        return expression;

    int32_t raw;
    if (result.kind.form == FORM_NUMBER && result.node->constant != floor(result.node->constant))
        fail(error, "'%s' is not a whole number; without a unit it is the raw value of %s", text,
             reg->name);
    else if (expression_evaluate_raw(expression, NULL, NULL, &raw, error))
        return expression;
    fail_at(error, where, "%s", error->text);
    return NULL;
}

struct saved_value expression_evaluate(const struct expression *expression,
                                       const struct bench *bench, const struct saved_value *values)
{
    const struct value_kind *kind = &expression->kind;
    /* Adding zero keeps -0 out of reports. */
    double number = expression_node_value(expression->root, bench, values) / expression->unit + 0.0;
    if (!isfinite(number))
        return (struct saved_value){.kind = SAVED_UNSET};
    struct saved_value value = {SAVED_NUMBER, number, expression->dimension, .reg = kind->reg};
    if (kind->form == FORM_RAW || kind->reg)
        value.kind = SAVED_REGISTER;
    if (kind->form == FORM_BOOLEAN)
        value.kind = SAVED_BOOLEAN;
    if (kind->form == FORM_MODE) {
        value.kind = SAVED_TEXT;
        value.text = expression->part->modes[(size_t)number];
    }
    return value;
}

static bool refuse_raw(const struct expression *expression, const struct bench *bench,
                       const struct saved_value *values, struct error *error)
{
    const struct chip_register *reg = expression->target;
    double low;
    double high;
    value_type_range(reg->type, &low, &high);
    char text[700];
    struct buffer detail = BUFFER_OVER(text);
    if (reg->scale.dimension != DIMENSION_NONE)
        buffer_add(&detail, " (%s to %s)",
                   units_text(scale_to_quantity(&reg->scale, low, expression->sense_ohm),
                              reg->scale.dimension)
                       .text,
                   units_text(scale_to_quantity(&reg->scale, high, expression->sense_ohm),
                              reg->scale.dimension)
                       .text);
    if (expression->subexpressions) {
        buffer_add(&detail, "; ");
        expression_explain(expression, bench, values, &detail);
    }
    return fail(error, "'%.200s' does not fit %s, which holds %.0f to %.0f%s", expression->text,
                reg->name, low, high, text);
}

bool expression_evaluate_raw(const struct expression *expression, const struct bench *bench,
                             const struct saved_value *values, int32_t *raw, struct error *error)
{
    double value = round(expression_node_value(expression->root, bench, values));
    if (isnan(value)) {
        char text[700];
        struct buffer reason = BUFFER_OVER(text);
        expression_explain(expression, bench, values, &reason);
        return fail(error, "'%.200s' has no value to write to %s: %s", expression->text,
                    expression->target->name, text);
    }
    double low;
    double high;
    value_type_range(expression->target->type, &low, &high);
    /* Hex gives the bits, so 0xFF9C is -100 in a signed word. */
    if (expression->kind.is_hex && value > high && value <= high - low)
        value -= high - low + 1;
    if (value < low || value > high)
        return refuse_raw(expression, bench, values, error);
    *raw = (int32_t)(int64_t)value;
    return true;
}

unsigned expression_depends_on(const struct expression *expression)
{
    return expression->depends_on;
}

const char *expression_text(const struct expression *expression)
{
    return expression->text;
}
