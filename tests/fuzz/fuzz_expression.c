/*
 * Each line as a quantity, a condition, a value to write and a value to save. Later lines know the
 * saved values as a, b, c and so on, a read register as `reg`, and a transaction as `r`.
 */
#include <math.h>
#include <stdlib.h>

#include "sim/base/units/units.h"
#include "sim/scenario/expression/expression.h"
#include "tests/fuzz/text_input.h"
#include "tests/support/rig.h"

static const struct location where = {"input", 1, 1};

struct evaluation {
    struct expression_scope scope;
    const struct bench *bench;
    struct saved_value values[FUZZ_MOST_LINES + 2];
};

static void read_quantities(const char *text)
{
    struct error error = {0};
    for (enum dimension dimension = 0; dimension < DIMENSION_COUNT; dimension++) {
        struct quantity_limits limits = {dimension, -INFINITY, INFINITY, .rated_ah = 1.1};
        double value;
        error.text[0] = '\0';
        if (fuzz_accepted(units_parse_within(text, &limits, &value, where, &error), &error))
            fuzz_assert(fabs(value) <= UNITS_LARGEST && units_text(value, dimension).text[0]);
    }
    int64_t whole;
    error.text[0] = '\0';
    if (fuzz_accepted(units_parse_duration(text, &whole, where, &error), &error))
        fuzz_assert(whole >= 0 && whole <= LONGEST_RUN_NS && units_duration_text(whole).text[0]);
    error.text[0] = '\0';
    if (fuzz_accepted(units_parse_integer(text, INT64_MIN, 255, &whole, where, &error), &error))
        fuzz_assert(whole <= 255);
    double energy;
    error.text[0] = '\0';
    if (fuzz_accepted(units_parse_in(text, "kJ/mol", 0, 200, &energy, where, &error), &error))
        fuzz_assert(energy >= 0 && energy <= 200);
}

static void try_condition(const struct evaluation *on, const char *text)
{
    struct error error = {0};
    const struct expression *condition =
        expression_compile_condition(&on->scope, text, where, &error);
    if (!fuzz_accepted(condition, &error))
        return;
    expression_holds(condition, on->bench, on->values);
    char explanation[200];
    struct buffer buffer = BUFFER_OVER(explanation);
    expression_explain(condition, on->bench, on->values, &buffer);
}

static void try_raw(const struct evaluation *on, const char *text, const struct chip_register *reg)
{
    struct error error = {0};
    int32_t raw;
    const struct expression *value = expression_compile_raw(&on->scope, text, reg, where, &error);
    fuzz_accepted(value && expression_evaluate_raw(value, on->bench, on->values, &raw, &error),
                  &error);
}

static void try_saving(struct evaluation *on, const char *text, const char *name)
{
    struct error error = {0};
    int slot = 0;
    const struct expression *value = expression_compile_value(&on->scope, text, where, &error);
    if (!fuzz_accepted(value, &error) ||
        !fuzz_accepted(expression_define_value(&on->scope, name, value, &slot, where, &error),
                       &error))
        return;
    on->values[slot] = expression_evaluate(value, on->bench, on->values);
    fuzz_assert(on->values[slot].kind != SAVED_NUMBER || isfinite(on->values[slot].number));
}

static void define_bus_results(struct evaluation *on, const struct chip_register *reg)
{
    static const uint8_t bytes[] = {0xD8, 0x0E};
    struct error error;
    int slot;
    fuzz_assert(expression_define_register(&on->scope, "reg", reg, &slot, where, &error));
    on->values[slot] = (struct saved_value){SAVED_REGISTER, 100, .reg = reg};
    fuzz_assert(expression_define_transaction(&on->scope, "r", sizeof bytes, &slot, where, &error));
    on->values[slot] = (struct saved_value){SAVED_TRANSACTION, .ok = true, .data = bytes,
                                            .data_count = sizeof bytes};
}

/* The input's size picks the register, so that a seed is plain text. */
static void evaluate_lines(const struct rig *rig, const struct fuzz_lines *lines, size_t size)
{
    const struct part *part = rig->scenario->bench.part;
    const struct chip_register *reg = &part->registers[size % part->register_count];
    struct arena memory = {0};
    struct phrase_list phrases = {0};
    struct evaluation on = {{&memory, part, 0.02, 1.1, BUS_I2C, .phrases = &phrases}, rig->bench};
    define_bus_results(&on, reg);
    for (size_t i = 0; i < lines->count; i++) {
        try_condition(&on, lines->items[i]);
        try_raw(&on, lines->items[i], reg);
        try_saving(&on, lines->items[i], arena_text(&memory, (char[]){(char)('a' + i), '\0'}));
    }
    arena_free(&memory);
}

void fuzz_expression(const uint8_t *data, size_t size)
{
    static struct rig *junior, *impedance_track; /* only ever looked at */
    if (!junior) {
        junior = rig_new("chip: bq27200");
        impedance_track = rig_new("chip: bq27542-g1");
        rig_wait_s(junior, 10);
        rig_wait_s(impedance_track, 10);
    }
    struct fuzz_lines lines = fuzz_lines(data, size);
    for (size_t i = 0; i < lines.count; i++)
        read_quantities(lines.items[i]);
    evaluate_lines(junior, &lines, size);
    evaluate_lines(impedance_track, &lines, size);
    free(lines.text);
}
