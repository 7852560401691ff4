/* Counting, the end-of-discharge voltages, learning, termination and smoothing. */
#include "tests/models/chips/cedv/lab.h"

/* Full, and at a voltage well above the thresholds. */
static struct rig *full(const char *config)
{
    struct rig *rig = lab(4.2, config);
    hold_voltage(rig, 3.8, 0);
    return rig;
}

static int capacity_after_edv2(struct rig *rig)
{
    hold_voltage(rig, 3.5, 3);
    return rig_read(rig, "FCC");
}

TEST(the_first_estimate_is_from_the_table_and_rounds_up)
{
    static const int points[][3] = {
        {4200, 3000, 100}, {3925, 2400, 80}, {3773, 1950, 65}, {3658, 1509, 51}, {2700, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        struct rig *rig = lab(points[i][0] * 1e-3, PLAIN);
        assert_int_equal(rig_read(rig, "RM"), points[i][1]);
        assert_int_equal(rig_read(rig, "SOC"), points[i][2]);
    }
}

TEST(it_counts_with_its_efficiencies_and_cycles)
{
    struct rig *rig = full(PLAIN ", Chg Eff: 90 %, Cycle Count Percentage: 30 %");
    pass_charge(rig, -890);
    assert_int_equal(rig_read(rig, "CycleCount"), 0);
    pass_charge(rig, -110);
    assert_near(rig_read(rig, "RM"), 2000, 1);
    assert_near(rig_read(rig, "RawCoulombCount"), 1000, 1);
    assert_near(rig_read(rig, "TimeToEmpty"), 120, 1);
    assert_int_equal(rig_read(rig, "AveragePower"), -380);
    assert_int_equal(rig_read(rig, "CycleCount"), 1);
    pass_charge(rig, 500);
    assert_near(rig_read(rig, "RM"), 2450, 1);
    assert_int_equal(rig_read(rig, "TimeToEmpty"), 65535);
    rig_write(rig, "AtRate", -490);
    rig_wait_s(rig, 1);
    assert_near(rig_read(rig, "AtRateTimeToEmpty"), 300, 1);
}

TEST(the_average_has_a_time_constant_of_14_5_s)
{
    struct rig *rig = full(PLAIN);
    hold_current(rig, -1000, 29);
    assert_int_equal(rig_read(rig, "Current"), -1000);
    assert_near(rig_read(rig, "AverageCurrent"), -1000 * (1 - exp(-2)), 10);
}

TEST(self_discharge_and_the_electronics_are_estimated)
{
    struct rig *rig = full("Self Discharge Rate: 200");
    rig_wait_s(rig, 2 * 86400);
    assert_near(rig_read(rig, "RM"), 3000 * exp(-0.01), 1);
    rig = full(PLAIN ", Electronics Load: 250");
    rig_wait_s(rig, 86400);
    assert_int_equal(rig_read(rig, "RM"), 3000 - 18);
}

TEST(each_threshold_corrects_the_count)
{
    static const int steps[][3] = {{3501, 7, 0x4000}, {3385, 3, 0x6000}, {3031, 0, 0x6020}};
    struct rig *rig = lab(3.821, PLAIN);
    hold_current(rig, -100, 3);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        hold_voltage(rig, (steps[i][0] + 1) * 1e-3, 3);
        assert_true(rig_read(rig, "SOC") > steps[i][1]);
        hold_voltage(rig, steps[i][0] * 1e-3, 3);
        assert_int_equal(rig_read(rig, "SOC"), steps[i][1]);
        assert_int_equal(ask(rig, GAUGING_STATUS) & 0xE020, steps[i][2]);
    }
    assert_int_equal(rig_read(rig, "FCC"), 3000);
    assert_decided(rig, LEARNING_NOT_FROM_FULL, 1);
    assert_decided(rig, JUMP_EMPTY_VOLTAGE, 2);
    assert_true(rig_read(rig, "BatteryStatus.FD") && rig_read(rig, "BatteryStatus.TDA"));
    hold_current(rig, 500, 20);
    assert_false(rig_read(rig, "OperationStatus.EDV2"));
    rig_assert_no_rule_broken(rig);
}

TEST(thresholds_are_detected_from_c_32_to_the_overload_and_after_their_hold_time)
{
    static const int loads[][2] = {{93, 0}, {95, 1}, {1499, 1}, {1502, 0}};
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        struct rig *rig = lab(3.821, PLAIN ", EDV 2 Hold Time: 10 s");
        hold_current(rig, -loads[i][0], 3);
        hold_voltage(rig, 3.45, 9);
        assert_false(rig_read(rig, "OperationStatus.EDV2"));
        rig_wait_s(rig, 2);
        assert_int_equal(rig_read(rig, "OperationStatus.EDV2"), loads[i][1]);
    }
}

