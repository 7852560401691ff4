/*
 * Each key has one definition, named by its dotted path. A section lists the key twice: by name,
 * which editors offer, and by a pattern for its other spellings. Every function here returns a new
 * reference, and takes over those that it is given.
 */
#include "sim/scenario/reader/json_schema.h"

#include <string.h>

#include "models/chips/catalog.h"
#include "sim/base/units/units.h"
#include "sim/cells/files/cells.h"
#include "sim/scenario/reader/patterns.h"
#include "sim/scenario/reader/steps.h"

enum { PATTERN_SIZE = 4096, NAME_SIZE = 200, MOST_PARTS = 64, RANGE_DIGITS = 6 };

static json_t *reference(const char *name)
{
    return json_pack("{s:s+}", "$ref", "#/definitions/", name);
}

static json_t *either(json_t *first, json_t *second)
{
    return json_pack("{s:[oo]}", "anyOf", first, second);
}

static json_t *with(json_t *schema, const char *keyword, json_t *value)
{
    json_object_set_new(schema, keyword, value);
    return schema;
}

/* YAML makes numbers and switches of some texts. */
static json_t *any_text(void)
{
    return json_pack("{s:[sss]}", "type", "string", "number", "boolean");
}

static json_t *text_like(const char *pattern)
{
    return json_pack("{ssss}", "type", "string", "pattern", pattern);
}

static json_t *one_of_names(const char *const *names, size_t count)
{
    char text[PATTERN_SIZE];
    struct buffer pattern = BUFFER_OVER(text);
    buffer_add(&pattern, "^");
    pattern_of_names(&pattern, names, count);
    buffer_add(&pattern, "$");
    json_t *listed = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(listed, json_string(names[i]));
    return either(json_pack("{so}", "enum", listed), text_like(text));
}

static json_t *integer(double low, double high)
{
    json_t *number = json_pack("{sssI}", "type", "integer", "minimum", (json_int_t)low);
    if (high <= UNITS_LARGEST)
        with(number, "maximum", json_integer((json_int_t)high));
    return either(number, text_like(PATTERN_OF_INTEGER));
}

static json_t *boolean(void)
{
    static const char *const words[] = {"true", "false", "yes", "no", "on", "off", "1", "0"};
    char text[PATTERN_SIZE];
    struct buffer pattern = BUFFER_OVER(text);
    buffer_add(&pattern, "^");
    pattern_of_names(&pattern, words, COUNT_OF(words));
    buffer_add(&pattern, "$");
    return json_pack("{s:[{ss}oo]}", "anyOf", "type", "boolean", text_like(text),
                     json_pack("{sssisi}", "type", "integer", "minimum", 0, "maximum", 1));
}

static enum dimension dimension_of(const struct key *key)
{
    return key->kind == KEY_DURATION ? DIMENSION_TIME : key->dimension;
}

static json_t *quantity(json_t *definitions, const struct key *key)
{
    static const char *const off_words[] = {"off", "none"};
    enum dimension dimension = dimension_of(key);
    const char *kind = units_dimension_name(dimension);
    char name[NAME_SIZE], text[PATTERN_SIZE];
    struct buffer title = BUFFER_OVER(name), pattern = BUFFER_OVER(text);
    buffer_add(&title, "%s-%s", key->low < 0 ? "signed" : "unsigned", strchr(kind, ' ') + 1);
    for (char *space = strchr(name, ' '); space; space = strchr(space, ' '))
        *space = '-';
    pattern_of_quantity(&pattern, dimension, key->low < 0);
    /* yaml-language-server shows this in place of the pattern. */
    json_t *complaint =
        json_sprintf("Expected %s%s%s.", kind, dimension == DIMENSION_NONE ? "" : " with its unit",
                     key->low < 0 ? "" : ", not negative");
    with(definitions, name, with(text_like(text), "patternErrorMessage", complaint));

    json_t *schema = reference(name);
    if (dimension == DIMENSION_NONE)
        return either(
            json_pack("{sssfsf}", "type", "number", "minimum", key->low, "maximum", key->high),
            schema);
    if (!key->may_be_off)
        return json_pack("{s:[o]}", "allOf", schema);
    /* YAML 1.1 reads off as false. */
    return json_pack("{s:[oo{sb}]}", "anyOf", schema, one_of_names(off_words, COUNT_OF(off_words)),
                     "const", false);
}

static json_t *part_names(void)
{
    const char *names[MOST_PARTS];
    size_t count = 0;
    for (; count < part_count() && count < MOST_PARTS; count++)
        names[count] = part_at(count)->name;
    return one_of_names(names, count);
}

