/* What only the bq27500 and bq27501 do. Sections and tables are those of SLUS785D. */
#include <string.h>

#include "models/chips/command_layer/commands.h"
#include "tests/support/check.h"
#include "tests/support/rig.h"

enum { NO_TIME = 65535, MANUFACTURER_INFO = 57 };

#define EXTERNAL "external-power: true"
#define GATED "bat-gd-gates-load: true"

static struct rig *golden(const char *part, const char *config, const char *board)
{
    struct rig *rig = rig_new("cell: {model: lco-1100, soc: 80 %%}\n"
                              "chip: {part: %s, preset: golden, tolerance: ideal, config: {%s}}\n"
                              "board: {%s}",
                              part, config, board);
    rig_wait_s(rig, 2);
    return rig;
}

/* On a supply, which is always at the ambient temperature. */
static struct rig *on_supply(const char *config, const char *board)
{
    struct rig *rig = rig_new("cell: {model: supply, voltage: 3.9 V}\n"
                              "chip: {part: bq27500, tolerance: ideal, config: {%s}}\nboard: {%s}",
                              config, board);
    rig_wait_s(rig, 2);
    return rig;
}

static void expect(struct rig *rig, const char *condition)
{
    rig_play(rig, "- expect: %s", condition);
}

static void flow(struct rig *rig, double current_a, double seconds)
{
    rig_set_current(rig, current_a);
    rig_wait_s(rig, seconds);
}

static void heat(struct rig *rig, double temp_c, double seconds)
{
    rig_play(rig, "- set: {ambient: %g degC}", temp_c);
    rig_wait_s(rig, seconds);
}

static void charge_fully(struct rig *rig)
{
    rig_play(rig, "[{charge: {current: 600 mA, for: 1 min}}, {wait: {until: AI < 60 mA}}]");
}

static void select_block(struct rig *rig, uint8_t block)
{
    rig_write_byte(rig, IT_BLOCK, block);
    rig_wait_s(rig, 0.002);
}

static void select_subclass(struct rig *rig, uint8_t subclass, uint8_t block)
{
    rig_write_byte(rig, IT_BLOCK_CONTROL, 0);
    rig_write_byte(rig, IT_CLASS, subclass);
    select_block(rig, block);
}

TEST(data_flash_has_the_defaults_of_table_4_7)
{
    static const struct {
        uint8_t subclass, offset, size;
        int value;
    } rows[] = {
        {2, 0, 2, 550},      {2, 2, 1, 2},        {2, 3, 2, 500},      {2, 5, 2, 600},
        {2, 7, 1, 2},        {2, 8, 2, 550},      {32, 0, 2, 0},       {32, 2, 2, 450},
        {32, 4, 2, 50},      {34, 2, 2, 4200},    {34, 4, 2, 50},      {34, 6, 2, -50},
        {34, 8, 2, 550},     {36, 2, 2, 100},     {36, 4, 2, 25},      {36, 6, 2, 100},
        {36, 8, 1, 40},      {48, 4, 1, -10},     {48, 5, 2, -500},    {48, 7, 2, 900},
        {48, 10, 2, 1000},   {49, 0, 1, 150},     {49, 1, 1, 175},     {49, 2, 1, 75},
        {49, 3, 1, 100},     {64, 0, 2, 0x0979},  {64, 2, 2, 1070},    {64, 4, 2, 110},
        {64, 6, 1, 50},      {68, 0, 2, 2800},    {68, 7, 2, 10},      {68, 16, 2, 8},
        {68, 18, 2, 2550},   {80, 0, 1, 1},       {80, 1, 1, 0},       {80, 48, 2, 3000},
        {80, 53, 2, 0},      {80, 55, 2, 0},      {80, 57, 2, 0},      {80, 59, 2, 0},
        {81, 0, 2, 60},      {81, 2, 2, 75},      {81, 4, 2, 40},      {81, 6, 2, 1800},
        {81, 8, 1, 60},      {81, 9, 1, 1},       {82, 0, 2, 0},       {82, 2, 2, 1000},
        {82, 4, 2, 0},       {82, 6, 1, 0},       {82, 7, 2, 1000},    {82, 9, 2, 0},
        {82, 11, 1, 0},      {82, 16, 2, -299},   {82, 18, 2, -1131},  {104, 8, 2, -1667},
        {104, 10, 2, 0},     {104, 12, 2, 0},     {107, 1, 1, 5},      {112, 0, 2, 0x3672},
        {112, 2, 2, 0x0414}, {112, 4, 2, 0xFFFF}, {112, 6, 2, 0xFFFF},
    };
    struct rig *rig = rig_new("chip: bq27501");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        uint8_t bytes[2];
        select_subclass(rig, rows[i].subclass, rows[i].offset / 32);
        rig_read_bytes(rig, (uint8_t)(0x40 + rows[i].offset % 32), bytes, rows[i].size);
        if (rows[i].size == 2)
            assert_int_equal(bytes[0] << 8 | bytes[1], (uint16_t)rows[i].value);
        else
            assert_int_equal(bytes[0], (uint8_t)rows[i].value);
    }
    rig_assert_no_rule_broken(rig);
}

