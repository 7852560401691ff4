/* The list of steps, and the steps that compute or loop. */
#include "sim/scenario/reader/steps.h"

#include <string.h>

#define DEFAULT_TIMEOUT_NS (30 * NS_PER_DAY)

struct step *step_add(struct step_builder *builder, enum step_kind kind)
{
    struct step *step = &builder->list->steps[builder->list->count++];
    step->kind = kind;
    step->where = builder->where;
    step->keyword = builder->keyword;
    step->text = builder->text;
    step->slot = NO_SLOT;
    step->extent = (struct extent){.for_ns = NEVER_NS, .timeout_ns = DEFAULT_TIMEOUT_NS};
    return step;
}

/* "key: value", or only the value if `key` is NULL. */
static const char *one_line(struct reader *reader, const char *key, const struct node *value)
{
    char line[1000];
    struct buffer text = BUFFER_OVER(line);
    if (key)
        buffer_add(&text, "%s%s", key, value->kind == NODE_EMPTY ? "" : ": ");
    node_format(&text, value);
    return reader_text(reader, line);
}

static bool add_expectation(struct reader *reader, const struct node *node, struct step *step)
{
    if (!node_text(node, reader->error) || !reader_check_memory(reader, node->where))
        return false;
    step->text = one_line(reader, NULL, node);
    step->expression =
        expression_compile_condition(&reader->scope, node->text, node->where, reader->error);
    return step->text && step->expression;
}

static bool read_expect(struct reader *reader, const struct node *node, void *builder)
{
    if (node->kind != NODE_LIST || !node->count)
        return add_expectation(reader, node, step_add(builder, STEP_EXPECT));
    for (size_t i = 0; i < node->count; i++) {
        struct step *step = step_add(builder, STEP_EXPECT);
        step->where = node->items[i].where;
        if (!add_expectation(reader, &node->items[i], step))
            return false;
    }
    return true;
}

static bool read_let(struct reader *reader, const struct node *node, void *builder)
{
    struct error *error = reader->error;
    if (node->kind != NODE_MAP || !node->count)
        return fail_at(error, node->where, "'let' needs {NAME: EXPRESSION}");
    for (size_t i = 0; i < node->count; i++) {
        const struct node *value = &node->items[i];
        /* Unlike other keys, saved names that differ in case are different. */
        for (size_t j = 0; j < i; j++)
            if (strcmp(node->items[j].key, value->key) == 0)
                return fail_at(error, value->key_where, "'%s' is repeated", value->key);
        if (!node_text(value, error) || !reader_check_memory(reader, value->where))
            return false;
        struct step *step = step_add(builder, STEP_LET);
        step->expression =
            expression_compile_value(&reader->scope, value->text, value->where, error);
        if (!step->expression ||
            !expression_define_value(&reader->scope, value->key, step->expression, &step->slot,
                                     value->key_where, error))
            return false;
    }
    return true;
}

static bool read_body(struct reader *reader, const struct node *node, void *field)
{
    if (reader->repeat_depth == MAX_REPEAT_DEPTH)
        return fail_at(reader->error, node->where, "steps are nested more than %d deep",
                       MAX_REPEAT_DEPTH);
    if (node->kind != NODE_SCALAR && !node->count)
        return fail_at(reader->error, node->where, "there are no steps here to repeat");
    reader->repeat_depth++;
    bool ok = steps_read(reader, node, field);
    reader->repeat_depth--;
    return ok;
}

static const struct key repeat_rows[] = {
    {"times", "how often", INTEGER(0, 1e9), FIELD(struct repeat_step, times), .required = true},
    {"steps", "what to repeat", KEY_STEPS, FIELD(struct repeat_step, body), .read = read_body,
     .required = true},
};
static const struct key_table repeat_keys = {ROWS(repeat_rows)};

static bool read_repeat(struct reader *reader, const struct node *node, void *builder)
{
    return keys_read(reader, &repeat_keys, node, &step_add(builder, STEP_REPEAT)->repeat);
}

