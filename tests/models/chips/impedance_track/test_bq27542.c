/* The commands and features that only the bq27542-G1 has, over both of its buses. */
#include "models/core/numbers.h"
#include "tests/models/chips/impedance_track/bq27542_lab.h"
#include "tests/support/files.h"

enum { DIGEST_SIZE = 20 };

static void assert_answer(struct rig *rig, const char *subcommand, const char *condition)
{
    rig_play(rig, "- control: {subcommand: %s, as: answer}\n- expect: answer %s", subcommand,
             condition);
}

static void heat(struct rig *rig, double temp_c, double seconds)
{
    rig_play(rig, "[{set: {ambient: %g degC}}, {wait: %g s}]", temp_c, seconds);
}

static uint8_t checksum(const uint8_t *bytes, size_t count)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += bytes[i];
    return (uint8_t)~sum;
}

static void read_block(struct rig *rig, uint8_t subclass, uint8_t bytes[32])
{
    rig_write_byte(rig, 0x61, 0);
    rig_write_byte(rig, 0x3E, subclass);
    rig_write_byte(rig, 0x3F, 0);
    rig_wait_s(rig, 0.002);
    rig_read_bytes(rig, 0x40, bytes, 32);
}

static int32_t word_at(struct rig *rig, uint8_t address)
{
    uint8_t bytes[2];
    rig_read_bytes(rig, address, bytes, 2);
    return (int16_t)(bytes[1] << 8 | bytes[0]);
}

