/*
 * bq27200: the bq27000 on I2C. It has no ship mode.
 *
 * Pins: VCC, RBI (backs up RAM), BAT, SRP and SRN, SCL and SDA, GPIO, PGM (the EEPROM's pulse).
 *
 * Known inaccuracies: the bq27000's. That the address pointer wraps from 0x7F to 0 is assumed.
 */
#include "models/chips/junior/bq27x00_tables.h"

static const struct i2c_timing i2c = {
    .pins = BQ27X00_PORT_PINS,
    I2C_STANDARD_MODE,
    .data_hold_ns = 300,
    .timeout_ns = 18 * NS_PER_S,
};

const struct part bq27200_part = {
    .name = "bq27200",
    .summary = "bqJUNIOR coulomb counter with time and energy predictions, on I2C",
    .notes = "bqjunior.md",
    .family = &junior_family,
    .variant = &bq27x00_variant,
    PART_REGISTERS(bq27x00_registers),
    PART_PARAMETERS(bq27x00_parameters),
    PART_PINS(bq27x00_pins),
    PART_MODES(junior_mode_names),
    .i2c = &i2c,
    .protocol = &bq27x00_protocol,
    .board_inputs = BOARD_RBI,
    .sense_ohm = 0.02,
    .startup_ns = BQ27X00_STARTUP_NS,
};
