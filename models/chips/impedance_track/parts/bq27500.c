/*
 * bq27500: a system-side Impedance Track gauge for removable packs, on I2C.
 *
 * Pins: VCC, BAT, SRP and SRN, TS, SCL and SDA, BI/TOUT (detects the pack), BAT_LOW, BAT_GD.
 *
 * Known inaccuracies: how a pack is matched to a profile is assumed; CAL_MODE has no commands;
 * no charger shares the thermistor.
 */
#include "models/chips/impedance_track/parts/bq27500_tables.h"

const struct part bq27500_part = {
    .name = "bq27500",
    .summary = "System-side Impedance Track gauge with two pack profiles, on I2C",
    .notes = "bq27500-notes.md",
    IT_FAMILY,
    .variant = &bq27500_variant,
    PART_REGISTERS(bq27500_registers),
    PART_SUBCOMMANDS(bq27500_subcommands),
    PART_SUBCLASSES(bq27500_subclasses),
    PART_PARAMETERS(bq27500_parameters),
    PART_MODES(bq27500_modes),
    .pins = bq27500_pins,
    .pin_count = PIN_RID,
    .protocol = &bq27500_protocol,
    .i2c = &it_standard_i2c,
    .identity = {0x0500, 0x0108, 0},
    .chemistry = "lco-1100",
    .chem_id = 0x0100,
    .board_inputs = BOARD_THERMISTOR | BOARD_BAT_GD,
    .sense_ohm = GAIN_OHM / 0.47095,
};
