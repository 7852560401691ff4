/* Modes, open-circuit readings, Qmax, Ra and charge termination. */
#include "tests/models/chips/impedance_track/gauging/bare_gauge.h"
#include "tests/support/check.h"

static void hold(struct bare_gauge *bare, double voltage_v, double current_a, int seconds)
{
    struct gauging_reading reading = {1, voltage_v, bare->temp_c, current_a, current_a / HOUR_S};
    for (int s = 0; s < seconds; s++)
        bare->events |= gauging_update(&bare->gauging, &reading);
}

TEST(modes_follow_thresholds_and_times)
{
    struct bare_gauge bare = bare_new("lco-1100");
    SET(quit_relax_s, 3);
    SET(chg_relax_s, 20);
    static const struct {
        double current_a;
        int seconds;
        enum gauging_mode mode;
    } steps[] = {
        {-0.060, 10, GAUGING_RELAX},     {-0.061, 2, GAUGING_RELAX},
        {-0.061, 1, GAUGING_DISCHARGE},  {-0.040, 100, GAUGING_DISCHARGE},
        {-0.039, 59, GAUGING_DISCHARGE}, {-0.039, 1, GAUGING_RELAX},
        {0.075, 10, GAUGING_RELAX},      {0.076, 3, GAUGING_CHARGE},
        {0, 19, GAUGING_CHARGE},         {0, 1, GAUGING_RELAX},
    };
    for (size_t i = 0; i < sizeof steps / sizeof steps[0]; i++) {
        enum gauging_mode before = REPORT.mode;
        hold(&bare, 3.9, steps[i].current_a, steps[i].seconds);
        assert_int_equal(REPORT.mode, steps[i].mode);
        assert_int_equal(bare_saw(&bare, GAUGING_MODE_CHANGED), before != steps[i].mode);
    }
}

/* Seconds from the start of relax to the first OCV, on a voltage that keeps drifting. */
static int first_ocv_s(double first_s, double limit_v_per_s, double drift_v_per_s)
{
    struct bare_gauge bare = bare_new("lco-1100");
    SET(first_ocv_s, first_s);
    SET(settled_v_per_s, limit_v_per_s);
    hold(&bare, 3.9, -0.5, 10);
    hold(&bare, 3.9, 0, 60);
    assert_false(REPORT.rested);
    int s = 0;
    while (!bare_saw(&bare, GAUGING_OCV_TAKEN))
        hold(&bare, 3.9 + drift_v_per_s * s++, 0, 1);
    assert_true(REPORT.rested);
    assert_near(REPORT.passed_ah, 0, 0);
    return s;
}

TEST(an_ocv_waits_for_the_voltage_to_settle_or_five_hours)
{
    assert_between(first_ocv_s(1800, 4e-6, 3.8e-6), 1795, 1900);
    assert_between(first_ocv_s(1800, 4e-6, 4.2e-6), 17995, 18100);
    assert_between(first_ocv_s(60, 1e-6, 0.9e-6), 1000, 1200);
    assert_between(first_ocv_s(60, 1e-6, 1.1e-6), 17995, 18100);
}

TEST(later_ocvs_come_every_100_s_unless_the_voltage_jumps)
{
    struct bare_gauge bare = bare_new("lco-1100");
    hold(&bare, 4.0, 0, 2000);
    bare.events = 0;
    hold(&bare, 4.0, 0, 99);
    assert_false(bare_saw(&bare, GAUGING_OCV_TAKEN));
    hold(&bare, 4.0, 0, 1);
    assert_true(bare_saw(&bare, GAUGING_OCV_TAKEN));
    hold(&bare, 3.95, 0, 100);
    assert_false(bare_saw(&bare, GAUGING_OCV_TAKEN));
    SET(voltage_consistency, 0);
    SET(dod_weighting, 0);
    hold(&bare, 3.9, 0, 100);
    assert_near(REPORT.dod0, 1 - cell_soc_at_ocv(&bare.cell, 3.9), 0.002);

    double dod0 = REPORT.dod0;
    SET(dod_weighting, 1);
    hold(&bare, 3.9009, 0, 100);
    assert_near(REPORT.dod0, dod0, 0);
}

