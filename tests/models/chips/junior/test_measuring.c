/* Readings, their periods, offsets and the predictions made from them. */
#include "tests/models/chips/junior/lab.h"

TEST_ON(starts_with_the_documented_values, JUNIORS)
{
    struct rig *rig = just_powered(usual_lab(state));
    rig_wait_s(rig, 0.1);
    assert_int_equal(raw_read(rig, 0x0A).byte, 0x10);
    assert_int_equal(rig_read(rig, "MODE"), 0x44);
    assert_int_equal(rig_read(rig, "NAC"), 0);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN);
    assert_near(rig_read(rig, "VOLT"), 3800, is_bq26500(rig) ? 0 : 2);
    assert_int_equal(rig_read(rig, "TEMP"), 1193);
    assert_int_equal(rig_read(rig, "ARTTE"), NEVER);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(an_early_read_is_empty_and_reported, JUNIORS)
{
    struct rig *rig = just_powered(usual_lab(state));
    double first_s = is_bq26500(rig) ? 2 : 2.56;
    wait_until_s(rig, first_s - 0.02);
    assert_int_equal(raw_read(rig, 0x09).byte, 0);
    wait_until_s(rig, first_s);
    assert_int_equal(raw_read(rig, 0x09).byte, 3800 >> 8);
    assert_int_equal(rig_broken(rig, RULE_HOST_TOO_EARLY), 1);
    assert_contains(rig_message(rig, RULE_HOST_TOO_EARLY), "VOLT");
}

TEST_ON(voltage_and_temperature_keep_their_period, JUNIORS)
{
    struct rig *rig = just_powered(usual_lab(state));
    double period_s = is_bq26500(rig) ? 2 : 2.56;
    wait_until_s(rig, 100 * period_s + 0.01);
    bench_set_ambient(rig->bench, 27, 0);
    hold_voltage(rig, 4.05, period_s - 0.1);
    assert_near(rig_read(rig, "VOLT"), 3800, 2);
    assert_int_equal(rig_read(rig, "TEMP"), 1193);
    rig_wait_s(rig, 0.1);
    assert_int_equal(rig_read(rig, "VOLT"), 4050);
    assert_int_equal(rig_read(rig, "TEMP"), 1201);
}

TEST_ON(what_is_out_of_range_clips_and_is_reported, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    write_nac(rig, 5000);
    hold_current(rig, -0.1 / count_v(rig), 10);
    rig_assert_no_rule_broken(rig);
    int32_t before = rig_read(rig, "NAC");
    hold_current(rig, -0.2 / count_v(rig), 180);
    assert_near(before - rig_read(rig, "NAC"), 0.1 / count_v(rig) / 20, 40);
    assert_int_equal(rig_broken(rig, RULE_ANALOG_OUT_OF_RANGE), 1);
    hold_voltage(rig, 5.5, 10);
    assert_int_equal(rig_read(rig, "VOLT"), 5000);
    soak(rig, 75);
    assert_int_equal(rig_broken(rig, RULE_ANALOG_OUT_OF_RANGE), 3);
}

