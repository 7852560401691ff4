/* Full and empty, learning, compensation, self-discharge and ageing. */
#include "tests/models/chips/junior/lab.h"

static bool tapers(struct lab lab, double volts, double current)
{
    struct rig *rig = settled(lab);
    hold_voltage(rig, volts, 0);
    hold_current(rig, current, 3000);
    return rig_read(rig, "FLAGS.IMIN");
}

TEST_ON(a_taper_needs_its_current_and_its_voltage, JUNIORS)
{
    struct lab lab = usual_lab(state);
    assert_true(tapers(lab, 4.2, 505));
    assert_false(tapers(lab, 4.2, 519));
    assert_false(tapers(lab, 4.2, -300));
    for (unsigned qualifier = 0; qualifier < 4; qualifier++) {
        static const double volts[] = {3.968, 4.016, 4.064, 4.112};
        lab.pkcfg = qualifier << 5;
        assert_true(tapers(lab, volts[qualifier] + 0.003, 300));
        assert_false(tapers(lab, volts[qualifier] - 0.003, 300));
    }
    lab.dmfsd = 0;
    assert_true(tapers(lab, 4.2, 9.5));
    assert_int_equal(tapers(lab, 4.2, 6.5), is_part(state, "bq26500"));
}

TEST_ON(a_taper_fills_nac_and_a_discharge_ends_it, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    hold_voltage(rig, 4.2, 0);
    hold_current(rig, 3000, 60);
    hold_current(rig, 400, 15);
    assert_false(rig_read(rig, "FLAGS.IMIN"));
    assert_true(rig_read(rig, "MODE.POR"));
    rig_wait_s(rig, 13);
    assert_int_equal(rig_read(rig, "FLAGS"), 0xB4);
    assert_int_equal(rig_read(rig, "NAC"), DESIGN);
    assert_int_equal(rig_read(rig, "RSOC"), 100);
    assert_false(rig_read(rig, "MODE.POR"));
    hold_current(rig, 0, 1800);
    assert_int_equal(rig_read(rig, "FLAGS"), 0x74);
    pass_charge(rig, -20);
    assert_int_equal(rig_read(rig, "FLAGS"), 0x14);
}

TEST_ON(unplugging_the_charger_is_no_taper, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    hold_voltage(rig, 4.2, 0);
    hold_current(rig, 3000, 61);
    hold_current(rig, 0, 3600);
    assert_false(rig_read(rig, "FLAGS.IMIN"));
}

TEST_ON(a_cold_taper_fills_only_the_bq26500, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    soak(rig, 5);
    hold_voltage(rig, 4.2, 0);
    hold_current(rig, 400, 60);
    assert_true(rig_read(rig, "FLAGS.IMIN"));
    assert_int_equal(rig_read(rig, "NAC") == DESIGN, is_bq26500(rig));
}

TEST_ON(edv1_and_edvf_set_nac_and_clear_on_charging, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    write_nac(rig, 3000);
    hold_voltage(rig, 3.252, 60);
    assert_false(rig_read(rig, "FLAGS.EDV1"));
    hold_voltage(rig, 3.246, 60);
    assert_true(rig_read(rig, "FLAGS.EDV1"));
    hold_voltage(rig, 3.004, 60);
    assert_false(rig_read(rig, "FLAGS.EDVF"));
    assert_int_equal(rig_read(rig, "NAC"), RESERVE);
    hold_voltage(rig, 2.998, 60);
    hold_voltage(rig, 3.5, 60);
    assert_int_equal(rig_read(rig, "FLAGS") & 3, 3);
    /* The bq26500 clears NAC only at or under EDVF "while discharging". */
    hold_current(rig, -3600, 10);
    assert_near(rig_read(rig, "NAC"), is_bq26500(rig) ? RESERVE - 10 : 0, is_bq26500(rig) ? 3 : 0);
    hold_voltage(rig, 2.998, 10);
    assert_int_equal(rig_read(rig, "NAC"), 0);
    hold_current(rig, 0, 0);
    hold_voltage(rig, 3.5, 60);
    pass_charge(rig, 100);
    assert_int_equal(rig_read(rig, "FLAGS") & 3, 0);
    assert_near(rig_read(rig, "NAC"), 97, 5);
}

