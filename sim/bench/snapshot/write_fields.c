#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/bench/snapshot/codec.h"

static uint64_t load_bits(const void *at, size_t size)
{
    union {
        uint8_t byte;
        uint16_t half;
        uint32_t word;
        uint64_t whole;
    } value = {.whole = 0};
    memcpy(&value, at, size);
    return size == 1 ? value.byte : size == 2 ? value.half : size == 4 ? value.word : value.whole;
}

static json_t *write_signed(const void *at, size_t size)
{
    uint64_t sign = UINT64_C(1) << (8 * size - 1);
    int64_t value = (int64_t)((load_bits(at, size) ^ sign) - sign);
    return value == NEVER_NS ? json_string(TEXT_OF_NEVER) : json_integer(value);
}

/* jansson's integers are signed. */
static json_t *write_unsigned(uint64_t value)
{
    return value > INT64_MAX ? json_sprintf("%016" PRIx64, value) : json_integer((int64_t)value);
}

static json_t *write_real(double value)
{
    if (isfinite(value))
        return json_real(value);
    return json_string(isnan(value) ? TEXT_OF_NAN
                       : value > 0  ? TEXT_OF_INFINITY
                                    : "-" TEXT_OF_INFINITY);
}

/* What lacks a name is written as a number, which no reader accepts. */
static json_t *write_named(const struct field *field, uint64_t value)
{
    if (field->is_set ? value >> field->name_count != 0 : value >= field->name_count)
        return write_unsigned(value);
    if (!field->is_set)
        return json_string(field->names[value]);
    json_t *list = json_array();
    for (size_t bit = 0; bit < field->name_count; bit++) {
        if (value >> bit & 1 && json_array_append_new(list, json_string(field->names[bit])) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static json_t *write_element(const struct field *field, const void *at)
{
    size_t size = field->element_size;
    if (field->names)
        return write_named(field, load_bits(at, size));
    switch (field->type) {
    case FIELD_BOOL:
        return json_boolean(*(const bool *)at);
    case FIELD_SIGNED:
        return write_signed(at, size);
    case FIELD_UNSIGNED:
        return write_unsigned(load_bits(at, size));
    case FIELD_REAL:
        return write_real(size == sizeof(float) ? *(const float *)at : *(const double *)at);
    default:
        return fields_write(field->table, at);
    }
}

static json_t *write_bytes(const uint8_t *bytes, size_t count)
{
    char *hex = calloc(2 * count + 1, 1);
    for (size_t i = 0; hex && i < count; i++)
        snprintf(hex + 2 * i, 3, "%02x", bytes[i]);
    json_t *json = json_string(hex);
    free(hex);
    return json;
}

static json_t *write_field(const struct field *field, const void *owner)
{
    const uint8_t *at = (const uint8_t *)owner + field->offset;
    size_t length = field_length(field, owner);
    if (!field_is_list(field))
        return write_element(field, at);
    if (field_is_bytes(field))
        return write_bytes(at, length);
    json_t *list = json_array();
    for (size_t i = 0; i < length; i++, at += field_element_size(field)) {
        if (json_array_append_new(list, write_element(field, at)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

json_t *fields_write(const struct field_table *table, const void *object)
{
    json_t *json = json_object();
    struct made_field made;
    const struct field *field;
    for (size_t i = 0; (field = table_field(table, object, i, &made)); i++) {
        if (field_is_saved(field, object) &&
            json_object_set_new(json, field->name, write_field(field, object)) != 0) {
            json_decref(json);
            return NULL;
        }
    }
    return json;
}
