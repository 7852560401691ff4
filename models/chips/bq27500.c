/* bq27500 and bq27501: system-side gauges for removable packs. The latter reads an ID resistor. */
#include "models/chips/impedance_track/tables.h"

// clang-format off
static const struct chip_bit status_bits[] = {
    FLAG("FAS", 14, FAS, "Full access is sealed"),
    FLAG("CSV", 12, CSV, "A data flash checksum has been made"),
    SHARED_STATUS,
    FLAG("QEN", 0, QEN, "Qmax updates are enabled"),
    {0},
};

static const struct chip_bit flag_bits[] = {
    FLAG("OTC", 15, OTC, "Too hot while charging"),
    FLAG("OTD", 14, OTD, "Too hot while discharging"),
    FLAG("CHG_INH", 11, CHG_INH, "Too hot or cold to begin charging"),
    FLAG("XCHG", 10, CHG_SUS, "Too hot or cold to go on charging"),
    FLAG("CHG", 8, CHG, "Fast charging is allowed"),
    FLAG("OCV_GD", 5, OCV_TAKEN, "A good open-circuit voltage has been taken"),
    FLAG("WAIT_ID", 4, WAIT_ID, "The battery has not been identified yet"),
    FLAG("BAT_DET", 3, BAT_DET, "A battery has been detected"),
    SHARED_FLAGS,
    {0},
};

static const struct chip_bit application_bits[] = {
    {"UNSUPBAT", 1, 1, "The ID resistor fits neither profile (bq27501)"},
    {"LU_PROF", 0, 1, "The pack profile that was used last"},
    {0},
};

static const struct chip_bit option_bits[] = {
    OPTION("RESCAP", 15, gauging.reserve_at_no_load, "The reserve is reckoned at no load"),
    {"PFC", 11, 2, "Pin function code: 1 lets BAT_GD inhibit charging", IT_SETTING(pin_function)},
    {"PFC_CFG1", 12, 1, "The high bit of PFC"},
    {"PFC_CFG0", 11, 1, "The low bit of PFC"},
    WAKE_OPTIONS,
    OPTION("IDSELEN", 6, selects_profile, "It chooses a profile for each battery"),
    SHARED_OPTIONS,
    OPTION("BATL_POL", 3, bat_low_polarity, "BAT_LOW is active high"),
    OPTION("BATG_POL", 2, bat_gd_polarity, "BAT_GD is active high"),
    OPTION("TEMPS", 0, external_temperature, "Temperature() is the thermistor's"),
    {0},
};

static const struct chip_register registers[] = {
    CONTROL_COMMANDS(status_bits),
    COMMAND(0x02, "AR", "AtRate", I2, AT_RATE, MA, WRITABLE),
    COMMAND(0x04, "ARTTE", "AtRateTimeToEmpty", U2, TIME_AT_RATE, MINUTES),
    COMMAND(0x06, "TEMP", "Temperature", U2, TEMPERATURE, DECI_K, .role = ROLE_TEMPERATURE),
    CORE_COMMANDS(0x08, flag_bits),
    COMMAND(0x16, "TTE", "TimeToEmpty", U2, TIME_TO_EMPTY, MINUTES),
    COMMAND(0x18, "TTF", "TimeToFull", U2, TIME_TO_FULL, MINUTES),
    COMMAND(0x1A, "SI", "StandbyCurrent", I2, STANDBY, MA),
    COMMAND(0x1C, "STTE", "StandbyTimeToEmpty", U2, TIME_AT_STANDBY, MINUTES),
    COMMAND(0x1E, "MLI", "MaxLoadCurrent", I2, MAX_LOAD, MA),
    COMMAND(0x20, "MLTTE", "MaxLoadTimeToEmpty", U2, TIME_AT_MAX_LOAD, MINUTES),
    COMMAND(0x22, "AE", "AvailableEnergy", U2, ENERGY, MWH),
    COMMAND(0x24, "AP", "AveragePower", I2, POWER, MW),
    COMMAND(0x26, "TTECP", "TimeToEmptyAtConstantPower", U2, TIME_AT_POWER, MINUTES,
            .alias = "TTEatConstantPower"),
    COMMAND(0x2A, "CC", "CycleCount", U2, CYCLES, NUMBER),
    SOC_COMMAND(0x2C),
    COMMAND(0x3A, "OpConfig", "OperationConfiguration", H2, CONFIGURATION, NUMBER, OBSERVED,
            .bits = option_bits),
    EXTENDED_COMMANDS,
    COMMAND(0x62, "DNAMELEN", "DeviceNameLength", U1, NAME, NUMBER),
    COMMAND(0x63, "DNAME", "DeviceName", H1, NAME, NUMBER),
    COMMAND(0x6A, "APPSTAT", "ApplicationStatus", H1, APPLICATION_STATUS, NUMBER,
            .bits = application_bits, .alias = "ApplicationConfiguration"),
};

