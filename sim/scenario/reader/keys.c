#include "sim/scenario/reader/keys.h"

#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/scenario/reader/reader.h"

const struct key *keys_find(const struct key_table *table, const char *name)
{
    for (size_t i = 0; i < table->count; i++)
        if (names_equal(name, table->keys[i].name))
            return &table->keys[i];
    return NULL;
}

bool keys_refuse_unknown(const struct key_table *table, const char *what, const char *name,
                         struct location where, struct error *error)
{
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < table->count; i++)
        name_hint_offer(&hint, table->keys[i].name);
    for (size_t i = 0; table->has_log_options && i < LOG_OPTION_COUNT; i++)
        name_hint_offer(&hint, log_option_names[i]);
    return fail_at(error, where, "unknown %s '%.80s'%s", what, name, name_hint_text(&hint));
}

static bool is_short_form(const struct key_table *table, const struct node *section)
{
    return table->short_for && section->kind == NODE_SCALAR;
}

const struct node *keys_given(const struct key_table *table, const struct node *section,
                              const char *name)
{
    if (is_short_form(table, section))
        return strcmp(name, table->short_for) == 0 ? section : NULL;
    return node_find(section, name);
}

static bool check_names(const struct key_table *table, const struct node *section,
                        struct error *error)
{
    /* "{part:bq27200}" is caught by the parser, but not the same slip on a line of its own. */
    const char *colon = strchr(section->text, ':');
    if (is_short_form(table, section) && (!colon || table->has_log_options))
        return true;
    if (!node_expect_map(section, error))
        return false;
    for (size_t i = 0; i < section->count; i++) {
        const struct node *item = &section->items[i];
        bool is_log_option = table->has_log_options &&
                             names_find(item->key, log_option_names, LOG_OPTION_COUNT) >= 0;
        if (!is_log_option && !keys_find(table, item->key))
            return keys_refuse_unknown(table, "key", item->key, item->key_where, error);
    }
    return true;
}

static bool check_alternatives(const struct key_table *table, const struct node *section,
                               struct error *error)
{
    char list[100];
    struct buffer names = BUFFER_OVER(list);
    const char *chosen = NULL;
    size_t count = table->alternatives;
    for (size_t i = 0; i < count; i++) {
        const char *name = table->keys[i].name;
        const struct node *value = keys_given(table, section, name);
        if (value && chosen)
            return fail_at(error, value->key_where, "give either '%s' or '%s', not both", chosen,
                           name);
        if (value)
            chosen = name;
        buffer_add(&names, "%s'%s'", i == 0 ? "" : i + 1 < count ? ", " : " or ", name);
    }
    return !count || chosen ||
           fail_at(error, section->key_where, "'%s' needs %s", section->key, list);
}

bool keys_read(struct reader *reader, const struct key_table *table, const struct node *section,
               void *target)
{
    if (!check_names(table, section, reader->error) ||
        !check_alternatives(table, section, reader->error))
        return false;
    for (size_t i = 0; i < table->count; i++) {
        const struct key *key = &table->keys[i];
        const struct node *value = keys_given(table, section, key->name);
        if (!value && !section->key && reader->scenario->restore.snapshot)
            continue;
        if (!value && key->required && !section->key)
            return fail_at(reader->error, section->where, "a scenario needs '%s': %s", key->name,
                           key->help);
        if (!value && key->required)
            return fail_at(reader->error, section->key_where, "'%s' needs '%s': %s", section->key,
                           key->name, key->help);
        if (value && !keys_read_row(reader, key, value, target))
            return false;
    }
    return true;
}

static void store_integer(const struct key *key, int64_t value, void *field)
{
    uint8_t byte = (uint8_t)value;
    uint16_t half = (uint16_t)value;
    uint32_t word = (uint32_t)value;
    if (key->size == sizeof byte)
        memcpy(field, &byte, sizeof byte);
    else if (key->size == sizeof half)
        memcpy(field, &half, sizeof half);
    else if (key->size == sizeof word)
        memcpy(field, &word, sizeof word);
    else if (key->size == sizeof value)
        memcpy(field, &value, sizeof value);
}

static bool read_quantity(struct reader *reader, const struct key *key, const struct node *node,
                          double *value)
{
    if (key->may_be_off && (names_equal(node->text, "off") || names_equal(node->text, "none"))) {
        *value = key->off_value;
        return true;
    }
    struct quantity_limits limits = {.dimension = key->dimension,
                                     .low = key->low,
                                     .high = key->high,
                                     .rated_ah = reader->scope.rated_ah};
    return units_parse_within(node->text, &limits, value, node->where, reader->error);
}

static bool read_single_value(struct reader *reader, const struct key *key, const struct node *node,
                              void *field)
{
    struct error *error = reader->error;
    int64_t number;
    unsigned index;
    switch (key->kind) {
    case KEY_BOOLEAN:
        return units_parse_boolean(node->text, field, node->where, error);
    case KEY_INTEGER:
        if (!units_parse_integer(node->text, (int64_t)key->low, (int64_t)key->high, &number,
                                 node->where, error))
            return false;
        store_integer(key, number, field);
        return true;
    case KEY_QUANTITY:
        return read_quantity(reader, key, node, field);
    case KEY_DURATION:
        return units_parse_duration_between(node->text, s_to_ns(key->low), s_to_ns(key->high),
                                            field, node->where, error);
    case KEY_CHOICE:
        if (!node_choose(node, key->choices, key->choice_count, &index, error))
            return false;
        store_integer(key, index, field);
        return true;
    default:
        if (key->size)
            *(const char **)field = node->text;
        return true;
    }
}

bool keys_read_row(struct reader *reader, const struct key *key, const struct node *node,
                   void *target)
{
    void *field = (char *)target + key->offset;
    if (!reader_need_feature(reader, node, key->needs))
        return false;
    bool is_single = key->kind < KEY_SECTION;
    if (is_single && !node_text(node, reader->error))
        return false;
    if (!is_single && !key->read)
        return key->kind != KEY_SECTION || keys_read(reader, key->inner, node, field);
    if (key->read ? key->read(reader, node, field) : read_single_value(reader, key, node, field))
        return true;
    return key_is_numeric(key) && node_name_in_error(node, reader->error);
}
