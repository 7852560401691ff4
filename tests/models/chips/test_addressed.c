/*
 * Stored data at 16-bit addresses. This program's catalog has one part, of an invented family: a
 * bq27200 with a data memory where the bq27220 has its own.
 */
#include <unistd.h>

#include "models/chips/fields.h"
#include "models/chips/junior/junior.h"
#include "sim/cli/commands/command.h"
#include "sim/scenario/dataflash/stored_data.h"
#include "tests/sim/bench/snapshot/runs.h"
#include "tests/support/check.h"

enum { FIRST = 0x9180, LAST = 0x92D2 };

struct example {
    struct junior gauge;
    uint8_t memory[LAST + 1 - FIRST];
};
#define T struct example
static FIELD_TABLE(fields, T, NULL, NESTED(T, gauge, junior_fields), FIELD_ARRAY(T, memory));

static const struct subclass ranges[] = {{0, "RAM", LAST + 1 - FIRST, STORAGE_RAM, .start = FIRST}};
static const struct parameter parameters[] = {
    {"First", .offset = FIRST, .type = TYPE_H1},
    {"Across", .offset = 0x91FF, .type = TYPE_H2},
    {"Design Capacity", .offset = 0x929F, .type = TYPE_I2, .scale = {DIMENSION_CHARGE, 1e-3},
     .role = PARAMETER_DESIGN_CAPACITY},
    {"Last", .offset = LAST, .type = TYPE_H1, .role = PARAMETER_LEARNED},
};
static struct part part;

size_t part_count(void)
{
    return 1;
}

const struct part *part_at(size_t index)
{
    return &part + index;
}

static const uint8_t *locate(const struct chip *chip, uint8_t subclass, uint16_t address)
{
    assert_true(subclass == 0 && address >= FIRST && address <= LAST);
    return &((const struct example *)chip)->memory[address - FIRST];
}

static uint8_t stored(const struct chip *chip, uint8_t subclass, uint16_t address)
{
    return *locate(chip, subclass, address);
}

static void store(struct chip *chip, uint8_t subclass, uint16_t address, uint8_t byte)
{
    *(uint8_t *)locate(chip, subclass, address) = byte;
}

/* Returns what the command prints. */
static const char *output_of(const struct command *command, size_t count, const char **words)
{
    const char *path = scratch_path("output");
    fflush(stdout);
    int original = dup(STDOUT_FILENO);
    assert_non_null(freopen(path, "w", stdout));
    enum exit_status status = command_main(command, count, (char **)words);
    fflush(stdout);
    dup2(original, STDOUT_FILENO);
    close(original);
    assert_int_equal(status, STATUS_PASSED);
    return file_text(path);
}

TEST(settings_reach_their_addresses_in_a_saved_state_and_the_stored_data)
{
    run_scenario("chip: {part: example, config: {First: 0x11, Across: 0x2233, Last: 0x44, "
                 "Design Capacity: 3000 mAh}}\nsteps: [rest: 10 s, save: a.json]\n",
                 NULL);
    const char *file = scratch_file("b.yaml", "restore: a.json\nsteps: [rest: 1 min]\n");
    output_of(&run_command, 3, (const char *[]){file, "-o", scratch_path("out")});

    const char *path = scratch_path("out/" STORED_DATA_FILE_NAME);
    assert_contains(file_text(path), "  0x9180: # RAM\n    11 00");
    struct arena memory = {0};
    struct stored_data data;
    assert_true(stored_data_read(path, &memory, &data, &(struct error){0}));
    const uint8_t expected[LAST + 1 - FIRST] = {
        0x11, [0x7F] = 0x22, 0x33, [0x11F] = 0x0B, 0xB8, [0x152] = 0x44};
    assert_memory_equal(data.subclasses[0], expected, sizeof expected);
    arena_free(&memory);
}

TEST(describe_shows_addresses)
{
    const char *page = output_of(&describe_command, 2, (const char *[]){"example", "--markdown"});
    assert_contains(page, "| 0x9180 | RAM | 339 |");
    assert_contains(page, "| 0x929F | Design Capacity |");
}

static int make_part(void **state)
{
    (void)state;
    static struct chip_ops ops;
    static struct chip_family family;
    ops = *junior_family.ops;
    ops.stored = stored, ops.store = store, ops.locate = locate;
    family = junior_family;
    family.ops = &ops, family.state = &fields;
    part = bq27200_part;
    part.name = "example", part.family = &family;
    part.subclasses = ranges, part.subclass_count = COUNT_OF(ranges);
    part.parameters = parameters, part.parameter_count = COUNT_OF(parameters);
    return 0;
}

TEST_MAIN(.group_setup = make_part)
