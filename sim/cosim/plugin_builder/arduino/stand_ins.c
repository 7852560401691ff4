#include "sim/cosim/plugin_builder/arduino/stand_ins.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/cosim/plugin_builder/arduino/messages.h"
#include "sim/cosim/plugin_builder/paths.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
#define BEFORE_VALUES "return case else do delete sizeof throw goto and or not"
#define KNOWN_TYPES                                                                                \
    "bool char short int long unsigned float double uint8_t uint16_t uint32_t String"
#define BEFORE_TYPES "; { } ( , : < const static extern volatile inline virtual typedef"
/* These stand in arduino_ignored.h, in this order. */
#define MEMBERS_MARK "using members_go_here"
#define NAMES_MARK "using names_go_here"

/* Calls that programs wait or halt for until they succeed, and constants that mean success. */
#define SUCCEEDS                                                                                   \
    "^(begin|init|start|setup|open|mount|connect|reconnect|autoConnect|publish|subscribe|"         \
    "softAP|is(Connected|Ready|Init)|getLocalTime|xSemaphoreTake)|[cC]reate"
#define MEANS_SUCCESS "(^|_)(OK|SUCCESS|CONNECTED|READY|ERR_NONE|NO_ERROR)$|_Ok$|^pd(PASS|TRUE)$"

void stand_ins_undeclared(const char *error, char *name, size_t size, bool *is_member)
{
    /* The name is the quoted text that ends at the first mark, or starts after the second. */
    static const struct {
        const char *after, *before;
        bool is_member;
    } forms[] = {
        {.after = "' is not a member of", .is_member = true},
        {.after = "' in '", .is_member = true},
        {.before = "no member named '", .is_member = true},
        {.before = "no type named '", .is_member = true},
        {.after = "' was not declared"},
        {.after = "' does not name a t"},
        {.after = "' has not been declared"},
        {.after = "' is not a namespace-name"},
        {.after = "' is not a class, namespace"},
        {.before = "expected type-specifier before '"},
        {.before = "undeclared identifier '"},
        {.before = "unknown type name '"},
        {.before = "no template named '"},
    };
    name[0] = '\0';
    for (size_t i = COUNT_OF(forms); i-- > 0;) {
        const char *at = strstr(error, forms[i].after ? forms[i].after : forms[i].before);
        if (!at)
            continue;
        if (forms[i].before)
            at += strlen(forms[i].before);
        while (forms[i].after && at > error && strchr(NAME_CHARACTERS, at[-1]))
            at--;
        *is_member = forms[i].is_member || (at > error && at[-1] == ':');
        snprintf(name, size, "%.*s", (int)strspn(at, NAME_CHARACTERS), at);
        return;
    }
}

static bool is_capitals(const struct token *token)
{
    for (size_t i = 0; i < token->length; i++)
        if (islower((unsigned char)token->text[i]))
            return false;
    return token->kind == TOKEN_NAME && token->length > 2;
}

/* The last token of a name with its template arguments, if what follows looks like them. */
static struct token *past_arguments(struct token *name)
{
    int depth = 0;
    for (struct token *at = name + 1; token_is(name + 1, "<") && at->length; at++) {
        depth += token_is(at, "<") - token_is(at, ">");
        if (depth == 0)
            return at;
        struct token *closing = token_is(at, "(") ? token_closing(at) : NULL;
        if (closing)
            at = closing;
        else if (at->kind == TOKEN_OTHER && !token_is_among(at, "< > :: , * & + - /"))
            break;
    }
    return name;
}

static bool is_used_as_type(struct token *name)
{
    const struct token *next = past_arguments(name) + 1, *before = name - 1;
    while (token_is(before, "::") && before[-1].kind == TOKEN_NAME)
        before -= 2;
    if (token_is_among(before, ". ->"))
        return false;
    if (token_is(next, "::") || token_is_among(before, "new public struct") ||
        (next->kind == TOKEN_NAME && !token_is_among(next, "and or")))
        return true;
    /* "(T *)", "(T)value", or "T *name" where a declaration can start. */
    if (token_is(before, "(") && token_is(next, ")") && before[-1].kind != TOKEN_NAME &&
        (next[1].kind == TOKEN_NUMBER || next[1].kind == TOKEN_NAME))
        return true;
    const struct token *declared = next;
    while (token_is_among(declared, "* &"))
        declared++;
    if (declared == next || (before->length && !token_is_among(before, BEFORE_TYPES)))
        return false;
    return token_is_among(declared, ") , >") || !token_is_among(before, "( , : <") ||
           (declared->kind == TOKEN_NAME && !is_capitals(name) &&
            token_is_among(declared + 1, ") , ="));
}

