/* The names that `as` and `let` save. */
#include <string.h>

#include "sim/scenario/expression/compiler.h"

enum { MOST_NAMES = 10000, FIRST_ROOM = 16 };

/* Where the name is in slots_by_name, or would be. */
static size_t rank_of(const struct expression_scope *scope, const char *name, size_t length)
{
    size_t low = 0, high = scope->saved_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (strncmp(scope->saved_names[scope->slots_by_name[middle]], name, length) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int scope_find(const struct expression_scope *scope, const char *name, size_t length)
{
    size_t rank = rank_of(scope, name, length);
    if (rank == scope->saved_count)
        return -1;
    int slot = scope->slots_by_name[rank];
    const char *saved = scope->saved_names[slot];
    return strncmp(saved, name, length) == 0 && !saved[length] ? slot : -1;
}

void expression_keep_names(struct expression_scope *scope, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < scope->saved_count; i++)
        if ((size_t)scope->slots_by_name[i] < count)
            scope->slots_by_name[kept++] = scope->slots_by_name[i];
    scope->saved_count = kept;
}

static bool check_name(const char *name, struct location where, struct error *error)
{
    size_t length = strlen(name);
    if (length > LONGEST_NAME)
        return fail_at(error, where, "this name is longer than %d characters", LONGEST_NAME);
    if (!length || lexer_word_length(name) != length)
        return fail_at(error, where,
                       "'%s' cannot be a name: use letters, digits and underscores, and start "
                       "with a letter",
                       name);
    if (lexer_word_type(name, length) != TOKEN_NAME || strcmp(name, "true") == 0 ||
        strcmp(name, "false") == 0 || strcmp(name, "time") == 0)
        return fail_at(error, where,
                       "'%s' already has a meaning in expressions; choose another name", name);
    return true;
}

static bool is_count(const struct value_kind *kind)
{
    return kind->form == FORM_NUMBER || kind->form == FORM_RAW;
}

/* In a repeat, an expression compiled for the old kind meets the new value. */
static bool can_replace(const struct value_kind *old, const struct value_kind *new)
{
    if (is_count(old) && is_count(new))
        return true;
    return old->form == new->form &&powers_equal(old->powers, new->powers) &&
           (old->temp_kind == new->temp_kind || old->temp_kind == TEMP_EITHER ||
            new->temp_kind == TEMP_EITHER);
}

static bool make_room(struct expression_scope *scope)
{
    if (scope->saved_count < scope->saved_room)
        return true;
    size_t room = scope->saved_room ? 2 * scope->saved_room : FIRST_ROOM;
    const char **names = arena_array(scope->memory, room, sizeof *names);
    struct value_kind *kinds = arena_array(scope->memory, room, sizeof *kinds);
    int *slots = arena_array(scope->memory, room, sizeof *slots);
    if (!names || !kinds || !slots)
        return false;
    for (size_t i = 0; i < scope->saved_count; i++) {
        names[i] = scope->saved_names[i];
        kinds[i] = scope->saved_kinds[i];
        slots[i] = scope->slots_by_name[i];
    }
    scope->saved_names = names;
    scope->saved_kinds = kinds;
    scope->slots_by_name = slots;
    scope->saved_room = room;
    return true;
}

static int add_name(struct expression_scope *scope, const char *name)
{
    size_t rank = rank_of(scope, name, strlen(name));
    int *place = &scope->slots_by_name[rank];
    memmove(place + 1, place, (scope->saved_count - rank) * sizeof *place);
    *place = (int)scope->saved_count++;
    scope->saved_names[*place] = name;
    return *place;
}

static const char *saved_kind_name(const struct value_kind *kind)
{
    return kind->form == FORM_RAW ? "a register's raw number" : kind_name(kind);
}

static bool define(struct expression_scope *scope, const char *name, struct value_kind kind,
                   int *slot, struct location where, struct error *error)
{
    if (!check_name(name, where, error))
        return false;
    int found = scope_find(scope, name, strlen(name));
    if (found >= 0 && !can_replace(&scope->saved_kinds[found], &kind))
        return fail_at(error, where,
                       "'%s' already holds %s, so it cannot hold %s; use another name", name,
                       saved_kind_name(&scope->saved_kinds[found]), saved_kind_name(&kind));
    if (found < 0) {
        if (scope->saved_count == MOST_NAMES)
            return fail_at(error, where, "more than %d names are saved", MOST_NAMES);
        const char *copy = arena_text(scope->memory, name);
        if (!copy || !make_room(scope))
            return fail_at(error, where, "out of memory");
        found = add_name(scope, copy);
    }
    scope->saved_kinds[found] = kind;
    *slot = found;
    return true;
}

bool expression_define_register(struct expression_scope *scope, const char *name,
                                const struct chip_register *reg, int *slot, struct location where,
                                struct error *error)
{
    struct value_kind kind =
        reg ? kind_of_register(reg, scope->sense_ohm) : kind_of_scale(&(struct scale){0}, 0);
    return define(scope, name, kind, slot, where, error);
}

bool expression_define_transaction(struct expression_scope *scope, const char *name,
                                   size_t read_count, int *slot, struct location where,
                                   struct error *error)
{
    struct value_kind kind = kind_of_form(FORM_TRANSACTION);
    kind.data_count = read_count;
    return define(scope, name, kind, slot, where, error);
}

bool expression_define_value(struct expression_scope *scope, const char *name,
                             const struct expression *value, int *slot, struct location where,
                             struct error *error)
{
    return define(scope, name, value->kind, slot, where, error);
}
