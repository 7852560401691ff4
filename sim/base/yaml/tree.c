#include "sim/base/yaml/tree.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/base/yaml/source.h"

/* A long scalar counts as several nodes, so that aliases cannot multiply text without limit. */
enum { BYTES_PER_NODE = 64 };
/* Each merged key is compared with those before it. */
enum { MOST_BYTES_COMPARED = 50000000 };

struct anchor {
    const char *name;
    struct node node;
    size_t weight;
    unsigned height;
};

struct builder {
    struct arena *memory;
    struct error *error;
    struct yaml_source source;
    yaml_parser_t parser;
    yaml_event_t event; /* the next one to deal with */

    struct node *pending; /* the items of every list and map that is still open */
    size_t pending_count, pending_room;
    void *anchors; /* a tsearch() tree */
    size_t weight; /* nodes so far, with aliases expanded */
    size_t bytes_compared;
    unsigned depth, deepest, flow_depth;
};

static bool read_node(struct builder *builder, struct node *node);

static struct location here(const struct builder *builder)
{
    return yaml_source_location(&builder->source, builder->event.start_mark);
}

static bool out_of_memory(const struct builder *builder)
{
    return fail_at(builder->error, here(builder), "out of memory");
}

static bool advance(struct builder *builder)
{
    yaml_event_delete(&builder->event);
    return yaml_parser_parse(&builder->parser, &builder->event) ||
           yaml_source_explain(&builder->source, &builder->parser, builder->error);
}

static bool account_for(struct builder *builder, size_t weight, unsigned height)
{
    builder->weight += weight;
    if (builder->depth + height > builder->deepest)
        builder->deepest = builder->depth + height;
    if (builder->weight > TREE_MAX_NODES)
        return fail_at(builder->error, here(builder),
                       "the file holds more than %d values, counting those that aliases repeat",
                       TREE_MAX_NODES);
    if (builder->deepest > TREE_MAX_DEPTH)
        return fail_at(builder->error, here(builder), "values are nested more than %d deep",
                       TREE_MAX_DEPTH);
    return true;
}

static bool push(struct builder *builder, const struct node *node)
{
    if (builder->pending_count == builder->pending_room) {
        size_t room = builder->pending_room * 2 + 64;
        struct node *larger = reallocarray(builder->pending, room, sizeof *larger);
        if (!larger)
            return out_of_memory(builder);
        builder->pending = larger;
        builder->pending_room = room;
    }
    builder->pending[builder->pending_count++] = *node;
    return true;
}

static int compare_anchors(const void *a, const void *b)
{
    return strcmp(((const struct anchor *)a)->name, ((const struct anchor *)b)->name);
}

static bool remember(struct builder *builder, const struct anchor *anchor)
{
    struct anchor *copy = arena_array(builder->memory, 1, sizeof *copy);
    if (!copy)
        return out_of_memory(builder);
    *copy = *anchor;
    struct anchor **entry = tsearch(copy, &builder->anchors, compare_anchors);
    if (!entry)
        return out_of_memory(builder);
    *entry = copy;
    return true;
}

static bool read_alias(struct builder *builder, struct node *node)
{
    struct anchor wanted = {.name = (const char *)builder->event.data.alias.anchor};
    struct anchor **entry = tfind(&wanted, &builder->anchors, compare_anchors);
    if (!entry)
        return fail_at(builder->error, here(builder), "'*%s' needs a finished '&%s' before it",
                       wanted.name, wanted.name);
    *node = (*entry)->node;
    return account_for(builder, (*entry)->weight, (*entry)->height) && advance(builder);
}

static bool means_nothing(const char *text)
{
    return !*text || !strcmp(text, "~") || !strcmp(text, "null") || !strcmp(text, "Null") ||
           !strcmp(text, "NULL");
}