TEST_ON(identifies_itself, "i2c", "hdq")
{
    struct rig *rig = factory(state, "DF Config Version: 0x1234");
    assert_answer(rig, "DEVICE_TYPE", "== 0x0542");
    assert_answer(rig, "FW_VERSION", "== 0x0201");
    assert_answer(rig, "CHEM_ID", "== 0x0354");
    assert_answer(rig, "PREV_MACWRITE", "== 8");
    assert_answer(rig, "DF_VERSION", "== 0x1234");
    send(rig, "RESET");
    assert_answer(rig, "RESET_DATA", "== 1");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(each_command_is_at_its_address, "i2c", "hdq")
{
    struct rig *rig = start(state, CELL(50), "golden", "");
    rig_write(rig, "AtRate", -321);
    rig_play(rig, "- discharge: {current: 500 mA, for: 72 s}");
    static const int32_t rows[][3] = {
        {0x02, -321, 0},  {0x04, 48, 4},     {0x06, 2982, 10}, {0x08, 3750, 150}, {0x0C, 500, 40},
        {0x0E, 1000, 40}, {0x10, 480, 50},   {0x12, 980, 60},  {0x14, -500, 1},   {0x16, 58, 6},
        {0x18, 980, 60},  {0x1A, 0, 0},      {0x1C, 980, 60},  {0x20, 480, 50},   {0x22, 480, 50},
        {0x24, 150, 0},   {0x26, 175, 0},    {0x28, 2982, 10}, {0x2A, 0, 0},      {0x2C, 48, 4},
        {0x2E, 97, 3},    {0x30, 4350, 0},   {0x32, 800, 0},   {0x34, 10, 1},     {0x36, 8192, 400},
        {0x38, 0, 0},     {0x3A, 0x297F, 0}, {0x3C, 1000, 0},  {0x76, -1875, 80}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        assert_near(word_at(rig, (uint8_t)rows[i][0]), rows[i][1], rows[i][2]);
    rig_assert_no_rule_broken(rig);
}

/* Dumps of a real part after five cycles, from TI's E2E forum, thread 909149. */
TEST_ON(factory_blocks_match_a_real_part, "i2c", "hdq")
{
    static const uint8_t data[32] = {0x0E, 0xD8, 0x00, 0x31, 0x00, 0x00, 0x00, 0x01,
                                     0x00, 0x05, 0x03, 0x84, 0x03, 0xE8, 0x0E, 0xD8,
                                     0xFE, 0x70, 0x50, 0x00, 0x0A, 0x7F, 0x07, 0x01};
    static const uint8_t thresholds[32] = {0, 0x3C, 0, 0x4B, 0, 0x28, 0, 0x3C, 0x3C, 1, 1, 0x90};
    struct rig *rig = factory(state, "Cycle Count: 5");
    uint8_t bytes[32];
    read_block(rig, 81, bytes);
    assert_memory_equal(bytes, thresholds, 32);
    read_block(rig, 80, bytes); /* from the unit of Anivice's yogabook-bq27542 */
    assert_memory_equal(bytes,
                        "\x01\x01\x01\xF4\x00\x1E\xC8\x14\x08\x00\x3C\x0E\x10\x00\x0A\x46"
                        "\x05\x0F\x05\x0F\x03\x20\x00\x32\x00\x64\x46\x50\x0A\x0E\xE6\x0E",
                        32);
    read_block(rig, 48, bytes);
    assert_memory_equal(bytes, data, 32);
    assert_int_equal(rig_read_byte(rig, 0x60), 0x3B);
}

/* Table 9 of the datasheet, as it spells them. Those are the defaults, so nothing changes. */
TEST_ON(takes_the_datasheets_names_and_units, "i2c")
{
    struct rig *rig = factory(
        state, "Reserve Capacity: 0 mAh, Cycle Count Threshold: 900 mAh, Device Chemistry: 0x0354, "
               "Ra Max Delta: 43 mOhm, Avg P Last Run: -1131 mW, T4 Temp: 50 °C, Temp Hys: 1 °C, "
               "T1-T2 Chg Current: 50 %, OT Chg: 55.0 °C, CC Offset: 6.874 mA, "
               "Board Offset: 0.66 uA, CC Gain: 5 mOhm, Hibernate Voltage: 2550 mV, "
               "Full Sleep Wait Time: 0 s, HDQHostIntrTries: 3");
    struct rig *untouched = factory(state, "");
    static const uint8_t subclasses[] = {2, 39, 48, 64, 68, 82, 104};
    for (size_t i = 0; i < sizeof subclasses; i++) {
        uint8_t bytes[32], expected[32];
        read_block(rig, subclasses[i], bytes);
        read_block(untouched, subclasses[i], expected);
        assert_memory_equal(bytes, expected, 32);
    }
}

/* TI prints a digest from its most significant byte, which is the last on the bus. */
static void assert_digest_of_zeros(struct rig *rig, const char *expected)
{
    static const uint8_t zeros[DIGEST_SIZE];
    uint8_t digest[DIGEST_SIZE];
    rig_write_bytes(rig, 0x40, zeros, DIGEST_SIZE);
    rig_write_byte(rig, 0x54, 0xFF);
    rig_wait_s(rig, 0.045);
    rig_read_bytes(rig, 0x40, digest, DIGEST_SIZE);
    for (size_t i = 0; i < DIGEST_SIZE; i++)
        assert_int_equal(digest[DIGEST_SIZE - 1 - i], (uint8_t)expected[i]);
}

TEST_ON(authenticates_with_the_published_vectors, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    rig_write_byte(rig, 0x61, 1);
    assert_digest_of_zeros(
        rig, "\x2F\xA2\x7C\xEB\x5B\x61\x64\x84\x62\x0F\xE3\x22\x17\xC2\x9B\x0A\x8E\x3C\xF3\xF0");
    /* The key and digest of SLUAAQ0. */
    rig_play(rig, "- configure: {Authen Key3: 0x42C5413D, Authen Key2: 0xB9EDBBA2, "
                  "Authen Key1: 0x12DFB96B, Authen Key0: 0x7440433C}");
    send(rig, "SEALED");
    rig_write_byte(rig, 0x3F, 0);
    assert_digest_of_zeros(
        rig, "\xB0\xBE\xF4\x40\xCA\xC4\x92\xFA\xF0\x96\x04\xA4\x6C\x2C\x09\x96\x51\x23\x31\xAF");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_challenge_needs_its_checksum_and_its_time, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    const uint8_t message[DIGEST_SIZE] = {1, 2, 3};
    uint8_t digest[DIGEST_SIZE];
    rig_write_byte(rig, 0x61, 1);
    rig_write_bytes(rig, 0x40, message, DIGEST_SIZE);
    rig_write_byte(rig, 0x54, checksum(message, DIGEST_SIZE));
    rig_play(rig, "[{wait: 40 ms}, {%s}, {wait: 1 ms}]",
             rig->scenario->bench.chip.interface == BUS_HDQ ? "hdq: {read: 0x40}"
                                                            : "i2c: {write: [0x40], read: 1}");
    assert_contains(rig_message(rig, RULE_HOST_TOO_EARLY), "a challenge");
    rig_write_bytes(rig, 0x40, message, DIGEST_SIZE);
    rig_write_byte(rig, 0x54, 0);
    rig_wait_s(rig, 0.1);
    rig_read_bytes(rig, 0x40, digest, DIGEST_SIZE);
    assert_memory_equal(digest, message, DIGEST_SIZE);
    assert_int_equal(rig_broken(rig, RULE_FLASH_BAD_CHECKSUM), 1);
}

TEST_ON(checksums_tell_a_changed_flash, "i2c", "hdq")
{
    struct rig *rig = start(state, CELL(50), "golden", "");
    assert_answer(rig, "ALL_DF_CHKSUM", "< 0x8000");
    rig_play(rig, "- configure: {Block A 3: 7, Pack V Offset: 3 mV}");
    assert_answer(rig, "ALL_DF_CHKSUM", "< 0x8000");
    rig_play(rig, "- configure: {Qmax Cell 0: 901 mAh}");
    assert_answer(rig, "ALL_DF_CHKSUM", ">= 0x8000");
    assert_answer(rig, "STATIC_DF_CHKSUM", "< 0x8000");
    rig_play(rig, "- configure: {Taper Current: 77 mA}");
    assert_answer(rig, "STATIC_DF_CHKSUM", ">= 0x8000");
    assert_answer(rig, "STATIC_CHEM_CHKSUM", "< 0x8000");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(lifetime_data_needs_it_enable_and_is_written_in_steps, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    rig_play(rig, "- discharge: {current: 900 mA, for: 2 min}\n- discharge: 400 mA\n- wait: 3 s");
    expect(rig, "config.LTFlashCnt == 0");
    send(rig, "IT_ENABLE");
    heat(rig, 35, 55);
    expect(rig, "config.LTFlashCnt == 0");
    supply(rig, 3.7, 10);
    expect(rig, "config.LTFlashCnt == 1 and abs(config.LifetimeMaxTemp - 350) <= 2");
    expect(rig,
           "abs(config.LifetimeMaxDsgCurrent + 400) <= 1 and config.LifetimeMaxChgCurrent == 0");
    expect(rig, "abs(config.LifetimeMaxPackVoltage - config.LifetimeMinPackVoltage - 200) <= 1");
    supply(rig, 3.68, 100);
    expect(rig, "config.LTFlashCnt == 1");
    supply(rig, 3.67, 100);
    expect(rig, "config.LTFlashCnt == 2");
    heat(rig, 20, 100);
    /* Section 2.3: unsealed, a new value holds only if a reset comes within LT Update Time. */
    rig_play(rig, "- configure: {Lifetime Max Temp: 0 degC}\n- wait: 100 s");
    expect(rig, "abs(config.LifetimeMaxTemp - 350) <= 2");
    rig_play(rig, "- configure: {Lifetime Max Temp: 0 degC}\n- control: RESET\n- wait: 100 s");

    send(rig, "SEALED");
    rig_write_byte(rig, 0x3F, 4);
    rig_wait_s(rig, 0.002);
    assert_near(rig_read_byte(rig, 0x41), 200, 2);
    rig_assert_no_rule_broken(rig);
}

static void assert_asks(struct rig *rig, double temp_c, int32_t voltage_mv, int32_t current_ma)
{
    heat(rig, temp_c, 25);
    assert_int_equal(rig_read(rig, "ChargingVoltage"), voltage_mv);
    assert_int_equal(rig_read(rig, "ChargingCurrent"), current_ma);
}

TEST_ON(jeita_ranges_have_hysteresis, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    assert_asks(rig, 10.4, 4350, 800);
    assert_asks(rig, 9.6, 4350, 500);
    assert_asks(rig, 10.6, 4350, 500);
    assert_asks(rig, -0.4, 0, 0);
    assert_true(rig_read(rig, "FLAGS.CHG_INH"));
    assert_asks(rig, 0.6, 0, 0);
    assert_asks(rig, 1.4, 4350, 500);
    assert_asks(rig, 44.6, 4350, 800);
    assert_asks(rig, 45.4, 4300, 800);
    assert_asks(rig, 50.4, 0, 0);
    assert_asks(rig, 48.6, 4300, 800);
    rig_set_current(rig, 0.5);
    assert_asks(rig, 59.6, 4250, 800);
    assert_asks(rig, 60.4, 0, 0);
    expect(rig, "FLAGS.CHG_SUS and not FLAGS.CHG_INH");
    assert_asks(rig, 58.6, 4250, 800);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(heat_and_voltage_limits_raise_the_interrupt, "i2c", "hdq")
{
    struct rig *rig = factory(state, NO_TRIP_POINTS ", Pack Configuration D: 0x00, "
                                                    "SOC1 Set Threshold: 0 mAh, "
                                                    "Pack Configuration: 0x097F");
    rig_play(rig, "- discharge: {current: 300 mA, for: 30 s}");
    heat(rig, 61, 4);
    expect(rig, "SafetyStatus == 0 and pin.SE");
    heat(rig, 61, 3);
    assert_int_equal(rig_read(rig, "SafetyStatus"), 0x04);
    heat(rig, 56, 3);
    expect(rig, "SafetyStatus.OTD and not pin.SE");
    heat(rig, 54, 2);
    rig_set_current(rig, 0.3);
    heat(rig, 56, 8);
    assert_int_equal(rig_read(rig, "SafetyStatus"), 0x08);
    heat(rig, 49, 2);
    rig_set_current(rig, -0.3);
    supply(rig, 4.51, 1.5);
    expect(rig, "pin.SE");
    supply(rig, 4.51, 2);
    supply(rig, 4.41, 2);
    expect(rig, "FLAGS.BATHI and not pin.SE");
    supply(rig, 2.49, 4);
    assert_int_equal(rig_read(rig, "FLAGS") & 0x3000, 0x1000);
    supply(rig, 2.61, 2);
    expect(rig, "not FLAGS.BATLOW");
}

TEST_ON(imax_is_the_load_that_just_lasts_its_pulse, "i2c", "hdq")
{
    struct rig *rig = start(state, CELL(40), "golden", "Terminate Voltage: 3.4 V");
    int32_t imax_ma = rig_read(rig, "Imax");
    rig_play(rig, "- discharge: {current: %d mA, for: 10 s}", imax_ma);
    expect(rig, "abs(cell.voltage - 3.4 V) < 0.1 V");
    rig_play(rig, "- discharge: {current: 300 mA, until: FLAGS.IMAX}");
    assert_between(imax_ma - rig_read(rig, "Imax"), 500, 1000);
    send(rig, "IMAX_INT_CLEAR");
    assert_false(rig_read(rig, "FLAGS.IMAX"));
    rig = start(state, CELL(90), "golden", "Max Allowed Current: 1234 mA");
    assert_int_equal(rig_read(rig, "Imax"), 1234);
    rig = start(state, CELL(90), "golden", "Pack Configuration D: 0x00");
    assert_int_equal(rig_read(rig, "Imax"), 0);
}

TEST_ON(the_default_short_is_detected_in_any_cell, "i2c", "hdq")
{
    static const char *const cells[] = {"lco-4v35", "lco-1100", "lco-pouch-2300", "nca-18650"};
    for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
        struct rig *rig = start(state, cells[i], "golden", "Pack Configuration B: 0xB7");
        rig_play(rig, "- discharge: {current: 1 C, for: 15 min}\n- rest: 9 h\n"
                      "- expect: not SafetyStatus.ISD and SelfDischargeCurrent > -5\n"
                      "- fault: internal-short\n"
                      "- rest: {until: SafetyStatus.ISD, timeout: 3 h}");
        assert_true(rig_read(rig, "SelfDischargeCurrent") <= -rig_read(rig, "DCAP") / 10);
        assert_int_equal(rig_read(rig, "SafetyStatus"), 0x20);
    }
}

TEST_ON(a_short_needs_its_option_and_its_threshold, "i2c")
{
    struct rig *rig = start(state, CELL(100), "golden", "");
    rig_play(rig, "[{rest: 8 h}, {fault: internal-short}, {rest: 2 h}]");
    expect(rig, "not SafetyStatus.ISD and SelfDischargeCurrent < -100");
    rig = start(state, CELL(100), "golden", "Pack Configuration B: 0xB7");
    rig_play(rig, "[{fault: {kind: internal-short, resistance: 200 Ohm}}, {rest: 11.5 h}]");
    /* Min ISD Time, 7 h, counts from the first reading, which is forced after 5 h. */
    expect(rig, "SelfDischargeCurrent == 0");
    rig_wait_s(rig, 3600);
    expect(rig, "not SafetyStatus.ISD and abs(SelfDischargeCurrent + 21) <= 3");
}

static void cycle(struct rig *rig)
{
    rig_play(rig, "- discharge: {current: 0.2 C, until: cell.voltage < 3.0 V}\n- rest: 5.5 h\n"
                  "- charge: {current: 0.5 C, until: cell.current < 50 mA}\n"
                  "- rest: 3 h");
}

TEST_ON(a_lost_tab_shows_in_the_next_cycle, "i2c")
{
    for (int enabled = 0; enabled < 2; enabled++) {
        struct rig *rig =
            start(state, CELL(100), "golden", enabled ? "Pack Configuration B: 0xE7" : "");
        cycle(rig);
        expect(rig, "not SafetyStatus.TDD");
        rig_play(rig, "- fault: tab-disconnect");
        cycle(rig);
        assert_int_equal(rig_read(rig, "SafetyStatus"), enabled ? 0x10 : 0);
    }
}

/* Section 5.7 of the manual. One table is in use, and the other's flag is 0. */
TEST_ON(the_ra_flag_follows_the_discharge, "i2c")
{
    const char *flag = "- expect: config.Cell0R_aflag + config.xCell0R_aflag == %d";
    struct rig *rig = start(state, CELL(100), "golden", "Pack Configuration C.FastQmax: 0");
    rig_play(rig, "- rest: 1 h\n- discharge: {current: 200 mA, until: 2.95 V}");
    rig_play(rig, flag, 0x5555);
    rig_play(rig, "- rest: 5 min");
    rig_play(rig, flag, 0x0555);
    rig_play(rig, "- rest: 6 h");
    rig_play(rig, flag, 0x0055);
}

/* Table 5-5 of the manual. */
TEST(t_rise_is_ten_times_as_large_with_design_energy_scale)
{
    static const char *const configs[] = {"T Rise: 200", "T Rise: 2000, Design Energy Scale: 10",
                                          "T Rise: 200, Design Energy Scale: 10"};
    int32_t full_mah[COUNT_OF(configs)];
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        struct rig *rig = rig_new("ambient: -10 degC\ncell: "
                                  "{model: lco-4v35, soc: 100 %%}\n"
                                  "chip: {part: bq27542-g1, preset: golden, config: {Load Mode: 0, "
                                  "Load Select: 6, User Rate-mA: 1 A, %s}}",
                                  configs[i]);
        rig_wait_s(rig, 2);
        full_mah[i] = rig_read(rig, "UnfilteredFCC");
    }
    assert_int_equal(full_mah[1], full_mah[0]);
    assert_true(full_mah[2] < full_mah[0]);
}

TEST_ON(a_tab_lost_in_mid_charge_shows_too, "hdq")
{
    struct rig *rig = start(state, CELL(60), "golden", "Pack Configuration B: 0xE7");
    rig_play(rig, "- fault: tab-disconnect");
    cycle(rig);
    assert_true(rig_read(rig, "SafetyStatus.TDD"));
}

TEST_ON(only_unfiltered_values_jump_until_sync_smooth, "i2c", "hdq")
{
    struct rig *rig = start(state, CELL(50), "golden", "Load Select: 2");
    rig_play(rig, "- discharge: {current: 100 mA, for: 10 min}\n"
                  "- configure: {Terminate Voltage: 3.6 V}\n"
                  "- discharge: {current: 1 A, for: 1 min}");
    expect(rig, "RM == FRM and FCC == FFCC and FRM > UFRM + 30 and SOC > UnfilteredSOC");
    send(rig, "SYNC_SMOOTH");
    expect(rig, "abs(RM - UFRM) <= 1 and abs(FCC - UFFCC) <= 1");
    rig_play(rig, "- configure: {Pack Configuration C: 0xA9}\n"
                  "- discharge: {current: 100 mA, for: 1 min}");
    expect(rig, "RM == UFRM and FRM != UFRM");
}

TEST_ON(gndsel_adds_the_drop_on_the_sense_resistor, "i2c", "hdq")
{
    struct rig *rig = factory(state, "Pack Configuration: 0x29FF");
    rig_play(rig, "- discharge: {current: 2 A, for: 3 s}");
    assert_near(rig_read(rig, "VOLT"), 3900 - 2 * 5, 1); /* 2 A in 5 mOhm */
    rig_play(rig, "[{configure: {Pack Configuration: 0x297F}}, {wait: 2 s}]");
    assert_near(rig_read(rig, "VOLT"), 3900, 1);
}

TEST_ON(raw_readings_let_a_host_calibrate, "i2c", "hdq")
{
    struct rig *rig =
        factory(state, "CC Gain: 10 mOhm, Pack V Offset: 30 mV, Ext Temp Offset: 2 K");
    assert_int_equal(rig_read(rig, "CalVoltage"), 0);
    send(rig, "CAL_ENABLE");
    send(rig, "ENTER_CAL");
    int32_t count = rig_read(rig, "CalCount");
    rig_play(rig, "- discharge: {current: 1 A, for: 5 s}");
    assert_int_equal(rig_read(rig, "CalCount"), count + 5);
    assert_near(rig_read(rig, "CalVoltage"), 3900, 1);
    assert_near(rig_read(rig, "CalTemperature"), 2982, 1);
    assert_near(rig_read(rig, "AI"), -500, 1);
    double gain = 1000 / (rig_read(rig, "CalCurrent") - (1432 + 88) / 16.0);
    rig_play(rig, "[{configure: {CC Gain: %f}}, {wait: 2 s}]", gain);
    assert_near(rig_read(rig, "AI"), -1000, 1);
}

TEST_ON(calibration_mode_measures_but_does_not_gauge, "i2c", "hdq")
{
    struct rig *rig = start(state, CELL(50), "golden", "");
    send(rig, "ENTER_CAL");
    assert_true(rig_read(rig, "CONTROL_STATUS.CALMODE"));
    assert_answer(rig, "OFFSET_CAL", "== 1432");
    int32_t remaining_mah = rig_read(rig, "RM");
    rig_play(rig, "- discharge: {current: 1 A, for: 1 min}");
    expect(rig, "RM == %d and abs(AI + 1000) <= 1", remaining_mah);
    send(rig, "EXIT_CAL");
    rig_wait_s(rig, 60);
    expect(rig, "RM < %d and not CONTROL_STATUS.CALMODE", remaining_mah);

    send(rig, "CAL_ENABLE");
    assert_string_equal(rig_mode(rig), "calibration");
    send(rig, "CAL_ENABLE");
    assert_string_equal(rig_mode(rig), "normal");
    rig_assert_no_rule_broken(rig);
}

#define SCALED "Design Energy Scale: 10, T Rise: 500"

TEST_ON(design_energy_scale_makes_powers_centiwatts, "i2c")
{
#define USER_RATE "Load Select: 6, Terminate Voltage: 3.5 V, User Rate-Pwr: "
    int32_t light = rig_read(start(state, CELL(100), "golden", USER_RATE "300 mW"), "FCC");
    int32_t heavy = rig_read(start(state, CELL(100), "golden", USER_RATE "3000 mW"), "FCC");
    struct rig *rig = start(state, CELL(100), "golden", USER_RATE "300 mW, " SCALED);
    assert_true(heavy < light - 10);
    assert_int_equal(rig_read(rig, "FCC"), heavy);

    rig = rig_new("cell: {model: lco-4v35, capacity: 12 Ah}\nchip: {part: bq27542-g1, preset: "
                  "golden, chemistry: {model: lco-4v35, capacity: 12 Ah}}");
    expect(rig, "config.DesignEnergyScale == 10 and abs(config.DesignEnergy - 4560) < 130");
    expect(rig, "config.TRise == 500");
}

static int32_t predicted_mah(void **state, const char *config, const char *steps)
{
    struct rig *rig =
        start(state, CELL(100), "golden", text_of("Terminate Voltage: 3.5 V, %s", config));
    rig_play(rig, "%s", steps);
    return rig_read(rig, "UFFCC");
}

TEST_ON(filter_sets_how_fast_the_filtered_load_follows, "i2c")
{
    const char *step =
        "[{discharge: {current: 100 mA, for: 20 min}}, "
        "{discharge: {current: 1 A, for: 20 s}}, {configure: {User Rate-mA: 1 mA}}]"; /* a new
                                                                                         simulation
                                                                                       */
    int32_t present = predicted_mah(state, "Load Select: 2", step);
    int32_t shipped = predicted_mah(state, "Load Select: 3", step);
    assert_near(predicted_mah(state, "Load Select: 3, Filter: 0", step), present, 1);
    assert_true(shipped > present + 5);
    assert_true(predicted_mah(state, "Load Select: 3, Filter: 255", step) > shipped + 5);
}

TEST_ON(at_rate_is_a_power_in_load_mode_1, "i2c", "hdq")
{
    const char *ask = "[{write: {register: AtRate, value: -1500}}, {wait: 2 s}]";
    const char *ask_cw = "[{write: {register: AtRate, value: -200}}, {wait: 2 s}]";
    int32_t light = predicted_mah(state, "Load Select: 6, User Rate-Pwr: 1500 mW", ask);
    int32_t heavy = predicted_mah(state, "Load Select: 6, User Rate-Pwr: 2000 mW", ask);
    assert_true(heavy < light);
    assert_int_equal(predicted_mah(state, "Load Select: 5", ask), light);
    assert_int_equal(predicted_mah(state, "Load Select: 5, " SCALED, ask_cw), heavy);
}

TEST_ON(a_scaled_last_run_outlasts_hibernation, "i2c")
{
    const char *steps = "[{discharge: {current: 1 A, for: 20 min}}, {control: SET_HIBERNATE}, "
                        "{rest: {until: chip.mode == \"hibernate\"}}, {read: VOLT}, {wait: 5 s}]";
    assert_near(predicted_mah(state, SCALED, steps),
                predicted_mah(state, "Design Energy Scale: 1", steps), 2);
}

TEST_ON(a_measured_offset_is_stored_only_when_asked, "i2c", "hdq")
{
    struct rig *rig = factory(state, "CC Offset: 0x0500");
    assert_answer(rig, "CC_OFFSET", "== 1432");
    expect(rig, "config.CCOffset == 0x0500");
    send(rig, "CC_OFFSET_SAVE");
    expect(rig, "config.CCOffset == 1432");
    rig_assert_no_rule_broken(rig);
    assert_answer(rig, "OFFSET_CAL", "!= 1432");
    assert_contains(rig_message(rig, RULE_ACCESS_SEALED), "only in calibration mode");
}

TEST_ON(the_regulator_needs_2_7_v_for_a_flash_write, "i2c", "hdq")
{
    struct rig *rig = factory(state, "Flash Update OK Voltage: 2.5 V");
    supply(rig, 2.7, 21);
    rig_play(rig, "- configure: {Taper Current: 90 mA}");
    rig_assert_no_rule_broken(rig);
    supply(rig, 2.699, 21);
    rig_play(rig, "- configure: {Taper Current: 80 mA}");
    assert_contains(rig_message(rig, RULE_FLASH_LOW_VOLTAGE), "2.699 V");
}

TEST_ON(sleep_wk_chg_counts_a_load_that_began_in_a_sleep, "i2c")
{
    for (int enabled = 0; enabled < 2; enabled++) {
        /* The wake comparator is off. The load begins just after an update, 20 s before the next.
         */
        struct rig *rig = start(state, CELL(50), "golden",
                                text_of("Pack Configuration: 0x287F, Pack Configuration C: %s",
                                        enabled ? "0xB9" : "0xB1"));
        rig_play(rig, "- wait: {until: chip.mode == \"sleep\"}\n"
                      "- discharge: {current: 900 mA, for: 60.5 s}");
        assert_int_equal(rig_read(rig, "PassedCharge"), enabled ? 15 : 10);
    }
}

TEST_ON(a_warm_rest_forgets_the_fast_resistance_scale, "i2c")
{
    const char *steps = "[{discharge: {current: 1 A, until: cell.voltage < 3.5 V}}, {rest: 6 h}]";
#define UNLEARNING "Update Status: 0x02, Min Res Scale: 3000, RaScl OCV Rst Temp Thresh: "
    assert_true(predicted_mah(state, UNLEARNING "20 degC", steps) >
                predicted_mah(state, UNLEARNING "30 degC", steps) + 10);
}

TEST_ON(dsg_is_set_only_in_discharge_and_heat_clears_chg, "i2c")
{
    struct rig *rig = start(state, CELL(50), "golden", "");
    expect(rig, "FLAGS.CHG and not FLAGS.DSG");
    rig_play(rig, "- discharge: {current: 100 mA, for: 3 s}\n- expect: FLAGS.DSG\n- rest: 59 s");
    expect(rig, "FLAGS.DSG");
    rig_wait_s(rig, 25);
    expect(rig, "not FLAGS.DSG");
    rig = factory(state, "");
    expect(rig, "FLAGS.CHG");
    heat(rig, 51, 25);
    expect(rig, "FLAGS.CHG_INH and not FLAGS.CHG");
    heat(rig, 25, 25);
    expect(rig, "FLAGS.CHG");
}

TEST_ON(a_threshold_of_minus_one_never_sets_its_flag, "i2c")
{
    struct rig *rig =
        start(state, CELL(2), "golden", NO_TRIP_POINTS ", SOC1 Set Threshold: 0xFFFF");
    expect(rig, "FLAGS.SOCF and not FLAGS.SOC1");
}

TEST_ON(it_calibrates_after_a_minute_and_then_before_sleep_once_in_ten_hours, "i2c")
{
    struct rig *rig = rig_new("cell: " SUPPLY "\nchip: bq27542-g1");
    rig_play(rig, "- discharge: {current: 50 mA, until: CONTROL_STATUS.CCA}");
    assert_near(rig_now_s(rig), 60, 2);
    rig_wait_s(rig, 20);
    static const double hours[] = {0, 9.9, 0.2};
    for (size_t i = 0; i < COUNT_OF(hours); i++) {
        rig_play(rig, "- rest: %g h\n- discharge: {current: 1 A, for: 5 s}\n- rest: 6 s", hours[i]);
        expect(rig, "CONTROL_STATUS.CCA == %d", i != 1);
    }
}

TEST_ON(a_charger_lets_flash_be_written_at_a_low_voltage, "i2c")
{
    struct rig *rig = factory(state, "Flash Update OK Voltage: 4 V");
    rig_play(rig, "- charge: {current: 100 mA, for: 3 s}\n- configure: {Taper Current: 90 mA}");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(qmaxupdate_changes_at_each_update, "i2c")
{
    struct rig *rig = start(state, CELL(100), "golden", "");
    rig_play(rig, "- rest: 1 h\n- expect: not CONTROL_STATUS.QMAXUPDATE\n"
                  "- discharge: {current: 0.2 C, for: 4.5 h}\n"
                  "- rest: {until: CONTROL_STATUS.QMAXUPDATE, timeout: 6 h}\n"
                  "- charge: {current: 0.5 C, until: FLAGS.FC}\n"
                  "- rest: {until: not CONTROL_STATUS.QMAXUPDATE, timeout: 6 h}");
}

TEST_MAIN()