TEST(extended_commands_name_the_part)
{
    for (int last = 0; last < 2; last++) {
        struct rig *rig = golden(last ? "bq27501" : "bq27500", "Design Capacity: 1234 mAh", "");
        uint8_t bytes[9];
        rig_read_bytes(rig, 0x62, bytes, sizeof bytes);
        assert_memory_equal(bytes, last ? "\7bq27501" : "\7bq27500", sizeof bytes);
        rig_read_bytes(rig, 0x3A, bytes, 4);
        assert_memory_equal(bytes, "\x79\x09\xD2\x04", 4);
        rig_play(rig, "[{control: {subcommand: DEVICE_TYPE, as: id}}, {expect: id == 0x050%d}]",
                 last);
        rig_assert_no_rule_broken(rig);
    }
}

TEST(standard_commands_follow_their_formulas)
{
    struct rig *rig = golden("bq27500", "", "");
    uint8_t bytes[0x2E] = {0};
    double words[sizeof bytes];
    rig_write(rig, "AtRate", -250);
    flow(rig, -0.4, 120);
    rig_read_bytes(rig, 2, bytes + 2, 0x28 - 2);
    rig_read_bytes(rig, 0x2A, bytes + 0x2A, 4);
    for (size_t at = 2; at < sizeof bytes; at += 2)
        words[at] = (int16_t)(bytes[at + 1] << 8 | bytes[at]);
    double nominal = words[0x0C];
    double remaining = words[0x10];
    assert_near(words[0x06], 2982, 10);
    assert_near(words[0x14], -400, 1);
    assert_between(nominal, remaining, words[0x0E]);
    assert_between(words[0x04], 60 * remaining / 250 - 1, 60 * nominal / 250 + 1);
    assert_near(words[0x16], 60 * remaining / 400, 1);
    assert_int_equal((int)words[0x18], -1);
    assert_near(words[0x1C], 60 * nominal / -words[0x1A], 1);
    assert_int_equal((int)words[0x1E], -500);
    assert_between(words[0x20], 0.95 * 60 * remaining / 500, 60 * remaining / 500 + 1);
    assert_between(words[0x22], 3.0 * remaining, words[0x08] / 1000 * remaining);
    assert_near(words[0x24], words[0x08] * words[0x14] / 1000, 1);
    assert_near(words[0x26], 60 * words[0x22] / -words[0x24], 1);
    assert_between(words[0x2C] - 100 * remaining / words[0x12], 0, 1);

    rig_write(rig, "AtRate", 0);
    flow(rig, 0.3, 5);
    assert_int_equal(rig_read(rig, "ARTTE"), NO_TIME);
    assert_int_equal(rig_read(rig, "TTE"), NO_TIME);
    assert_int_equal(rig_read(rig, "TTECP"), NO_TIME);
    expect(rig, "AP > 1100 mW and TTF > (FCC - RM) / AI and TTF < 1.5 * (FCC - RM) / AI");
    rig_assert_no_rule_broken(rig);
}

