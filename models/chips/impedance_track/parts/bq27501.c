/*
 * bq27501: the bq27500, telling two types of pack apart by a resistor.
 *
 * Pins: the bq27500's, and RID.
 *
 * Known inaccuracies: the bq27500's. Nothing was observed on a real one; RID's pull-up is assumed,
 * and Pack 2 Voltage and EN_SENC, which the datasheet does not locate, are absent.
 */
#include "models/chips/impedance_track/parts/bq27500_tables.h"

const struct part bq27501_part = {
    .name = "bq27501",
    .summary = "The bq27500 with battery identification by resistor",
    .notes = "bq27500-notes.md",
    IT_FAMILY,
    .variant = &bq27500_variant,
    PART_REGISTERS(bq27500_registers),
    PART_SUBCOMMANDS(bq27500_subcommands),
    PART_SUBCLASSES(bq27500_subclasses),
    PART_PARAMETERS(bq27500_parameters),
    PART_MODES(bq27500_modes),
    PART_PINS(bq27500_pins),
    .protocol = &bq27500_protocol,
    .i2c = &it_standard_i2c,
    .identity = {0x0501, 0x0108, 0},
    .board_inputs = BOARD_THERMISTOR | BOARD_BAT_GD | BOARD_RID,
    .chemistry = "lco-1100",
    .chem_id = 0x0100,
    .sense_ohm = GAIN_OHM / 0.47095,
};