TEST(a_qualified_discharge_teaches_the_capacity_within_limits)
{
    static const struct {
        const char *config;
        int discharged_mah, learned_mah;
    } cases[] = {{"0x0002", 2700, 2910},
                 {"0x0012", 2700, 2910 - 3000 / 128},
                 {"0x0002", 2000, 3000 - 256},
                 {"0x0002", 3400, 3000 + 512},
                 {"0x0102", 3400, 3000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig =
            full(text_of("Self Discharge Rate: 0, Gauging Configuration: %s", cases[i].config));
        pass_charge(rig, -cases[i].discharged_mah);
        assert_true(rig_read(rig, "OperationStatus.VDQ"));
        assert_near(rig_read(rig, "RM"), fmax(3000 - cases[i].discharged_mah, 210), 1);
        assert_near(capacity_after_edv2(rig), cases[i].learned_mah, 1);
        assert_int_equal(stored_word(rig, 0x929D), rig_read(rig, "FCC"));
        assert_decided(rig, LEARNING_QUALIFIED, 1);
        pass_charge(rig, -300);
        assert_int_equal(rig_read(rig, "SOC"), 3);
    }
}

static void assert_refused(struct rig *rig, enum reason reason, bool refused)
{
    assert_int_equal(capacity_after_edv2(rig), refused ? 3000 : 3000 - 256);
    assert_decided(rig, reason, refused);
    assert_int_equal(rig_read(rig, "OperationStatus.VDQ"), !refused);
}

TEST(each_disqualifier_acts_just_past_its_limit)
{
    for (int past = 0; past <= 1; past++) {
        struct rig *rig = lab(past ? 4.085 : 4.088, PLAIN); /* 203 and 196 mAh from full */
        pass_charge(rig, -100);
        assert_refused(rig, LEARNING_NOT_FROM_FULL, past);

        rig = full(PLAIN);
        pass_charge(rig, -300), pass_charge(rig, past ? 11 : 9), pass_charge(rig, -10);
        assert_refused(rig, LEARNING_CHARGING, past);

        rig = full(PLAIN);
        pass_charge(rig, -300), soak(rig, past ? 11.8 : 11.9, 5), soak(rig, 25, 5);
        assert_refused(rig, LEARNING_TEMPERATURE, past);

        rig = full(PLAIN ", Electronics Load: 250"); /* 18 mAh a day */
        pass_charge(rig, -300), hold_current(rig, 0, (past ? 14.4 : 14) * 86400);
        pass_charge(rig, -10);
        assert_refused(rig, LEARNING_SELF_DISCHARGE, past);

        rig = full(PLAIN);
        pass_charge(rig, -300), hold_current(rig, past ? -280 : -283, 3);
        assert_refused(rig, LEARNING_LIGHT_LOAD, past);

        rig = full(PLAIN);
        pass_charge(rig, -300), hold_voltage(rig, past ? 3.244 : 3.245, 1.2);
        assert_refused(rig, LEARNING_FAST_DROP, past);

        rig = full(PLAIN);
        pass_charge(rig, -300), hold_current(rig, past ? -1502 : -1499, 3);
        assert_refused(rig, LEARNING_OVERLOAD, past);
    }
}

TEST(a_reset_spoils_only_a_qualified_discharge)
{
    for (int qualified = 0; qualified <= 1; qualified++) {
        struct rig *rig = lab(qualified ? 4.088 : 4.085, PLAIN); /* 196 and 203 mAh from full */
        pass_charge(rig, -300), send(rig, 0x0041), rig_wait_s(rig, 1);
        assert_decided(rig, LEARNING_RESET, qualified);
    }
}

TEST(reserve_capacity_is_hidden)
{
    struct rig *rig = full(PLAIN ", Reserve Capacity: 300 mAh");
    assert_int_equal(rig_read(rig, "FCC"), 2700);
    assert_int_equal(rig_read(rig, "StateOfHealth"), 90);
    pass_charge(rig, -2701);
    assert_int_equal(rig_read(rig, "RM"), 0);
}

/* Worked by hand from the guessed formula: 3486 mV at 25 C, less 1 A through 75 mOhm. */
TEST(compensation_follows_the_load_and_says_that_it_is_a_guess)
{
    struct rig *rig = lab(3.821, "");
    hold_current(rig, -1000, 3);
    hold_voltage(rig, 3.413, 3);
    assert_false(rig_read(rig, "OperationStatus.EDV2"));
    rig_assert_no_rule_broken(rig);
    hold_voltage(rig, 3.409, 3);
    assert_true(rig_read(rig, "OperationStatus.EDV2"));
    assert_contains(rig_message(rig, RULE_NOT_MODELLED), "relies on a guess");
}

TEST(termination_needs_voltage_a_low_current_and_some_charge_for_80_s)
{
    static const struct {
        double volts, current_ma, seconds;
        enum reason reason;
    } cases[] = {{4.101, 98, 84, TERMINATION_TAPER},
                 {4.101, 24, 84, TERMINATION_TAPER},
                 {4.100, 98, 200, TERMINATION_VOLTAGE_TOO_LOW},
                 {4.101, 101, 300, TERMINATION_CURRENT_ABOVE_TAPER},
                 {4.101, 98, 76, TERMINATION_LEFT_CHARGE_MODE},
                 {4.101, 21, 300, TERMINATION_TOO_LITTLE_CHARGE}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = lab(3.821, PLAIN ", Chg Current Threshold: 15 mA, Quit Current: 12 mA");
        bool terminates = cases[i].reason == TERMINATION_TAPER;
        hold_current(rig, cases[i].current_ma, 200);
        hold_voltage(rig, cases[i].volts, cases[i].seconds);
        hold_current(rig, 0, 100);
        if (rig->bench->decisions.by_reason[cases[i].reason].count != 1)
            fail_msg("case %zu was not decided as %s", i, reason_name(cases[i].reason));
        assert_int_equal(rig_read(rig, "BatteryStatus") & 0x0240, terminates ? 0x0240 : 0);
        assert_int_equal(rig_read(rig, "RM") == 3000, terminates);
    }
}

TEST(a_charge_that_ends_with_the_run_is_explained)
{
    struct rig *rig = lab(3.821, PLAIN);
    hold_current(rig, 500, 100);
    bench_finish(rig->bench);
    assert_decided(rig, TERMINATION_VOLTAGE_TOO_LOW, 1);
}

TEST(the_end_of_a_charge_is_smoothed_unless_that_is_switched_off)
{
    for (int smooth = 0; smooth <= 1; smooth++) {
        struct rig *rig = lab(3.925, text_of(PLAIN ", Smoothing Config: %d", 8 * smooth));
        hold_voltage(rig, 4.2, 0);
        for (int current_ma = 700; current_ma >= 90; current_ma -= 5)
            hold_current(rig, current_ma, 5);
        rig_wait_s(rig, 120);
        assert_int_equal(rig_read(rig, "SOC"), 100);
        assert_decided(rig, JUMP_TERMINATION, !smooth);
    }
}

TEST(smoothing_meets_edv2_without_a_jump)
{
    for (int smooth = 0; smooth <= 1; smooth++) {
        struct rig *rig = lab(3.619, text_of(PLAIN ", Smoothing Config: %d", smooth));
        rig_set_current(rig, -0.5);
        bench_set_supply(rig->bench, 3.49, 1290 * NS_PER_S);
        rig_wait_s(rig, 600);
        assert_int_equal(rig_read(rig, "OperationStatus.SMTH"), smooth);
        rig_wait_s(rig, 600);
        assert_int_equal(rig_read(rig, "SOC"), 7);
        assert_decided(rig, JUMP_EMPTY_VOLTAGE, !smooth);
    }
}

TEST(ocv_cmd_needs_less_than_c_18)
{
    for (int past = 0; past <= 1; past++) {
        struct rig *rig = lab(3.925, PLAIN);
        hold_current(rig, past ? -168 : -165, 3);
        hold_voltage(rig, 3.656, 2);
        send(rig, 0x000C);
        rig_wait_s(rig, 1);
        assert_int_equal(rig_read(rig, "BatteryStatus") & 0x6020, past ? 0x6000 : 0x4020);
        assert_int_equal(rig_read(rig, "SOC"), past ? 80 : 50);
        assert_decided(rig, JUMP_OCV, !past);
        assert_decided(rig, OCV_FORCED, !past);
        assert_decided(rig, OCV_VOLTAGE_UNSETTLED, past);
    }
}

/* Chg Inhibit Temp High is 45 C. */
TEST(ocv_cmd_fails_while_charging_is_inhibited)
{
    for (int past = 0; past <= 1; past++) {
        struct rig *rig = lab(3.925, PLAIN);
        soak(rig, past ? 45.2 : 44.8, 5);
        send(rig, 0x000C), rig_wait_s(rig, 1);
        assert_decided(rig, OCV_FORCED, !past);
        assert_decided(rig, OCV_VOLTAGE_UNSETTLED, past);
    }
}

/* The table has 80 % at 3925 mV and 70 % at 3821 mV: 76.4 % is shown as 77, and 75.6 % as 76. */
TEST(a_new_estimate_is_a_jump_from_over_3_points_away)
{
    static const struct {
        uint16_t subcommand;
        enum reason jump;
    } cases[] = {
        {0x000C, JUMP_OCV}, {0x0041, JUMP_RESET}, {REINIT, JUMP_SETTINGS}, {EXIT, JUMP_SETTINGS}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (int past = 0; past <= 1; past++) {
            uint16_t subcommand = cases[i].subcommand;
            struct rig *rig = lab(3.925, PLAIN);
            hold_voltage(rig, past ? 3.879 : 3.888, 2);
            assert_decided(rig, OCV_RESET, 1);
            if (cases[i].jump == JUMP_SETTINGS)
                send(rig, ENTER_CFG_UPDATE), rig_wait_s(rig, 2);
            send(rig, subcommand), rig_wait_s(rig, 5);
            assert_decided(rig, cases[i].jump, past && subcommand != EXIT);
            assert_decided(rig, OCV_RESET, subcommand == 0x0041 || subcommand == REINIT ? 2 : 1);
        }
}

/* From 80 % of 3000 mAh. EDV2 leaves Battery Low %, which is 7 %. */
TEST(edv2_and_termination_are_jumps_from_over_3_points_away)
{
    for (int past = 0; past <= 1; past++) {
        struct rig *rig = lab(3.925, PLAIN ", Smoothing Config: 0");
        pass_charge(rig, past ? -2085 : -2115); /* to 10.5 or 9.5 % */
        hold_voltage(rig, 3.5, 3);
        assert_int_equal(rig_read(rig, "SOC"), 7);
        assert_decided(rig, JUMP_EMPTY_VOLTAGE, past);

        rig = lab(3.925, PLAIN ", Smoothing Config: 0");
        pass_charge(rig, past ? 462 : 492); /* with the taper, to 95.5 or 96.5 % */
        hold_current(rig, 90, 100);
        hold_voltage(rig, 4.2, 100);
        assert_decided(rig, TERMINATION_TAPER, 1);
        assert_decided(rig, JUMP_TERMINATION, past);
    }
}

/* Sleep Current is 10 mA. */
TEST(snooze_needs_sleep_enabled_and_less_than_sleep_current)
{
    static const struct {
        int enabled, load_ma;
        enum reason reason;
    } cases[] = {
        {1, 9, POWER_MODE_REQUESTED}, {1, 11, POWER_MODE_CURRENT}, {0, 9, POWER_MODE_DISABLED}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig =
            just_powered(3.8, text_of("Operation Config A.SLEEP: %d", cases[i].enabled));
        hold_current(rig, -cases[i].load_ma, 3);
        send(rig, 0x0013), rig_wait_s(rig, 120);
        for (size_t other = 0; other < COUNT_OF(cases); other++)
            assert_decided(rig, cases[other].reason, other == i);
    }
}

/* Figure 7-1: a load that is lifted only for the qualification passes, and spoils the result. */
TEST(ocv_cmd_uses_the_last_voltage_before_it_and_the_current_after_it)
{
    for (int rested = 0; rested <= 1; rested++) {
        struct rig *rig = lab(3.925, PLAIN);
        hold_voltage(rig, 3.656, 0);
        hold_current(rig, -1000, 3);
        hold_current(rig, 0, 0);
        hold_voltage(rig, 3.821, rested ? 2 : 0);
        send(rig, 0x000C);
        rig_wait_s(rig, 1);
        assert_int_equal(rig_read(rig, "BatteryStatus") & 0x6020, 0x4020);
        assert_int_equal(rig_read(rig, "SOC"), rested ? 70 : 50);
    }
}

TEST_ON(golden_values_bring_a_cell_to_empty_without_a_jump, "lco-1100", "lco-4v35",
        "lco-pouch-2300", "nca-18650")
{
    struct rig *rig = rig_new("cell: %s\nchip: {part: bq27220, preset: golden}", (char *)*state);
    int before_mah = rig_read(rig, "FCC");
    rig_play(rig, "[discharge: {current: C/3, until: OperationStatus.EDV2}, "
                  "expect: cell.soc > 4 %% and cell.soc < 12 %%]");
    assert_decided(rig, LEARNING_QUALIFIED, 1);
    assert_decided(rig, JUMP_EMPTY_VOLTAGE, 0);
    assert_near(rig_read(rig, "FCC"), before_mah, 0.03 * before_mah);
}

TEST_MAIN()
