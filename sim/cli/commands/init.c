#include "models/chips/family.h"
#include "sim/base/names/part_names.h"
#include "sim/base/units/units.h"
#include "sim/cells/files/cells.h"
#include "sim/cli/commands/command.h"

static enum exit_status init(const struct arguments *arguments, struct error *error)
{
    const struct part *part = find_part(arguments->operands[0], (struct location){0}, error);
    if (!part)
        return STATUS_BAD_INPUT;
    const struct starter_scenario *starter = &part->family->starter;
    printf("# Run this with:   bqsim run FILE -o out\n"
           "# Names to use:    bqsim describe %s\n"
           "# Keys and steps:  scenarios.md\n"
           "name: A %s learns its cell's capacity\n"
           "ambient: 25 °C\n"
           "\n"
           "cell:\n"
           "  model: %-20s # see 'bqsim list cells'\n"
           "  soc: 40 %%\n"
           "%s\n"
           "chip:\n"
           "  part: %s\n",
           part->name, part->name, part->chemistry ? part->chemistry : CELLS_DEFAULT, starter->cell,
           part->name);
    if (part_scales_with_sense(part))
        printf("  sense: %s\n", units_text(part->sense_ohm, DIMENSION_RESISTANCE).text);
    printf("%s\n"
           "host:                         # reads over the bus, bit by bit, as firmware would\n"
           "  poll: {every: 1 min, read: [%s]}\n"
           "\n"
           "steps:\n%s",
           starter->chip, starter->polled, starter->steps);
    return STATUS_PASSED;
}

const struct command init_command = {
    .name = "init",
    .usage = "PART",
    .summary = "Print a commented scenario to start from",
    .example = "init bq27200 > pack.yaml",
    .operand = "a part; 'bqsim list chips' names them",
    .min_operands = 1,
    .max_operands = 1,
    .run = init,
};
