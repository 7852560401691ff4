#include <string.h>

#include "models/core/numbers.h"
#include "sim/scenario/expression/compiler.h"

/* From the loosest binding to the tightest. Unlike in C, FLAGS & 4 == 4 tests the bit. */
enum level {
    LEVEL_NONE,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARISON,
    LEVEL_BIT_OR,
    LEVEL_BIT_AND,
    LEVEL_SHIFT,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SIGN
};

static const struct {
    enum level level;
    bool (*apply)(struct compiler *compiler, enum token_type sign, struct operand *left,
                  struct operand *right);
} infixes[TOKEN_COUNT] = {
    [TOKEN_OR] = {LEVEL_OR, logic_join},
    [TOKEN_AND] = {LEVEL_AND, logic_join},
    [TOKEN_EQUAL] = {LEVEL_COMPARISON, logic_compare},
    [TOKEN_UNEQUAL] = {LEVEL_COMPARISON, logic_compare},
    [TOKEN_LESS] = {LEVEL_COMPARISON, logic_compare},
    [TOKEN_AT_MOST] = {LEVEL_COMPARISON, logic_compare},
    [TOKEN_GREATER] = {LEVEL_COMPARISON, logic_compare},
    [TOKEN_AT_LEAST] = {LEVEL_COMPARISON, logic_compare},
    [TOKEN_BIT_OR] = {LEVEL_BIT_OR, arithmetic_on_bits},
    [TOKEN_BIT_AND] = {LEVEL_BIT_AND, arithmetic_on_bits},
    [TOKEN_SHIFT_LEFT] = {LEVEL_SHIFT, arithmetic_on_bits},
    [TOKEN_SHIFT_RIGHT] = {LEVEL_SHIFT, arithmetic_on_bits},
    [TOKEN_PLUS] = {LEVEL_SUM, arithmetic_add},
    [TOKEN_MINUS] = {LEVEL_SUM, arithmetic_add},
    [TOKEN_TIMES] = {LEVEL_PRODUCT, arithmetic_multiply},
    [TOKEN_DIVIDE] = {LEVEL_PRODUCT, arithmetic_multiply},
};

static bool read_from(struct compiler *compiler, enum level level, struct operand *result);

static struct span span_since(const struct compiler *compiler, const char *start)
{
    return (struct span){start, (int)(compiler->consumed - start)};
}

static bool refuse_token(struct compiler *compiler, const char *expected)
{
    const struct token *token = &compiler->token;
    const char *at = token->span.text;
    if (token->type == TOKEN_END)
        return compiler_fail(compiler, at, "expected %s, but the expression ends", expected);
    if (token->type == TOKEN_COMMA && at > compiler->expression->text && number_is_digit(at[-1]) &&
        number_is_digit(at[1]))
        return compiler_fail(compiler, at,
                             "unexpected ','; in an expression, decimals follow a point");
    return compiler_fail(compiler, at, "expected %s, not '%.*s'", expected, SPAN(token->span));
}

static bool expect(struct compiler *compiler, enum token_type type, const char *expected)
{
    return compiler->token.type == type ? lexer_advance(compiler)
                                        : refuse_token(compiler, expected);
}

static bool read_contains(struct compiler *compiler, struct operand *result)
{
    const struct token *token = &compiler->token;
    char name[LONGEST_NAME + 1] = "";
    if (token->type == TOKEN_NAME)
        memcpy(name, token->span.text, (size_t)token->span.length);
    if (!names_equal(name, "host.output"))
        return refuse_token(compiler, "host.output");
    if (!lexer_advance(compiler) || !expect(compiler, TOKEN_COMMA, "','"))
        return false;
    struct span quoted = token->span;
    if (!expect(compiler, TOKEN_TEXT, "a text in quotes") ||
        !expect(compiler, TOKEN_CLOSE, "')'") || !lookup_phrase(compiler, quoted, result))
        return false;
    result->span = span_since(compiler, result->span.text);
    return build_subexpression(compiler, SUBEXPRESSION_NAME, result);
}

/* The next token is the opening parenthesis. */
static bool read_call(struct compiler *compiler, struct operand *result)
{
    static const char *const functions[OP_COUNT] = {
        [OP_CONTAINS] = "contains", [OP_ABS] = "abs", [OP_MIN] = "min", [OP_MAX] = "max"};
    const char *start = result->span.text;
    char name[LONGEST_NAME + 1] = "";
    memcpy(name, start, (size_t)result->span.length);
    int function = names_find(name, functions, COUNT_OF(functions));
    if (function < 0)
        return compiler_fail(compiler, start, "unknown function '%s'%s", name,
                             names_hint(name, functions, COUNT_OF(functions)).text);
    if (function == OP_CONTAINS)
        return lexer_advance(compiler) && read_contains(compiler, result);
    if (!lexer_advance(compiler) || !read_from(compiler, LEVEL_OR, result))
        return false;
    if (function == OP_ABS)
        return expect(compiler, TOKEN_CLOSE, "')' after the one value that abs takes") &&
               arithmetic_abs(compiler, result);
    if (compiler->token.type == TOKEN_CLOSE)
        return compiler_fail(compiler, start, "%s needs two values or more", name);
    while (compiler->token.type == TOKEN_COMMA) {
        struct operand next;
        if (!lexer_advance(compiler) || !read_from(compiler, LEVEL_OR, &next) ||
            !arithmetic_extreme(compiler, (enum operation)function, result, &next))
            return false;
    }
    return expect(compiler, TOKEN_CLOSE, "',' or ')'");
}