TEST_ON(counts_charge_both_ways, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    pass_charge(rig, 3000);
    assert_true(rig_read(rig, "FLAGS.CHGS"));
    hold_current(rig, 0, 30);
    assert_false(rig_read(rig, "FLAGS.CHGS"));
    assert_near(rig_read(rig, "NAC"), 3000, 2);
    assert_int_equal(rig_read(rig, "RSOC"), 58);
    pass_charge(rig, -1000);
    hold_current(rig, 0, 10);
    assert_near(rig_read(rig, "NAC"), 2000, 2);
    pass_charge(rig, -2500);
    assert_int_equal(rig_read(rig, "NAC"), 0);
    pass_charge(rig, 6000);
    assert_int_equal(rig_read(rig, "NAC"), DESIGN);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(random_chips_count_within_their_limits, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.tolerance = "random";
    int32_t least = NEVER;
    int32_t most = 0;
    for (lab.seed = 1; lab.seed <= 20; lab.seed++) {
        struct rig *rig = settled(lab);
        pass_charge(rig, 5000);
        hold_current(rig, 0, 3600);
        int32_t nac = rig_read(rig, "NAC");
        assert_between(nac, is_bq26500(rig) ? 4945 : 4910, is_bq26500(rig) ? 5055 : 5030);
        assert_true(rig_read(rig, "FLAGS.NOACT"));
        least = nac < least ? nac : least;
        most = nac > most ? nac : most;
    }
    assert_true(most - least > 30);
}

TEST_ON(cycle_converters_count_bursts_as_the_fast_ones_do, JUNIORS)
{
    int32_t nac[2];
    for (int i = 0; i < 2; i++) {
        struct rig *rig = rig_new("cell: supply\nchip: {part: %s, converters: %s}", (char *)*state,
                                  i ? "cycle" : "fast");
        write_nac(rig, 1000);
        rig_play(rig, "[{discharge: {pulse: {high: 4 A, low: 1 A, width: 577 us, period: 4615 us}, "
                      "for: 20 s}}, {rest: 3 s}]");
        nac[i] = rig_read(rig, "NAC");
        assert_near(1000 - nac[i], 1.375 * 0.02 * 20 / 3600 / count_v(rig), 1.5);
    }
    assert_near(nac[0], nac[1], 1);
}

TEST_ON(the_magnitude_filter_has_its_threshold, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dmfsd = 0xA0;
    struct rig *rig = settled(lab);
    double threshold = (is_bq26500(rig) ? 60e-6 : 49e-6) / count_v(rig);
    write_nac(rig, 3000);
    hold_current(rig, -0.9 * threshold, 36000);
    assert_true(rig_read(rig, "FLAGS.NOACT"));
    assert_int_equal(rig_read(rig, "NAC"), 3000);
    hold_current(rig, -1.1 * threshold, 36000);
    assert_false(rig_read(rig, "FLAGS.NOACT"));
    assert_near(rig_read(rig, "NAC"), 3000 - 11 * threshold, 2);
}

TEST_ON(without_the_filter_a_board_offset_adds_up, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dmfsd = 0;
    lab.board = "offset: -7.35 uV";
    struct rig *rig = settled(lab);
    write_nac(rig, 3000);
    rig_wait_s(rig, 36000);
    assert_near(rig_read(rig, "NAC"), 3000 - 73.5e-6 / count_v(rig), 1.5);

    lab.pkcfg |= 5 << 2;
    rig = settled(lab);
    write_nac(rig, 3000);
    rig_wait_s(rig, 36000);
    assert_near(rig_read(rig, "NAC"), is_bq26500(rig) ? 2975.5 : 3000, 1.5);
}

TEST_ON(current_is_a_magnitude_averaged_over_5_12_s, BQ27X00)
{
    struct rig *rig = just_powered(usual_lab(state));
    wait_until_s(rig, 2.56 + 20 * 5.12);
    hold_current(rig, -4000.5, 1.28);
    hold_current(rig, 0, 3.7);
    assert_int_equal(rig_read(rig, "AI"), 0);
    rig_wait_s(rig, 0.2);
    assert_near(rig_read(rig, "AI"), 1000, 1);
    assert_false(rig_read(rig, "FLAGS.CHGS"));
    hold_current(rig, 700.5, 11);
    assert_near(rig_read(rig, "AI"), 700, 1);
    assert_true(rig_read(rig, "FLAGS.CHGS"));
}

TEST_ON(calibrates_after_40_s_and_when_the_temperature_moves, BQ27X00)
{
    struct rig *rig = just_powered(usual_lab(state));
    write_nac(rig, 3000);
    hold_current(rig, -DESIGN, 0);
    rig_play(rig, "[{wait: {until: FLAGS.CALIP}}, {expect: time >= 40 s and time < 50 s}]");
    int32_t nac = rig_read(rig, "NAC");
    int32_t standby_minutes = rig_read(rig, "STTE");
    hold_voltage(rig, 4.05, 5);
    assert_true(rig_read(rig, "FLAGS.CALIP"));
    assert_int_equal(rig_read(rig, "VOLT"), 4050);
    assert_near(rig_read(rig, "NAC"), nac - 3.6, 1);
    assert_int_equal(rig_read(rig, "STTE"), standby_minutes);
    rig_wait_s(rig, 0.12);
    assert_false(rig_read(rig, "FLAGS.CALIP"));
    rig_play(rig, "[{set: {ambient: 40 degC}}, {wait: {until: FLAGS.CALIP, timeout: 10 s}}]");
}

TEST_ON(ctrl_bit_0_halves_the_quick_calibration, BQ27X00)
{
    struct rig *rig = just_powered(usual_lab(state));
    rig_wait_s(rig, 0.5);
    raw_write(rig, 0x00, 0x01);
    wait_until_s(rig, 1.29);
    assert_int_equal(raw_read(rig, 0x09).byte, 3800 >> 8);
    rig_assert_no_rule_broken(rig);
}

static int32_t measured_offset(struct rig *rig, int32_t bits)
{
    rig_write(rig, "MODE", GPSTAT | bits);
    rig_write(rig, "CTRL", 0x56);
    rig_wait_s(rig, 5.3);
    assert_true(rig_read(rig, "FLAGS.CALIP"));
    assert_int_equal(rig_read(rig, "CTRL"), 0x56);
    rig_wait_s(rig, 0.3);
    assert_false(rig_read(rig, "FLAGS.CALIP"));
    assert_int_equal(rig_read(rig, "CTRL"), 0);
    assert_int_equal(rig_read(rig, "MODE"), GPSTAT);
    return rig_read(rig, "OFFSET");
}

TEST_ON(the_offset_commands_find_the_board_offset, BQ27X00)
{
    struct lab lab = usual_lab(state);
    lab.tolerance = "typical";
    lab.board = "offset: -24.5 uV";
    struct rig *rig = settled(lab);
    int32_t internal = measured_offset(rig, 0x10);
    assert_between(internal, -12, 12);
    assert_near(measured_offset(rig, 0x20) - internal, -20, 1);
    assert_near(measured_offset(rig, 0x30) - internal, -20, 1);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(standby_current_follows_light_loads_only, BQ27X00)
{
    struct lab lab = usual_lab(state);
    lab.islc = 100;
    struct rig *rig = settled(lab);
    hold_current(rig, 300, 100);
    assert_int_equal(rig_read(rig, "SI"), 200);
    rig = just_powered(lab);
    hold_current(rig, -405, 100);
    assert_int_equal(rig_read(rig, "SI"), 200);
    wait_until_s(rig, 2.56 + 30 * 5.12);
    hold_current(rig, -395.5, 16 * 5.12 + 1);
    assert_near(rig_read(rig, "SI"), 395 - 195 * pow(15.0 / 16, 16), 1);
    write_nac(rig, 3000);
    assert_near(rig_read(rig, "STTE"), 60.0 * 3000 / rig_read(rig, "SI"), 1);
}

TEST_ON(max_load_rises_at_once_and_falls_after_a_deep_cycle, BQ27X00)
{
    struct rig *rig = settled(usual_lab(state));
    command(rig, DONE);
    hold_current(rig, -3000, 20);
    assert_int_equal(rig_read(rig, "MLI"), 3840);
    hold_current(rig, -8000.5, 20);
    pass_charge(rig, -2000);
    pass_charge(rig, 2200);
    assert_near(rig_read(rig, "MLI"), 8000, 1);
    assert_near(rig_read(rig, "MLTTE"), 60 * DESIGN / 8000.0, 1);
    pass_charge(rig, -2700);
    pass_charge(rig, 2800);
    assert_near(rig_read(rig, "MLI"), 5920, 1);
}

TEST_ON(predictions_follow_their_formulas, BQ27X00)
{
    struct rig *rig = settled(usual_lab(state));
    hold_voltage(rig, 3.78, 0);
    hold_current(rig, 2000.5, 20);
    write_nac(rig, 2560);
    assert_int_equal(rig_read(rig, "TTE"), NEVER);
    assert_int_equal(rig_read(rig, "TTECP"), NEVER);
    assert_near(rig_read(rig, "TTF"), 115.2, 1);
    assert_near(rig_read(rig, "SAE"), 8 * 2560.0 * (3088 + 256) / 65536, 1);
    hold_current(rig, -2000.5, 20);
    write_nac(rig, 2560);
    assert_int_equal(rig_read(rig, "TTF"), NEVER);
    assert_near(rig_read(rig, "TTE"), 76.8, 1);
    assert_near(rig_read(rig, "AP"), 8 * 2000.0 * 3780 / 65536, 1);
    int32_t energy = rig_read(rig, "SAE");
    assert_near(energy, 4 * 2560.0 * 6780 / 65536, 1);
    assert_near(rig_read(rig, "TTECP"), 68.9, 1);
    hold_voltage(rig, 4.1, 10);
    assert_between(rig_read(rig, "SAE"), energy - 5, energy);
}

/* Readings that owners of a Nokia N900 and an Openmoko GTA04 posted to the Linux mailing lists. */
TEST_ON(agrees_with_real_chips, BQ27X00)
{
    struct lab lab = usual_lab(state);
    lab.ilmd = 45;
    struct rig *rig = settled(lab);
    assert_int_equal(rig_read(rig, "LMD"), 11520);
    assert_true(rig_read(rig, "FLAGS.CI"));
    hold_voltage(rig, 3.633, 0);
    hold_current(rig, -2226.5, 20);
    assert_near(rig_read(rig, "AP"), 981, 8);

    hold_voltage(rig, 3.536, 0);
    hold_current(rig, -785.5 * 65536 / 8 / 3536, 20);
    write_nac(rig, 2060);
    assert_near(rig_read(rig, "RSOC"), 18, 1);
    assert_near(rig_read(rig, "SAE"), 827, 6);
    assert_near(rig_read(rig, "TTECP"), 63, 1);

    hold_current(rig, 2603.5, 20);
    assert_near(rig_read(rig, "AI"), 2603, 1);
    assert_int_equal(rig_read(rig, "AP"), 0);
}

TEST_MAIN()