static const struct subcommand subcommands[] = {
    SHARED_SUBCOMMANDS,
    SUBCOMMAND(HW_VERSION, 0x0003, true, PROMPT, HW_VERSION),
    SUBCOMMAND(DF_CHECKSUM, 0x0004, false, CHECKSUM, DF_CHECKSUM),
    SUBCOMMAND(RESET_DATA, 0x0005, true, PROMPT, RESET_DATA),
    SUBCOMMAND(BOARD_OFFSET, 0x0009, false, OFFSET, BOARD_OFFSET),
    SUBCOMMAND(CC_INT_OFFSET, 0x000A, false, OFFSET, CC_OFFSET),
    SUBCOMMAND(WRITE_OFFSET, 0x000B, false, NONE, WRITE_OFFSET),
    SUBCOMMAND(IT_ENABLE, 0x0021, false, NONE, IT_ENABLE),
    SUBCOMMAND(IF_CHECKSUM, 0x0022, false, CHECKSUM, IF_CHECKSUM),
    SUBCOMMAND(CAL_MODE, 0x0040, false, NONE, CAL_MODE),
};

/* The sizes, and the bytes that the datasheet does not list, are those of a real bq27500. */
#define RA "\x00\x29\x00\x02\xFC\x00\xFE\x02\x06\x07\x05\x08\x0F\x1E\x36\x57\x73"
#define RB "\x00\x00\xFF\x7D\x00\xFF\x1A\x0B\x02\xFB\xF4\xF1\xFB\xF5\xF1\xE7\xD8\xDF\x03"