static bool read_named(struct compiler *compiler, struct operand *result)
{
    if (compiler->token.type == TOKEN_OPEN)
        return read_call(compiler, result);
    const char *start = result->span.text;
    if (!lookup_name(compiler, result))
        return false;
    if (result->kind.form == FORM_TRANSACTION) {
        struct operand index;
        if (!expect(compiler, TOKEN_OPEN_INDEX, "an index such as [0]") ||
            !read_from(compiler, LEVEL_OR, &index) || !expect(compiler, TOKEN_CLOSE_INDEX, "']'") ||
            !lookup_byte(compiler, result, &index))
            return false;
        result->span = span_since(compiler, start);
    }
    return is_constant(result) || build_subexpression(compiler, SUBEXPRESSION_NAME, result);
}

static bool read_after(struct compiler *compiler, const struct token *first, enum level level,
                       struct operand *result)
{
    switch (first->type) {
    case TOKEN_LITERAL:
        result->kind = first->kind;
        return build_constant(compiler, result, first->value);
    case TOKEN_TEXT:
        return lookup_text(compiler, result);
    case TOKEN_NAME:
        return read_named(compiler, result);
    case TOKEN_OPEN:
        if (!read_from(compiler, LEVEL_OR, result))
            return false;
        if (compiler->token.type == TOKEN_END)
            return compiler_fail(compiler, first->span.text, "this '(' is never closed");
        return expect(compiler, TOKEN_CLOSE, "an operator or ')'");
    case TOKEN_NOT:
        /* "!" binds as tightly as it does in C. */
        if (*first->span.text == '!')
            level = LEVEL_SIGN;
        return read_from(compiler, level > LEVEL_NOT ? level : LEVEL_NOT, result) &&
               logic_not(compiler, result);
    case TOKEN_MINUS:
        return read_from(compiler, LEVEL_SIGN, result) && arithmetic_negate(compiler, result);
    default:
        return read_from(compiler, LEVEL_SIGN, result) && convert_to_numeric(compiler, result);
    }
}

static bool read_operand(struct compiler *compiler, enum level level, struct operand *result)
{
    static const bool can_start[TOKEN_COUNT] = {
        [TOKEN_LITERAL] = true, [TOKEN_TEXT] = true,  [TOKEN_NAME] = true, [TOKEN_OPEN] = true,
        [TOKEN_NOT] = true,     [TOKEN_MINUS] = true, [TOKEN_PLUS] = true};
    struct token first = compiler->token;
    *result = (struct operand){.span = first.span};
    if (!can_start[first.type])
        return refuse_token(compiler, "a value");
    if (compiler->depth++ > DEEPEST_NESTING)
        return compiler_fail(compiler, first.span.text,
                             "this expression is nested more than %d deep", DEEPEST_NESTING);
    if (!lexer_advance(compiler) || !read_after(compiler, &first, level, result))
        return false;
    compiler->depth--;
    result->span = span_since(compiler, first.span.text);
    return true;
}

/* Reads operators that bind at least as tightly as `level`. */
static bool read_from(struct compiler *compiler, enum level level, struct operand *result)
{
    if (!read_operand(compiler, level, result))
        return false;
    const char *start = result->span.text;
    struct operand compared = {0}; /* the b of a < b, for a < b < c */
    while (infixes[compiler->token.type].level >= level) {
        enum token_type sign = compiler->token.type;
        struct operand right;
        if (!lexer_advance(compiler) || !read_from(compiler, infixes[sign].level + 1, &right))
            return false;
        struct operand as_written = right;
        bool compares = infixes[sign].level == LEVEL_COMPARISON;
        bool applied = compares && compared.node
                           ? logic_compare(compiler, sign, &compared, &right) &&
                                 logic_join(compiler, TOKEN_AND, result, &compared)
                           : infixes[sign].apply(compiler, sign, result, &right);
        if (!applied)
            return false;
        compared = compares ? as_written : (struct operand){0};
        result->span = span_since(compiler, start);
    }
    return true;
}

bool parser_read(struct compiler *compiler, struct operand *result)
{
    compiler->token.span = (struct span){compiler->expression->text, 0};
    if (!lexer_advance(compiler) || !read_from(compiler, LEVEL_OR, result))
        return false;
    if (compiler->token.type == TOKEN_CLOSE)
        return compiler_fail(compiler, compiler->token.span.text, "this ')' closes nothing");
    return compiler->token.type == TOKEN_END || refuse_token(compiler, "an operator");
}
