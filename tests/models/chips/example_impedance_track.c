/*
 * example-it: an invented bq27500 with a 400 kHz port, fewer commands and a state of health.
 *
 * Pins: the bq27500's.
 *
 * Known inaccuracies: no such chip exists.
 */
#include "models/chips/impedance_track/parts/bq27500_tables.h"

static const struct chip_register registers[] = {
    CONTROL_COMMANDS(bq27500_status_bits),
    COMMAND(0x06, "TEMP", "Temperature", U2, TEMPERATURE, DECI_K, .role = ROLE_TEMPERATURE),
    CORE_COMMANDS(0x08, bq27500_flag_bits),
    COMMAND(0x18, "SI", "StandbyCurrent", I2, STANDBY, MA),
    COMMAND(0x1C, "SOH", "StateOfHealth", U2, HEALTH, PERCENT),
    SOC_COMMAND(0x20),
    EXTENDED_COMMANDS,
    COMMAND(0x62, "DNAMELEN", "DeviceNameLength", U1, NAME, NUMBER),
    COMMAND(0x63, "DNAME", "DeviceName", H1, NAME, NUMBER),
};

const struct part example_impedance_track_part = {
    .name = "example-it",
    .summary = "An Impedance Track gauge that shows how to add one, on I2C",
    .notes = "bq27500-notes.md",
    IT_FAMILY,
    .variant = &bq27500_variant,
    PART_REGISTERS(registers),
    PART_SUBCOMMANDS(bq27500_subcommands),
    PART_SUBCLASSES(bq27500_subclasses),
    PART_PARAMETERS(bq27500_parameters),
    PART_MODES(bq27500_modes),
    .pins = bq27500_pins,
    .pin_count = PIN_RID,
    .protocol = &bq27500_protocol,
    .i2c = &it_fast_i2c,
    .identity = {.device_type = 0x0599, .firmware = 0x0100},
    .chemistry = "lco-1100",
    .chem_id = 0x0100,
    .board_inputs = BOARD_THERMISTOR | BOARD_BAT_GD,
    .sense_ohm = 0.01,
};