/* False if the user's code declares it with a type that may be unknown, which is the real error. */
static bool find_role(const struct tokens *tokens, struct stand_in *stand_in)
{
    bool is_declared = false, is_used = false;
    for (struct token *at = tokens->items; at->length; at++) {
        if (!token_is(at, stand_in->name) ||
            (!stand_in->is_member && token_is_among(at - 1, ". ->")))
            continue;
        is_used = true;
        if (token_is(at - 1, "namespace") && token_is(at - 2, "using")) {
            stand_in->role = ROLE_NAMESPACE;
            return true;
        }
        if (is_capitals(at) && at[1].kind == TOKEN_NAME && at[2].kind == TOKEN_NAME &&
            !token_is(at + 1, "const"))
            stand_in->role = ROLE_ATTRIBUTE;
        else if (stand_in->role == ROLE_VALUE && is_used_as_type(at))
            stand_in->role = ROLE_TYPE;
        is_declared |= at[-1].kind == TOKEN_NAME &&
                       !token_is_among(at - 1, BEFORE_VALUES " " KNOWN_TYPES) &&
                       /* A macro from the adapter may have stood between them. */
                       at->text - at[-1].text <= (ptrdiff_t)at[-1].length + 8;
    }
    return is_used && (stand_in->is_member || stand_in->role != ROLE_VALUE || !is_declared);
}

/* A file may repeat a library's "typedef void (*name)(...);", which would clash. */
static void remove_typedef(struct token *name)
{
    if (!token_is(name - 1, "*") || !token_is(name - 2, "(") || !token_is(name + 2, "("))
        return;
    struct token *first = name, *closing = token_closing(name + 2);
    while (first->length && !token_is_among(first, "typedef ; { }"))
        first--;
    if (closing && token_is(first, "typedef"))
        tokens_remove(first, closing);
}

/* Stand-ins are no templates, have no virtual functions, and take no designated initialisers. */
static void edit_uses(const struct tokens *tokens, const struct stand_in *stand_in)
{
    for (struct token *at = tokens->items; at->length; at++) {
        if (stand_in->role == ROLE_TYPE && token_is(at, "override"))
            at->replacement = "";
        struct token *closing = token_is(at, "switch") ? token_closing(at + 1) : NULL;
        if (closing) {
            at[1].replacement = "(ignored_as_integer(";
            closing->replacement = "))";
        }
        if (!token_is(at, stand_in->name))
            continue;
        struct token *last = past_arguments(at), *brace = last + 1;
        if (stand_in->role == ROLE_TYPE)
            remove_typedef(at);
        if (stand_in->role == ROLE_ATTRIBUTE)
            at->replacement = "";
        if (stand_in->role == ROLE_TYPE || token_is(last + 1, "("))
            tokens_remove(at + 1, last);
        brace += brace->kind == TOKEN_NAME || token_is(brace, ")");
        brace += token_is(brace, "=");
        if (stand_in->role == ROLE_TYPE && token_is(brace, "{") && token_is(brace + 1, ".") &&
            token_closing(brace))
            tokens_remove(brace + 1, token_closing(brace) - 1);
    }
}

static bool is_known(const struct stand_ins *stand_ins, const struct stand_in *wanted)
{
    for (const struct stand_in *at = stand_ins->first; at; at = at->next)
        if (at->is_member == wanted->is_member && strcmp(at->name, wanted->name) == 0)
            return true;
    return false;
}

static bool add(struct stand_ins *stand_ins, struct stand_in wanted, bool only_types)
{
    if (!wanted.name[0] || is_known(stand_ins, &wanted) ||
        (wanted.is_member ? !stand_ins->first
                          : !text_matches(wanted.name, stand_ins->allowed, false)) ||
        !find_role(stand_ins->tokens, &wanted) || (only_types && wanted.role == ROLE_VALUE))
        return false;
    struct stand_in *added = arena_array(stand_ins->arena, 1, sizeof *added);
    wanted.name = arena_text(stand_ins->arena, wanted.name);
    if (!added || !wanted.name)
        return false;
    wanted.next = stand_ins->first;
    *added = wanted;
    stand_ins->first = added;
    edit_uses(stand_ins->tokens, added);
    return true;
}