TEST_ON(charge_under_edvf_counts_only_on_the_bq26500, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    hold_voltage(rig, 2.9, 0);
    pass_charge(rig, 100);
    assert_near(rig_read(rig, "NAC"), is_bq26500(rig) ? 98 : 0, 3);
}

/* The voltage falls midway between two readings. */
static double edv1_delay_s(void **state, int32_t nac)
{
    struct rig *rig = settled(usual_lab(state));
    write_nac(rig, nac);
    wait_until_s(rig, 129.28);
    rig_play(rig, "[{set: {voltage: 3.2 V}}, {wait: {until: FLAGS.EDV1}}]");
    return rig_now_s(rig) - 129.28;
}

TEST_ON(the_edv_delay_shrinks_with_the_charge, JUNIORS)
{
    if (is_part(state, "bq26500")) {
        assert_between(edv1_delay_s(state, 3000), 0, 2);
        return;
    }
    assert_near(edv1_delay_s(state, 3000), 21.5, 1.28);
    assert_near(edv1_delay_s(state, 310), 21.5, 1.28);
    assert_near(edv1_delay_s(state, 160), 12.25, 1.28);
    assert_near(edv1_delay_s(state, 0), 3, 1.28);
}

TEST_ON(a_rise_restarts_the_edv_delay, BQ27X00)
{
    struct rig *rig = settled(usual_lab(state));
    write_nac(rig, 3000);
    for (int dip = 0; dip < 10; dip++) {
        hold_voltage(rig, 3.1, 18);
        hold_voltage(rig, 3.4, 3);
    }
    assert_false(rig_read(rig, "FLAGS.EDV1"));
}

TEST_ON(learns_the_discharge_plus_a_sixteenth, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    command(rig, DONE);
    pass_charge(rig, -5500);
    assert_int_equal(rig_read(rig, "NAC"), RESERVE);
    assert_int_equal(rig_read(rig, "FLAGS"), 0x14);
    reach_edv1(rig);
    int32_t lmd = rig_read(rig, "LMD");
    assert_near(lmd, 5500 + RESERVE + (is_bq26500(rig) ? 1 : 31), 3);
    assert_int_equal(rig_read(rig, "FLAGS"), 0x02);
    assert_between(rig_read(rig, "NAC"), lmd / 16.0 - 38, lmd / 16.0);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(lmd_falls_by_an_eighth_at_most, JUNIORS)
{
    struct rig *rig = settled(usual_lab(state));
    learn(rig, 1000);
    assert_int_equal(rig_read(rig, "LMD"), 4480);
    learn(rig, 1000);
    assert_int_equal(rig_read(rig, "LMD"), 3920);
}

static struct rig *half_way(struct lab lab)
{
    struct rig *rig = settled(lab);
    command(rig, DONE);
    pass_charge(rig, -2500);
    return rig;
}

static bool learns_at(struct rig *rig, double volts)
{
    hold_voltage(rig, volts, 26);
    assert_int_equal(rig_read(rig, "FLAGS") & 0x06, 0x02);
    bool learned = !rig_read(rig, "FLAGS.CI");
    assert_int_equal(rig_read(rig, "LMD") != DESIGN, learned);
    return learned;
}

TEST_ON(cold_disqualifies, JUNIORS)
{
    for (int temp_c = 5; temp_c <= 6; temp_c++) {
        struct rig *rig = half_way(usual_lab(state));
        soak(rig, temp_c);
        assert_int_equal(learns_at(rig, 3.2), temp_c == 6);
    }
}

TEST_ON(a_light_load_disqualifies, JUNIORS)
{
    for (int load = 38; load <= 43; load += 5) {
        struct rig *rig = half_way(usual_lab(state));
        hold_current(rig, -load, 600);
        assert_int_equal(learns_at(rig, 3.2), load > 40);
    }
}

TEST_ON(a_fast_drop_disqualifies, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.sedvf = 80;
    assert_true(learns_at(half_way(lab), 2.996));
    assert_false(learns_at(half_way(lab), 2.99));
}

TEST_ON(more_than_255_counts_of_charge_disqualify, JUNIORS)
{
    for (int each = 122; each <= 136; each += 14) {
        struct rig *rig = half_way(usual_lab(state));
        for (int i = 0; i < 2; i++) {
            pass_charge(rig, each);
            pass_charge(rig, -300);
        }
        assert_int_equal(learns_at(rig, 3.2), each == 122);
    }
}

TEST_ON(a_reset_disqualifies, JUNIORS)
{
    struct rig *rig = half_way(usual_lab(state));
    command(rig, PRST);
    assert_false(rig_read(rig, "FLAGS.VDQ"));
    assert_false(learns_at(rig, 3.2));
}

static double self_discharge_step_s(const struct rig *rig)
{
    return is_bq26500(rig) ? 7200 : 10485.76;
}

/* SD is 1, and at 65 C steps come 16 times as fast. */
static struct rig *hot_and_full(struct lab lab)
{
    lab.dmfsd |= 1;
    struct rig *rig = just_powered(lab);
    bench_set_ambient(rig->bench, 65, 0);
    command(rig, DONE);
    return rig;
}

static void wait_for_hot_steps(struct rig *rig, double steps)
{
    wait_until_s(rig, steps * self_discharge_step_s(rig) / 16);
}

TEST_ON(sixty_four_self_discharge_steps_disqualify, JUNIORS)
{
    struct rig *rig = hot_and_full(usual_lab(state));
    wait_for_hot_steps(rig, 63.5);
    assert_true(rig_read(rig, "FLAGS.VDQ"));
    wait_for_hot_steps(rig, 64.5);
    assert_false(rig_read(rig, "FLAGS.VDQ"));
    assert_near(rig_read(rig, "NAC"), DESIGN * pow(511.0 / 512, 64), 1);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN);
}