static const struct subclass subclasses[] = {
    {2, "Safety", 10},
    {32, "Charge Inhibit Config", 6},
    {34, "Charge", 10, STORAGE_FLASH, "\x00\xC8\0\0\0\0\0\0\0\0"},
    {36, "Charge Termination", 13},
    {48, "Data", 20, STORAGE_FLASH, "\x00\x64\x01\xB0\0\0\0\0\0\x5A\0\0\x07" "bq27500"},
    {49, "Discharge", 15, STORAGE_FLASH, "\0\0\0\0\x32\0\0\0\0\x05\0\0\0\0\x05"},
    {56, "Manufacturer Data", 10},
    {57, "Manufacturer Info", 96},
    {64, "Registers", 7},
    {68, "Power", 20, STORAGE_FLASH,
     "\0\0\x06\xD6\x00\x0B\xB8\0\0\x05\x00\x32\x01\xC2\x14\x14\0\0\0\0"},
    {80, "IT Cfg", 63, STORAGE_FLASH,
     "\0\0\x02\xBC\x01\x2C\x00\x32\x00\xC8\xC8\x14\x02\x07\x08\x46\x50\x00\x0A\x1E\x05\x32\x14\x0F"
     "\x0A\x00\x64\x46\x50\x28\x0E\xD8\x0E\x99\x01\x90\x00\x64\x19\x01\x03\x05\x05\x25\x5A\x0A\x1E"
     "\x60\0\0\x28\0\0\0\0\0\0\0\0\0\0\x43\x80"},
    {81, "Current Thresholds", 10},
    {82, "State", 24, STORAGE_FLASH, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x02\xBC"},
    {83, "Def0 Chemistry", IT_CHEMISTRY_SIZE},
    {84, "Def1 Chemistry", IT_CHEMISTRY_SIZE},
    {87, "Def0 Ra", 19, STORAGE_FLASH, "\xFF\x55" RA},
    {88, "Def1 Ra", 19, STORAGE_FLASH, "\xFF\x55" RA},
    {89, "Def0 Rb", 19, STORAGE_FLASH, RB},
    {90, "Def1 Rb", 19, STORAGE_FLASH, RB},
    {91, "Pack0 Ra", 19, STORAGE_FLASH, "\xFF\x55" RA},
    {92, "Pack1 Ra", 19, STORAGE_FLASH, "\xFF\x55" RA},
    {93, "Pack0 Rax", 19, STORAGE_FLASH, "\xFF\xFF" RA},
    {94, "Pack1 Rax", 19, STORAGE_FLASH, "\xFF\xFF" RA},
    {104, "Calibration Data", 14},
    {107, "Current", 19, STORAGE_FLASH,
     "\0\0\0\x05\x01\0\0\x10\x01\x00\x3C\x00\x50\x3C\x00\x64\x3C\x00\x20"},
    {112, "Codes", 8},
    HIDDEN_SUBCLASS,
};

static const struct parameter parameters[] = {
    HOT_PARAMETERS(2),
    QUANTITY(32, 0, "Charge Inhibit Temp Low", I2, 0, inhibit_low_c, DECI_C,
             .long_name = "Chg Inhibit Temp Low"),
    QUANTITY(32, 2, "Charge Inhibit Temp High", I2, 450, inhibit_high_c, DECI_C,
             .long_name = "Chg Inhibit Temp High"),
    QUANTITY(32, 4, "Temp Hys", I2, 50, hysteresis_k, DECI_STEP),
    QUANTITY(34, 2, "Charging Voltage", I2, 4200, gauging.charging_v, MV),
    QUANTITY(34, 4, "Delta Temperature", I2, 50, suspend_hysteresis_k, DECI_STEP,
             .long_name = "Delta Temp"),
    QUANTITY(34, 6, "Suspend Temperature Low", I2, -50, suspend_low_c, DECI_C,
             .long_name = "Suspend Temp Low"),
    QUANTITY(34, 8, "Suspend Temperature High", I2, 550, suspend_high_c, DECI_C,
             .long_name = "Suspend Temp High"),
    QUANTITY(36, 2, "Taper Current", I2, 100, gauging.taper_a, MA),
    QUANTITY(36, 4, "Minimum Taper Charge", I2, 25, gauging.min_taper_ah, SCALE(CHARGE, 1e-5),
             MISLABELLED, .long_name = "Min Taper Capacity"),
    QUANTITY(36, 6, "Taper Voltage", I2, 100, gauging.taper_v, MV),
    QUANTITY(36, 8, "Current Taper Window", U1, 40, gauging.taper_window_s, SECONDS),
    FULL_PARAMETERS(9, 99, 95, 100, OBSERVED),
    QUANTITY(48, 4, "Initial Standby Current", I1, -10, initial_standby_a, MA,
             .long_name = "Initial Standby"),
    QUANTITY(48, 5, "Initial Max Load Current", I2, -500, initial_max_load_a, MA,
             .long_name = "Initial MaxLoad"),
    QUANTITY(48, 7, "CC Threshold", I2, 900, cycle_ah, MAH),
    QUANTITY(48, 10, "Design Capacity", I2, 1000, gauging.design_ah, MAH),
    STORED(48, 12, "Device Name", U1, 7, NUMBER, .text_size = 7),
    QUANTITY(49, 0, "SOC1 Set Threshold", U1, 150, soc1.set, MAH),
    QUANTITY(49, 1, "SOC1 Clear Threshold", U1, 175, soc1.clear, MAH),
    QUANTITY(49, 2, "SOCF Set Threshold", U1, 75, socf.set, MAH),
    QUANTITY(49, 3, "SOCF Clear Threshold", U1, 100, socf.clear, MAH),
    BLOCK_OF_BYTES(57, "Block A", 0),
    BLOCK_OF_BYTES(57, "Block B", 32),
    BLOCK_OF_BYTES(57, "Block C", 64),
    PLAIN(64, 0, "Operation Configuration", H2, 0x0979, configuration, .bits = option_bits,
          .long_name = "Op Config"),
    QUANTITY(64, 2, "Pack 0 Voltage", U2, 1070, pack_v[0], MV),
    QUANTITY(64, 4, "Pack 1 Voltage", U2, 110, pack_v[1], MV),
    QUANTITY(64, 6, "Pack V% Range", U1, 50, pack_range_pct, PERCENT, .long_name = "Pack V Range"),
    QUANTITY(68, 0, "Flash Update OK Voltage", I2, 2800, flash_ok_v, MV),
    QUANTITY(68, 7, "Sleep Current", I2, 10, sleep_a, MA),
    QUANTITY(68, 16, "Hibernate Current", U2, 8, hibernate_a, MA, .long_name = "Hibernate I"),
    QUANTITY(68, 18, "Hibernate Voltage", U2, 2550, hibernate_v, MV, .long_name = "Hibernate V"),
    PLAIN(80, 0, "Load Select", U1, 1, gauging.load_select, DOCUMENTED),
    PLAIN(80, 1, "Load Mode", U1, 0, gauging.load_mode, DOCUMENTED),
    QUANTITY(80, 48, "Terminate Voltage", I2, 3000, gauging.terminate_v, MV,
             .long_name = "Term Voltage"),
    QUANTITY(80, 53, "User Rate-mA", I2, 0, gauging.user_rate_a, MA),
    QUANTITY(80, 55, "User Rate-10mW", I2, 0, gauging.user_rate_w, SCALE(POWER, 0.01),
             .long_name = "User Rate-mW"),
    QUANTITY(80, 57, "Reserve Cap-mAh", I2, 0, gauging.reserve_ah, MAH),
    QUANTITY(80, 59, "Reserve Cap-10mWh", I2, 0, gauging.reserve_wh, SCALE(ENERGY, 0.01),
             .long_name = "Reserve Cap-mWh"),
    MODE_PARAMETERS(1800),
    PLAIN(82, 0, "IT Enable", H1, 0, it_enable, DOCUMENTED),
    PLAIN(82, 1, "Application Status", H1, 0, application_status, .bits = application_bits),
    QUANTITY(82, 2, "Qmax 0", I2, 1000, qmax[0], MAH, .long_name = "Qmax Cell 0"),
    PLAIN(82, 4, "Cycle Count 0", U2, 0, cycle_count[0], DOCUMENTED),
    PLAIN(82, 6, "Update Status 0", H1, 0, update_status[0], DOCUMENTED),
    QUANTITY(82, 7, "Qmax 1", I2, 1000, qmax[1], MAH, .long_name = "Qmax Cell 1"),
    PLAIN(82, 9, "Cycle Count 1", U2, 0, cycle_count[1], DOCUMENTED),
    PLAIN(82, 11, "Update Status 1", H1, 0, update_status[1], DOCUMENTED),
    QUANTITY(82, 16, "Avg I Last Run", I2, -299, last_run_a, MA),
    QUANTITY(82, 18, "Avg P Last Run", I2, -1131, last_run_w, MW),
    QUANTITY(82, 20, "Delta Voltage", I2, 2, delta_v, MV, OBSERVED),
    PLAIN(104, 0, "CC Gain", F4, 0.47095, cc_gain, SHOWN_GAIN),
    PLAIN(104, 4, "CC Delta", F4, 559538.8, cc_delta, SHOWN_DELTA),
    PLAIN(104, 8, "CC Offset", I2, -1667, cc_offset, SHOWN_OFFSET(74e-9)),
    PLAIN(104, 10, "Board Offset", I1, 0, board_offset, SHOWN_OFFSET(74e-9)),
    QUANTITY(104, 11, "Int Temp Offset", I1, 0, internal_offset_k, DECI_STEP),
    QUANTITY(104, 12, "Ext Temp Offset", I1, 0, external_offset_k, DECI_STEP),
    QUANTITY(104, 13, "Pack V Offset", I1, 0, pack_offset_v, MV),
    PLAIN(107, 0, "Filter", U1, 239, standby_filter, OBSERVED),
    QUANTITY(107, 1, "Deadband", U1, 5, gauging.deadband_a, MA),
    PLAIN(107, 2, "CC Deadband", U1, 34, cc_deadband, OBSERVED),
    STORED(112, 0, "Unseal Key 0", H2, 0x3672, NUMBER),
    STORED(112, 2, "Unseal Key 1", H2, 0x0414, NUMBER),
    STORED(112, 4, "Full-Access Key 0", H2, 0xFFFF, NUMBER),
    STORED(112, 6, "Full-Access Key 1", H2, 0xFFFF, NUMBER),
};
// clang-format on

static const struct chip_pin pins[] = {
    [PIN_BAT_LOW] = {"BAT_LOW", "Output: follows SOC1"},
    [PIN_BAT_GD] = {"BAT_GD", "Output: the battery may be used; active low unless BATG_POL"},
    [PIN_BI_TOUT] = {"BI/TOUT", "Input: a pack's thermistor pulls it low"},
    [PIN_RID] = {"RID", "Analog input: the voltage on the pack's ID resistor"},
};

static const char *const modes[] = {
    "off", "normal", "sleep", "hibernate", "bat insert check", "calibration", "rom"};

static const struct i2c_timing i2c = {
    .pins = IT_PORT_PINS,
    .max_clock_hz = 100e3,
    .min_clock_hz = 10e3,
    .max_rise_ns = 1000,
    .high_ns = 4000,
    .low_ns = 4700,
    .start_setup_ns = 4700,
    .start_hold_ns = 4000,
    .stop_setup_ns = 4000,
    .data_setup_ns = 250,
    .bus_free_ns = 4700,
    .timeout_ns = 19250 * NS_PER_MS,
};

#define BQ2750X                                                                                    \
    IT_TABLES(parameters), .chem_id = 0x0100, .variant = &bq27500_variant, .i2c = &i2c,            \
                           .chemistry = "lco-1100", .sense_ohm = GAIN_OHM / 0.47095

const struct part bq27500_part = {
    .name = "bq27500",
    .summary = "System-side Impedance Track gauge with two pack profiles, on I2C",
    .identity = {0x0500, 0x0108, 0},
    .pin_count = PIN_RID,
    .board_inputs = BOARD_THERMISTOR | BOARD_BAT_GD,
    BQ2750X,
};

const struct part bq27501_part = {
    .name = "bq27501",
    .summary = "The bq27500 with battery identification by resistor",
    .identity = {0x0501, 0x0108, 0},
    .pin_count = COUNT_OF(pins),
    .board_inputs = BOARD_THERMISTOR | BOARD_BAT_GD | BOARD_RID,
    BQ2750X,
};
