#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/support/buffer.h"
#include "sim/bench/snapshot/codec.h"

#define HEX_DIGITS "0123456789abcdef"
#define EARLIEST_NS (-LONGEST_RUN_NS / 2)
#define LATEST_NS (2 * LONGEST_RUN_NS)

/* The way down to the value being read. */
struct place {
    const struct place *outer;
    const char *name; /* NULL for an element of a list */
    size_t index;
    int64_t now_ns;
    struct error *error;
};

static struct place inside(const struct place *outer, const char *name, size_t index)
{
    return (struct place){outer, name, index, outer->now_ns, outer->error};
}

static void spell(struct buffer *path, const struct place *place)
{
    if (place->outer)
        spell(path, place->outer);
    if (place->name)
        buffer_add(path, "%s%s", place->outer ? "." : "", place->name);
    else
        buffer_add(path, "[%zu]", place->index);
}

static bool refuse(const struct place *place, const char *problem)
{
    char text[200];
    struct buffer path = BUFFER_OVER(text);
    spell(&path, place);
    return fail(place->error, "%s: %s", text, problem);
}

static bool is_text(const json_t *json, const char *text)
{
    return json_is_string(json) && strcmp(json_string_value(json), text) == 0;
}

static bool is_hex(const json_t *json, size_t bytes)
{
    return json_is_string(json) && json_string_length(json) == 2 * bytes &&
           strspn(json_string_value(json), HEX_DIGITS) == 2 * bytes;
}

static bool check_range(const struct field *field, double value, const struct place *place)
{
    if (!field->has_range || (value >= field->low && value <= field->high) ||
        (isnan(value) && field->may_be_nan))
        return true;
    return refuse(place, "out of range");
}

static bool check_time(const struct field *field, int64_t time_ns, const struct place *place)
{
    if (field->time == FIELD_NO_TIME || time_ns == NEVER_NS)
        return true;
    if (time_ns < EARLIEST_NS || time_ns > LATEST_NS)
        return refuse(place, "not a time that a run can reach");
    if (field->time == FIELD_PAST && time_ns > place->now_ns)
        return refuse(place, "later than the instant of saving");
    if (field->time == FIELD_DEADLINE && time_ns < place->now_ns)
        return refuse(place, "earlier than the instant of saving");
    return true;
}

static void store_bits(void *at, size_t size, uint64_t bits)
{
    uint8_t byte = (uint8_t)bits;
    uint16_t half = (uint16_t)bits;
    uint32_t word = (uint32_t)bits;
    const void *const sized[] = {[1] = &byte, [2] = &half, [4] = &word, [8] = &bits};
    memcpy(at, sized[size], size);
}

static void store_real(void *at, size_t size, double value)
{
    if (size == sizeof(float))
        *(float *)at = (float)value;
    else
        *(double *)at = value;
}

static bool read_signed(const struct field *field, const json_t *json, const struct place *place,
                        void *at)
{
    if (!json_is_integer(json) && !is_text(json, TEXT_OF_NEVER))
        return refuse(place, "not a whole number");
    int64_t value = json_is_integer(json) ? json_integer_value(json) : NEVER_NS;
    int64_t most = INT64_MAX >> (64 - 8 * field->element_size);
    if (value > most || value < -most - 1)
        return refuse(place, "out of range");
    store_bits(at, field->element_size, (uint64_t)value);
    return check_range(field, (double)value, place) && check_time(field, value, place);
}

static bool read_unsigned(const struct field *field, const json_t *json, const struct place *place,
                          void *at)
{
    uint64_t value = (uint64_t)json_integer_value(json);
    double real = json_real_value(json); /* an older file may hold the field as a double */
    if (is_hex(json, sizeof value))
        value = strtoull(json_string_value(json), NULL, 16);
    else if (json_is_real(json) && real >= 0 && real <= UINT32_MAX && real == floor(real))
        value = (uint64_t)real;
    else if (!json_is_integer(json))
        return refuse(place, "not a whole number");
    if (json_integer_value(json) < 0 || value > UINT64_MAX >> (64 - 8 * field->element_size))
        return refuse(place, "out of range");
    store_bits(at, field->element_size, value);
    return check_range(field, (double)value, place);
}

static bool read_named(const struct field *field, const json_t *json, const struct place *place,
                       void *at)
{
    if (field->is_set && !json_is_array(json))
        return refuse(place, "not a list of names");
    uint64_t value = 0;
    for (size_t i = 0; i < (field->is_set ? json_array_size(json) : 1); i++) {
        const json_t *name = field->is_set ? json_array_get(json, i) : json;
        size_t index = 0;
        while (index < field->name_count && !is_text(name, field->names[index]))
            index++;
        if (index == field->name_count)
            return refuse(place, "not one of its names");
        value |= field->is_set ? UINT64_C(1) << index : index;
    }
    store_bits(at, field->element_size, value);
    return true;
}

