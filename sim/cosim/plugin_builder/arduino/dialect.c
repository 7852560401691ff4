#include "sim/cosim/plugin_builder/arduino/dialect.h"

#include <string.h>

#include "sim/cosim/plugin_builder/paths.h"

bool dialect_replace_assembly(struct tokens *tokens, struct arena *arena)
{
    bool lost = false;
    for (struct token *at = tokens->items; at->length; at++) {
        /* After a declarator, it only names a symbol. */
        if (!token_is_among(at, "asm __asm __asm__"))
            continue;
        struct token *opening = at + 1 + token_is_among(at + 1, "volatile __volatile __volatile__");
        struct token *closing = token_is(opening, "(") ? token_closing(opening) : NULL;
        if (!closing || (opening == at + 1 && !token_is_among(at - 1, "; { } : else")))
            continue;
        unsigned cycles = 0;
        for (const struct token *part = opening + 1; part->kind == TOKEN_STRING; part++) {
            char text[400];
            snprintf(text, sizeof text, "%.*s", (int)part->length, part->text);
            for (const char *nop = text; (nop = strcasestr(nop, "nop")); nop++)
                cycles++;
            lost |= !text_matches(text, "^\"(nop|\\\\[nt]|[; ])*\"$", true);
        }
        char call[40];
        snprintf(call, sizeof call, "arduino_spend_cycles(%u)", cycles);
        tokens_remove(at, closing);
        at->replacement = arena_text(arena, call);
    }
    return lost;
}

void dialect_remove_prototypes(struct tokens *tokens)
{
    for (struct token *at = tokens->items; at->length; at++) {
        if (!token_is_among(at, "memcmp memcpy memset memmove strlen strcmp strncmp strcpy") ||
            !token_is(at + 1, "("))
            continue;
        struct token *first = at, *closing = token_closing(at + 1);
        while (token_is_among(first - 1, "extern int void char size_t *"))
            first--;
        if (first < at && !token_is(first, "*") && closing && token_is(closing + 1, ";"))
            tokens_remove(first, closing);
    }
}
