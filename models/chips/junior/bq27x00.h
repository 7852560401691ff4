/* The die that the bq27000 and the bq27200 share. */
#pragma once

#include "models/chips/junior/tables.h"

enum { BQ27X00_REGISTER_COUNT = 37, BQ27X00_PARAMETER_COUNT = 18 };

extern const struct junior_variant bq27x00_variant;
extern const struct chip_register bq27x00_registers[BQ27X00_REGISTER_COUNT];
extern const struct parameter bq27x00_parameters[BQ27X00_PARAMETER_COUNT];
extern const struct chip_pin bq27x00_pins[JUNIOR_PIN_COUNT];

// clang-format off
#define BQ27X00_PORT_PINS {.high_v = 1.5, .low_v = 0.7, .pulldown_a = 2.7e-6}

/* Start-up is 2.56 s of calibration and 5.12 s for the first current, on the slowest clock. */
#define BQ27X00_PART \
    .family = FAMILY_JUNIOR, .ops = &junior_ops, .variant = &bq27x00_variant, \
    .registers = bq27x00_registers, .register_count = BQ27X00_REGISTER_COUNT, \
    .parameters = bq27x00_parameters, .parameter_count = BQ27X00_PARAMETER_COUNT, \
    .pins = bq27x00_pins, .pin_count = JUNIOR_PIN_COUNT, \
    .modes = junior_mode_names, .mode_count = JUNIOR_POWER_MODE_COUNT, \
    .board_inputs = BOARD_RBI, .sense_ohm = 0.02, .startup_ns = 7860 * NS_PER_MS
// clang-format on
