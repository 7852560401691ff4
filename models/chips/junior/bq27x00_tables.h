/* The tables of the die that the bq27000 and the bq27200 share. */
#pragma once

#include "models/chips/junior/tables.h"

#define BQ27X00_COUNT_V 3.57e-6
#define BQ27X00_POWER_COUNT_V2 29.2e-6
#define BQ27X00_FILTER_STEP_V 4.9e-6
#define BQ27X00_SELF_DISCHARGE_PCT_PER_DAY 1.61
#define BQ27X00_UPDATE_NS (2560 * NS_PER_MS)
/* 2.56 s of calibration and 5.12 s for the first current, on the slowest clock. */
#define BQ27X00_STARTUP_NS (7860 * NS_PER_MS)

enum { BQ27X00_TAPER_MASK = 0x7F };

static const struct chip_bit bq27x00_mode_bits[] = {
    JUNIOR_MODE_BITS,
    {"CEO", 5, 1, "Command, with key 0x56: measure the offset at the pins"},
    {"CIO", 4, 1, "Command, with key 0x56: measure the internal offset"},
    {0},
};

static const struct chip_bit bq27x00_flag_bits[] = {
    JUNIOR_HIGH_FLAG_BITS,
    {"CALIP", 3, 1, "An offset calibration is in progress"},
    JUNIOR_LOW_FLAG_BITS,
    {0},
};

static const struct chip_bit bq27x00_taper_bits[] = {
    {"AGE", 7, 1, "LMD falls with cycles and self-discharge"},
    {"CURRENT", 0, 7, "Taper current, in steps of 228 uV"},
    {0},
};

static const struct chip_bit bq27x00_pkcfg_bits[] = {
    JUNIOR_HIGH_PKCFG_BITS,
    {"BOFF", 2, 3, "Board offset: signed, in steps of 2.45 uV"},
    JUNIOR_LOW_PKCFG_BITS,
    {0},
};

// clang-format off
#define BQ27X00_PORT_PINS {.high_v = 1.5, .low_v = 0.7, .pulldown_a = 2.7e-6}
#define BQ27X00_MAX_LOAD JUNIOR_CURRENT(JUNIOR_COUNTS_PER_IMLC * BQ27X00_COUNT_V)
#define BQ27X00_EEPROM_BYTES(row) \
    JUNIOR_FIRST_BYTES(row, BQ27X00_COUNT_V), \
    row("TAPER", "Aging Enable and Taper Current", JUNIOR_TAPER, TYPE_H1, \
        .bits = bq27x00_taper_bits), \
    row("PKCFG", "Pack Configuration", JUNIOR_PKCFG, TYPE_H1, .bits = bq27x00_pkcfg_bits), \
    row("IMLC", "Initial Max Load Current", JUNIOR_IMLC, TYPE_U1, \
        .scale = BQ27X00_MAX_LOAD), \
    JUNIOR_LAST_BYTES(row)
// clang-format on

static const struct chip_register bq27x00_registers[] = {
    JUNIOR_RAM_REGISTERS(BQ27X00_COUNT_V, bq27x00_mode_bits, bq27x00_flag_bits),
    JUNIOR_CAPACITY_REGISTERS(BQ27X00_COUNT_V),
    JUNIOR_REGISTER(AI, "Average Current", TYPE_U2, .scale = JUNIOR_CURRENT(BQ27X00_COUNT_V),
                    .role = ROLE_CURRENT),
    JUNIOR_REGISTER(TTE, "Time-to-Empty", TYPE_U2, .scale = JUNIOR_MINUTES),
    JUNIOR_REGISTER(TTF, "Time-to-Full", TYPE_U2, .scale = JUNIOR_MINUTES),
    JUNIOR_REGISTER(SI, "Standby Current", TYPE_U2, .scale = JUNIOR_CURRENT(BQ27X00_COUNT_V)),
    JUNIOR_REGISTER(STTE, "Standby Time-to-Empty", TYPE_U2, .scale = JUNIOR_MINUTES),
    JUNIOR_REGISTER(MLI, "Max Load Current", TYPE_U2, .scale = JUNIOR_CURRENT(BQ27X00_COUNT_V)),
    JUNIOR_REGISTER(MLTTE, "Max Load Time-to-Empty", TYPE_U2, .scale = JUNIOR_MINUTES),
    JUNIOR_REGISTER(SAE, "Available Energy", TYPE_U2,
                    .scale = {DIMENSION_ENERGY, BQ27X00_POWER_COUNT_V2, 0, SCALE_PER_SENSE_OHM}),
    JUNIOR_REGISTER(AP, "Average Power", TYPE_U2,
                    .scale = {DIMENSION_POWER, BQ27X00_POWER_COUNT_V2, 0, SCALE_PER_SENSE_OHM}),
    JUNIOR_REGISTER(TTECP, "Time-to-Empty At Constant Power", TYPE_U2, .scale = JUNIOR_MINUTES),
    JUNIOR_REGISTER(CYCL, "Cycle Count Since Learning Cycle", TYPE_U2, .access = ACCESS_READ),
    JUNIOR_REGISTER(CYCT, "Cycle Count Total", TYPE_U2, .access = ACCESS_READ),
    JUNIOR_REGISTER(CSOC, "Compensated State-of-Charge", TYPE_U1, .scale = JUNIOR_PERCENT),
    JUNIOR_REGISTER(OFFSET, "Offset Result", TYPE_I2, .scale = JUNIOR_VOLTS(JUNIOR_OFFSET_STEP_V)),
    JUNIOR_ENABLE_REGISTER,
    BQ27X00_EEPROM_BYTES(JUNIOR_BYTE_REGISTER),
};