TEST(standby_current_filters_loads_up_to_twice_the_initial)
{
    struct rig *rig = on_supply("Initial Standby: -50 mA, Op Config: 0x0959", "");
    flow(rig, -0.102, 60);
    flow(rig, -0.004, 60);
    assert_int_equal(rig_read(rig, "SI"), -50);
    flow(rig, -0.098, 17); /* 15 steps of 239/256 leave 35.7 % */
    assert_near(rig_read(rig, "SI"), -98 + 48 * 0.357, 2);
    rig_wait_s(rig, 120);
    assert_near(rig_read(rig, "SI"), -98, 1);
}

TEST(max_load_eases_after_a_deep_discharge_and_a_full_charge)
{
    struct rig *rig = golden("bq27500", "", "");
    flow(rig, -1.5, 10);
    charge_fully(rig);
    assert_near(rig_read(rig, "MLI"), -1500, 2);
    rig_play(rig, "- discharge: {current: 1 A, until: SOC < 45 %%}");
    charge_fully(rig);
    assert_near(rig_read(rig, "MLI"), -1000, 2);
}

TEST(a_cycle_is_cc_threshold_of_discharge)
{
    struct rig *rig = golden("bq27500", "CC Threshold: 100 mAh", "");
    flow(rig, -1, 200);
    flow(rig, 0.5, 200);
    flow(rig, -1, 155);
    assert_int_equal(rig_read(rig, "CC"), 0);
    rig_wait_s(rig, 10);
    expect(rig, "CC == 1 and config.CycleCount0 == 1 and config.CycleCount1 == 0");
}

static int32_t full_mah(const char *config)
{
    struct rig *rig = golden("bq27500", config, "");
    rig_write(rig, "AtRate", -1000);
    flow(rig, -0.2, 40);
    return rig_read(rig, "FCC");
}

#define HIGH_END "Terminate Voltage: 3.55 V, "

TEST(load_and_reserve_parameters_move_the_capacity)
{
    int32_t usual = full_mah(HIGH_END);
    assert_true(usual < full_mah("") - 10);
    assert_near(full_mah(HIGH_END "Reserve Cap-mAh: 100 mAh"), usual - 100, 2);
    assert_near(full_mah(HIGH_END "Load Select: 6, User Rate-mA: 200 mA"), usual, 3);
    int32_t heavy = full_mah(HIGH_END "Load Select: 6, User Rate-mA: 1 A");
    assert_true(heavy < usual - 20);
    assert_near(full_mah(HIGH_END "Load Select: 5"), heavy, 3);
    assert_near(full_mah(HIGH_END "Load Select: 0, Avg I Last Run: -1 A"), heavy, 3);
    assert_near(full_mah(HIGH_END "Load Mode: 1, Load Select: 6, User Rate-10mW: 3.55 W"), heavy,
                15);
    int32_t reserve = full_mah(HIGH_END "Load Mode: 1") -
                      full_mah(HIGH_END "Load Mode: 1, Reserve Cap-mWh: 300 mWh");
    assert_between(reserve, 300 / 3.7, 300 / 2.9);
}

static bool terminates(const char *config, double current_a, double seconds)
{
    struct rig *rig = on_supply(config, "");
    flow(rig, current_a, seconds);
    return !rig_read(rig, "FLAGS.CHG");
}

TEST(a_charge_ends_after_two_taper_windows)
{
    assert_false(terminates("Charging Voltage: 3990 mV", 0.09, 78));
    assert_true(terminates("Charging Voltage: 3990 mV", 0.09, 85));
    assert_false(terminates("Charging Voltage: 3990 mV", 0.105, 200));
    assert_false(terminates("Charging Voltage: 4010 mV", 0.09, 200));
    assert_true(terminates(
        "Taper Voltage: 310 mV, Taper Current: 200 mA, Current Taper Window: 10 s", 0.15, 25));
    assert_false(terminates("Taper Voltage: 310 mV, Minimum Taper Charge: 1.1 mAh", 0.09, 200));
}