static bool leaves_parenthesis_open(const char *text)
{
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

static bool refuse_split(const struct builder *builder, const struct node *value)
{
    return fail_at(builder->error, value->where,
                   "a comma ends this value after '%s'; quote the whole value (a decimal takes a "
                   "point, and a list goes in [...])",
                   value->text);
}

static bool read_scalar(struct builder *builder, struct node *node)
{
    const yaml_event_t *event = &builder->event;
    const char *text = (const char *)event->data.scalar.value;
    yaml_scalar_style_t style = event->data.scalar.style;
    if (strlen(text) != event->data.scalar.length)
        return fail_at(builder->error, node->where, "this text holds a null character");
    node->quoted = style != YAML_PLAIN_SCALAR_STYLE;
    node->where.column +=
        style == YAML_SINGLE_QUOTED_SCALAR_STYLE || style == YAML_DOUBLE_QUOTED_SCALAR_STYLE;
    if (node->quoted || !means_nothing(text)) {
        node->kind = NODE_SCALAR;
        node->text = arena_text(builder->memory, text);
        if (!node->text)
            return out_of_memory(builder);
    }
    if (builder->flow_depth && !node->quoted && leaves_parenthesis_open(text) &&
        *yaml_source_at(&builder->source, event->end_mark) == ',')
        return refuse_split(builder, node);
    return account_for(builder, 1 + event->data.scalar.length / BYTES_PER_NODE, 0) &&
           advance(builder);
}

/* Inside {...} YAML takes any stray text for a key without a value. */
static bool refuse_bare_key(const struct builder *builder, const struct node *key, size_t first)
{
    if (strchr(key->text, ':'))
        return fail_at(builder->error, key->where, "'%s' needs a space after its colon", key->text);
    if (builder->pending_count > first) {
        const struct node *before = &builder->pending[builder->pending_count - 1];
        if (before->kind == NODE_SCALAR && !before->quoted)
            return fail_at(builder->error, before->where,
                           "a comma splits '%s' from '%s'; quote the whole value if they belong "
                           "together (a decimal takes a point, and a list goes in [...]), or write "
                           "'key: value'",
                           before->text, key->text);
    }
    return fail_at(builder->error, key->where, "expected 'key: value', not '%s'", key->text);
}

static bool read_entry(struct builder *builder, const struct node *map, size_t first)
{
    struct node key;
    struct node value;
    yaml_mark_t key_end = builder->event.end_mark;
    if (!read_node(builder, &key))
        return false;
    if (key.kind != NODE_SCALAR)
        return fail_at(builder->error, key.where, "expected a name before the colon");
    if (strlen(key.text) > TREE_MAX_KEY_BYTES)
        return fail_at(builder->error, key.where, "this key is longer than %d bytes",
                       TREE_MAX_KEY_BYTES);
    if (map->flow) {
        const char *after = yaml_source_at(&builder->source, key_end);
        if (after[strspn(after, " \t\r\n")] != ':')
            return refuse_bare_key(builder, &key, first);
    }
    if (builder->pending_count - first == TREE_MAX_KEYS)
        return fail_at(builder->error, key.where, "more than %d keys in one place", TREE_MAX_KEYS);
    if (!read_node(builder, &value))
        return false;
    value.key = key.text;
    value.key_where = key.where;
    if (value.kind == NODE_EMPTY)
        value.where = key.where;
    return push(builder, &value);
}

static bool has_key(const struct builder *builder, size_t first, size_t end, const char *key)
{
    for (size_t i = first; i < end; i++)
        if (names_equal(builder->pending[i].key, key))
            return true;
    return false;
}

static bool merge_map(struct builder *builder, size_t first, const struct node *map)
{
    if (map->kind != NODE_MAP)
        return fail_at(builder->error, map->where, "'<<' takes a mapping, or a list of them");
    size_t end = builder->pending_count;
    if (end - first + map->count > TREE_MAX_KEYS)
        return fail_at(builder->error, map->where, "more than %d keys in one place", TREE_MAX_KEYS);
    for (size_t i = 0; i < map->count; i++) {
        builder->bytes_compared += (end - first) * (1 + strlen(map->items[i].key));
        if (builder->bytes_compared > MOST_BYTES_COMPARED)
            return fail_at(builder->error, map->where, "'<<' merges too many keys in this file");
        if (!has_key(builder, first, end, map->items[i].key) && !push(builder, &map->items[i]))
            return false;
    }
    return true;
}

static void reverse(struct node *nodes, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        struct node swapped = nodes[i];
        nodes[i] = nodes[count - 1 - i];
        nodes[count - 1 - i] = swapped;
    }
}

/* The map's own keys win over merged ones, and come after them for readers that go in order. */
static bool expand_merges(struct builder *builder, size_t first)
{
    for (size_t i = first; i < builder->pending_count;) {
        struct node merge = builder->pending[i];
        if (strcmp(merge.key, "<<") != 0) {
            i++;
            continue;
        }
        size_t end = --builder->pending_count;
        memmove(&builder->pending[i], &builder->pending[i + 1], (end - i) * sizeof merge);
        bool several = merge.kind == NODE_LIST;
        for (size_t j = 0; j < (several ? merge.count : 1); j++)
            if (!merge_map(builder, first, several ? &merge.items[j] : &merge))
                return false;
        reverse(&builder->pending[first], end - first);
        reverse(&builder->pending[end], builder->pending_count - end);
        reverse(&builder->pending[first], builder->pending_count - first);
    }
    return true;
}

static bool read_items(struct builder *builder, const struct node *node, size_t first)
{
    while (builder->event.type != YAML_MAPPING_END_EVENT &&
           builder->event.type != YAML_SEQUENCE_END_EVENT) {
        struct node item;
        if (node->kind == NODE_MAP ? !read_entry(builder, node, first)
                                   : !read_node(builder, &item) || !push(builder, &item))
            return false;
    }
    return node->kind != NODE_MAP || expand_merges(builder, first);
}

