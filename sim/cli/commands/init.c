#include "sim/base/names/part_names.h"
#include "sim/base/units/units.h"
#include "sim/cells/files/cells.h"
#include "sim/cli/commands/command.h"

static void print_junior(const struct part *part)
{
    printf("chip:\n"
           "  part: %s\n"
           "  sense: %s\n"
           "  config:                     # the EEPROM; what is left out suits the cell\n"
           "    Design Capacity: 1200 mAh # too high on purpose, so there is something to learn\n"
           "    EDVF: 3.0 V\n",
           part->name, units_text(part->sense_ohm, DIMENSION_RESISTANCE).text);
    fputs("\n"
          "host:                         # reads over the bus, bit by bit, as firmware would\n"
          "  poll: {every: 1 min, read: [VOLT, RSOC, FLAGS]}\n"
          "\n"
          "steps:\n"
          "  # Charge until the gauge sees the current taper off.\n"
          "  - charge: {current: 0.5 C, voltage: 4.2 V, until: FLAGS.IMIN}\n"
          "  - expect: RSOC == 100 %\n"
          "  - rest: 30 min\n"
          "\n"
          "  # A discharge from full to the EDV1 threshold teaches it the capacity.\n"
          "  - discharge: {current: 400 mA, until: FLAGS.EDV1}\n"
          "  - read: {register: LMD, as: learned}\n"
          "  - expect: not FLAGS.CI\n"
          "  - expect: abs(LMD - cell.capacity) < 80 mAh\n",
          stdout);
}

static void print_impedance_track(const struct part *part)
{
    printf("chip:\n"
           "  part: %s\n"
           "  preset: golden              # set up for a new cell; 'factory' is as TI ships it\n"
           "  config:                     # stored values by name, or a .gg.csv file\n"
           "    Terminate Voltage: 3.2 V\n",
           part->name);
    fputs("\n"
          "host:                         # reads over the bus, bit by bit, as firmware would\n"
          "  poll: {every: 1 min, read: [Voltage, StateOfCharge, Flags]}\n"
          "\n"
          "steps:\n"
          "  - control: {subcommand: DEVICE_TYPE, as: device}\n"
          "\n"
          "  # The gauge finds the charge from the cell's voltage at rest.\n"
          "  - rest: 10 min\n"
          "  - expect: abs(StateOfCharge - cell.soc) < 10 %\n"
          "\n"
          "  - charge: {current: 0.5 C, until: C/25}\n"
          "  - rest: 2 h\n"
          "  - expect: Flags.FC\n"
          "\n"
          "  # It learns the cell's resistance under load, and its capacity between two rests.\n"
          "  - discharge: {current: C/5, until: 3.2 V}\n"
          "  - expect: StateOfCharge <= 3 %\n"
          "  - rest: 5 h\n"
          "  - read: {register: FullChargeCapacity, as: learned}\n",
          stdout);
}

static enum exit_status init(const struct arguments *arguments, struct error *error)
{
    const struct part *part = find_part(arguments->operands[0], (struct location){0}, error);
    if (!part)
        return STATUS_BAD_INPUT;
    bool junior = part->family == FAMILY_JUNIOR;
    printf("# Run this with:   bqsim run FILE -o out\n"
           "# Names to use:    bqsim describe %s\n"
           "# Keys and steps:  scenarios.md\n"
           "name: A %s learns its cell's capacity\n"
           "ambient: 25 °C\n"
           "\n"
           "cell:\n"
           "  model: %-20s # see 'bqsim list cells'\n"
           "  soc: 40 %%\n"
           "%s\n",
           part->name, part->name, part->chemistry ? part->chemistry : CELLS_DEFAULT,
           junior ? "" : "  cycles: 100                 # aged, so there is something to learn\n");
    (junior ? print_junior : print_impedance_track)(part);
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
