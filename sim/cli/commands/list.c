#include "models/chips/catalog.h"
#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/bench/rules/violations.h"
#include "sim/cells/files/cells.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/commands/table.h"

static bool add_chips(struct table *table, struct error *error)
{
    (void)error;
    TABLE_ADD(table, "Part", "Bus", "Description");
    for (size_t i = 0; i < part_count(); i++) {
        const struct part *part = part_at(i);
        const char *bus = !part->hdq ? "I2C" : part->i2c ? "I2C, HDQ" : "HDQ";
        TABLE_ADD(table, part->name, bus, part->summary);
    }
    return true;
}

static bool add_cells(struct table *table, struct error *error)
{
    TABLE_ADD(table, "Cell", "Rated", "Cut-off", "Charge to", "Description");
    for (size_t i = 0; i < cells_builtin_count(); i++) {
        struct cell_file cell;
        if (!cells_builtin(i, &cell, error))
            return false;
        TABLE_ADD(table, cells_builtin_name(i),
                  units_text(cell.model.rated_ah, DIMENSION_CHARGE).text,
                  units_text(cell.model.cutoff_v, DIMENSION_VOLTAGE).text,
                  units_text(cell.model.charge_v, DIMENSION_VOLTAGE).text, cell.summary);
    }
    TABLE_ADD(table, CELLS_SUPPLY, NULL, NULL, NULL, "An ideal source, set by cell.voltage");
    return true;
}

static bool add_rules(struct table *table, struct error *error)
{
    (void)error;
    TABLE_ADD(table, "Rule", "Meaning");
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        TABLE_ADD(table, rule_name(rule), rule_summary(rule));
    return true;
}

static const struct {
    const char *name;
    bool (*add)(struct table *table, struct error *error);
} topics[] = {{"chips", add_chips}, {"cells", add_cells}, {"rules", add_rules}};

static enum exit_status list(const struct arguments *arguments, struct error *error)
{
    const char *name = arguments->operands[0];
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        name_hint_offer(&hint, topics[i].name);
        if (!names_equal(name, topics[i].name))
            continue;
        struct table table = {.markdown = arguments_has(arguments, "--markdown")};
        bool complete = topics[i].add(&table, error);
        return table_print(&table, NULL, stdout, error) && complete ? STATUS_PASSED
                                                                    : STATUS_BAD_INPUT;
    }
    fail(error, "bqsim list: cannot list '%s'%s", name, name_hint_text(&hint));
    return STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--markdown", .help = "print a Markdown table"},
    {0},
};

const struct command list_command = {
    .name = "list",
    .usage = "chips|cells|rules [--markdown]",
    .summary = "List the parts, the built-in cells or the rules that a host can break",
    .example = "list chips",
    .options = options,
    .operand = "what to list: chips, cells or rules",
    .min_operands = 1,
    .max_operands = 1,
    .run = list,
};
