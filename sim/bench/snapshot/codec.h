/* Between a struct and JSON, by the struct's table. */
#pragma once

#include <jansson.h>

#include "models/core/field.h"
#include "sim/base/support/error.h"

/* JSON has no numbers for these. */
#define TEXT_OF_NEVER "never"
#define TEXT_OF_NAN "nan"
#define TEXT_OF_INFINITY "inf"

/* NULL when memory runs out. */
json_t *fields_write(const struct field_table *table, const void *object);
/*
 * Safe on any JSON, and on NULL. Members that the table does not name are passed over. The error
 * names the field, from `name` down; the object is then of no use.
 */
bool fields_read(const struct field_table *table, const json_t *json, const char *name,
                 int64_t now_ns, void *object, struct error *error);

/* NULL past the last. The field may lie in `made`. */
static inline const struct field *table_field(const struct field_table *table, const void *object,
                                              size_t index, struct made_field *made)
{
    if (index < table->count)
        return &table->fields[index];
    bool has_more = table->make_field && table->make_field(object, index - table->count, made);
    return has_more ? &made->field : NULL;
}

static inline size_t field_element_size(const struct field *field)
{
    return field->table ? field->table->size : field->element_size;
}

static inline bool field_is_list(const struct field *field)
{
    return field->size > field_element_size(field) || field->fit != FIELD_FIXED;
}

static inline bool field_is_bytes(const struct field *field)
{
    return field->type == FIELD_UNSIGNED && field->element_size == 1 && field_is_list(field);
}

static inline bool field_is_saved(const struct field *field, const void *owner)
{
    return field->type != FIELD_DERIVED && (!field->when || field->when(owner));
}

/* The number of its elements that are in use. */
static inline size_t field_length(const struct field *field, const void *owner)
{
    size_t room = field->size / field_element_size(field);
    size_t used = field->length ? field->length(owner) : room;
    return used < room ? used : room;
}
