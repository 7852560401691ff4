/* Shorthand for the parts' tables, and the rows that they all have. */
#pragma once

#include "models/bus/timing.h"
#include "models/chips/catalog.h"
#include "models/chips/impedance_track/firmware.h"

// clang-format off
#define SCALE(what, size) {DIMENSION_##what, (size), 0, SCALE_LINEAR}
#define NUMBER {DIMENSION_NONE}
#define MV SCALE(VOLTAGE, 1e-3)
#define MA SCALE(CURRENT, 1e-3)
#define MAH SCALE(CHARGE, 1e-3)
#define MW SCALE(POWER, 1e-3)
#define MWH SCALE(ENERGY, 1e-3)
#define MOHM SCALE(RESISTANCE, 1e-3)
#define SECONDS SCALE(TIME, 1)
#define MINUTES SCALE(TIME, 60)
#define PERCENT SCALE(PERCENT, 1)
#define CELSIUS SCALE(TEMPERATURE, 1)
#define DECI_C SCALE(TEMPERATURE, 0.1)
#define DECI_STEP SCALE(TEMPERATURE_STEP, 0.1)
#define DECI_K {DIMENSION_TEMPERATURE, 0.1, -ZERO_CELSIUS_K, SCALE_LINEAR}

#define ASSUMED .evidence = EVIDENCE_ASSUMED
#define OBSERVED .evidence = EVIDENCE_OBSERVED
#define DOCUMENTED .evidence = EVIDENCE_DOCUMENTED
#define WRITABLE .access = ACCESS_READ_WRITE
#define DESIGN_CAPACITY .role = PARAMETER_DESIGN_CAPACITY
#define EMPTY_VOLTAGE .role = PARAMETER_EMPTY_VOLTAGE
#define LEARNED .role = PARAMETER_LEARNED
#define ROLE(what) .role = PARAMETER_##what

