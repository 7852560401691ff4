/* Every byte of a saved struct is in a field, declared derived, or padding. */
#include <string.h>

#include "models/chips/cedv/cedv.h"
#include "models/chips/impedance_track/it.h"
#include "models/chips/junior/junior.h"
#include "sim/bench/snapshot/codec.h"
#include "sim/bench/snapshot/snapshot.h"
#include "sim/bench/snapshot/tables.h"
#include "tests/support/check.h"

#if __has_builtin(__builtin_clear_padding)
#define CLEAR_PADDING(object) (__builtin_clear_padding(object), true)
#else
#define CLEAR_PADDING(object) false
#endif

/*
 * Returns from the function with the type's bytes, of which padding is 0; or with NULL. Outside a
 * union, GCC 12 misplaces the padding that follows an array of structs.
 */
#define OFFER(T)                                                                                   \
    if (strcmp(table->name, #T) == 0) {                                                            \
        static union {                                                                             \
            T value;                                                                               \
        } object;                                                                                  \
        memset(&object, UINT8_MAX, sizeof object);                                                 \
        return CLEAR_PADDING(&object) ? (const uint8_t *)&object : NULL;                           \
    }

/* For the outermost structs, and for members of unions, which hide each other's padding. */
static const uint8_t *own_bytes(const struct field_table *table)
{
    OFFER(struct bench)
    OFFER(struct bus_config)
    OFFER(struct bus_i2c)
    OFFER(struct bus_hdq)
    OFFER(struct i2c_slave)
    OFFER(struct hdq_slave)
    OFFER(struct saved_session)
    OFFER(struct junior)
    OFFER(struct it)
    OFFER(struct cedv)
    OFFER(struct bq27500_state)
    OFFER(struct bq27425_state)
    OFFER(struct bq27542_state)
    return NULL;
}

static bool holds(const struct field *field, size_t offset)
{
    return offset >= field->offset && offset - field->offset < field->size;
}

/* Returns the offset of the first byte that is forgotten, or the struct's size. */
static size_t first_gap(const struct field_table *table, const uint8_t *used)
{
    for (size_t offset = 0; offset < table->size; offset++) {
        bool covered = !used[offset];
        for (size_t i = 0; i < table->count && !covered; i++)
            covered = holds(&table->fields[i], offset);
        if (!covered)
            return offset;
    }
    return table->size;
}

static void check_field(const struct field_table *table, const struct field *field)
{
    if (field->size % field_element_size(field))
        fail_msg("%s: %s has the table of another type", table->name, field->name);
    for (size_t i = 0; i < field->name_count; i++)
        if (!field->names[i])
            fail_msg("%s: value %zu of %s has no name", table->name, i, field->name);
    for (const struct field *other = table->fields; other < table->fields + table->count; other++) {
        if (other == field || other->type == FIELD_DERIVED)
            continue;
        if (strcmp(other->name, field->name) == 0)
            fail_msg("%s: %s is saved twice", table->name, field->name);
        if (field->table && holds(other, field->offset) && !own_bytes(field->table))
            fail_msg("%s is in a union: add it to own_bytes", field->table->name);
    }
}

static void check_table(const struct field_table *table, const uint8_t *used)
{
    size_t gap = first_gap(table, used);
    if (gap < table->size)
        fail_msg("%s: the member at offset %zu is neither saved nor DERIVED; add it to the "
                 "struct's table of fields",
                 table->name, gap);
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        if (field->type == FIELD_DERIVED)
            continue;
        check_field(table, field);
        if (field->table) {
            const uint8_t *own = own_bytes(field->table);
            check_table(field->table, own ? own : used + field->offset);
        }
    }
}

static const uint8_t *bytes_or_skip(const struct field_table *table)
{
    if (!own_bytes(&junior_fields))
        skip();
    const uint8_t *used = own_bytes(table);
    if (!used)
        fail_msg("add %s to own_bytes", table->name);
    return used;
}

TEST(no_member_is_forgotten)
{
    const struct field_table *const tables[] = {&bench_fields, &bus_config_fields,
                                                &saved_session_fields};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        check_table(tables[i], bytes_or_skip(tables[i]));
    for (size_t i = 0; i < part_count(); i++)
        check_table(part_at(i)->family->state, bytes_or_skip(part_at(i)->family->state));
}

TEST(a_forgotten_member_is_found)
{
    struct field_table shorter = junior_fields;
    const struct field *last = &shorter.fields[--shorter.count];
    assert_int_equal(first_gap(&shorter, bytes_or_skip(&shorter)), last->offset);
}

TEST_MAIN()
