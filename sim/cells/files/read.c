#include "sim/cells/files/read.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/base/yaml/node.h"
#include "sim/cells/files/schema.h"

struct reader {
    struct cell_file *file;
    struct error *error;
};

struct point {
    double soc_pct, value;
    const struct node *node;
};

static bool read_number(const struct node *node, const struct cell_key *key, double rated_ah,
                        double *value, struct error *error)
{
    const char *text = node_text(node, error);
    if (!text)
        return false;
    const struct quantity_limits limits = {key->dimension, key->low, key->high, false, rated_ah};
    bool ok = key->unit
                  ? units_parse_in(text, key->unit, key->low, key->high, value, node->where, error)
                  : units_parse_within(text, &limits, value, node->where, error);
    return ok || node_name_in_error(node, error);
}

static bool read_text(const struct node *node, size_t size, char *text, struct error *error)
{
    if (node->kind != NODE_EMPTY && !node_text(node, error))
        return false;
    struct buffer line = buffer_over(text, size);
    text[0] = '\0';
    node_format(&line, node);
    make_printable(text);
    return !line.full ||
           fail_at(error, node->where, "'%s' is longer than %zu bytes", node->key, size - 1);
}

static int by_charge(const void *left, const void *right)
{
    const struct point *a = left, *b = right;
    if (a->soc_pct != b->soc_pct)
        return a->soc_pct < b->soc_pct ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

static bool read_points(const struct node *map, const struct cell_key *key, struct point *points,
                        struct error *error)
{
    for (size_t i = 0; i < map->count; i++) {
        const struct node *item = &map->items[i];
        points[i].node = item;
        if (!units_parse_between(item->key, DIMENSION_PERCENT, 0, 100, &points[i].soc_pct,
                                 item->key_where, error) ||
            !read_number(item, key, 0, &points[i].value, error))
            return false;
    }
    qsort(points, map->count, sizeof *points, by_charge);
    bool is_curve = key->kind == CELL_KEY_CURVE;
    for (size_t i = 1; i < map->count; i++) {
        const struct node *item = points[i].node, *before = points[i - 1].node;
        if (points[i].soc_pct == points[i - 1].soc_pct)
            return fail_at(error, item->key_where, "'%s' is repeated; it is first given on line %u",
                           item->key, before->key_where.line);
        if (is_curve && points[i].value < points[i - 1].value)
            return fail_at(error, item->where,
                           "'%s' must not fall as the charge rises, but %s at %s is below %s at %s",
                           map->key, item->text, item->key, before->text, before->key);
    }
    if (is_curve && (points[0].soc_pct > 0 || points[map->count - 1].soc_pct < 100))
        return fail_at(error, map->key_where, "'%s' needs a value at 0 %% and one at 100 %%",
                       map->key);
    return true;
}

static void resample(const struct point *points, size_t count, double *table, size_t size)
{
    const struct point *low = points, *last = points + count - 1;
    for (size_t i = 0; i < size; i++) {
        double soc_pct = 100.0 * (double)i / (double)(size - 1);
        while (low < last && low[1].soc_pct <= soc_pct)
            low++;
        table[i] = low->value;
        if (low < last && soc_pct > low->soc_pct)
            table[i] += (low[1].value - low->value) * (soc_pct - low->soc_pct) /
                        (low[1].soc_pct - low->soc_pct);
    }
}

static bool read_table(const struct node *node, const struct cell_key *key, double *table,
                       struct error *error)
{
    if (node->kind == NODE_SCALAR && key->kind == CELL_KEY_TABLE) {
        struct point level = {0};
        if (!read_number(node, key, 0, &level.value, error))
            return false;
        resample(&level, 1, table, key->size);
        return true;
    }
    if (node->kind != NODE_MAP || !node->count)
        return fail_at(error, node->where, "'%s' needs values by charge, such as %s", node->key,
                       key->kind == CELL_KEY_CURVE ? "{0 %: 3 V, 50 %: 3.8 V, 100 %: 4.2 V}"
                                                   : "{0 %: 80 mOhm, 100 %: 50 mOhm}, or just one");
    struct point *points = calloc(node->count, sizeof *points);
    if (!points)
        return fail_at(error, node->where, "out of memory");
    bool ok = read_points(node, key, points, error);
    if (ok)
        resample(points, node->count, table, key->size);
    free(points);
    return ok;
}

static bool read_group(const struct reader *reader, const struct node *map,
                       const struct cell_key *group, bool inherits, char *target);

/* A list replaces the inherited one whole. Its unused places have no effect on the circuit. */
static bool read_list(const struct reader *reader, const struct node *list,
                      const struct cell_key *key, char *target)
{
    if (!node_expect_list(list, reader->error))
        return false;
    if (list->count > key->most)
        return fail_at(reader->error, list->items[key->most].where,
                       "'%s' takes at most %zu entries", list->key, key->most);
    memset(target, 0, key->size * key->most);
    for (size_t i = 0; i < key->most; i++, target += key->size) {
        for (size_t k = 0; k < key->key_count; k++)
            if (key->keys[k].low > 0)
                memcpy(target + key->keys[k].offset, &key->keys[k].low, sizeof(double));
        if (i < list->count && !read_group(reader, &list->items[i], key, false, target))
            return false;
    }
    return true;
}

static bool read_none(const struct node *node, const char *otherwise, struct error *error)
{
    static const char *const absent[] = {"none", "off", "no", "false"};
    return names_find(node->text, absent, COUNT_OF(absent)) >= 0 ||
           fail_at(error, node->where, "'%s' needs its %s, or 'none'", node->key, otherwise);
}

static bool read_effect(const struct reader *reader, const struct node *node,
                        const struct cell_key *key, bool inherits, void *target)
{
    if (node->kind != NODE_SCALAR)
        return read_group(reader, node, key, inherits && *(const double *)target != 0, target);
    memset(target, 0, key->size);
    return read_none(node, "figures", reader->error);
}

static bool read_protector(const struct reader *reader, const struct node *node,
                           const struct cell_key *key, bool inherits)
{
    struct cell_protector *protector = &reader->file->model.protector;
    if (node->kind == NODE_SCALAR) {
        *protector = (struct cell_protector){0};
        return read_none(node, "limits", reader->error);
    }
    inherits = inherits && protector->fitted;
    protector->fitted = true;
    return read_group(reader, node, key, inherits, (char *)protector);
}

static bool read_value(const struct reader *reader, const struct node *node,
                       const struct cell_key *key, bool inherits, void *target)
{
    switch (key->kind) {
    case CELL_KEY_NUMBER:
        return read_number(node, key, reader->file->model.rated_ah, target, reader->error);
    case CELL_KEY_TEXT:
        return read_text(node, key->size, target, reader->error);
    case CELL_KEY_TABLE:
    case CELL_KEY_CURVE:
        return read_table(node, key, target, reader->error);
    case CELL_KEY_GROUP:
        return read_group(reader, node, key, inherits, target);
    case CELL_KEY_LIST:
        return read_list(reader, node, key, target);
    case CELL_KEY_PROTECTOR:
        return read_protector(reader, node, key, inherits);
    case CELL_KEY_EFFECT:
        return read_effect(reader, node, key, inherits, target);
    default:
        return true;
    }
}

static bool check_keys(const struct node *map, const struct cell_key *group, struct error *error)
{
    return node_read_table(map, group->keys, group->key_count, sizeof *group->keys, NULL, error);
}

static bool read_group(const struct reader *reader, const struct node *map,
                       const struct cell_key *group, bool inherits, char *target)
{
    if (!check_keys(map, group, reader->error))
        return false;
    for (const struct cell_key *key = group->keys; key < group->keys + group->key_count; key++) {
        const struct node *node = node_find(map, key->name);
        if (!node && !inherits && !key->optional)
            return node_require(map, key->name, reader->error);
        if (node && !read_value(reader, node, key, inherits, target + key->offset))
            return false;
    }
    return true;
}

/* Blames the first of the two values that the file gives, or else the file. */
static bool check_below(double low_v, double high_v, const char *low_name, const char *high_name,
                        const struct node *const blamed[3], struct error *error)
{
    const struct node *node = blamed[0] ? blamed[0] : blamed[1] ? blamed[1] : blamed[2];
    return low_v < high_v || fail_at(error, node->where, "%s (%s) must be below %s (%s)", low_name,
                                     units_text(low_v, DIMENSION_VOLTAGE).text, high_name,
                                     units_text(high_v, DIMENSION_VOLTAGE).text);
}

static bool check_voltages(const struct node *root, const struct cell_model *model,
                           struct error *error)
{
    const struct node *limits[] = {node_find(root, "cutoff-voltage"),
                                   node_find(root, "charge-voltage"), root};
    const struct node *curve[] = {node_find(root, "ocv"), limits[1], root};
    if (!check_below(model->cutoff_v, model->charge_v, "the cutoff voltage", "the charge voltage",
                     limits, error) ||
        !check_below(model->ocv_v[0], model->charge_v, "the open-circuit voltage at 0 %",
                     "the charge voltage", curve, error))
        return false;
    if (!model->protector.fitted)
        return true;
    const struct cell_voltage_limit *over = &model->protector.over_voltage;
    const struct cell_voltage_limit *under = &model->protector.under_voltage;
    const struct node *protector = node_find(root, "protector");
    const struct node *upper[] = {node_find(protector, "over-voltage"), curve[0], root};
    const struct node *lower[] = {node_find(protector, "under-voltage"), upper[0], root};
    return check_below(over->release_v, over->trip_v, "the over-voltage release", "its trip", upper,
                       error) &&
           check_below(under->trip_v, under->release_v, "the under-voltage trip", "its release",
                       lower, error) &&
           check_below(under->release_v, over->trip_v, "the under-voltage release",
                       "the over-voltage trip", lower, error);
}

bool cells_check_top_level(const struct node *root, int64_t *version, struct error *error)
{
    const struct node *format = node_find(root, "format");
    *version = 1;
    if (format && (!node_text(format, error) ||
                   !units_parse_integer(format->text, 1, INT32_MAX, version, format->where, error)))
        return false;
    if (format && *version > CELL_FORMAT)
        return fail_at(error, format->where,
                       "this cell file has format %s, but this bqsim reads only up to format %d; "
                       "use a newer bqsim",
                       format->text, CELL_FORMAT);
    return check_keys(root, &cell_schema, error) && node_require(root, "capacity", error);
}

bool cells_read_number(const struct node *root, const char *name, double *value,
                       struct error *error)
{
    const struct cell_key *key = cell_schema.keys;
    while (strcmp(key->name, name) != 0)
        key++;
    const struct node *node = node_find(root, name);
    return !node || read_number(node, key, 0, value, error);
}

bool cells_read(const struct node *root, bool inherits, struct cell_file *file, struct error *error)
{
    const struct reader reader = {file, error};
    return read_group(&reader, root, &cell_schema, inherits, (char *)file) &&
           check_voltages(root, &file->model, error);
}