TEST_ON(self_discharge_into_the_reserve_disqualifies, JUNIORS)
{
    struct rig *rig = hot_and_full(usual_lab(state));
    hold_current(rig, -25000, (DESIGN - RESERVE - 20) * 3600.0 / 25000);
    hold_current(rig, 0, 10);
    assert_true(rig_read(rig, "FLAGS.VDQ"));
    wait_for_hot_steps(rig, 50);
    assert_between(rig_read(rig, "NAC"), 290, RESERVE);
    assert_false(rig_read(rig, "FLAGS.VDQ"));
}

TEST_ON(self_discharge_doubles_with_each_decade, JUNIORS)
{
    static const double speeds[][2] = {{-15, 0.25}, {9, 0.25}, {10, 0.5}, {19, 0.5},
                                       {20, 1},     {29, 1},   {30, 2},   {45, 4},
                                       {59, 8},     {60, 16},  {70, 16}};
    struct lab lab = usual_lab(state);
    lab.dmfsd |= 2;
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        struct rig *rig = just_powered(lab);
        bench_set_ambient(rig->bench, speeds[i][0], 0);
        command(rig, DONE);
        double step_s = 2 * self_discharge_step_s(rig) / speeds[i][1];
        wait_until_s(rig, 0.99 * step_s);
        assert_int_equal(rig_read(rig, "NAC"), DESIGN);
        wait_until_s(rig, 1.01 * step_s);
        assert_int_equal(rig_read(rig, "NAC"), DESIGN - 10);
    }
}

TEST_ON(a_charge_suspends_self_discharge, JUNIORS)
{
    struct rig *rig = hot_and_full(usual_lab(state));
    write_nac(rig, 3000);
    hold_current(rig, 400, 7200);
    assert_near(rig_read(rig, "NAC"), 3800, 3);
}

TEST_ON(ageing_takes_a_1024th_for_8_self_discharge_steps_or_2_cycles, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.taper |= 0x80;
    struct rig *rig = hot_and_full(lab);
    int32_t step = is_bq26500(rig) ? 0 : 5;
    wait_for_hot_steps(rig, 15.5);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN - step);
    wait_for_hot_steps(rig, 16.5);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN - 2 * step);

    rig = settled(lab);
    pass_charge(rig, -3.9 * DESIGN);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN - step);
    pass_charge(rig, -0.2 * DESIGN);
    assert_int_equal(rig_read(rig, "LMD"), DESIGN - 2 * step);
}

