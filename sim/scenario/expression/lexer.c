#include <math.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/utf8.h"
#include "sim/base/units/units.h"
#include "sim/scenario/expression/compiler.h"

/* No cell is colder, and no two temperatures in one are further apart. */
#define LEAST_ABSOLUTE_K 200.0

struct location compiler_place(const struct compiler *compiler, const char *at)
{
    struct location where = compiler->where;
    for (const char *byte = compiler->expression->text; where.column && byte < at; byte++)
        where.column += !utf8_is_continuation(*byte);
    return where;
}

static bool starts_word(char character)
{
    int lower = character | 0x20;
    return (lower >= 'a' && lower <= 'z') || character == '_';
}

static size_t word_tail_length(const char *text)
{
    size_t length = 0;
    while (starts_word(text[length]) || number_is_digit(text[length]))
        length++;
    return length;
}

size_t lexer_word_length(const char *text)
{
    return starts_word(*text) ? word_tail_length(text) : 0;
}

enum token_type lexer_word_type(const char *word, size_t length)
{
    static const char *const words[TOKEN_COUNT] = {
        [TOKEN_NOT] = "not", [TOKEN_OR] = "or", [TOKEN_AND] = "and"};
    char text[sizeof "and"] = "";
    if (length >= sizeof text || memchr(word, '_', length))
        return TOKEN_NAME;
    memcpy(text, word, length);
    int type = names_find(text, words, COUNT_OF(words));
    return type < 0 ? TOKEN_NAME : (enum token_type)type;
}

/* Datasheets write "Flags()", and end some parameters with "%". */
static size_t name_length(const char *text)
{
    size_t length = 0;
    do {
        length += text[length] == '.';
        length += word_tail_length(text + length);
        length += text[length] == '%';
        length += strncmp(text + length, "()", 2) == 0 ? 2 : 0;
    } while (text[length] == '.' && word_tail_length(text + length + 1));
    return length;
}

static bool is_time(const struct unit *unit)
{
    return powers_dimension(unit->powers) == DIMENSION_TIME;
}

static double in_base_units(struct decimal number, struct unit unit)
{
    return unit_convert(number, unit, unit_of(DIMENSION_NONE));
}

/* The "/day" of "1 %/day", unless that is a saved name or a call of min. */
static const char *take_per_time(const struct compiler *compiler, const char *at, struct unit *unit)
{
    const char *word = at + number_scan_spaces(at);
    if (*word++ != '/')
        return at;
    word += number_scan_spaces(word);
    struct unit below;
    size_t length = unit_scan(word, &below);
    if (!length || !is_time(&below) || length < name_length(word) ||
        word[length + number_scan_spaces(word + length)] == '(' ||
        scope_find(compiler->scope, word, length) >= 0)
        return at;
    *unit = unit_divide(*unit, below);
    return word + length;
}

/* The "30 min" of "1 h 30 min". */
static const char *take_smaller_times(const char *at, struct unit above, double *value_s)
{
    static const struct decimal one = {.digits = 1};
    for (;;) {
        const char *next = at + number_scan_spaces(at);
        struct decimal number;
        struct unit unit;
        size_t digits = number_scan_decimal(next, false, &number);
        next += digits + number_scan_spaces(next + digits);
        size_t letters = digits ? unit_scan(next, &unit) : 0;
        if (!letters || !is_time(&unit) || in_base_units(one, unit) >= in_base_units(one, above))
            return at;
        *value_s += in_base_units(number, unit);
        above = unit;
        at = next + letters;
    }
}

static bool refuse_unit(struct compiler *compiler, const char *word)
{
    char name[LONGEST_NAME + 1];
    struct buffer text = BUFFER_OVER(name);
    buffer_add(&text, "%.*s", (int)unit_word_length(word), word);
    struct name_hint hint = name_hint_for(name);
    unit_offer(&hint, NULL);
    return compiler_fail(compiler, word, "unknown unit '%s'%s", name,
                         hint.nearest
                             ? name_hint_text(&hint)
                             : "; a word after a number is its unit, so a product needs *");
}

static bool take_unit(struct compiler *compiler, struct decimal number, const char **at)
{
    struct token *token = &compiler->token;
    struct unit unit;
    size_t length = unit_scan(*at, &unit);
    if (!length)
        return refuse_unit(compiler, *at);
    *at += length;
    if (unit.style == UNIT_BARE_C) {
        token->value *= compiler->scope->rated_ah;
        token->kind = kind_of_dimension(DIMENSION_CURRENT);
        token->kind.is_c_rate = true;
        return compiler->scope->rated_ah > 0 ||
               compiler_fail(compiler, token->span.text, "a C-rate needs the cell's capacity");
    }
    *at = take_per_time(compiler, *at, &unit);
    token->value = in_base_units(number, unit);
    token->kind = kind_of_form(FORM_QUANTITY);
    token->kind.powers = unit.powers;
    enum dimension dimension = powers_dimension(unit.powers);
    if (dimension == DIMENSION_NONE)
        token->kind.form = FORM_NUMBER;
    if (dimension == DIMENSION_TIME)
        *at = take_smaller_times(*at, unit, &token->value);
    if (dimension == DIMENSION_TEMPERATURE && unit.style == UNIT_PLAIN) {
        bool is_absolute = token->value >= LEAST_ABSOLUTE_K;
        token->kind.in_kelvin = true;
        token->kind.temp_kind = is_absolute ? TEMP_ABSOLUTE : TEMP_DIFFERENCE;
        token->value -= is_absolute ? ZERO_CELSIUS_K : 0;
    }
    return true;
}