/* Any text, with the keys of `names` on offer. */
static json_t *suggesting(json_t *names)
{
    json_t *listed = json_array();
    const char *name;
    const json_t *unused;
    json_object_foreach (names, name, unused)
        json_array_append_new(listed, json_string(name));
    json_decref(names);
    return either(json_pack("{so}", "enum", listed), any_text());
}

static json_t *cell_names(void)
{
    json_t *names = json_object();
    for (size_t i = 0; i < cells_builtin_count(); i++)
        with(names, cells_builtin_name(i), json_null());
    return suggesting(with(names, CELLS_SUPPLY, json_null()));
}

/* Which part has which name is left to the reader. */
static json_t *names_in_parts(enum key_content content)
{
    json_t *names = json_object();
    for (size_t p = 0; p < part_count(); p++) {
        const struct part *part = part_at(p);
        for (size_t i = 0; content == CONTENT_REGISTER && i < part->register_count; i++)
            with(names, part->registers[i].name, json_null());
        for (size_t i = 0; content == CONTENT_SUBCOMMAND && i < part->subcommand_count; i++)
            with(names, part->subcommands[i].name, json_null());
    }
    return suggesting(names);
}

static json_t *single_value(enum key_content content)
{
    switch (content) {
    case CONTENT_NUMBER:
        return json_pack("{s:[ss]ss}", "type", "string", "number", "pattern", "[0-9]");
    case CONTENT_BYTE:
        return integer(0, UINT8_MAX);
    case CONTENT_PART:
        return part_names();
    case CONTENT_CELL:
        return cell_names();
    case CONTENT_REGISTER:
        return reference("register");
    case CONTENT_SUBCOMMAND:
        return names_in_parts(content);
    default:
        return any_text();
    }
}

static json_t *map_of(json_t *value)
{
    return json_pack("{s:[ss]so}", "type", "object", "null", "additionalProperties", value);
}

static json_t *list_of(json_t *item)
{
    return json_pack("{ssso}", "type", "array", "items", item);
}

static json_t *settings(void)
{
    json_t *source =
        either(map_of(either(any_text(), map_of(any_text()))), json_pack("{ss}", "type", "string"));
    return either(source, list_of(json_incref(source)));
}

/* `required` alone would miss a key that is spelled another way. */
static json_t *has_key(const char *name)
{
    char text[PATTERN_SIZE];
    struct buffer pattern = BUFFER_OVER(text);
    buffer_add(&pattern, "^");
    pattern_of_name(&pattern, name);
    buffer_add(&pattern, "$");
    return either(json_pack("{s:[s]}", "required", name),
                  json_pack("{s{s{s{ss}}}}", "not", "propertyNames", "not", "pattern", text));
}

static void add_key(json_t *object, const char *name, const char *definition)
{
    char text[PATTERN_SIZE];
    struct buffer pattern = BUFFER_OVER(text);
    /* Checking a key under both its name and its pattern would double the work at each level. */
    buffer_add(&pattern, "^(?!%s$)", name);
    pattern_of_name(&pattern, name);
    buffer_add(&pattern, "$");
    with(json_object_get(object, "properties"), name, reference(definition));
    with(json_object_get(object, "patternProperties"), text, reference(definition));
}

static json_t *describe(json_t *definitions, const struct key *key, const char *path);

static json_t *object_of(json_t *definitions, const struct key_table *table, const char *path)
{
    json_t *object = json_pack("{sss{}s{}sb}", "type", "object", "properties", "patternProperties",
                               "additionalProperties", false);
    char name[NAME_SIZE];
    for (size_t i = 0; i < table->count; i++) {
        const struct key *key = &table->keys[i];
        struct buffer text = BUFFER_OVER(name);
        buffer_add(&text, "%s.%s", path, key->name);
        add_key(object, key->name, name);
        with(definitions, name, describe(definitions, key, name));
    }
    for (size_t i = 0; table->has_log_options && i < LOG_OPTION_COUNT; i++) {
        struct buffer text = BUFFER_OVER(name);
        buffer_add(&text, "log.%s", log_option_names[i]);
        add_key(object, log_option_names[i], name);
        with(definitions, name, with(any_text(), "description", json_string(log_option_help(i))));
    }
    return object;
}