/* The last arguments of these begin with a scale. */
#define COMMAND(at, id, title, kind, word, ...) \
    {.address = (at), .name = (id), .long_name = (title), .type = TYPE_##kind, \
     .use = WORD_##word, .scale = __VA_ARGS__}
#define STORED(class, at, title, kind, value, ...) \
    {.subclass = (class), .offset = (at), .name = (title), .type = TYPE_##kind, \
     .initial = (value), .scale = __VA_ARGS__}
/* A parameter that fills a field of struct it_settings: with a unit, and without. */
#define QUANTITY(class, at, title, kind, value, field, ...) \
    STORED(class, at, title, kind, value, __VA_ARGS__, .use = IT_SETTING(field), .needs_unit = true)
#define PLAIN(class, at, title, kind, value, field, ...) \
    STORED(class, at, title, kind, value, NUMBER, .use = IT_SETTING(field), __VA_ARGS__)

#define FLAG(id, at, flag, text) {(id), (at), 1, (text), FLAG_##flag}
#define OPTION(id, at, field, text) {(id), (at), 1, (text), IT_SETTING(field)}
#define SUBCOMMAND(id, number, sealed, result, ...) \
    {#id, (number), (sealed), ANSWER_##result, DO_##__VA_ARGS__}

#define BYTE_ROW(class, title, at, n) STORED(class, (at) + (n), title " " #n, H1, 0, NUMBER)
#define EIGHT_BYTES(...) \
    BYTE_ROW(__VA_ARGS__, 0), BYTE_ROW(__VA_ARGS__, 1), BYTE_ROW(__VA_ARGS__, 2), \
    BYTE_ROW(__VA_ARGS__, 3), BYTE_ROW(__VA_ARGS__, 4), BYTE_ROW(__VA_ARGS__, 5), \
    BYTE_ROW(__VA_ARGS__, 6), BYTE_ROW(__VA_ARGS__, 7)
#define BLOCK_OF_BYTES(...) EIGHT_BYTES(__VA_ARGS__), \
    BYTE_ROW(__VA_ARGS__, 8), BYTE_ROW(__VA_ARGS__, 9), BYTE_ROW(__VA_ARGS__, 10), \
    BYTE_ROW(__VA_ARGS__, 11), BYTE_ROW(__VA_ARGS__, 12), BYTE_ROW(__VA_ARGS__, 13), \
    BYTE_ROW(__VA_ARGS__, 14), BYTE_ROW(__VA_ARGS__, 15), BYTE_ROW(__VA_ARGS__, 16), \
    BYTE_ROW(__VA_ARGS__, 17), BYTE_ROW(__VA_ARGS__, 18), BYTE_ROW(__VA_ARGS__, 19), \
    BYTE_ROW(__VA_ARGS__, 20), BYTE_ROW(__VA_ARGS__, 21), BYTE_ROW(__VA_ARGS__, 22), \
    BYTE_ROW(__VA_ARGS__, 23), BYTE_ROW(__VA_ARGS__, 24), BYTE_ROW(__VA_ARGS__, 25), \
    BYTE_ROW(__VA_ARGS__, 26), BYTE_ROW(__VA_ARGS__, 27), BYTE_ROW(__VA_ARGS__, 28), \
    BYTE_ROW(__VA_ARGS__, 29), BYTE_ROW(__VA_ARGS__, 30), BYTE_ROW(__VA_ARGS__, 31)

/* Ra is in 1/1024 ohm. With no default here, the subclass's own bytes or the preset give one. */
#define RA_ROW(class, title, at, n) STORED(class, (at) + 2 * (n), title " " #n, I2, NAN, NUMBER)
#define RA_TABLE(...) \
    RA_ROW(__VA_ARGS__, 0), RA_ROW(__VA_ARGS__, 1), RA_ROW(__VA_ARGS__, 2), \
    RA_ROW(__VA_ARGS__, 3), RA_ROW(__VA_ARGS__, 4), RA_ROW(__VA_ARGS__, 5), \
    RA_ROW(__VA_ARGS__, 6), RA_ROW(__VA_ARGS__, 7), RA_ROW(__VA_ARGS__, 8), \
    RA_ROW(__VA_ARGS__, 9), RA_ROW(__VA_ARGS__, 10), RA_ROW(__VA_ARGS__, 11), \
    RA_ROW(__VA_ARGS__, 12), RA_ROW(__VA_ARGS__, 13), RA_ROW(__VA_ARGS__, 14)

/* TI's tools show both gains as the sense resistor that they suit. */
#define GAIN_OHM 4.768e-3
#define SHOWN_GAIN .shown = {DIMENSION_RESISTANCE, GAIN_OHM, 0, SCALE_RECIPROCAL}, ROLE(SENSE_GAIN)
#define SHOWN_DELTA .shown = {DIMENSION_RESISTANCE, 5677.445, 0, SCALE_RECIPROCAL}, ROLE(SENSE_GAIN)
#define MISLABELLED .mislabelled = true
#define SHOWN_OFFSET(volts) .shown = SCALE(VOLTAGE, volts), MISLABELLED

#define CONTROL_COMMANDS(status_bits) \
    COMMAND(0x00, "CNTL", "Control", H2, CONTROL, NUMBER, WRITABLE), \
    COMMAND(0x00, "CONTROL_STATUS", NULL, H2, STATUS, NUMBER, .bits = (status_bits), \
            .role = ROLE_STATUS)

/* Voltage() and Flags(), then the capacities and the current, lie in this order on every part. */
#define CORE_COMMANDS(at, flag_bits) \
    COMMAND((at), "VOLT", "Voltage", U2, VOLTAGE, MV, .role = ROLE_VOLTAGE), \
    COMMAND((at) + 2, "FLAGS", NULL, H2, FLAGS, NUMBER, .bits = (flag_bits), .role = ROLE_FLAGS), \
    COMMAND((at) + 4, "NAC", "NominalAvailableCapacity", U2, NOMINAL_REMAINING, MAH, \
            .alias = "NomAvailableCapacity"), \
    COMMAND((at) + 6, "FAC", "FullAvailableCapacity", U2, NOMINAL_FULL, MAH), \
    COMMAND((at) + 8, "RM", "RemainingCapacity", U2, REMAINING, MAH, \
            .role = ROLE_REMAINING_CAPACITY), \
    COMMAND((at) + 10, "FCC", "FullChargeCapacity", U2, FULL, MAH, .role = ROLE_FULL_CAPACITY), \
    COMMAND((at) + 12, "AI", "AverageCurrent", I2, CURRENT, MA, .role = ROLE_CURRENT)
#define SOC_COMMAND(at) \
    COMMAND(at, "SOC", "StateOfCharge", U2, SOC, PERCENT, .role = ROLE_STATE_OF_CHARGE)

#define EXTENDED_COMMANDS \
    COMMAND(0x3C, "DCAP", "DesignCapacity", U2, DESIGN_CAPACITY, MAH), \
    COMMAND(0x3E, "DFCLS", "DataFlashClass", U1, BLOCK_INTERFACE, NUMBER, WRITABLE, \
            .alias = "DataClass"), \
    COMMAND(0x3F, "DFBLK", "DataFlashBlock", U1, BLOCK_INTERFACE, NUMBER, WRITABLE, \
            .alias = "DataBlock"), \
    COMMAND(0x40, "DFD", "BlockData", H1, BLOCK_INTERFACE, NUMBER, WRITABLE), \
    COMMAND(0x60, "DFDCKS", "BlockDataCheckSum", H1, BLOCK_INTERFACE, NUMBER, WRITABLE), \
    COMMAND(0x61, "DFDCNTL", "BlockDataControl", H1, BLOCK_INTERFACE, NUMBER, WRITABLE)

#define CAPACITY_FLAGS \
    FLAG("FC", 9, FC, "Fully charged"), \
    FLAG("SOC1", 2, SOC1, "The first low-charge threshold has been reached"), \
    FLAG("SOCF", 1, SOCF, "The final low-charge threshold has been reached")
#define SHARED_FLAGS CAPACITY_FLAGS, FLAG("DSG", 0, DSG, "Not in charge mode")

#define SHARED_STATUS \
    FLAG("SS", 13, SS, "Sealed"), \
    FLAG("CCA", 11, CCA, "Measuring the coulomb counter's offset"), \
    FLAG("BCA", 10, BCA, "Measuring the board's offset"), \
    FLAG("HIBERNATE", 6, HIBERNATE, "The host has asked for hibernation"), \
    FLAG("SLEEP", 4, SLEEP, "Asleep"), \
    FLAG("LDMD", 3, LDMD, "It predicts for a constant power"), \
    FLAG("RUP_DIS", 2, RUP_DIS, "Ra updates are disabled"), \
    FLAG("VOK", 1, VOK, "Voltages qualify for a Qmax update")

#define WAKE_OPTIONS \
    OPTION("IWAKE", 10, wake_range, "The higher of two wake thresholds"), \
    {"RSNS", 8, 2, "The wake threshold; 0 switches the comparator off", IT_SETTING(wake_sense)}, \
    {"RSNS1", 9, 1, "The high bit of RSNS"}, \
    {"RSNS0", 8, 1, "The low bit of RSNS"}
#define SHARED_OPTIONS \
    OPTION("SLEEP", 5, may_sleep, "It may sleep"), \
    OPTION("RMFCC", 4, gauging.fill_at_termination, "RM becomes FCC at charge termination")

#define SHARED_SUBCOMMANDS \
    SUBCOMMAND(CONTROL_STATUS, IT_CONTROL_STATUS, true, PROMPT, STATUS, .role = SUBCOMMAND_STATUS), \
    SUBCOMMAND(DEVICE_TYPE, IT_DEVICE_TYPE, true, PROMPT, DEVICE_TYPE, .role = SUBCOMMAND_DEVICE_TYPE), \
    SUBCOMMAND(FW_VERSION, IT_FW_VERSION, true, PROMPT, FW_VERSION, .role = SUBCOMMAND_FW_VERSION), \
    SUBCOMMAND(PREV_MACWRITE, 0x0007, true, PROMPT, PREVIOUS), \
    SUBCOMMAND(CHEM_ID, 0x0008, true, PROMPT, CHEM_ID), \
    SUBCOMMAND(SET_HIBERNATE, 0x0011, true, NONE, SET_HIBERNATE), \
    SUBCOMMAND(CLEAR_HIBERNATE, 0x0012, true, NONE, CLEAR_HIBERNATE), \
    SUBCOMMAND(SEALED, IT_SEALED, false, NONE, SEAL, .role = SUBCOMMAND_SEAL), \
    SUBCOMMAND(RESET, IT_RESET, false, NONE, RESET, .role = SUBCOMMAND_RESET), \
    SUBCOMMAND(ROM_MODE, IT_ROM_MODE, false, NONE, ROM_MODE, OBSERVED, .role = SUBCOMMAND_ROM_MODE)

#define HIDDEN_SUBCLASS {IT_HIDDEN_SUBCLASS, "Private", HIDDEN_SIZE, STORAGE_HIDDEN}

#define HOT_PARAMETERS(seconds) \
    QUANTITY(2, 0, "OT Chg", I2, 550, hot_charge_c.set, DECI_C), \
    QUANTITY(2, 2, "OT Chg Time", U1, seconds, hot_charge_c.time_s, SECONDS), \
    QUANTITY(2, 3, "OT Chg Recovery", I2, 500, hot_charge_c.clear, DECI_C), \
    QUANTITY(2, 5, "OT Dsg", I2, 600, hot_discharge_c.set, DECI_C), \
    QUANTITY(2, 7, "OT Dsg Time", U1, seconds, hot_discharge_c.time_s, SECONDS), \
    QUANTITY(2, 8, "OT Dsg Recovery", I2, 550, hot_discharge_c.clear, DECI_C)
#define FULL_PARAMETERS(at, tca_set, tca_clear, fc_set, evidence) \
    QUANTITY(36, (at), "TCA Set %", I1, tca_set, tca_pct.set, PERCENT, evidence, \
             .long_name = "TCA Set"), \
    QUANTITY(36, (at) + 1, "TCA Clear %", I1, tca_clear, tca_pct.clear, PERCENT, evidence, \
             .long_name = "TCA Clear"), \
    QUANTITY(36, (at) + 2, "FC Set %", I1, fc_set, fc_pct.set, PERCENT, evidence, \
             .long_name = "FC Set"), \
    QUANTITY(36, (at) + 3, "FC Clear %", I1, 98, fc_pct.clear, PERCENT, evidence, \
             .long_name = "FC Clear")
#define MODE_PARAMETERS(dsg_relax) \
    QUANTITY(81, 0, "Dsg Current Threshold", I2, 60, gauging.dsg_a, MA, ROLE(DSG_THRESHOLD)), \
    QUANTITY(81, 2, "Chg Current Threshold", I2, 75, gauging.chg_a, MA, ROLE(CHG_THRESHOLD)), \
    QUANTITY(81, 4, "Quit Current", I2, 40, gauging.quit_a, MA, ROLE(QUIT_CURRENT)), \
    QUANTITY(81, 6, "Dsg Relax Time", U2, dsg_relax, gauging.dsg_relax_s, SECONDS), \
    QUANTITY(81, 8, "Chg Relax Time", U1, 60, gauging.chg_relax_s, SECONDS)
#define QUIT_RELAX_PARAMETER QUANTITY(81, 9, "Quit Relax Time", U1, 1, gauging.quit_relax_s, SECONDS)

/* Leakage is all that takes a line without a pull-up low. */
#define IT_PORT_PINS {.high_v = 1.2, .low_v = 0.6, .pulldown_a = 0.3e-6}

#define CE_PIN {"CE", "Input: low shuts the gauge down", .low_v = 0.8, .high_v = 2.65}
#define USUAL_POWER_ON_V {2.2, 2.09, 2.31}

#define IT_FAMILY .family = &impedance_track_family, .startup_ns = 1270 * NS_PER_MS
// clang-format on

extern const struct chip_family impedance_track_family;

/* The family's two I2C ports: up to 100 kHz, and up to 400 kHz. */
extern const struct i2c_timing it_standard_i2c, it_fast_i2c;
