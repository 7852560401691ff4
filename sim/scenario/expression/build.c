#include <math.h>
#include <string.h>

#include "sim/scenario/expression/compiler.h"

/* A chained comparison evaluates its middle twice, so nesting them doubles the work each time. */
enum { HIGHEST_COST = 4 * LONGEST_EXPRESSION };

static unsigned dependency_of(enum operation operation)
{
    if (operation == OP_LINE)
        return DEPENDS_ON_BUS;
    if (operation == OP_CONTAINS)
        return DEPENDS_ON_OUTPUT;
    if (operation == OP_TIME)
        return DEPENDS_ON_TIME;
    if (operation == OP_REGISTER || operation == OP_REGISTER_BIT)
        return DEPENDS_ON_CHIP | DEPENDS_ON_REGISTERS;
    if (operation == OP_PIN)
        return DEPENDS_ON_CHIP | DEPENDS_ON_PINS;
    if (operation >= OP_PARAMETER && operation <= OP_MODE)
        return DEPENDS_ON_CHIP;
    return operation >= OP_CELL_VOLTAGE && operation <= OP_CELL_PASSED ? DEPENDS_ON_CELL : 0;
}

static bool is_fixed(const struct expression_node *node)
{
    return !node || node->operation == OP_CONSTANT;
}

bool build(struct compiler *compiler, struct operand *operand, struct expression_node node)
{
    const char *at = operand->span.text;
    if (node.operation >= OP_FIRST_PURE && is_fixed(node.left) && is_fixed(node.right)) {
        node = (struct expression_node){.constant = expression_node_value(&node, NULL, NULL)};
        if (!isfinite(node.constant))
            return compiler_fail(compiler, at, "the result of this calculation is out of range");
    }
    node.cost = 1 + (node.left ? node.left->cost : 0) + (node.right ? node.right->cost : 0);
    if (node.cost > HIGHEST_COST)
        return compiler_fail(compiler, at, "this takes more than %d operations; split it with let",
                             HIGHEST_COST);
    struct expression_node *copy = arena_array(compiler->scope->memory, 1, sizeof *copy);
    if (!copy)
        return compiler_fail(compiler, at, "out of memory");
    *copy = node;
    operand->node = copy;
    compiler->expression->depends_on |= dependency_of(node.operation);
    return true;
}

bool build_constant(struct compiler *compiler, struct operand *operand, double value)
{
    return build(compiler, operand, (struct expression_node){.constant = value});
}

bool build_linear(struct compiler *compiler, struct operand *operand, double gain, double offset)
{
    const struct expression_node *inner = operand->node;
    if (gain == 1 && offset == 0)
        return true;
    if (inner->operation == OP_LINEAR) {
        offset += gain * inner->offset;
        gain *= inner->gain;
        inner = inner->left;
    }
    return build(
        compiler, operand,
        (struct expression_node){OP_LINEAR, .left = inner, .gain = gain, .offset = offset});
}

bool build_pair(struct compiler *compiler, enum operation operation, struct operand *left,
                const struct operand *right)
{
    return build(compiler, left,
                 (struct expression_node){operation, .left = left->node, .right = right->node});
}

/*
 * A difference of large values keeps their rounding error, which a share of the result would not
 * cover. A tenth of a nanovolt or nanosecond does, and nothing here resolves so little. Farads do.
 */
static double slack_for(const struct value_kind *kind)
{
    return kind->form == FORM_QUANTITY && kind->powers.of[BASE_VOLTAGE] >= 0 ? 1e-10 : 1e-15;
}

bool build_sum(struct compiler *compiler, struct operand *left, double sign,
               const struct operand *right)
{
    return build(compiler, left,
                 (struct expression_node){OP_SUM, .left = left->node, .right = right->node,
                                          .gain = sign, .slack = slack_for(&left->kind)});
}

bool build_comparison(struct compiler *compiler, enum token_type comparison, struct operand *left,
                      const struct operand *right)
{
    bool below = comparison == TOKEN_LESS || comparison == TOKEN_AT_LEAST;
    bool above = comparison == TOKEN_GREATER || comparison == TOKEN_AT_MOST;
    bool strict =
        comparison == TOKEN_LESS || comparison == TOKEN_GREATER || comparison == TOKEN_UNEQUAL;
    bool mirrored = is_constant(left);
    const struct expression_node *fixed = mirrored             ? left->node
                                          : is_constant(right) ? right->node
                                                               : NULL;
    if (!fixed && !build_sum(compiler, left, -1, right))
        return false;

    double limit = fixed ? fixed->constant : 0;
    double slack = slack_for(&left->kind) + RELATIVE_SLACK * fabs(limit);
    struct expression_node node = {strict ? OP_OUTSIDE : OP_INSIDE,
                                   .left = mirrored ? right->node : left->node,
                                   .low = (mirrored ? below : above) ? -INFINITY : limit - slack,
                                   .high = (mirrored ? above : below) ? INFINITY : limit + slack};
    /* Converting the bounds now saves converting the register at every evaluation. */
    if (node.left->operation == OP_LINEAR && node.left->gain > 0) {
        node.low = (node.low - node.left->offset) / node.left->gain;
        node.high = (node.high - node.left->offset) / node.left->gain;
        node.left = node.left->left;
    }
    return build(compiler, left, node);
}

bool build_subexpression(struct compiler *compiler, enum subexpression_role role,
                         const struct operand *operand)
{
    struct span span = operand->span;
    struct subexpression **link = &compiler->expression->subexpressions;
    for (; *link; link = &(*link)->next)
        if (((*link)->role == SUBEXPRESSION_DIVISOR) == (role == SUBEXPRESSION_DIVISOR) &&
            (*link)->length == span.length &&
            memcmp((*link)->text, span.text, (size_t)span.length) == 0)
            return true;
    *link = arena_array(compiler->scope->memory, 1, sizeof **link);
    if (!*link)
        return compiler_fail(compiler, span.text, "out of memory");
    **link =
        (struct subexpression){role, span.text, span.length, operand->node, operand->kind, NULL};
    return true;
}
