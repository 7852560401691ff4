/* Stored values by name, as `chip.config` and `configure` take them. */
#include <string.h>

#include "sim/scenario/reader/sections.h"
#include "sim/scenario/reader/setting.h"

static bool read_setting(struct reader *reader, const char *name, const struct node *node,
                         struct setting *setting)
{
    struct setting_scope scope = {reader->scope.part, reader->scope.sense_ohm,
                                  reader->scope.rated_ah};
    return node_text(node, reader->error) &&
           (setting_parse(&scope, name, node->key_where, node->text, node->where, setting,
                          reader->error) ||
            (!strstr(reader->error->text, name) && node_name_in_error(node, reader->error)));
}

/* "PKCFG: {GPIEN: 1}" is "PKCFG.GPIEN: 1". */
static bool read_fields(struct reader *reader, const struct node *node, struct setting *settings)
{
    if (!node_expect_map(node, reader->error))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        char name[200];
        struct buffer text = BUFFER_OVER(name);
        buffer_add(&text, "%s.%s", node->key, node->items[i].key);
        if (!read_setting(reader, name, &node->items[i], &settings[i]))
            return false;
    }
    return true;
}

static size_t settings_in(const struct node *value)
{
    return value->kind == NODE_MAP ? value->count : 1;
}

static bool read_named(struct reader *reader, const struct node *node, struct setting **settings,
                       size_t *count)
{
    if (!node_expect_map(node, reader->error))
        return false;
    *count = 0;
    for (size_t i = 0; i < node->count; i++)
        *count += settings_in(&node->items[i]);
    struct setting *next = reader_array(reader, *count, sizeof *next);
    *settings = next;
    if (!next)
        return false;
    for (size_t i = 0; i < node->count; i++) {
        const struct node *value = &node->items[i];
        if (value->kind == NODE_MAP ? !read_fields(reader, value, next)
                                    : !read_setting(reader, value->key, value, next))
            return false;
        next += settings_in(value);
    }
    return true;
}

static bool ends_in_fs(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && strcasestr(dot, "fs");
}

static bool read_source(struct reader *reader, const struct node *node, struct setting **settings,
                        size_t *count)
{
    const struct part *part = reader->scope.part;
    bool is_text = node->kind == NODE_SCALAR;
    bool looks_like_file =
        is_text && (strcasestr(node->text, ".csv") || strcasestr(node->text, ".gg"));
    if (is_text && !looks_like_file && ends_in_fs(node->text))
        return fail_at(reader->error, node->where,
                       "a FlashStream file is played by the step 'flashstream'");
    if (looks_like_file || (is_text && part->subclass_count && !strpbrk(node->text, ":=")))
        return section_read_gg_file(reader, node, settings, count);
    return read_named(reader, node, settings, count);
}

bool section_read_settings(struct reader *reader, const struct node *node,
                           const struct setting **settings, size_t *count)
{
    struct source {
        struct setting *settings;
        size_t count;
    };
    bool is_list = node->kind == NODE_LIST;
    size_t source_count = is_list ? node->count : 1;
    struct source *sources = reader_array(reader, source_count, sizeof *sources);
    if (!sources)
        return false;
    *count = 0;
    for (size_t i = 0; i < source_count; i++) {
        struct source *source = &sources[i];
        const struct node *item = is_list ? &node->items[i] : node;
        if (!reader_check_memory(reader, item->where) ||
            !read_source(reader, item, &source->settings, &source->count))
            return false;
        *count += source->count;
    }
    struct setting *next = reader_array(reader, *count, sizeof *next);
    *settings = next;
    for (size_t i = 0; next && i < source_count; i++)
        for (size_t j = 0; j < sources[i].count; j++)
            *next++ = sources[i].settings[j];
    return next != NULL;
}
