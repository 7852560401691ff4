/* The chips' tables: what they save is enough, and whatever they accept is safe to run. */
#include <stdlib.h>
#include <string.h>

#include "sim/bench/snapshot/codec.h"
#include "sim/bench/snapshot/tables.h"
#include "tests/sim/bench/snapshot/ordeal.h"
#include "tests/support/check.h"

enum { STEPS = 25 };

/* For a longer search, set BQSIM_SEEDS. */
static uint64_t seed_count(void)
{
    const char *text = getenv("BQSIM_SEEDS");
    return text ? strtoull(text, NULL, 10) : 1;
}

static const struct field_table *table_of(const union any_chip *chip)
{
    return chip->chip.part->family->state;
}

/* Replaces the bench's chip with what is read from a saved `source`, unless that is refused. */
static bool reload(struct bench *bench, const union any_chip *source, struct error *error)
{
    static union any_chip fresh;
    memset(&fresh, 0, sizeof fresh);
    fresh.chip.part = source->chip.part;
    fresh.chip.notices = source->chip.notices;
    json_t *json = fields_write(table_of(source), source);
    bool accepted = fields_read(table_of(source), json, "gauge", bench->now_ns, &fresh, error);
    json_decref(json);
    if (accepted)
        bench->any_chip = fresh;
    return accepted;
}

static void do_nothing(struct ordeal *ordeal)
{
    (void)ordeal;
}

static void save_and_restore(struct ordeal *ordeal)
{
    struct error error;
    if (!reload(&ordeal->bench, &ordeal->bench.any_chip, &error))
        fail_msg("%s: %s", ordeal->bench.chip->part->name, error.text);
}

static bool are_alike(const union any_chip *one, const union any_chip *other)
{
    json_t *first = fields_write(table_of(one), one);
    json_t *second = fields_write(table_of(other), other);
    bool alike = json_equal(first, second);
    json_decref(first);
    json_decref(second);
    return alike;
}

TEST(a_chip_that_is_restored_again_and_again_behaves_like_one_that_is_not)
{
    static struct ordeal plain = {.pause = do_nothing}, restored = {.pause = save_and_restore};
    for (uint64_t seed = 0; seed < seed_count() * part_count(); seed++) {
        const struct part *part = part_at(seed % part_count());
        ordeal_init(&plain, part, seed);
        ordeal_init(&restored, part, seed);
        for (unsigned step = 0; step < STEPS; step++) {
            ordeal_step(&plain);
            ordeal_step(&restored);
            if (plain.seen != restored.seen ||
                !are_alike(&plain.bench.any_chip, &restored.bench.any_chip))
                fail_msg("the %s differs after step %u of seed %u", part->name, step,
                         (unsigned)seed);
        }
    }
}

/* The ends of the field's range, or a number of any size between them. */
static double draw(const struct field *field, struct random *random)
{
    double size = exp2(random_between(random, -20, random_below(random, 4) ? 45 : 1000));
    const double values[] = {-INFINITY, INFINITY, 0, 1, size, size, -size};
    double value = values[random_below(random, COUNT_OF(values))];
    return field->has_range ? clamp(value, field->low, field->high) : value;
}

static void forge_number(const struct field *field, void *at, struct random *random, int64_t now_ns)
{
    double value = draw(field, random);
    int64_t whole = value >= 0x1p63 ? INT64_MAX : (int64_t)fmax(value, -0x1p63);
    if (field->type == FIELD_BOOL)
        *(bool *)at = !*(bool *)at;
    else if (field->type == FIELD_REAL && field->element_size == sizeof(float))
        *(float *)at = (float)value;
    else if (field->type == FIELD_REAL)
        *(double *)at = value;
    else if (field->names && !field->is_set)
        *(unsigned *)at = random_below(random, field->name_count);
    else if (field->is_set)
        *(uint64_t *)at ^= UINT64_C(1) << random_below(random, field->name_count);
    else if (field->element_size == 1)
        *(uint8_t *)at = (uint8_t)whole;
    else if (field->element_size == sizeof(uint16_t))
        *(uint16_t *)at = (uint16_t)whole;
    else if (field->element_size == sizeof(uint32_t))
        *(uint32_t *)at = (uint32_t)whole;
    else
        *(int64_t *)at = llabs(whole / 2) < NS_PER_HOUR && whole % 2 ? now_ns + whole : whole;
}

/* Structs are chosen more often than numbers, since they hold more. */
static void forge(const struct field_table *table, char *object, struct random *random,
                  int64_t now_ns)
{
    struct made_field made;
    size_t count = 0;
    while (table_field(table, object, count, &made))
        count++;
    const struct field *field;
    do
        field = table_field(table, object, random_below(random, count), &made);
    while (!field_is_saved(field, object) || (!field->table && random_below(random, 4)));
    size_t size = field_element_size(field);
    char *at = object + field->offset + size * random_below(random, field->size / size);
    if (field->table)
        forge(field->table, at, random, now_ns);
    else
        forge_number(field, at, random, now_ns);
}

struct forgery {
    struct random random;
    unsigned accepted, refused;
};

static void restore_a_forgery(struct ordeal *ordeal)
{
    static union any_chip forged;
    struct forgery *forgery = ordeal->context;
    struct error error;
    forged = ordeal->bench.any_chip;
    for (unsigned left = 1 + random_below(&forgery->random, 6); left > 0; left--)
        forge(table_of(&forged), (char *)&forged, &forgery->random, ordeal->bench.now_ns);
    ++*(reload(&ordeal->bench, &forged, &error) ? &forgery->accepted : &forgery->refused);
}

/* The sanitizers are the judges, beside the ordeal's watch on time. */
TEST(whatever_is_accepted_runs)
{
    static struct forgery forgery;
    static struct ordeal ordeal = {.pause = restore_a_forgery, .context = &forgery};
    for (uint64_t seed = 0; seed < 4 * seed_count() * part_count(); seed++) {
        forgery.random.state = ~seed;
        ordeal_init(&ordeal, part_at(seed % part_count()), seed);
        for (unsigned step = 0; step < STEPS / 4; step++)
            ordeal_step(&ordeal);
    }
    assert_true(forgery.refused > 0 && forgery.accepted > forgery.refused / 2);
}

TEST_MAIN()