TEST(qen_sets_without_a_battery_and_only_a_reset_clears_it)
{
    struct rig *rig = on_supply("", "thermistor: none");
    expect(rig, "not CONTROL_STATUS.QEN");
    rig_play(rig, "- control: IT_ENABLE\n"
                  "- control: {subcommand: PREV_MACWRITE, as: previous}\n"
                  "- expect: previous == 0x21 and CONTROL_STATUS.QEN");
    rig = golden("bq27500", "", "");
    rig_play(rig, "[{configure: {IT Enable: 0}}, {wait: 30 s}]");
    assert_true(rig_read(rig, "CONTROL_STATUS.QEN"));
    rig_play(rig, "[{control: RESET}, {wait: 2 s}]");
    assert_false(rig_read(rig, "CONTROL_STATUS.QEN"));
}

TEST(bat_low_follows_soc1_in_either_polarity)
{
    for (int high = 0; high < 2; high++) {
        struct rig *rig = golden("bq27500", high ? "" : "Op Config: 0x0971", "");
        rig_play(rig,
                 "- discharge: {current: 300 mA, until: RM <= 152 mAh}\n"
                 "- expect: not FLAGS.SOC1 and pin.BAT_LOW != %d\n"
                 "- wait: {until: RM < 150 mAh}\n"
                 "- expect: FLAGS.SOC1 and not FLAGS.SOCF and pin.BAT_LOW == %d\n"
                 "- wait: {until: RM < 75 mAh}\n"
                 "- expect: FLAGS.SOCF\n"
                 "- charge: {current: 300 mA, until: not FLAGS.SOCF}\n"
                 "- expect: RM == 101 mAh\n"
                 "- wait: {until: pin.BAT_LOW != %d}\n"
                 "- expect: RM == 176 mAh and not FLAGS.SOC1",
                 high, high, high);
    }
}

TEST(a_socf_threshold_of_zero_switches_it_off)
{
    struct rig *rig = golden("bq27500", "SOCF Set Threshold: 0 mAh", "");
    rig_play(rig, "[{discharge: {current: 1 A, until: RM == 0}}, {expect: not FLAGS.SOCF}]");
}

TEST(over_temperature_needs_heat_current_and_time)
{
    static const struct {
        const char *flag, *slow, *off;
        double limit_c, too_little_a, enough_a;
    } rows[] = {{"FLAGS.OTC", "OT Chg Time: 10 s", "OT Chg Time: 0 s", 55, 0.07, 0.08},
                {"FLAGS.OTD", "OT Dsg Time: 10 s", "OT Dsg Time: 0 s", 60, -0.055, -0.065}};
    for (size_t i = 0; i < 2; i++) {
        struct rig *rig = on_supply(rows[i].slow, "");
        rig_set_current(rig, rows[i].too_little_a);
        heat(rig, 70, 30);
        flow(rig, -rows[i].enough_a * 2, 30);
        heat(rig, rows[i].limit_c - 0.5, 2);
        flow(rig, rows[i].enough_a, 30);
        heat(rig, rows[i].limit_c + 0.5, 9.5);
        assert_false(rig_read(rig, rows[i].flag));
        rig_wait_s(rig, 2);
        assert_true(rig_read(rig, rows[i].flag));
        heat(rig, rows[i].limit_c - 4.5, 5);
        assert_true(rig_read(rig, rows[i].flag));
        heat(rig, rows[i].limit_c - 5.5, 2);
        assert_false(rig_read(rig, rows[i].flag));

        rig = on_supply(rows[i].off, "");
        rig_set_current(rig, rows[i].enough_a);
        heat(rig, 70, 30);
        assert_false(rig_read(rig, rows[i].flag));
    }
}

