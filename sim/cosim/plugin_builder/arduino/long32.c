#include "sim/cosim/plugin_builder/arduino/long32.h"

#include <string.h>

#include "sim/base/support/print.h"
#include "sim/cosim/plugin_builder/arduino/messages.h"

#define SPECIFIERS "long int double signed unsigned const volatile static"

/* Whether a word stands among the specifiers around this one, which come in any order. */
static bool has_neighbour(const struct token *token, const char *word)
{
    for (int step = -1; step <= 1; step += 2)
        for (const struct token *at = token + step; token_is_among(at, SPECIFIERS); at += step)
            if (token_is(at, word))
                return true;
    return false;
}

static char *copy_of(const struct token *token, struct arena *arena)
{
    char *copy = arena_array(arena, token->length + 1, 1);
    return copy ? memcpy(copy, token->text, token->length) : NULL;
}

static bool narrow_constant(struct token *token, struct arena *arena)
{
    size_t digits = token->length, ells = 0;
    while (strchr("uUlL", token->text[digits - 1]))
        ells += strchr("lL", token->text[--digits]) != NULL;
    if (ells != 1 || memchr(token->text, '.', digits) || memchr(token->text, '_', digits))
        return true;
    char *copy = copy_of(token, arena);
    if (!copy)
        return false;
    bool is_unsigned = token->length - digits > 1;
    copy[digits] = is_unsigned ? 'U' : '\0';
    copy[digits + is_unsigned] = '\0';
    token->replacement = copy;
    return true;
}

static bool narrow_format(struct token *token, struct arena *arena)
{
    if (!memchr(token->text, '%', token->length) || token->text[-1] == 'R')
        return true;
    char *copy = copy_of(token, arena);
    if (!copy)
        return false;
    for (char *at = copy; (at = strchr(at, '%'));) {
        at += 1 + strspn(at + 1, "-+#0123456789.*");
        if (at[0] == 'l' && at[1] && strchr("diuxX", at[1]))
            memmove(at, at + 1, strlen(at));
        at += *at == '%';
    }
    token->replacement = copy;
    return true;
}

static bool stays_wide(const char *file, const struct paths *wide)
{
    for (size_t i = 0; i < wide->count; i++)
        if (strncmp(file, wide->items[i], strlen(wide->items[i])) == 0)
            return true;
    return false;
}

bool long32_apply(struct tokens *tokens, const struct paths *wide, struct arena *arena,
                  struct error *error)
{
    for (struct token *token = tokens->items; token->length; token++) {
        if (stays_wide(token->file, wide))
            continue;
        if (token_is(token, "long") && !has_neighbour(token, "long") &&
            !has_neighbour(token, "double"))
            token->replacement = has_neighbour(token, "int") ? "" : "int";
        if ((token->kind == TOKEN_NUMBER && !narrow_constant(token, arena)) ||
            (token->kind == TOKEN_STRING && !narrow_format(token, arena)))
            return fail(error, "out of memory");
    }
    return true;
}

static bool is_clash(const char *text)
{
    static const char *const signs[] = {
        "redefinition of",     "cannot be overloaded", "redeclared",      "duplicate explicit",
        "multiple definition", "ambiguating new",      "already defined", "long int"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (strstr(text, signs[i]))
            return true;
    return false;
}

bool long32_learn(const char *messages, struct paths *wide, struct arena *arena)
{
    size_t before = wide->count;
    struct error full;
    for (struct compiler_error found; messages_next_error(&messages, &found);) {
        char *suffix = strrchr(found.file, '.');
        if (!suffix || !is_clash(found.text) || stays_wide(found.file, wide))
            continue;
        suffix[1] = '\0';
        paths_append(wide, found.file, arena, &full);
    }
    return wide->count > before;
}

void long32_warn(const struct paths *wide)
{
    for (size_t i = 0; i < wide->count; i++)
        print_line(stderr,
                   "bqsim: %s* tells long from int, so long keeps 64 bits there; keep times from "
                   "millis() and micros() in uint32_t",
                   wide->items[i]);
}
