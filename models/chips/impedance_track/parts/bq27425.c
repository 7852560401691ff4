/*
 * bq27425-G2A and -G2B: system-side Impedance Track gauges with an integrated sense resistor and
 * their chemistry in ROM, on I2C.
 *
 * Pins: REGIN, CE, BAT, SRX (the sense resistor), SCL and SDA, BIN (detects the pack), GPOUT.
 *
 * Known inaccuracies: no capture of a real one has been compared. CFGUPMODE follows its command at
 * once; a fast write of several bytes is reported, but takes effect; the resistor does not heat.
 */
#include "models/chips/impedance_track/parts/bq27425_tables.h"

static const struct parameter g2a_parameters[] = BQ27425_PARAMETERS(0x04, 1340, 4960, 4100, 4190);
static const struct parameter g2b_parameters[] = BQ27425_PARAMETERS(0x34, 1000, 3800, 4200, 4290);

// clang-format off
#define BOTH_VERSIONS \
    .notes = "bq27425-notes.md", IT_FAMILY, .variant = &bq27425_variant, \
    PART_REGISTERS(bq27425_registers), PART_SUBCOMMANDS(bq27425_subcommands), \
    PART_SUBCLASSES(bq27425_subclasses), PART_MODES(bq27425_modes), PART_PINS(bq27425_pins), \
    .i2c = &it_fast_i2c, .identity = {0x0425, 0x0205, 0}, .board_inputs = BOARD_BIN, \
    .protocol = &bq27425_protocol, .sense_ohm = GAIN_OHM / 0.47095
// clang-format on

const struct part bq27425_g2a_part = {
    .name = "bq27425-g2a",
    .summary = "System-side Impedance Track gauge with its own sense resistor, for 4.2 V cells",
    .chemistry = "lco-1100",
    .chem_id = 0x0128,
    PART_PARAMETERS(g2a_parameters),
    BOTH_VERSIONS,
};

const struct part bq27425_g2b_part = {
    .name = "bq27425-g2b",
    .summary = "The bq27425 for 4.3 V and 4.35 V cells",
    .chemistry = "lco-4v35",
    .chem_id = 0x0312,
    PART_PARAMETERS(g2b_parameters),
    BOTH_VERSIONS,
};