TEST(inhibit_and_suspend_have_their_ranges_and_hysteresis)
{
    static const struct {
        double temp_c;
        bool inhibit, suspend;
    } rows[] = {{44.5, 0, 0}, {45.5, 1, 0}, {54.5, 1, 0}, {55.5, 1, 1}, {50.5, 1, 1}, {49.5, 1, 0},
                {40.5, 1, 0}, {39.5, 0, 0}, {0.5, 0, 0},  {-0.5, 1, 0}, {-4.5, 1, 0}, {-5.5, 1, 1},
                {-0.5, 1, 1}, {0.5, 1, 0},  {4.5, 1, 0},  {5.5, 0, 0}};
    struct rig *rig = on_supply("", "");
    rig_set_current(rig, 0.2);
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        heat(rig, rows[i].temp_c, 2);
        assert_int_equal(rig_read(rig, "FLAGS") >> 10 & 3, rows[i].inhibit << 1 | rows[i].suspend);
        expect(rig, rows[i].inhibit ? "pin.BAT_GD" : "not pin.BAT_GD");
    }
}

TEST(with_pfc_1_bat_gd_stops_a_hot_charge_but_no_discharge)
{
    struct rig *rig = on_supply("Op Config: 0x097D", GATED);
    flow(rig, 0.2, 5);
    expect(rig, "pin.BAT_GD and cell.current == 200 mA");
    heat(rig, 50, 2);
    expect(rig, "not pin.BAT_GD and abs(cell.current) < 1 mA");
    flow(rig, -0.2, 2);
    expect(rig, "AI == -200 mA");
    rig_set_current(rig, 0.2);
    heat(rig, 25, 25);
    expect(rig, "AI == 200 mA");
}

TEST(with_pfc_0_or_2_a_charge_is_sampled_only_when_the_host_asks)
{
    for (int i = 0; i < 2; i++) {
        struct rig *rig = on_supply(i ? "Op Config: 0x1179" : "Op Config: 0x0179", GATED);
        flow(rig, 0.2, 5);
        heat(rig, 50, 30);
        assert_false(rig_read(rig, "FLAGS.CHG_INH"));
        assert_near(rig_read(rig, "TEMP"), 3232, 3);
        rig_wait_s(rig, 2);
        expect(rig, "FLAGS.CHG_INH and not pin.BAT_GD and AI == 200 mA");
        flow(rig, -0.2, 5);
        heat(rig, 25, 2);
        assert_false(rig_read(rig, "FLAGS.CHG_INH"));
    }
}

TEST(bat_gd_keeps_the_load_off_the_first_voltage)
{
    struct rig *rig =
        rig_new("chip: {part: bq27500, preset: golden}\nboard: {" GATED ", " EXTERNAL "}");
    flow(rig, -1, 0.2);
    expect(rig, "pin.BAT_GD and abs(cell.current) < 1 mA");
    rig_wait_s(rig, 5);
    expect(rig, "not pin.BAT_GD and FLAGS.OCV_GD and cell.current < -990 mA");
    rig_play(rig, "- battery: {swap: {soc: 70 %%}}\n"
                  "- expect: pin.BAT_GD and abs(cell.current) < 1 mA\n"
                  "- wait: {until: not pin.BAT_GD, timeout: 2.1 s}\n"
                  "- expect: abs(SOC - 70 %%) < 3 %%");
}

TEST(bat_gd_is_inactive_in_hibernate)
{
    struct rig *rig = golden("bq27500", "", "");
    rig_play(rig, "- control: SET_HIBERNATE\n"
                  "- wait: {until: chip.mode == \"hibernate\", timeout: 1 h}\n"
                  "- expect: pin.BAT_GD\n"
                  "- read: VOLT\n"
                  "- wait: {until: not pin.BAT_GD, timeout: 5 s}");
}

TEST(under_hibernate_voltage_it_hibernates_in_standby_too)
{
    struct rig *rig = on_supply("", "");
    flow(rig, -0.02, 5);
    rig_play(rig, "[{control: SET_HIBERNATE}, {set: {voltage: 2.56 V}}, {wait: 1 min}]");
    assert_string_equal(rig_mode(rig), "normal");
    rig_play(rig, "[{control: CLEAR_HIBERNATE}, {set: {voltage: 2.54 V}}, {wait: 1 min}]");
    assert_string_equal(rig_mode(rig), "hibernate");
}

