/* The tables of the bq27425, and of any sibling that shares them. */
#pragma once

#include "models/chips/impedance_track/tables.h"

// clang-format off
static const struct chip_bit bq27425_status_bits[] = {
    FLAG("CALMODE", 12, CALMODE, "In calibration mode"),
    FLAG("QMAX_UP", 9, QMAX_UP, "Qmax has been updated since the battery was detected"),
    FLAG("RES_UP", 8, RES_UP, "So has Ra"),
    SHARED_STATUS,
    {0},
};

static const struct chip_bit bq27425_flag_bits[] = {
    FLAG("OT", 15, HOT, "Too hot"),
    FLAG("UT", 14, COLD, "Too cold"),
    FLAG("EEFAIL", 10, EEFAIL, "An EEPROM write failed; no more are made until a reset"),
    FLAG("CHG", 8, CHG, "Fast charging is allowed"),
    FLAG("OCVTAKEN", 7, OCV_TAKEN, "An open-circuit voltage has been taken in this rest"),
    FLAG("ITPOR", 5, ITPOR, "RAM has its defaults, after power-up or RESET"),
    FLAG("CFGUPMODE", 4, CFGUPMODE, "In CONFIG UPDATE mode"),
    FLAG("BAT_DET", 3, BAT_DET, "A battery has been detected"),
    SHARED_FLAGS,
    {0},
};

static const struct chip_bit bq27425_option_bits[] = {
    OPTION("SMOOTHEN", 15, gauging.smoothing, "The capacities and SOC are smoothed"),
    OPTION("BIE", 13, senses_bin, "BIN detects the battery, in place of BAT_INSERT"),
    OPTION("BI_PU_EN", 12, bin_pullup, "BIN has an internal pull-up"),
    SHARED_OPTIONS,
    OPTION("BATLOWEN", 2, gpout_is_bat_low, "GPOUT is BAT_LOW, not SOC_INT"),
    OPTION("GPIOPOL", 1, gpout_polarity, "GPOUT is active high"),
    OPTION("TEMPS", 0, external_temperature, "The host writes Temperature()"),
    {0},
};

static const struct chip_register bq27425_registers[] = {
    CONTROL_COMMANDS(bq27425_status_bits),
    COMMAND(0x02, "TEMP", "Temperature", U2, TEMPERATURE, DECI_K, WRITABLE,
            .role = ROLE_TEMPERATURE),
    CORE_COMMANDS(0x04, bq27425_flag_bits),
    COMMAND(0x16, "Debug1", NULL, U2, DOD0, NUMBER, ASSUMED),
    COMMAND(0x18, "AP", "AveragePower", I2, POWER, MW),
    SOC_COMMAND(0x1C),
    COMMAND(0x1E, "INTTEMP", "IntTemperature", U2, INTERNAL_TEMPERATURE, DECI_K,
            .alias = "InternalTemperature"),
    COMMAND(0x20, "SOH", "StateOfHealth", U1, HEALTH, PERCENT),
    COMMAND(0x21, "SOHStatus", "StateOfHealthStatus", U1, HEALTH_STATUS, NUMBER),
    COMMAND(0x2C, "Debug2", NULL, U2, UNFILTERED_REMAINING, NUMBER, ASSUMED),
    COMMAND(0x32, "Debug3", NULL, U2, UNFILTERED_FULL, NUMBER, ASSUMED),
    COMMAND(0x3A, "OpConfig", "OperationConfiguration", H2, CONFIGURATION, NUMBER,
            .bits = bq27425_option_bits),
    EXTENDED_COMMANDS,
};

static const struct subcommand bq27425_subcommands[] = {
    SHARED_SUBCOMMANDS,
    SUBCOMMAND(BAT_INSERT, 0x000C, true, NONE, BAT_INSERT),
    SUBCOMMAND(BAT_REMOVE, 0x000D, true, NONE, BAT_REMOVE),
    SUBCOMMAND(SET_CFGUPDATE, IT_SET_CFGUPDATE, false, NONE, SET_CFGUPDATE, .role = SUBCOMMAND_ENTER_CONFIG),
    SUBCOMMAND(SOFT_RESET, IT_SOFT_RESET, false, NONE, SOFT_RESET, .role = SUBCOMMAND_LEAVE_CONFIG),
    /* The datasheet has the bits that show these at work. The codes are those of its siblings. */
    SUBCOMMAND(BOARD_OFFSET, 0x0009, false, OFFSET, BOARD_OFFSET, ASSUMED),
    SUBCOMMAND(CC_OFFSET, 0x000A, false, OFFSET, CC_OFFSET, ASSUMED),
    SUBCOMMAND(CC_OFFSET_SAVE, 0x000B, false, NONE, WRITE_OFFSET, ASSUMED),
    SUBCOMMAND(CAL_ENABLE, 0x002D, false, NONE, CAL_ENABLE, ASSUMED),
    SUBCOMMAND(EXIT_CAL, 0x0080, false, NONE, EXIT_CAL, ASSUMED),
    SUBCOMMAND(ENTER_CAL, 0x0081, false, NONE, ENTER_CAL, ASSUMED),
};

