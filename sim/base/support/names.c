#include "sim/base/support/names.h"

#include <limits.h>
#include <string.h>

#include "sim/base/support/buffer.h"

enum { LONGEST_COMPARED = 64, MOST_LISTED = 24, SHORTEST_FRAGMENT = 3 };

/* The next character that counts, in lower case; 0 at the end. */
static char next_letter(const char **text)
{
    for (;;) {
        *text += strspn(*text, " \t-_()[]/");
        if (strncmp(*text, "\u00A0", 2) != 0)
            break;
        *text += 2;
    }
    char letter = **text;
    *text += letter != '\0';
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

bool names_equal(const char *a, const char *b)
{
    for (;;) {
        char letter = next_letter(&a);
        if (letter != next_letter(&b))
            return false;
        if (!letter)
            return true;
    }
}

int names_find(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (names[i] && names_equal(name, names[i]))
            return (int)i;
    return -1;
}

struct letters {
    char text[LONGEST_COMPARED + 1];
    unsigned length;
};

static struct letters letters_of(const char *name)
{
    struct letters letters = {0};
    while (letters.length < LONGEST_COMPARED && (letters.text[letters.length] = next_letter(&name)))
        letters.length++;
    return letters;
}

static unsigned lesser(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static unsigned edit_distance(const struct letters *a, const struct letters *b)
{
    unsigned cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (unsigned i = 0; i <= a->length; i++) {
        for (unsigned j = 0; j <= b->length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            unsigned best = lesser(lesser(cost[i - 1][j], cost[i][j - 1]) + 1,
                                   cost[i - 1][j - 1] + (a->text[i - 1] != b->text[j - 1]));
            if (i > 1 && j > 1 && a->text[i - 1] == b->text[j - 2] &&
                a->text[i - 2] == b->text[j - 1])
                best = lesser(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a->length][b->length];
}

/* A slip of the fingers ranks before a name that only contains the other. UINT_MAX: unrelated. */
static unsigned distance_between(const char *unknown, const char *name)
{
    struct letters a = letters_of(unknown);
    struct letters b = letters_of(name);
    unsigned shorter = lesser(a.length, b.length);
    unsigned longer = a.length + b.length - shorter;
    unsigned edits = edit_distance(&a, &b);
    if (edits <= (longer + 1) / 3 && edits < longer)
        return edits;
    if (shorter >= SHORTEST_FRAGMENT && (strstr(a.text, b.text) || strstr(b.text, a.text)))
        return LONGEST_COMPARED + edits;
    return UINT_MAX;
}

struct name_hint name_hint_for(const char *unknown)
{
    return (struct name_hint){.unknown = unknown, .distance = UINT_MAX};
}

void name_hint_offer_alias(struct name_hint *hint, const char *name)
{
    unsigned distance = name ? distance_between(hint->unknown, name) : UINT_MAX;
    if (distance < hint->distance) {
        hint->distance = distance;
        hint->nearest = name;
    }
}

void name_hint_offer(struct name_hint *hint, const char *name)
{
    if (!name)
        return;
    name_hint_offer_alias(hint, name);
    size_t used = strlen(hint->list);
    struct buffer rest = buffer_over(hint->list + used, sizeof hint->list - used);
    buffer_add(&rest, "%s%s", hint->count++ ? ", " : "", name);
    hint->too_many |= rest.full || hint->count > MOST_LISTED;
}

const char *name_hint_text(struct name_hint *hint)
{
    struct buffer text = BUFFER_OVER(hint->text);
    if (hint->nearest)
        buffer_add(&text, "; did you mean '%s'?", hint->nearest);
    else if (hint->count && !hint->too_many)
        buffer_add(&text, "; expected %s%s", hint->count > 1 ? "one of: " : "", hint->list);
    return hint->text;
}

struct name_hint names_hint(const char *unknown, const char *const *names, size_t count)
{
    struct name_hint hint = name_hint_for(unknown);
    for (size_t i = 0; i < count; i++)
        name_hint_offer(&hint, names[i]);
    name_hint_text(&hint);
    return hint;
}