TEST(it_waits_for_a_battery_and_answers_meanwhile)
{
    static const char *const ways[][2] = {{"battery: remove", "battery: insert"},
                                          {"pin: {BI/TOUT: 1.2 V}", "pin: {BI_TOUT: 0.6 V}"}};
    for (size_t i = 0; i < 2; i++) {
        struct rig *rig = golden("bq27500", "", EXTERNAL);
        rig_wait_s(rig, 60);
        expect(rig, "chip.mode == \"sleep\" and not pin.BI_TOUT");
        rig_play(rig, "[{%s}, {wait: 1.1 s}, {expect: pin.BI_TOUT and pin.BAT_GD}]", ways[i][0]);
        assert_int_equal(rig_read(rig, "FLAGS") & 0x38, 0);
        assert_string_equal(rig_mode(rig), "bat insert check");
        rig_play(rig, "[{%s}, {wait: 1.1 s}, {expect: not pin.BAT_GD}]", ways[i][1]);
        assert_int_equal(rig_read(rig, "FLAGS") & 0x38, 0x28);
        assert_near(rig_read(rig, "SOC"), 80, 2);
        rig_assert_no_rule_broken(rig);
    }
    assert_string_equal(rig_mode(on_supply("", "thermistor: none")), "bat insert check");
    expect(on_supply("Op Config: 0x0978", "thermistor: none"),
           "FLAGS.BAT_DET and abs(TEMP - 25 degC) < 1 K");
}

/* Returns the profile that the pack has after a minute of load. */
static int32_t swap(struct rig *rig, double soc_pct, double resistance)
{
    rig_play(rig, "[{rest: 1 s}, {battery: {swap: {soc: %g %%, resistance: %g}}}, {wait: 3 s}]",
             soc_pct, resistance);
    flow(rig, -0.5, 60);
    assert_false(rig_read(rig, "FLAGS.WAIT_ID"));
    return rig_read(rig, "APPSTAT");
}

TEST(impedance_chooses_the_profile_and_a_new_pack_takes_the_older)
{
    for (int powered = 0; powered < 2; powered++) {
        struct rig *rig = golden("bq27500", "", powered ? EXTERNAL : "");
        flow(rig, -0.5, 60);
        for (int soc_pct = 100; soc_pct >= 20; soc_pct -= 20) {
            assert_int_equal(swap(rig, soc_pct, 1), 0);
            assert_int_equal(swap(rig, soc_pct, 1.5), 1);
        }
        assert_int_equal(swap(rig, 70, 1.5), 1);
        assert_int_equal(swap(rig, 70, 2.5), 0);
        assert_int_equal(swap(rig, 70, 1), 1);
        assert_int_equal(swap(rig, 70, 2.5), 0);
        rig_assert_no_rule_broken(rig);
    }
}

TEST(a_pack_whose_impedance_varies_with_charge_is_known_again)
{
    struct rig *rig = rig_new("cell: {model: nca-18650, soc: 90 %%}\n"
                              "chip: {part: bq27500, preset: golden}");
    rig_wait_s(rig, 2);
    flow(rig, -0.5, 60);
    for (int i = 0; i < 10; i++) {
        assert_int_equal(swap(rig, 10 + i * 70 % 100, 1.5), 1);
        assert_int_equal(swap(rig, 100 - i * 30 % 100, 1), 0);
    }
}

TEST(each_profile_keeps_its_own_qmax_and_cycles)
{
    struct rig *rig = golden("bq27500", "CC Threshold: 100 mAh, Qmax 1: 800 mAh", EXTERNAL);
    flow(rig, -0.5, 1500);
    assert_int_equal(swap(rig, 90, 2), 1);
    expect(rig, "CC == 0 and FAC < 810 mAh");
    assert_int_equal(swap(rig, 60, 1), 0);
    expect(rig, "CC == 2 and FAC > 1000 mAh");
}

TEST(a_commanded_reset_keeps_the_profile)
{
    struct rig *rig = golden("bq27500", "", "");
    flow(rig, -0.5, 60);
    assert_int_equal(swap(rig, 70, 2), 1);
    rig_play(rig, "[{control: RESET}, {wait: 2 s}]");
    expect(rig, "APPSTAT.LU_PROF and not FLAGS.WAIT_ID");
}