TEST(an_ocv_is_corrected_for_a_small_current)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.6, 0);
    struct bare_gauge uncorrected = bare;
    SET_IN(uncorrected, max_ir_correct_v, 0);
    bare_run(&bare, 0.03, 6 * HOUR_S);
    bare_run(&uncorrected, 0.03, 6 * HOUR_S);
    assert_near(REPORT.dod0, 1 - bare.circuit.soc, 0.008);
    assert_between(uncorrected.gauging.report.dod0, 0, REPORT.dod0 - 0.015);
}

TEST(a_start_under_load_is_noticed)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.9, 25);
    bare_run(&bare, -1.1, 10);
    bare.reading.current_a = 0;
    gauging_start(&bare.gauging, &bare.reading);
    assert_between(REPORT.dod0, 0.25, 1);
    bare_run(&bare, -1.1, 1);
    assert_near(REPORT.dod0, 0.1, 0.02);
}

/* A golden gauge that believes in that many times the cell's capacity. */
static struct bare_gauge believing(double ratio)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare.gauging.settings.fast_qmax = 0;
    LEARNED.qmax_ah = ratio * bare.cell.capacity_ah;
    bare_start(&bare, 1, 25);
    return bare;
}

static bool learns_qmax_at(struct bare_gauge *bare, double soc)
{
    bare_discharge(bare, 0.5, soc);
    bare_rest(bare, 3 * HOUR_S);
    return bare_saw(bare, GAUGING_QMAX_UPDATED);
}

TEST(qmax_needs_enough_charge)
{
    struct bare_gauge bare = believing(1.04);
    assert_false(learns_qmax_at(&bare, 0.65));
    assert_true(learns_qmax_at(&bare, 0.62));
    /* 38 % of the way weighs 38/90. */
    assert_near(LEARNED.qmax_ah / bare.cell.capacity_ah, 1.04 - 0.04 * 38 / 90, 0.004);

    bare = believing(1.6);
    LEARNED.stage = LEARNED_NOTHING;
    assert_false(learns_qmax_at(&bare, 0.14));
    assert_true(learns_qmax_at(&bare, 0.05));
    assert_near(LEARNED.qmax_ah / bare.cell.capacity_ah, 1, 0.005);
    assert_int_equal(LEARNED.stage, LEARNED_QMAX);
}

TEST(qmax_needs_10_to_40_c)
{
    static const double temps_c[] = {9.8, 10.2, 39.8, 40.2};
    for (int i = 0; i < 4; i++) {
        struct bare_gauge bare = believing(1.04);
        bare.ambient_c = temps_c[i];
        assert_int_equal(learns_qmax_at(&bare, 0.1), i == 1 || i == 2);
    }
}

TEST(qmax_avoids_the_flat_band_which_a_charge_widens)
{
    struct bare_gauge bare = believing(1.04);
    assert_false(learns_qmax_at(&bare, cell_soc_at_ocv(&bare.cell, 3.79)));
    assert_true(learns_qmax_at(&bare, cell_soc_at_ocv(&bare.cell, 3.65)));

    for (int shifted = 0; shifted < 2; shifted++) {
        bare_start(&bare, 0.03, 25);
        SET(charge_hysteresis_v, shifted ? 0.1 : 0);
        while (cell_ocv_v(&bare.cell, bare.circuit.soc) < 3.87)
            bare_step(&bare, 0.5, 1);
        bare_rest(&bare, 3 * HOUR_S);
        assert_int_equal(bare_saw(&bare, GAUGING_QMAX_UPDATED), !shifted);
    }
}

