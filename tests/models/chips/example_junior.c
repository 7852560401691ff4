/*
 * example-j: an invented bq27200 without the predictions, whose LMD and CACT lie elsewhere.
 *
 * Pins: the bq27200's.
 *
 * Known inaccuracies: no such chip exists.
 */
#include "models/chips/junior/bq27x00_tables.h"

#define CHARGE JUNIOR_CHARGE(BQ27X00_COUNT_V)

static const struct chip_register registers[] = {
    JUNIOR_RAM_REGISTERS(BQ27X00_COUNT_V, bq27x00_mode_bits, bq27x00_flag_bits),
    JUNIOR_REGISTER_AT(0x0E, "LMD", "Last Measured Discharge", TYPE_U2, LMD, .scale = CHARGE,
                       .role = ROLE_FULL_CAPACITY),
    JUNIOR_REGISTER_AT(0x12, "CAC", "Compensated Capacity", TYPE_U2, CACT, .scale = CHARGE),
    JUNIOR_REGISTER(AI, "Average Current", TYPE_U2, .scale = JUNIOR_CURRENT(BQ27X00_COUNT_V),
                    .role = ROLE_CURRENT),
    JUNIOR_ENABLE_REGISTER,
    BQ27X00_EEPROM_BYTES(JUNIOR_BYTE_REGISTER),
};

static const struct i2c_timing i2c = {
    .pins = BQ27X00_PORT_PINS,
    I2C_STANDARD_MODE,
    .timeout_ns = 2 * NS_PER_S,
};

const struct part example_junior_part = {
    .name = "example-j",
    .summary = "A bqJUNIOR that shows how to add one, on I2C",
    .notes = "bqjunior.md",
    .family = &junior_family,
    .variant = &bq27x00_variant,
    PART_REGISTERS(registers),
    PART_PARAMETERS(bq27x00_parameters),
    PART_PINS(bq27x00_pins),
    PART_MODES(junior_mode_names),
    .protocol = &bq27x00_protocol,
    .i2c = &i2c,
    .board_inputs = BOARD_RBI,
    .sense_ohm = 0.02,
    .startup_ns = BQ27X00_STARTUP_NS,
};