TEST(without_idselen_the_profile_stays)
{
    struct rig *rig = golden("bq27501", "Op Config: 0x0939", "rid: none");
    flow(rig, -0.5, 60);
    assert_int_equal(swap(rig, 70, 3), 0);
}

TEST(the_id_resistor_gives_a_type_or_unsupbat)
{
    /* The windows are 55 to 165 mV and 535 to 1605 mV. */
    static const struct {
        const char *board;
        int status;
    } rows[] = {{"rid: 500 Ohm", 1},
                {"rid: 8 kOhm", 0},
                {"rid: 0 Ohm", 2},
                {"rid: 1.8 kOhm", 2},
                {"rid: none", 2}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        assert_int_equal(rig_read(golden("bq27501", "", rows[i].board), "APPSTAT"), rows[i].status);
    struct rig *rig = golden("bq27501", "Pack V% Range: 10 %", EXTERNAL);
    static const int edges_mv[][2] = {{960, 1}, {966, 0}, {1174, 0}, {1180, 1},
                                      {98, 1},  {100, 0}, {120, 0},  {122, 1}};
    for (size_t i = 0; i < sizeof edges_mv / sizeof *edges_mv; i++) {
        rig_play(rig, "[{battery: remove}, {pin: {RID: %d mV}}, {battery: insert}, {wait: 3 s}]",
                 edges_mv[i][0]);
        assert_int_equal(rig_read(rig, "APPSTAT.UNSUPBAT"), edges_mv[i][1]);
    }
}

TEST(a_swapped_pack_brings_its_own_resistor)
{
    struct rig *rig = golden("bq27501", "Cycle Count 0: 7", EXTERNAL);
    rig_play(rig, "[{battery: {swap: {rid: 500 Ohm}}}, {wait: 3 s}]");
    expect(rig, "APPSTAT.LU_PROF == 1 and not APPSTAT.UNSUPBAT");
    rig_play(rig, "[{battery: {swap: {rid: none}}}, {wait: 3 s}]");
    expect(rig, "APPSTAT.UNSUPBAT");
    assert_int_equal(swap(rig, 70, 1), 0);
}

TEST(the_last_used_profile_is_never_overwritten)
{
    struct rig *rig = golden("bq27501", "Cycle Count 0: 7", EXTERNAL);
    flow(rig, -0.5, 60);
    rig_play(rig, "- pin: {RID: 110 mV}");
    assert_int_equal(swap(rig, 70, 1), 1);
    rig_play(rig, "- pin: {RID: float}");
    assert_int_equal(swap(rig, 70, 1), 0);
    rig_play(rig, "- pin: {RID: 110 mV}");
    assert_int_equal(swap(rig, 70, 2), 1);
    expect(rig, "config.CycleCount0 == 7");
    assert_int_equal(swap(rig, 70, 1), 0);
    expect(rig, "config.CycleCount0 == 0");
}

TEST(qmax_goes_with_the_type_from_one_profile_to_the_other)
{
    struct rig *rig = golden("bq27501", "Qmax 0: 1100 mAh, Qmax 1: 2200 mAh", EXTERNAL);
    flow(rig, -0.5, 60);
    assert_int_equal(swap(rig, 70, 2), 1);
    assert_between(rig_read(rig, "FAC"), 1000, 1100);
    rig_play(rig, "- pin: {RID: 110 mV}");
    assert_int_equal(swap(rig, 70, 1), 0);
    assert_between(rig_read(rig, "FAC"), 2000, 2200);
}

TEST(an_unsupported_battery_leaves_the_profile_alone)
{
    struct rig *rig = golden("bq27501", "Qmax 0: 1000 mAh", "rid: none");
    flow(rig, -0.5, 5400);
    flow(rig, 0, 6 * 3600);
    expect(rig, "config.Qmax0 == 1000 mAh and FLAGS.WAIT_ID");
    select_subclass(rig, 91, 0);
    assert_int_equal(rig_read_byte(rig, IT_BLOCK_DATA), 0xFF);
}

static void fill_block(struct rig *rig, uint8_t byte)
{
    uint8_t bytes[32];
    memset(bytes, byte, sizeof bytes);
    rig_write_bytes(rig, IT_BLOCK_DATA, bytes, sizeof bytes);
    rig_write_byte(rig, IT_BLOCK_CHECKSUM, (uint8_t)(255 - 32 * byte));
}

TEST(a_first_pack_gets_a_copy_of_the_default_table)
{
    enum { DEF0_RA = 87, PACK0_RA = 91, FIRST_POINT_LOW = IT_BLOCK_DATA + 3 };
    struct rig *rig = golden("bq27500", "", EXTERNAL);
    rig_play(rig, "[{battery: remove}, {wait: 2 s}]");
    select_subclass(rig, DEF0_RA, 0);
    uint8_t point = rig_read_byte(rig, FIRST_POINT_LOW) ^ 1;
    uint8_t checksum = rig_read_byte(rig, IT_BLOCK_CHECKSUM);
    rig_write_byte(rig, FIRST_POINT_LOW, point);
    rig_write_byte(rig, IT_BLOCK_CHECKSUM, (uint8_t)(checksum + (point ^ 1) - point));
    rig_play(rig, "[{battery: insert}, {wait: 3 s}]");
    select_subclass(rig, PACK0_RA, 0);
    assert_int_equal(rig_read_byte(rig, FIRST_POINT_LOW), point);
    rig_assert_no_rule_broken(rig);
}

TEST(sealed_manufacturer_block_a_is_read_only_and_b_and_c_are_not)
{
    struct rig *rig = on_supply("", "");
    for (uint8_t block = 0; block < 3; block++) {
        select_subclass(rig, MANUFACTURER_INFO, block);
        fill_block(rig, (uint8_t)(0xA1 + block));
    }
    rig_play(rig, "- control: SEALED");
    for (uint8_t block = 1; block <= 3; block++) {
        select_block(rig, block);
        assert_int_equal(rig_read_byte(rig, 0x5F), 0xA0 + block);
        if (block > 1)
            fill_block(rig, block);
    }
    rig_assert_no_rule_broken(rig);
    select_block(rig, 1);
    rig_play(rig,
             "- i2c: {write: [0x40, 0]}\n"
             "- wait: 1 ms\n"
             "- i2c: {write: [0x60, 0x80]}\n"
             "- battery: remove\n"
             "- battery: insert\n"
             "- expect: config.BlockA0 == 0xA1 and config.BlockB0 == 2 and config.BlockC31 == 3");
    assert_true(rig_broken(rig, RULE_ACCESS_SEALED));
}

TEST(bi_tout_powers_each_conversion_of_the_thermistor)
{
    const char *pulse =
        "- wait: {until: not pin.BI_TOUT}\n- wait: {until: pin.BI_TOUT, timeout: 1 s}\n- let: "
        "{rose: time}\n"
        "- wait: {until: not pin.BI_TOUT}\n- expect: abs(time - rose - 125 ms) < 1 ms";
    const char *none = "- wait: {until: pin.BI_TOUT, for: 5 s}\n- expect: not pin.BI_TOUT";
    for (int pfc = 0; pfc <= 2; pfc++) {
        struct rig *rig = rig_new("cell: {model: lco-1100, soc: 50 %%}\nchip: {part: bq27500, "
                                  "config: {Op Config.PFC: %d}}",
                                  pfc);
        flow(rig, -0.3, 5);
        rig_play(rig, "%s", pulse);
        /* Only PFC 1 measures during a charge. Under PFC 2 the thermistor is then the charger's. */
        flow(rig, 0.3, 5);
        rig_play(rig, "%s", pfc == 1 ? pulse : none);
    }
    struct rig *rig = rig_new("chip: {part: bq27500, config: {Op Config.TEMPS: 0}}");
    flow(rig, -0.3, 5);
    rig_play(rig, "%s", none);
}

TEST_MAIN()