static bool read_real(const struct field *field, const json_t *json, const struct place *place,
                      void *at)
{
    double value = json_number_value(json);
    if (is_text(json, TEXT_OF_NAN))
        value = NAN;
    else if (is_text(json, TEXT_OF_INFINITY))
        value = INFINITY;
    else if (is_text(json, "-" TEXT_OF_INFINITY))
        value = -INFINITY;
    else if (!json_is_number(json))
        return refuse(place, "not a number");
    else if (field->element_size == sizeof(float) && fabs(value) > FLT_MAX)
        return refuse(place, "out of range");
    store_real(at, field->element_size, value);
    return check_range(field, value, place);
}

static bool read_struct(const struct field_table *table, const json_t *json,
                        const struct place *place, void *object);

/* Without `json`, the file is older than the field. */
static bool read_element(const struct field *field, const json_t *json, const struct place *place,
                         void *at)
{
    if (field->type == FIELD_STRUCT)
        return read_struct(field->table, json, place, at);
    if (field->type == FIELD_BOOL) {
        *(bool *)at = json ? json_is_true(json) : field->fallback != 0;
        return !json || json_is_boolean(json) || refuse(place, "neither true nor false");
    }
    if (json && field->names)
        return read_named(field, json, place, at);
    if (json)
        return (field->type == FIELD_REAL     ? read_real
                : field->type == FIELD_SIGNED ? read_signed
                                              : read_unsigned)(field, json, place, at);
    if (field->type == FIELD_REAL)
        store_real(at, field->element_size, field->fallback);
    else if (field->fallback >= (double)NEVER_NS)
        store_bits(at, field->element_size, NEVER_NS);
    else
        store_bits(at, field->element_size, (uint64_t)(int64_t)field->fallback);
    return true;
}

static bool read_bytes(const struct field *field, const json_t *json, const struct place *place,
                       uint8_t *bytes, size_t room)
{
    size_t saved = json_string_length(json) / 2, count = saved < room ? saved : room;
    if (!is_hex(json, saved) || (saved < room && field->fit != FIELD_GROWS) ||
        (saved > room && field->fit != FIELD_SHRINKS))
        return refuse(place, "not the right number of bytes in hex");
    const char *hex = json_string_value(json) + 2 * (saved - count);
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)strtoul((const char[]){hex[2 * i], hex[2 * i + 1], 0}, NULL, 16);
        if (!check_range(field, bytes[i], place))
            return false;
    }
    return true;
}

static bool read_field(const struct field *field, const json_t *json, const struct place *place,
                       void *owner)
{
    uint8_t *at = (uint8_t *)owner + field->offset;
    size_t length = field_length(field, owner);
    if (!field_is_list(field))
        return read_element(field, json, place, at);
    if (json && field_is_bytes(field))
        return read_bytes(field, json, place, at, length);
    size_t least = field->added ? 0 : length;
    if (json &&
        (!json_is_array(json) || json_array_size(json) < least || json_array_size(json) > length))
        return refuse(place, "not a list of the right length");
    for (size_t i = 0; i < length; i++, at += field_element_size(field)) {
        struct place element = inside(place, NULL, i);
        if (!read_element(field, json_array_get(json, i), &element, at))
            return false;
    }
    return true;
}

static bool read_struct(const struct field_table *table, const json_t *json,
                        const struct place *place, void *object)
{
    if (json && !json_is_object(json))
        return refuse(place, "not a group of fields");
    if (table->start)
        table->start(object);
    struct made_field made;
    const struct field *field;
    for (size_t i = 0; (field = table_field(table, object, i, &made)); i++) {
        if (!field_is_saved(field, object))
            continue;
        struct place member = inside(place, field->name, 0);
        const json_t *value = json_object_get(json, field->name);
        if (!value && field->old_name)
            value = json_object_get(json, field->old_name);
        if (!value && field->fit == FIELD_GROWS)
            continue;
        if (json && !value && !field->added)
            return refuse(&member, "missing");
        if (!read_field(field, value, &member, object))
            return false;
    }
    const char *problem = table->finish ? table->finish(object, place->now_ns) : NULL;
    return !problem || refuse(place, problem);
}

bool fields_read(const struct field_table *table, const json_t *json, const char *name,
                 int64_t now_ns, void *object, struct error *error)
{
    struct place top = {.name = name, .now_ns = now_ns, .error = error};
    return json ? read_struct(table, json, &top, object) : refuse(&top, "missing");
}
