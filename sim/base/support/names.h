/* Names as people spell them: case, spaces, hyphens, underscores, slashes and brackets make no
 * difference. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

bool names_equal(const char *a, const char *b);
/* The index of the name in the list, or -1. Entries may be NULL. */
int names_find(const char *name, const char *const *names, size_t count);

/* What to say after "unknown X": offer each valid name, then append name_hint_text(). */
struct name_hint {
    const char *unknown;
    const char *nearest; /* NULL while none is near; the offered text must outlive the hint */
    unsigned distance;
    size_t count;
    bool too_many;
    char list[400];
    char text[448];
};

struct name_hint name_hint_for(const char *unknown);
/* NULL is ignored. */
void name_hint_offer(struct name_hint *hint, const char *name);
/* Another spelling of an offered name: it can be the nearest, but is never listed. */
void name_hint_offer_alias(struct name_hint *hint, const char *name);
/* "; did you mean 'VOLT'?", or "; expected one of: a, b, c" if they are few, or "". */
const char *name_hint_text(struct name_hint *hint);

/* All three steps for a plain list: fail(e, "unknown key '%s'%s", key, names_hint(...).text). */
struct name_hint names_hint(const char *unknown, const char *const *names, size_t count);