TEST(qmax_needs_it_enabled_and_a_fresh_count)
{
    struct bare_gauge bare = believing(1.04);
    bare_run(&bare, -0.5, 10);
    assert_true(REPORT.voltage_ok);
    SET(qmax_capacity_error_pct, 0.05);
    assert_false(learns_qmax_at(&bare, 0.05));
    assert_false(REPORT.voltage_ok);

    bare = believing(1.04);
    bare.gauging.settings.learns = false;
    bare_configure(&bare);
    assert_false(learns_qmax_at(&bare, 0.05));
    assert_false(bare_saw(&bare, GAUGING_RA_UPDATED));
    assert_true(REPORT.ra_disabled);
}

TEST(qmax_keeps_its_limits)
{
    struct bare_gauge bare = believing(1 / 0.69);
    assert_false(learns_qmax_at(&bare, 0.05));
    bare = believing(1 / 0.71);
    SET(design_ah, 1.5);
    assert_true(learns_qmax_at(&bare, 0.05));
    assert_near(LEARNED.qmax_ah, bare.cell.capacity_ah / 0.71 - 0.05 * 1.5, 1e-9);

    bare = believing(1);
    SET(design_ah, 0.8);
    assert_true(learns_qmax_at(&bare, 0.05));
    assert_near(LEARNED.qmax_ah, 1.3 * 0.8, 1e-9);
}

TEST(fast_qmax_needs_no_rest_but_a_light_load)
{
    for (int heavy = 0; heavy < 2; heavy++) {
        struct bare_gauge bare = believing(1.04);
        SET(fast_qmax, 1);
        bare_discharge(&bare, heavy ? 0.26 : 0.24, 0);
        bare_rest(&bare, 80);
        assert_int_equal(bare_saw(&bare, GAUGING_QMAX_UPDATED), !heavy);
        assert_near(REPORT.fast_qmax_ah, heavy ? 0 : bare.cell.capacity_ah, 0.01);
    }
}

/* The change of an Ra point, once a cell of more resistance has been discharged past point 2. */
static double ra_growth(struct bare_gauge bare, double resistance_ratio, double rate_c, int point)
{
    double before_ohm = LEARNED.ra_ohm[point];
    cell_scale_resistance(&bare.cell, resistance_ratio);
    bare_start(&bare, 0.88, 25);
    bare_rest(&bare, 20);
    bare_discharge(&bare, rate_c, 0.76);
    return LEARNED.ra_ohm[point] / before_ohm;
}

TEST(ra_is_filtered_limited_and_carried_deeper)
{
    struct bare_gauge bare = bare_new("lco-1100");
    assert_near(ra_growth(bare, 1.3, 0.2, 2), 1.06, 0.01);
    assert_near(ra_growth(bare, 1.3, 0.2, 14), 1.06, 0.01);
    assert_near(ra_growth(bare, 1.3, 0.2, 1), 1, 0);
    assert_near(ra_growth(bare, 3, 0.2, 2), 1 + 0.043 / LEARNED.ra_ohm[2], 1e-9);
    SET(ra_max_delta_ohm, 10);
    SET(ra_filter, 0);
    assert_near(ra_growth(bare, 3, 0.2, 2), 1.5, 1e-9);
    assert_near(ra_growth(bare, 0.2, 0.2, 2), 0.5, 1e-9);
    SET(ra_step_limit, 0);
    assert_near(ra_growth(bare, 2, 0.2, 2), 2, 0.1);
}

TEST(ra_needs_500_s_and_enough_load)
{
    struct bare_gauge bare = bare_new("lco-1100");
    assert_near(ra_growth(bare, 1.3, 1, 2), 1, 0);
    assert_near(ra_growth(bare, 1.3, 0.09, 2), 1, 0);
    SET(res_v_drop_v, 0.01);
    assert_near(ra_growth(bare, 1.3, 0.09, 2), 1.06, 0.015);
}