static bool is_defined(const struct tokens *tokens, const char *name)
{
    for (const struct token *at = tokens->items; at->length; at++)
        if (token_is(at, name) && token_is_among(at - 1, "class struct") &&
            token_is_among(at + 1, "{ : final"))
            return true;
    return false;
}

/* The compiler does not say which base class it does not know. */
static bool add_base_classes(struct stand_ins *stand_ins)
{
    bool added = false;
    for (const struct token *at = stand_ins->tokens->items; at->length; at++) {
        char name[200];
        snprintf(name, sizeof name, "%.*s", (int)at->length, at->text);
        if (at->kind == TOKEN_NAME && token_is(at - 1, "public") && !token_is(at + 1, "::") &&
            !token_is_among(at, "virtual Print Printable Stream String TwoWire") &&
            !is_defined(stand_ins->tokens, name))
            added |= add(stand_ins, (struct stand_in){name}, true);
    }
    return added;
}

/* Types come first, since the variables of an unknown type are undeclared too. */
bool stand_ins_learn(struct stand_ins *stand_ins, const char *messages)
{
    bool added = false;
    for (int pass = 0; pass < 2 && !added; pass++) {
        const char *rest = messages;
        for (struct compiler_error found; messages_next_error(&rest, &found);) {
            char name[200];
            struct stand_in wanted = {name};
            stand_ins_undeclared(found.text, name, sizeof name, &wanted.is_member);
            added |= add(stand_ins, wanted, pass == 0);
            if (strstr(found.text, "expected class") ||
                strstr(found.text, "expected template-name"))
                added |= add_base_classes(stand_ins);
        }
    }
    return added;
}

void stand_ins_remove_macros(struct tokens *tokens)
{
    for (struct token *at = tokens->items; at->length; at++) {
        bool is_call = is_capitals(at) && token_is(at + 1, "(") &&
                       (!at[-1].length || at[-1].replacement || token_is_among(at - 1, "; }"));
        struct token *closing = is_call || token_is(at, "{") ? token_closing(at + is_call) : NULL;
        if (closing && is_call && !token_is(closing + 1, "{"))
            tokens_remove(at, closing);
        if (closing && at[-1].kind != TOKEN_STRING)
            at = closing;
    }
}

/* Constants differ, for `case`, and are no pin's number unless their names say so. */
static long value_of(const char *name, long *constants)
{
    enum { FIRST = 128, PER_BYTE = 120 };
    if (text_matches(name, "^(GPIO_NUM_|D)[0-9]+$", false))
        return strtol(name + strcspn(name, "0123456789"), NULL, 10);
    if (text_matches(name, MEANS_SUCCESS, false) || !text_matches(name, "^[A-Z]", false))
        return 0;
    long index = (*constants)++;
    return FIRST + index % PER_BYTE + 256 * (index / PER_BYTE);
}

void stand_ins_write(const struct stand_ins *stand_ins, FILE *out)
{
    const char *text = stand_ins->tokens->text;
    const char *members = strstr(text, MEMBERS_MARK), *names = strstr(text, NAMES_MARK);
    if (!members || !names || names < members) {
        tokens_write(stand_ins->tokens, text, out);
        return;
    }
    fwrite(text, 1, (size_t)(members - text), out);
    for (const struct stand_in *at = stand_ins->first; at; at = at->next)
        if (at->is_member)
            fprintf(out,
                    at->role == ROLE_VALUE ? "static const Ignored %s; "
                                           : "using %s = IgnoredObject; ",
                    at->name);
    fwrite(members, 1, (size_t)(names - members), out);
    long constants = 0;
    for (const struct stand_in *at = stand_ins->first; at; at = at->next) {
        if (at->role == ROLE_VALUE)
            fprintf(out, "%s constexpr %s%s{%ld, %d}; ", at->is_member ? "inline" : "static",
                    at->is_member ? "Ignored Ignored::" : "IgnoredName ", at->name,
                    value_of(at->name, &constants), text_matches(at->name, SUCCEEDS, false));
        else if (at->role == ROLE_NAMESPACE)
            fprintf(out, "namespace %s {} ", at->name);
        else if (at->role == ROLE_TYPE && !at->is_member)
            fprintf(out, "struct %s : IgnoredObject { using IgnoredObject::IgnoredObject; }; ",
                    at->name);
    }
    tokens_write(stand_ins->tokens, names, out);
}