static const struct subclass bq27425_subclasses[] = {
    {2, "Safety", 5, STORAGE_RAM},
    {36, "Charge Termination", 7, STORAGE_RAM},
    {49, "Discharge", 4, STORAGE_RAM},
    {58, "Manufacturer Info", 8},
    {68, "Power", 13, STORAGE_RAM},
    {80, "IT Cfg", 58, STORAGE_RAM},
    {81, "Current Thresholds", 6, STORAGE_RAM},
    {82, "State", 44},
    {83, "Chemistry", IT_CHEMISTRY_SIZE, STORAGE_ROM},
    {88, "R_a NVM", 30},
    {89, "R_a RAM", 30, STORAGE_RAM},
    {104, "Calibration Data", 5},
    {105, "CC Cal", 6},
    {107, "Current", 23, STORAGE_RAM},
    {112, "Codes", 4, STORAGE_RAM},
    HIDDEN_SUBCLASS,
};

/* Its versions, one for each chemistry, differ in these defaults.
 * Thresholds of current are in tenths of an hour. */
#define BQ27425_PARAMETERS(status, design_mah, design_mwh, taper_mv, full_mv) { \
    QUANTITY(2, 0, "Over Temp", I2, 550, inhibit_high_c, DECI_C), \
    QUANTITY(2, 2, "Under Temp", I2, 0, inhibit_low_c, DECI_C), \
    QUANTITY(2, 4, "Temp Hys", U1, 50, hysteresis_k, DECI_STEP), \
    FULL_PARAMETERS(3, 99, 95, 100, DOCUMENTED), \
    QUANTITY(49, 0, "SOC1 Set Threshold", U1, 10, soc1.set, PERCENT), \
    QUANTITY(49, 1, "SOC1 Clear Threshold", U1, 15, soc1.clear, PERCENT), \
    QUANTITY(49, 2, "SOCF Set Threshold", U1, 2, socf.set, PERCENT), \
    QUANTITY(49, 3, "SOCF Clear Threshold", U1, 5, socf.clear, PERCENT), \
    EIGHT_BYTES(58, "Block A", 0), \
    QUANTITY(68, 9, "Hibernate I", I2, 3, hibernate_a, MA, .long_name = "Hibernate Current"), \
    QUANTITY(68, 11, "Hibernate V", I2, 2550, hibernate_v, MV, .long_name = "Hibernate Voltage"), \
    QUANTITY(80, 55, "Max Delta Voltage", I2, 200, gauging.max_delta_v, MV), \
    QUANTITY(80, 57, "TermV Valid t", U1, 2, gauging.term_valid_s, SECONDS, ASSUMED), \
    PLAIN(81, 0, "Dsg Current Threshold", I2, 167, dsg_rate, DOCUMENTED, ROLE(DSG_THRESHOLD)), \
    PLAIN(81, 2, "Chg Current Threshold", I2, 133, chg_rate, DOCUMENTED, ROLE(CHG_THRESHOLD)), \
    PLAIN(81, 4, "Quit Current", I2, 250, quit_rate, .long_name = "Quit Current Threshold", \
          ROLE(QUIT_CURRENT)), \
    PLAIN(82, 0, "Qmax Cell 0", I2, 16384, qmax[0], ASSUMED, LEARNED, .long_name = "Qmax"), \
    PLAIN(82, 2, "Update Status", H1, status, update_status[0], ASSUMED, LEARNED), \
    QUANTITY(82, 3, "Reserve Cap-mAh", I2, 0, gauging.reserve_ah, MAH), \
    PLAIN(82, 5, "Op Config", H2, 0x89F8, configuration, .bits = bq27425_option_bits, \
          .long_name = "Operation Configuration"), \
    QUANTITY(82, 12, "Design Capacity", I2, design_mah, gauging.design_ah, MAH, DESIGN_CAPACITY), \
    QUANTITY(82, 14, "Design Energy", I2, design_mwh, gauging.design_wh, MWH, \
             ROLE(DESIGN_ENERGY)), \
    QUANTITY(82, 18, "Terminate Voltage", I2, 3200, gauging.terminate_v, MV, EMPTY_VOLTAGE, \
             .long_name = "Termination Voltage"), \
    QUANTITY(82, 22, "SOH LoadI", I2, -400, gauging.soh_load_a, MA), \
    QUANTITY(82, 29, "SOCI Delta", U1, 1, soc_step_pct, PERCENT), \
    QUANTITY(82, 30, "Taper Current", I2, 75, gauging.taper_a, MA, ROLE(TAPER_CURRENT)), \
    QUANTITY(82, 32, "Taper Voltage", I2, taper_mv, taper_above_v, MV, ROLE(TAPER_VOLTAGE)), \
    QUANTITY(82, 34, "Sleep Current", I2, 10, sleep_a, MA), \
    QUANTITY(82, 36, "V at Chg Term", I2, full_mv, full_v, MV, ASSUMED), \
    PLAIN(82, 38, "Transient Factor Charge", U1, 179, gauging.transient_charge, DOCUMENTED), \
    PLAIN(82, 39, "Transient Factor Discharge", U1, 179, gauging.transient_discharge, DOCUMENTED), \
    PLAIN(82, 40, "RDL Tempco", F4, 0.000393, sense_tempco, DOCUMENTED), \
    RA_TABLE(88, "Cell0 R_a", 0), \
    RA_TABLE(89, "Cell0 xR_a", 0), \
    PLAIN(104, 0, "CC Offset", I2, -1312, cc_offset, SHOWN_OFFSET(4.8e-6)), \
    PLAIN(104, 2, "Board Offset", I1, 0, board_offset, .shown = SCALE(VOLTAGE, 1e-6)), \
    QUANTITY(104, 3, "Int Temp Offset", I1, 0, internal_offset_k, DECI_STEP), \
    QUANTITY(104, 4, "Pack V Offset", I1, 0, pack_offset_v, MV), \
    PLAIN(105, 0, "CC Gain", F4, 0.47095, cc_gain, SHOWN_GAIN), \
    QUANTITY(105, 4, "CC Cal Temp", I2, 2982, cal_temp_c, DECI_K), \
    PLAIN(107, 19, "CC Delta", F4, 559538.8, cc_delta, SHOWN_DELTA), \
    STORED(112, 0, "Sealed to Unsealed", H4, IT_FACTORY_UNSEAL_KEY, NUMBER, \
           .long_name = "Sealed to Unseal"), \
}
// clang-format on