static bool read_literal(struct compiler *compiler)
{
    struct token *token = &compiler->token;
    const char *at = token->span.text;
    struct decimal number = {0};
    bool overflow = false;
    token->type = TOKEN_LITERAL;
    token->kind = kind_of_form(FORM_NUMBER);
    token->kind.is_hex = number_has_radix(at);
    at += token->kind.is_hex ? number_scan_whole(at, &number.digits, &overflow)
                             : number_scan_decimal(at, false, &number);
    token->value = number_to_double(number, 0);

    const char *word = at + number_scan_spaces(at);
    bool is_operator = lexer_word_type(word, lexer_word_length(word)) != TOKEN_NAME;
    if (unit_word_length(word) && !is_operator) {
        at = word;
        if (!take_unit(compiler, number, &at))
            return false;
    }
    token->span.length = (int)(at - token->span.text);
    return (!overflow && fabs(token->value) <= UNITS_LARGEST) ||
           compiler_fail(compiler, token->span.text, "'%.*s' is too large", SPAN(token->span));
}

static bool read_sign(struct compiler *compiler)
{
    /* A longer sign comes before the one that it starts with. */
    static const struct {
        const char *text;
        enum token_type type;
    } signs[] = {
        {"==", TOKEN_EQUAL},       {"!=", TOKEN_UNEQUAL},      {"<=", TOKEN_AT_MOST},
        {">=", TOKEN_AT_LEAST},    {"<<", TOKEN_SHIFT_LEFT},   {">>", TOKEN_SHIFT_RIGHT},
        {"&&", TOKEN_AND},         {"||", TOKEN_OR},           {"<", TOKEN_LESS},
        {">", TOKEN_GREATER},      {"!", TOKEN_NOT},           {"&", TOKEN_BIT_AND},
        {"|", TOKEN_BIT_OR},       {"+", TOKEN_PLUS},          {"-", TOKEN_MINUS},
        {"*", TOKEN_TIMES},        {"/", TOKEN_DIVIDE},        {"(", TOKEN_OPEN},
        {")", TOKEN_CLOSE},        {"[", TOKEN_OPEN_INDEX},    {"]", TOKEN_CLOSE_INDEX},
        {",", TOKEN_COMMA},        {"\u2212", TOKEN_MINUS},    {"\u2013", TOKEN_MINUS},
        {"\u2264", TOKEN_AT_MOST}, {"\u2265", TOKEN_AT_LEAST}, {"\u2260", TOKEN_UNEQUAL},
    };
    const char *at = compiler->token.span.text;
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (strncmp(at, signs[i].text, strlen(signs[i].text)) == 0) {
            compiler->token.type = signs[i].type;
            compiler->token.span.length = (int)strlen(signs[i].text);
            return true;
        }
    }
    if (*at == '=' && (at[1] == '<' || at[1] == '>'))
        return compiler_fail(compiler, at, "unexpected '=%c'; write '%c='", at[1], at[1]);
    if (*at == '=')
        return compiler_fail(compiler, at, "unexpected '='; write '==' to compare");
    int length = 1;
    while (utf8_is_continuation(at[length]))
        length++;
    return compiler_fail(compiler, at, "unexpected character '%.*s'", length, at);
}

bool lexer_advance(struct compiler *compiler)
{
    struct token *token = &compiler->token;
    const char *at = compiler->consumed = token->span.text + token->span.length;
    at += number_scan_spaces(at);
    *token = (struct token){.type = TOKEN_END, .span.text = at};
    if (!*at)
        return true;
    if (number_is_digit(at[*at == '.']))
        return read_literal(compiler);

    if (starts_word(*at)) {
        size_t length = decisions_name_length(at, name_length(at));
        token->type = lexer_word_type(at, length);
        token->span.length = (int)length;
    } else if (*at == '"' || *at == '\'') {
        const char *end = strchr(at + 1, *at);
        if (!end)
            return compiler_fail(compiler, at, "this quote is never closed");
        token->type = TOKEN_TEXT;
        token->span.length = (int)(end + 1 - at);
    } else {
        return read_sign(compiler);
    }
    return token->span.length <= LONGEST_NAME ||
           compiler_fail(compiler, at, "this name is longer than %d characters", LONGEST_NAME);
}