static const struct parameter bq27x00_parameters[] = {
    BQ27X00_EEPROM_BYTES(JUNIOR_BYTE_PARAMETER),
    JUNIOR_DESIGN_VALUES(BQ27X00_COUNT_V, BQ27X00_TAPER_MASK, BQ27X00_FILTER_STEP_V,
                         BQ27X00_SELF_DISCHARGE_PCT_PER_DAY),
    JUNIOR_DESIGN_VALUE("Max Load Current", JUNIOR_IMLC, .scale = BQ27X00_MAX_LOAD),
};

static const struct chip_pin bq27x00_pins[] = {
    [JUNIOR_PIN_GPIO] = {"GPIO", "Input or open-drain output, set through MODE"},
    [JUNIOR_PIN_PGM] = {"PGM", "Takes the 21 V pulse that programs an EEPROM byte"},
};

static const struct junior_variant bq27x00_variant = {
    /* The datasheet allows +1.5 %, but over +1 % no gain would keep charge within its limit. */
    .oscillator = {.cycle_ns = 31250, .error = {-0.002, -0.0218, 0.01}},
    .counter =
        {
            .kind = COUNTER_DSCC,
            .count_vs = JUNIOR_OFFSET_STEP_V * 5.12,
            .full_scale_v = 0.10035,
            .gain = {0.001, -0.005, 0.005},
            .noise_counts = 0.5,
            .charge_error_min = -0.017,
            .charge_error_max = 0.005,
            .internal_offset_v = {5e-6, -12e-6, 12e-6},
            .drift_v_per_k = {0.05e-6, -0.1e-6, 0.1e-6},
            .input_offset_v = {0, -12e-6, 12e-6},
        },
    .voltage = {.step = 2.7e-3,
                .full_scale = 5,
                .offset = {0.5e-3, -9e-3, 9e-3},
                .gain = {0.0002, -0.003, 0.003},
                .noise_steps = 0.25,
                .conversion_ns = 16 * NS_PER_MS},
    .temperature = JUNIOR_TEMPERATURE_SENSOR,
    .update_ns = BQ27X00_UPDATE_NS,
    .count_v = BQ27X00_COUNT_V,
    .filter_step_v = BQ27X00_FILTER_STEP_V,
    .self_discharge_pct_per_day = BQ27X00_SELF_DISCHARGE_PCT_PER_DAY,
    .power =
        {
            .supply_a = {[JUNIOR_ACTIVE] = 52e-6,
                         [JUNIOR_ASLEEP] = 1e-6,
                         [JUNIOR_SHIPPING] = 0.9e-6,
                         [JUNIOR_HIBERNATING] = 0.6e-6},
            .por_v = 2.3,
            .por_hysteresis_v = 0.05,
            .por_error_v = {0, -0.27, 0.27},
            .bus_low_ns = 18 * NS_PER_S,
            .sleep_ns = 1024 * BQ27X00_UPDATE_NS,
            .awake_ns = 7 * BQ27X00_UPDATE_NS,
            .reset_after_ship = true,
            .has_retention_mode = true,
        },
    .program = {.edge = {500 * NS_PER_US, 1500 * NS_PER_US}, .min_temp_c = -20, .clears_por = true},
    .gauge =
        {
            .self_discharge_updates = 4096,
            .taper_mask = BQ27X00_TAPER_MASK,
            .taper_least_current = 8,
            .taper_measurements = 4,
            .delays_edv = true,
            .counts_cycles = true,
            .cold_taper_is_not_full = true,
            .ignores_charge_under_edvf = true,
        },
};