static const struct key step_rows[] = {
    {"discharge", "draws from the pack", SECTION(discharge_keys), .read = step_read_discharge},
    {"charge", "constant current, then voltage", SECTION(charge_keys), .read = step_read_charge},
    {"hold", "keeps the cell at a voltage", SECTION(hold_keys), .read = step_read_hold},
    {"profile", "plays a log's current or power", SECTION(profile_keys), .read = step_read_profile},
    {"rest", "lets time pass with no load", SECTION(pause_keys), .read = step_read_rest},
    {"wait", "lets time pass, keeping the load", SECTION(pause_keys), .read = step_read_wait},
    {"set", "changes the surroundings", SECTION(set_keys), .read = step_read_set},
    {"read", "reads a register over the bus", SECTION(read_keys), .read = step_read_read},
    {"write", "writes a register over the bus", SECTION(write_keys), .read = step_read_write},
    {"control", "sends a Control() subcommand", SECTION(control_keys), .read = step_read_control,
     .needs = FEATURE_SUBCOMMANDS},
    {"configure", "changes stored values over the bus", SETTINGS, .read = step_read_configure},
    {"flashstream", "plays a FlashStream file over the bus", SECTION(flashstream_keys),
     .read = step_read_flashstream, .needs = FEATURE_DATA_FLASH},
    {"i2c", "one raw I2C transaction", SECTION(i2c_keys), .read = step_read_i2c},
    {"hdq", "one raw HDQ transaction", SECTION(hdq_step_keys), .read = step_read_hdq},
    {"pin", "drives pins", KEY_MAP, .read = step_read_pin},
    {"battery", "removes, inserts or swaps it", SECTION(battery_keys), .read = step_read_battery},
    {"device", "changes another device on the bus", SECTION(device_step_keys),
     .read = step_read_device},
    {"fault", "starts or ends a fault", SECTION(fault_keys), .read = step_read_fault},
    {"expect", "fails the run unless a condition holds", KEY_LIST, .read = read_expect},
    {"let", "saves values under names", KEY_MAP, .read = read_let},
    {"repeat", "runs steps several times", SECTION(repeat_keys), .read = read_repeat},
    {"save", "saves the state to a file", KEY_TEXT, .read = step_read_save},
};
const struct key_table step_keys = {ROWS(step_rows)};

static bool refuse_second_key(struct reader *reader, const struct key *key, const struct node *item)
{
    const struct node *second = &item->items[1];
    if (keys_find(&step_keys, second->key) && !(key->inner && keys_find(key->inner, second->key)))
        return fail_at(reader->error, second->key_where,
                       "'%s' is a step of its own; start it with '- '", second->key);
    return fail_at(reader->error, second->key_where,
                   "'%s' must be inside '%s': put it in the braces, or indent it further",
                   second->key, key->name);
}

/* A list among the steps, as an alias gives, runs once. */
static bool read_group(struct reader *reader, const struct node *item, struct step_builder *builder)
{
    builder->keyword = builder->text = "repeat";
    struct step *step = step_add(builder, STEP_REPEAT);
    step->repeat.times = 1;
    return read_body(reader, item, &step->repeat.body);
}

static bool read_item(struct reader *reader, const struct node *item, struct step_list *list)
{
    struct step_builder builder = {
        .list = list, .where = item->where, .is_sentence = item->kind == NODE_SCALAR};
    if (!reader_count_step(reader, item->where))
        return false;
    if (item->kind == NODE_LIST)
        return read_group(reader, item, &builder);
    if (!builder.is_sentence && !item->count)
        return fail_at(reader->error, item->where, "this step is empty");

    struct node value;
    if (!builder.is_sentence)
        value = item->items[0];
    else if (!sentence_to_step(reader, item, &value))
        return false;
    const struct key *key = keys_find(&step_keys, value.key);
    if (!key)
        return keys_refuse_unknown(&step_keys, "step", value.key, value.key_where, reader->error);
    if (item->count > 1)
        return refuse_second_key(reader, key, item);
    builder.keyword = key->name;
    builder.text =
        builder.is_sentence ? one_line(reader, NULL, item) : one_line(reader, key->name, &value);
    return builder.text && keys_read_row(reader, key, &value, &builder);
}

bool steps_read(struct reader *reader, const struct node *node, void *field)
{
    struct step_list *list = field;
    if (node->kind != NODE_EMPTY && !node_expect_list(node, reader->error))
        return false;
    size_t room = 0;
    for (size_t i = 0; i < node->count; i++) {
        const struct node *item = &node->items[i];
        size_t inside = item->kind == NODE_MAP && item->count ? item->items[0].count : 0;
        room += inside ? inside : 1;
    }
    list->steps = reader_array(reader, room, sizeof *list->steps);
    for (size_t i = 0; list->steps && i < node->count; i++)
        if (!read_item(reader, &node->items[i], list))
            return false;
    return list->steps != NULL;
}
