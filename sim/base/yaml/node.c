#include "sim/base/yaml/node.h"

#include <string.h>

#include "sim/base/support/names.h"

const struct node *node_find(const struct node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (names_equal(map->items[i].key, key))
            return &map->items[i];
    return NULL;
}

const struct node *node_require(const struct node *map, const char *key, struct error *error)
{
    const struct node *value = node_find(map, key);
    if (!value && map->key)
        fail_at(error, map->key_where, "'%s' needs '%s'", map->key, key);
    else if (!value)
        fail_at(error, map->where, "'%s' is missing", key);
    return value;
}

/* "current:1 A" is one piece of text to YAML. */
static bool lacks_space_after_colon(const char *text)
{
    const char *colon = strchr(text, ':');
    return colon && colon[1] != ' ' && colon[1] != '\0';
}

static bool refuse_kind(const struct node *node, const char *wanted, struct error *error)
{
    char message[400];
    struct buffer text = BUFFER_OVER(message);
    if (node->key)
        buffer_add(&text, "'%s' needs %s", node->key, wanted);
    else
        buffer_add(&text, "expected %s", wanted);
    if (node->kind == NODE_SCALAR)
        buffer_add(&text, ", not '%.80s'%s", node->text,
                   lacks_space_after_colon(node->text) ? "; a key's colon needs a space after it"
                                                       : "");
    else if (node->kind != NODE_EMPTY)
        buffer_add(&text, ", not %s", node->kind == NODE_LIST ? "a list" : "'key: value' pairs");
    return fail_at(error, node->where, "%s", message);
}

const char *node_text(const struct node *node, struct error *error)
{
    if (node->kind == NODE_SCALAR)
        return node->text;
    refuse_kind(node, node->kind == NODE_EMPTY ? "a value" : "a single value", error);
    return NULL;
}

bool node_expect_list(const struct node *node, struct error *error)
{
    return node->kind == NODE_LIST ||
           refuse_kind(node, "a list: [a, b], or lines that start with '- '", error);
}

bool node_expect_map(const struct node *node, struct error *error)
{
    if (node->kind != NODE_MAP && node->kind != NODE_EMPTY)
        return refuse_kind(node, "'key: value' pairs", error);
    for (size_t i = 0; i < node->count; i++) {
        const struct node *item = &node->items[i];
        const struct node *first = node_find(node, item->key);
        if (first != item)
            return fail_at(error, item->key_where, "'%s' is repeated; it is first given on line %u",
                           item->key, first->key_where.line);
    }
    return true;
}

static const char *row_name(const void *rows, size_t row_size, size_t index)
{
    return *(const char *const *)(const void *)((const char *)rows + index * row_size);
}

bool node_read_table(const struct node *map, const void *rows, size_t count, size_t row_size,
                     const struct node **values, struct error *error)
{
    if (!node_expect_map(map, error))
        return false;
    for (size_t row = 0; values && row < count; row++)
        values[row] = NULL;
    for (size_t i = 0; i < map->count; i++) {
        const struct node *item = &map->items[i];
        size_t row = 0;
        while (row < count && !names_equal(item->key, row_name(rows, row_size, row)))
            row++;
        if (row == count) {
            struct name_hint hint = name_hint_for(item->key);
            for (row = 0; row < count; row++)
                name_hint_offer(&hint, row_name(rows, row_size, row));
            return fail_at(error, item->key_where, "unknown key '%.80s'%s", item->key,
                           name_hint_text(&hint));
        }
        if (values)
            values[row] = item;
    }
    return true;
}

bool node_choose(const struct node *node, const char *const *names, size_t count, unsigned *index,
                 struct error *error)
{
    const char *text = node_text(node, error);
    if (!text)
        return false;
    int found = names_find(text, names, count);
    if (found < 0)
        return fail_at(error, node->where, "unknown %s '%.80s'%s", node->key ? node->key : "name",
                       text, names_hint(text, names, count).text);
    *index = (unsigned)found;
    return true;
}

bool node_name_in_error(const struct node *node, struct error *error)
{
    char quoted[100];
    struct buffer name = BUFFER_OVER(quoted);
    if (!node->key)
        return false;
    buffer_add(&name, "'%.80s'", node->key);
    return !strstr(error->text, quoted) && fail(error, "%s (in %s)", error->text, quoted);
}

static void format_on_one_line(struct buffer *text, const char *rest)
{
    while (*rest) {
        size_t length = strcspn(rest, "\r\n");
        buffer_add(text, "%.*s", (int)length, rest);
        rest += length + strspn(rest + length, "\r\n");
        if (*rest)
            buffer_add(text, " ");
    }
}

void node_format(struct buffer *text, const struct node *node)
{
    if (node->kind != NODE_LIST && node->kind != NODE_MAP) {
        format_on_one_line(text, node->text);
        return;
    }
    buffer_add(text, node->kind == NODE_MAP ? "{" : "[");
    for (size_t i = 0; i < node->count && !text->full; i++) {
        buffer_add(text, "%s", i ? ", " : "");
        if (node->kind == NODE_MAP)
            buffer_add(text, "%s: ", node->items[i].key);
        node_format(text, &node->items[i]);
    }
    buffer_add(text, node->kind == NODE_MAP ? "}" : "]");
}
