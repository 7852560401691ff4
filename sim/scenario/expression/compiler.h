/*
 * What the stages of compiling share. lexer.c cuts the text into tokens, parser.c follows the
 * grammar, lookup.c resolves names, arithmetic.c and logic.c check units, and build.c makes nodes.
 * Every function that returns false has set the error.
 */
#pragma once

#include "sim/scenario/expression/syntax_tree.h"

enum { LONGEST_EXPRESSION = 4000, DEEPEST_NESTING = 100, LONGEST_NAME = 100 };

enum token_type {
    TOKEN_END,
    TOKEN_LITERAL,
    TOKEN_NAME, /* with its dots */
    TOKEN_TEXT, /* with its quotes */
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_INDEX,
    TOKEN_CLOSE_INDEX,
    TOKEN_COMMA,
    TOKEN_NOT,
    TOKEN_OR,
    TOKEN_AND,
    TOKEN_EQUAL,
    TOKEN_UNEQUAL,
    TOKEN_LESS,
    TOKEN_AT_MOST,
    TOKEN_GREATER,
    TOKEN_AT_LEAST,
    TOKEN_BIT_OR,
    TOKEN_BIT_AND,
    TOKEN_SHIFT_LEFT,
    TOKEN_SHIFT_RIGHT,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_COUNT
};

struct span {
    const char *text;
    int length;
};

/* The arguments of "%.*s". */
#define SPAN(span) (span).length, (span).text

struct token {
    enum token_type type;
    struct span span;
    double value; /* TOKEN_LITERAL */
    struct value_kind kind;
};

struct operand {
    const struct expression_node *node;
    struct value_kind kind;
    struct span span;
};

struct compiler {
    const struct expression_scope *scope;
    struct expression *expression;
    struct location where;
    struct error *error;
    struct token token;   /* the next one */
    const char *consumed; /* the end of the one before */
    unsigned depth;
};

/* lexer.c */
bool lexer_advance(struct compiler *compiler);
/* The length of the name, without dots, that the text starts with. */
size_t lexer_word_length(const char *text);
/* TOKEN_NAME unless it is `and`, `or` or `not`. */
enum token_type lexer_word_type(const char *word, size_t length);
struct location compiler_place(const struct compiler *compiler, const char *at);
#define compiler_fail(compiler, at, ...)                                                           \
    (fail_at((compiler)->error, compiler_place(compiler, at), __VA_ARGS__), false)

/* parser.c: the whole text. */
bool parser_read(struct compiler *compiler, struct operand *result);

/* scope.c: the slot of a saved name, or -1. */
int scope_find(const struct expression_scope *scope, const char *name, size_t length);

/* lookup.c. Each sets an operand whose span is the name or the quoted text. */
/* decisions.c. `tail` follows "decisions.". */
bool lookup_decisions(struct compiler *compiler, const char *tail, struct operand *operand);
/* Lets the name of a count of decisions run on past its `length`, over the hyphens that it has. */
size_t decisions_name_length(const char *text, size_t length);

bool lookup_name(struct compiler *compiler, struct operand *operand);
bool lookup_text(struct compiler *compiler, struct operand *operand);
/* Whether the host has printed that quoted text. */
bool lookup_phrase(struct compiler *compiler, struct span quoted, struct operand *operand);
/* `transaction` is a name that ends in ".data". */
bool lookup_byte(struct compiler *compiler, struct operand *transaction,
                 const struct operand *index);

/* build.c. Each replaces the operand's node, and folds constants. */
bool build(struct compiler *compiler, struct operand *operand, struct expression_node node);
bool build_constant(struct compiler *compiler, struct operand *operand, double value);
bool build_linear(struct compiler *compiler, struct operand *operand, double gain, double offset);
bool build_pair(struct compiler *compiler, enum operation operation, struct operand *left,
                const struct operand *right);
/* left + sign * right */
bool build_sum(struct compiler *compiler, struct operand *left, double sign,
               const struct operand *right);
bool build_comparison(struct compiler *compiler, enum token_type comparison, struct operand *left,
                      const struct operand *right);
bool build_subexpression(struct compiler *compiler, enum subexpression_role role,
                         const struct operand *operand);

static inline bool is_constant(const struct operand *operand)
{
    return operand->node->operation == OP_CONSTANT;
}

/* arithmetic.c and logic.c. The result replaces the first operand. */
bool arithmetic_add(struct compiler *compiler, enum token_type sign, struct operand *left,
                    struct operand *right);
bool arithmetic_multiply(struct compiler *compiler, enum token_type sign, struct operand *left,
                         struct operand *right);
bool arithmetic_on_bits(struct compiler *compiler, enum token_type sign, struct operand *left,
                        struct operand *right);
bool arithmetic_extreme(struct compiler *compiler, enum operation min_or_max, struct operand *left,
                        struct operand *right);
bool arithmetic_negate(struct compiler *compiler, struct operand *operand);
bool arithmetic_abs(struct compiler *compiler, struct operand *operand);
bool logic_compare(struct compiler *compiler, enum token_type sign, struct operand *left,
                   struct operand *right);
bool logic_join(struct compiler *compiler, enum token_type sign, struct operand *left,
                struct operand *right);
bool logic_not(struct compiler *compiler, struct operand *operand);
bool logic_need_condition(struct compiler *compiler, const struct operand *operand);

/* convert.c */
/* Refuses a mode; a condition becomes 0 or 1. */
bool convert_to_numeric(struct compiler *compiler, struct operand *operand);
/* Applies the scale of a raw operand, and leaves any other alone. */
bool convert_to_quantity(struct compiler *compiler, struct operand *operand);
/* Takes a literal in kelvin as an absolute temperature or as a difference. */
bool convert_kelvin(struct compiler *compiler, struct operand *operand, enum temp_kind temp_kind);
/* Brings both to the same unit, for a sum; `shared` gets the kind that they then have in common. */
bool convert_alike(struct compiler *compiler, struct operand *a, struct operand *b,
                   struct value_kind *shared);
/* The same for a comparison, where a temperature and a difference do not go together. */
bool convert_comparable(struct compiler *compiler, struct operand *a, struct operand *b,
                        struct value_kind *shared);
/* To the register's raw number, not yet rounded. */
bool convert_for_register(struct compiler *compiler, struct operand *operand,
                          const struct chip_register *reg);
/* Whether two factors agree but for rounding. */
bool factors_agree(double a, double b);