static json_t *section(json_t *definitions, const struct key *key, const char *path)
{
    const struct key_table *table = key->inner;
    json_t *object = object_of(definitions, table, path);
    json_t *needed = json_array(), *alternatives = json_array();
    for (size_t i = 0; i < table->count; i++)
        if (table->keys[i].required || i < table->alternatives)
            json_array_append_new(table->keys[i].required ? needed : alternatives,
                                  has_key(table->keys[i].name));
    if (table->alternatives)
        json_array_append_new(needed, json_pack("{sO}", "oneOf", alternatives));
    if (json_array_size(needed))
        with(object, "allOf", json_incref(needed));
    else
        with(object, "type", json_pack("[ss]", "object", "null"));
    json_decref(needed);
    json_decref(alternatives);
    if (!table->short_for)
        return object;

    char name[NAME_SIZE];
    struct buffer text = BUFFER_OVER(name);
    buffer_add(&text, "%s.%s", path, table->short_for);
    json_t *schema = either(object, reference(name));
    if (key->also)
        json_array_append_new(json_object_get(schema, "anyOf"), one_of_names(&key->also, 1));
    return schema;
}

static json_t *value_of(json_t *definitions, const struct key *key, const char *path)
{
    switch (key->kind) {
    case KEY_TEXT:
        return json_pack("{s:[o]}", "allOf", single_value(key->content));
    case KEY_BOOLEAN:
        return boolean();
    case KEY_INTEGER:
        return integer(key->low, key->high);
    case KEY_QUANTITY:
    case KEY_DURATION:
        return quantity(definitions, key);
    case KEY_CHOICE:
        return one_of_names(key->choices, key->choice_count);
    case KEY_SECTION:
        return section(definitions, key, path);
    case KEY_LIST:
        if (key->item)
            return json_pack("{s:[ss]so}", "type", "array", "null", "items",
                             section(definitions, &(struct key){.inner = key->item}, path));
        return either(list_of(single_value(key->content)),
                      json_pack("{s:[ssss]}", "type", "string", "number", "boolean", "null"));
    case KEY_MAP:
        if (key->content == CONTENT_BYTE)
            return map_of(either(single_value(CONTENT_BYTE), list_of(single_value(CONTENT_BYTE))));
        return key->content == CONTENT_SETTINGS ? settings() : map_of(any_text());
    case KEY_STEPS:
        return json_pack("{s:[ss]so}", "type", "array", "null", "items", reference("step"));
    default:
        return json_object();
    }
}

static json_t *describe(json_t *definitions, const struct key *key, const char *path)
{
    char line[400];
    struct buffer text = BUFFER_OVER(line);
    buffer_add(&text, "%s: %s", key->name, key->help);
    if (key->kind == KEY_QUANTITY || key->kind == KEY_DURATION) {
        buffer_add(&text, " (");
        units_format_digits(&text, key->low, dimension_of(key), RANGE_DIGITS);
        buffer_add(&text, " to %s)", units_text(key->high, dimension_of(key)).text);
    }
    if (key->inner && key->inner->short_for)
        buffer_add(&text, "; a single value is its '%s'", key->inner->short_for);
    json_t *schema = json_pack("{ss}", "description", line);
    json_object_update_new(schema, value_of(definitions, key, path));
    return schema;
}

static json_t *step(json_t *definitions)
{
    char text[PATTERN_SIZE];
    struct buffer pattern = BUFFER_OVER(text);
    buffer_add(&pattern, "^\\s*");
    pattern_of_names(&pattern, sentence_verbs, SENTENCE_VERB_COUNT);
    buffer_add(&pattern, "(\\s|[.,]*$)");
    json_t *schema = object_of(definitions, &step_keys, "step");
    json_object_update_new(
        schema,
        json_pack("{s:[sss]sisisssssoss}", "type", "object", "string", "array", "minProperties", 1,
                  "maxProperties", 1, "pattern", text, "patternErrorMessage",
                  "Expected 'keyword: value', or a sentence such as 'Discharge at 1C until 3 V'.",
                  "items", reference("step"), "description",
                  "one keyword with its value, a PyBaMM sentence, or a list of steps"));
    return schema;
}

json_t *scenario_json_schema(void)
{
    json_t *definitions = json_pack("{so}", "register", names_in_parts(CONTENT_REGISTER));
    json_t *schema = json_pack("{ssssss}", "$schema", "http://json-schema.org/draft-07/schema#",
                               "title", "bqsim scenario", "$comment", "Written by bqsim schema.");
    json_object_update_new(schema, object_of(definitions, &scenario_keys, "scenario"));
    json_object_update_new(schema, either(has_key("chip"), has_key("restore")));
    with(definitions, "step", step(definitions));
    return with(schema, "definitions", definitions);
}