TEST_ON(thirty_two_cycles_without_learning_set_ci, BQ27X00)
{
    struct rig *rig = settled(usual_lab(state));
    learn(rig, 5500);
    assert_int_equal(rig_read(rig, "CYCT"), 1);
    assert_int_equal(rig_read(rig, "CYCL"), 0);
    int32_t lmd = rig_read(rig, "LMD");
    pass_charge(rig, -31.8 * DESIGN);
    assert_int_equal(rig_read(rig, "CYCL"), 31);
    assert_false(rig_read(rig, "FLAGS.CI"));
    pass_charge(rig, -0.2 * DESIGN);
    assert_int_equal(rig_read(rig, "CYCL"), 32);
    assert_int_equal(rig_read(rig, "CYCT"), 33);
    assert_true(rig_read(rig, "FLAGS.CI"));
    assert_int_equal(rig_read(rig, "LMD"), lmd);
}

/* What NAC exceeds a register by, with the load still on. */
static int32_t loss(struct rig *rig, const char *name)
{
    int32_t nac;
    int32_t value;
    do {
        nac = rig_read(rig, "NAC");
        value = rig_read(rig, name);
    } while (nac != rig_read(rig, "NAC"));
    return nac - value;
}

static int32_t rate_loss(struct lab lab, double load)
{
    struct rig *rig = settled(lab);
    command(rig, DONE);
    hold_current(rig, -load, 30);
    return loss(rig, "CACD");
}

TEST_ON(rate_compensation_has_a_gain_and_a_threshold, JUNIORS)
{
    static const int thresholds[] = {0, 2560, 1280, 640};
    struct lab lab = usual_lab(state);
    for (unsigned i = 0; i < 4; i++) {
        lab.dcomp = 32 << 2 | i;
        assert_near(rate_loss(lab, 4000), (4000 - thresholds[i]) / 8.0, 1);
    }
    assert_int_equal(rate_loss(lab, 600), 0);
    lab.pkcfg |= 0x02;
    assert_near(rate_loss(lab, 4000), (4000 - 1280) / 16.0, 1);
}

TEST_ON(cacd_rises_only_with_a_charge, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dcomp = 32 << 2;
    struct rig *rig = settled(lab);
    write_nac(rig, 4000);
    hold_current(rig, -4000, 30);
    hold_current(rig, 0, 10);
    int32_t cacd = rig_read(rig, "CACD");
    assert_near(cacd, 3467, 7);
    hold_current(rig, -400, 300);
    assert_int_equal(rig_read(rig, "CACD"), cacd);
    hold_current(rig, 4000, 15);
    assert_int_equal(loss(rig, "CACD"), 0);
}

TEST_ON(learning_rebases_the_rate_compensation, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dcomp = 32 << 2 | 1;
    struct rig *rig = settled(lab);
    learn(rig, 1000);
    command(rig, DONE);
    hold_current(rig, -4000, 30);
    assert_int_equal(loss(rig, "CACD"), 0);
    hold_current(rig, -(DESIGN + 1600), 30);
    assert_near(loss(rig, "CACD"), 200, 1);
}

TEST_ON(cold_compensation_and_the_at_rate_prediction, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dcomp = 32 << 2;
    lab.tcomp = 0xAA;
    struct rig *rig = settled(lab);
    command(rig, DONE);
    soak(rig, 10);
    assert_int_equal(loss(rig, "CACT"), 0);
    rig_write(rig, "AR", 800);
    soak(rig, -10.15);
    assert_int_equal(loss(rig, "CACT"), 10 * 20 * 20 / 4);
    assert_int_equal(rig_read(rig, "ARTTE"), 60 * (DESIGN - 100 - 1000) / 800);
    if (!is_bq26500(rig))
        assert_int_equal(rig_read(rig, "CSOC"), 80);
    soak(rig, 25);
    assert_int_equal(loss(rig, "CACT"), 0);

    lab.pkcfg |= 0x01;
    rig = settled(lab);
    command(rig, DONE);
    soak(rig, -0.15);
    assert_int_equal(loss(rig, "CACT"), 7 * 20 * 12 / 4);
}

TEST_ON(a_cold_edv1_rebases_only_the_bq26500_until_it_is_full, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.tcomp = 0x4A;
    struct rig *rig = settled(lab);
    soak(rig, -0.15);
    reach_edv1(rig);
    hold_voltage(rig, 3.8, 0);
    pass_charge(rig, 2000);
    assert_int_equal(loss(rig, "CACT"), is_bq26500(rig) ? 0 : 200);
    pass_charge(rig, 4000);
    assert_int_equal(loss(rig, "CACT"), 200);
}

TEST_MAIN()