static bool read_collection(struct builder *builder, struct node *node)
{
    const yaml_event_t *event = &builder->event;
    node->kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
    node->flow = node->kind == NODE_MAP
                     ? event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                     : event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    size_t first = builder->pending_count;
    builder->depth++;
    builder->flow_depth += node->flow;
    if (!account_for(builder, 1, 0) || !advance(builder) || !read_items(builder, node, first))
        return false;
    builder->depth--;
    builder->flow_depth -= node->flow;

    node->count = builder->pending_count - first;
    node->items = arena_array(builder->memory, node->count, sizeof *node->items);
    if (!node->items)
        return out_of_memory(builder);
    if (node->count)
        memcpy(node->items, &builder->pending[first], node->count * sizeof *node->items);
    builder->pending_count = first;
    return advance(builder);
}

static void find_properties(const yaml_event_t *event, const char **anchor, const char **tag)
{
    if (event->type == YAML_SCALAR_EVENT) {
        *anchor = (const char *)event->data.scalar.anchor;
        *tag = (const char *)event->data.scalar.tag;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        *anchor = (const char *)event->data.mapping_start.anchor;
        *tag = (const char *)event->data.mapping_start.tag;
    } else {
        *anchor = (const char *)event->data.sequence_start.anchor;
        *tag = (const char *)event->data.sequence_start.tag;
    }
}

static bool read_node(struct builder *builder, struct node *node)
{
    *node = (struct node){.where = here(builder), .text = ""};
    if (builder->event.type == YAML_ALIAS_EVENT)
        return read_alias(builder, node);

    const char *name;
    const char *tag;
    find_properties(&builder->event, &name, &tag);
    /* Dropping a tag in silence would turn `! FLAGS.CI` into its opposite. */
    if (tag && strncmp(tag, "tag:yaml.org,", strlen("tag:yaml.org,")) != 0)
        return fail_at(builder->error, node->where,
                       "YAML takes '%s' for a tag; quote the value, and write 'not' to negate",
                       tag);
    struct anchor anchor = {.name = name ? arena_text(builder->memory, name) : NULL};
    if (name && !anchor.name)
        return out_of_memory(builder);

    size_t weight_before = builder->weight;
    unsigned deepest_before = builder->deepest;
    builder->deepest = builder->depth;
    if (!(builder->event.type == YAML_SCALAR_EVENT ? read_scalar : read_collection)(builder, node))
        return false;
    anchor.node = *node;
    anchor.weight = builder->weight - weight_before;
    anchor.height = builder->deepest - builder->depth;
    if (deepest_before > builder->deepest)
        builder->deepest = deepest_before;
    return !anchor.name || remember(builder, &anchor);
}

/* Empty documents, as after a closing ---, do not count. */
static bool read_stream(struct builder *builder, struct node *root)
{
    *root = (struct node){.where = {builder->source.file, 1, 1}, .text = ""};
    for (;;) {
        if (!advance(builder))
            return false;
        if (builder->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (builder->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        struct location start = here(builder);
        struct node document;
        if (!advance(builder) || !read_node(builder, &document))
            return false;
        if (document.kind == NODE_EMPTY)
            continue;
        if (root->kind != NODE_EMPTY)
            return fail_at(builder->error, start,
                           "a second YAML document starts here; give each a file of its own");
        *root = document;
    }
}

static void leave_to_arena(void *anchor)
{
    (void)anchor;
}

struct node *tree_parse(struct arena *memory, const char *text, const char *file,
                        struct error *error)
{
    struct builder builder = {.memory = memory, .error = error};
    struct node *root = arena_array(memory, 1, sizeof *root);
    const char *kept_file = arena_text(memory, file);
    if (!root || !kept_file || !yaml_parser_initialize(&builder.parser)) {
        fail_at(error, (struct location){.file = file}, "out of memory");
        return NULL;
    }
    bool ok = yaml_source_open(&builder.source, text, kept_file, error);
    if (ok) {
        yaml_parser_set_encoding(&builder.parser, YAML_UTF8_ENCODING);
        yaml_parser_set_input_string(&builder.parser, (const unsigned char *)builder.source.text,
                                     builder.source.size);
        ok = read_stream(&builder, root);
    }
    tdestroy(builder.anchors, leave_to_arena);
    free(builder.pending);
    yaml_event_delete(&builder.event);
    yaml_parser_delete(&builder.parser);
    yaml_source_close(&builder.source);
    return ok ? root : NULL;
}

struct node *tree_read(struct arena *memory, const char *path, struct error *error)
{
    struct arena scratch = {0};
    const char *text = text_read_file(path, TREE_MAX_BYTES, NULL, &scratch, error);
    struct node *root = text ? tree_parse(memory, text, path, error) : NULL;
    arena_free(&scratch);
    return root;
}