static const struct chip_pin bq27425_pins[] = {
    [PIN_GPOUT] = {"GPOUT", "Output: BAT_LOW, or a 1 ms SOC_INT pulse"},
    [PIN_BIN] = {"BIN", "Input: a battery pulls it low"},
    [PIN_CE] = CE_PIN,
};

static const char *const bq27425_modes[] = {
    "off",           "normal",   "sleep", "hibernate",  "initialization",
    "config update", "shutdown", "rom",   "calibration"};

static const struct it_variant bq27425_variant = {
    .firmware = &bq27425_firmware,
    .power_on_v = USUAL_POWER_ON_V,
    .rated_writes = 100000,
    .previous_limit = 0x0015,
    .mirrored_subclass = 88,
    .sense_range_v = 0.040,
    .least_terminate_v = 2.8,
    .sense_per_k = 0.00393,
    .cc_offset = -1312,
    .cc_offset_unit = 1,
    .board_offset_unit = 16e-6 / IT_COUNT_V,
    .supply_a = {[IT_NORMAL] = 118e-6,
                 [IT_SLEEP] = 23e-6,
                 [IT_HIBERNATE] = 8e-6,
                 [IT_NO_BATTERY] = 118e-6,
                 [IT_CONFIG_UPDATE] = 118e-6,
                 [IT_SHUTDOWN] = 1e-6,
                 [IT_CALIBRATION] = 118e-6,
                 [IT_ROM] = 118e-6},
    .mode_index = {[IT_NORMAL] = 1,
                   [IT_SLEEP] = 2,
                   [IT_HIBERNATE] = 3,
                   [IT_NO_BATTERY] = 4,
                   [IT_CONFIG_UPDATE] = 5,
                   [IT_SHUTDOWN] = 6,
                   [IT_ROM] = 7,
                   [IT_CALIBRATION] = 8},
    .has_eeprom = true,
    .wakes_for_any_packet = true,
    .hibernates_unrested = true,
    .thresholds_in_percent = true,
};