TEST(ra_is_stored_for_0_c_at_any_temperature)
{
    for (int temp_c = 0; temp_c <= 40; temp_c += 20) {
        struct bare_gauge bare = bare_new("lco-1100");
        double golden_ohm = LEARNED.ra_ohm[5];
        LEARNED.stage = LEARNED_QMAX;
        for (int i = 0; i < RA_POINTS; i++)
            LEARNED.ra_ohm[i] *= 3;
        bare_start(&bare, 1, temp_c);
        bare_discharge(&bare, 0.5, 0.4);
        assert_int_equal(LEARNED.stage, LEARNED_RA);
        assert_near(LEARNED.ra_ohm[5] / golden_ohm, 1, 0.05);
    }
}

TEST(a_negative_resistance_disables_ra_until_an_ocv)
{
    struct bare_gauge bare = bare_new("lco-1100");
    hold(&bare, 4.15, -0.5, 1000);
    assert_true(REPORT.ra_disabled);
    assert_false(bare_saw(&bare, GAUGING_RA_UPDATED));
    hold(&bare, 4.15, 0, 2000);
    assert_false(REPORT.ra_disabled);
}

TEST(identifying_measures_and_does_not_learn)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare.gauging.identifying = true;
    cell_scale_resistance(&bare.cell, 2);
    bare_run(&bare, -0.3, 30);
    assert_true(bare_saw(&bare, GAUGING_IMPEDANCE_MEASURED));
    assert_near(gauging_impedance_ratio(&bare.gauging, LEARNED.ra_ohm), 2, 0.2);
    bare_discharge(&bare, 0.5, 0.5);
    assert_false(bare_saw(&bare, GAUGING_RA_UPDATED));
}

TEST(a_discharge_leaves_its_load_spikes_and_heating)
{
    struct bare_gauge bare = bare_new("lco-1100");
    double golden_rise = LEARNED.heat_rise, golden_s = LEARNED.heat_time_s;
    LEARNED.heat_rise = LEARNED.heat_time_s = 0;
    double dip_v = 0;
    for (int i = 0; i < 150; i++) {
        bare_run(&bare, -0.8, 9);
        dip_v = bare.voltage_v;
        bare_run(&bare, -1.8, 1);
        dip_v -= bare.voltage_v;
    }
    bare_rest(&bare, 80);
    assert_true(bare_saw(&bare, GAUGING_DISCHARGE_ENDED));
    assert_near(LEARNED.last_run_a, -0.9, 0.001);
    assert_between(LEARNED.last_run_w / LEARNED.last_run_a, 3.7, 4.0);
    assert_near(LEARNED.delta_v, 0.9 * dip_v, 0.015);
    assert_near(LEARNED.heat_rise / golden_rise, 1, 0.1);
    assert_near(LEARNED.heat_time_s / golden_s, 1, 0.2);
}

static bool terminates(double voltage_v, double current_a, int seconds, bool fill)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.5, 25);
    SET(fill_at_termination, fill);
    hold(&bare, 4.0, 0.5, 5);
    hold(&bare, voltage_v, current_a, seconds);
    bool terminated = bare_saw(&bare, GAUGING_CHARGE_TERMINATED);
    assert_int_equal(REPORT.remaining_ah == REPORT.full_ah, terminated && fill);
    assert_near(LEARNED.full_v, terminated ? voltage_v : 4.2, 0);
    return terminated;
}

TEST(a_charge_terminates_after_two_taper_windows)
{
    assert_true(terminates(4.11, 0.109, 80, true));
    assert_true(terminates(4.11, 0.109, 80, false));
    assert_false(terminates(4.11, 0.109, 79, true));
    assert_false(terminates(4.09, 0.109, 200, true));
    assert_false(terminates(4.11, 0.111, 200, true));
    assert_false(terminates(4.11, 0.02, 200, true));
}

TEST_MAIN()
