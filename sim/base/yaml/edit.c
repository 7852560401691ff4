#include "sim/base/yaml/edit.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/base/yaml/node.h"

struct edit {
    struct arena *memory;
    struct error *error;
    struct location where;
    const struct short_form *forms;
    size_t form_count;
    struct node value;
};

static bool read_value(struct edit *edit, const char *text)
{
    edit->value =
        (struct node){.kind = *text ? NODE_SCALAR : NODE_EMPTY, .where = edit->where, .text = text};
    if (!*text || !strchr("[{\"'", *text))
        return true;
    const struct node *parsed = tree_parse(edit->memory, text, edit->where.file, edit->error);
    if (parsed)
        edit->value = *parsed;
    return parsed != NULL;
}

/* Gives the node items of its own, with room for one more. */
static bool unshare(struct edit *edit, struct node *node)
{
    if (node->count < node->room)
        return true;
    size_t room = node->count + node->count / 2 + 2;
    struct node *items = arena_array(edit->memory, room, sizeof *items);
    if (!items) {
        fail_at(edit->error, edit->where, "out of memory");
        return false;
    }
    if (node->count)
        memcpy(items, node->items, node->count * sizeof *items);
    node->items = items;
    node->room = room;
    return true;
}

static const char *short_for(const struct edit *edit, const struct node *node)
{
    for (size_t i = 0; node->key && i < edit->form_count; i++)
        if (names_equal(node->key, edit->forms[i].key))
            return edit->forms[i].inner;
    return NULL;
}

static bool expand_short_form(struct edit *edit, struct node *node)
{
    struct node inner = *node;
    inner.key = short_for(edit, node);
    if (!inner.key)
        return fail_at(edit->error, edit->where, "'%s' is a single value, with no keys inside it",
                       node->key ? node->key : node->text);
    if (!unshare(edit, node))
        return false;
    node->kind = NODE_MAP;
    node->text = "";
    node->items[node->count++] = inner;
    return true;
}

static bool find_index(struct edit *edit, const struct node *list, const char *name, size_t *index)
{
    *index = strtoul(name, NULL, 10);
    if (name[strspn(name, "0123456789")] == '\0' && *index <= list->count)
        return true;
    return fail_at(edit->error, edit->where,
                   "'%s' is not a place in this list; count from 0, or give %zu to add an item",
                   name, list->count);
}

/* Cuts the first name off the path. "a[2].b" is "a.2.b". */
static char *take_name(char **path)
{
    char *name = *path;
    char *end = name + strcspn(name, ".[]");
    *path = end + strspn(end, ".[]");
    *end = '\0';
    return text_trim(name);
}

static bool assign(struct edit *edit, struct node *node, char *path, unsigned depth)
{
    if (depth == TREE_MAX_DEPTH)
        return fail_at(edit->error, edit->where, "the key has more than %d parts", TREE_MAX_DEPTH);
    if (node->kind == NODE_SCALAR && !expand_short_form(edit, node))
        return false;

    /* A key may itself hold a dot, as the name of a register's bit does. */
    const struct node *found = node_find(node, path);
    bool whole = found != NULL;
    const char *name = whole ? path : take_name(&path);
    if (!*name)
        return fail_at(edit->error, edit->where, "expected a name in the key");
    if (node->kind == NODE_EMPTY)
        node->kind = strcmp(name, "0") == 0 ? NODE_LIST : NODE_MAP;
    found = node_find(node, name);
    size_t index = found ? (size_t)(found - node->items) : node->count;
    if (node->kind == NODE_LIST && !find_index(edit, node, name, &index))
        return false;
    if (!unshare(edit, node))
        return false;

    struct node *item = &node->items[index];
    if (index == node->count) {
        *item = (struct node){.where = edit->where, .key_where = edit->where, .text = ""};
        item->key = node->kind == NODE_MAP ? name : NULL;
        node->count++;
    }
    if (!whole && *path)
        return assign(edit, item, path, depth + 1);
    if (edit->value.kind == NODE_EMPTY && found == NULL && node->kind == NODE_MAP)
        return fail_at(edit->error, edit->where, "there is no '%s' to remove; give a value", name);
    if (edit->value.kind == NODE_EMPTY) {
        memmove(item, item + 1, (--node->count - index) * sizeof *item);
        return true;
    }
    if (item->kind == NODE_MAP && edit->value.kind == NODE_SCALAR && short_for(edit, item)) {
        char *inner = arena_text(edit->memory, short_for(edit, item));
        return inner ? assign(edit, item, inner, depth + 1)
                     : fail_at(edit->error, edit->where, "out of memory");
    }
    edit->value.key = item->key;
    edit->value.key_where = item->key_where;
    *item = edit->value;
    return true;
}

bool tree_assign(struct arena *memory, struct node *root, const char *assignment,
                 const char *origin, const struct short_form *forms, size_t form_count,
                 struct error *error)
{
    struct edit edit = {.memory = memory, .error = error, .forms = forms, .form_count = form_count};
    edit.where.file = arena_text(memory, origin);
    char *path = arena_text(memory, assignment);
    if (!path || !edit.where.file)
        return fail(error, "out of memory");
    char *value = strchr(path, '=');
    if (!value)
        return fail_at(error, edit.where, "expected KEY=VALUE");
    *value++ = '\0';
    return read_value(&edit, text_trim(value)) && assign(&edit, root, path, 0);
}
