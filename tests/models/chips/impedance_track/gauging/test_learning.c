/* Modes, open-circuit readings, Qmax, Ra and charge termination. */
#include "tests/models/chips/impedance_track/gauging/bare_gauge.h"
#include "tests/support/check.h"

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
        bare_hold(&bare, 3.9, steps[i].current_a, steps[i].seconds);
        assert_int_equal(REPORT.mode, steps[i].mode);
        assert_int_equal(bare_saw(&bare, GAUGING_MODE_CHANGED), before != steps[i].mode);
    }
    SET(charge_waits, true);
    bare_hold(&bare, 3.9, 0.5, 19);
    assert_int_equal(REPORT.mode, GAUGING_RELAX);
    bare_hold(&bare, 3.9, 0.5, 1);
    assert_int_equal(REPORT.mode, GAUGING_CHARGE);
}

/* Seconds from the start of relax to the first OCV, on a voltage that keeps drifting. */
static int first_ocv_s(double first_s, double limit_v_per_s, double drift_v_per_s)
{
    struct bare_gauge bare = bare_new("lco-1100");
    SET(first_ocv_s, first_s);
    SET(settled_v_per_s, limit_v_per_s);
    bare_hold(&bare, 3.9, -0.5, 10);
    bare_hold(&bare, 3.9, 0, 60);
    assert_false(REPORT.rested);
    int s = 0;
    while (!bare_saw(&bare, GAUGING_OCV_TAKEN))
        bare_hold(&bare, 3.9 + drift_v_per_s * s++, 0, 1);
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
    bare_hold(&bare, 4.0, 0, 2000);
    bare.events = 0;
    bare_hold(&bare, 4.0, 0, 99);
    assert_false(bare_saw(&bare, GAUGING_OCV_TAKEN));
    bare_hold(&bare, 4.0, 0, 1);
    assert_true(bare_saw(&bare, GAUGING_OCV_TAKEN));
    bare_hold(&bare, 3.95, 0, 100);
    assert_false(bare_saw(&bare, GAUGING_OCV_TAKEN));
    SET(voltage_consistency, 0);
    SET(dod_weighting, 0);
    bare_hold(&bare, 3.9, 0, 100);
    assert_near(REPORT.dod0, 1 - cell_soc_at_ocv(&bare.cell, 3.9), 0.002);

    double dod0 = REPORT.dod0;
    SET(dod_weighting, 1);
    bare_hold(&bare, 3.9009, 0, 100);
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

TEST(dod0_may_be_set_only_once_an_hour)
{
    struct bare_gauge bare = bare_new("lco-1100");
    SET(dod0_period_s, HOUR_S);
    SET(voltage_consistency, 0);
    bare_hold(&bare, 4.0, 0, 1100);
    double dod0 = REPORT.dod0;
    bare_hold(&bare, 3.95, 0, 3500);
    assert_near(REPORT.dod0, dod0, 0);
    bare_hold(&bare, 3.95, 0, 100);
    assert_near(REPORT.dod0, 1 - cell_soc_at_ocv(&bare.cell, 3.95), 0.003);
}

TEST(a_start_under_load_is_corrected_but_not_trusted)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.9, 25);
    assert_true(REPORT.voltage_ok && !REPORT.ra_disabled);
    bare_run(&bare, -0.3, 60);
    gauging_start(&bare.gauging, &bare.reading, false);
    assert_near(REPORT.dod0, 1 - bare.circuit.soc, 0.02);
    assert_true(!REPORT.voltage_ok && REPORT.ra_disabled);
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

TEST(only_the_first_qmax_is_taken_whole)
{
    struct bare_gauge bare = believing(1.04);
    assert_true(learns_qmax_at(&bare, 1 - 0.38 * bare.cell.rated_ah / bare.cell.capacity_ah));
    /* Qmax Filter leaves the new value 160/256, and 38 % of the charge 38 % of that. */
    assert_near(LEARNED.qmax_ah / bare.cell.capacity_ah, 1.04 - 0.04 * 0.625 * 0.38, 0.004);

    bare = believing(1.6);
    LEARNED.stage = LEARNED_NOTHING;
    assert_true(learns_qmax_at(&bare, 0.05));
    assert_near(LEARNED.qmax_ah / bare.cell.capacity_ah, 1, 0.005);
    assert_int_equal(LEARNED.stage, LEARNED_QMAX);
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
        SET(fast_qmax_min_points, 1);
        bare_discharge(&bare, heavy ? 0.26 : 0.24, 0);
        bare_rest(&bare, 80);
        assert_int_equal(bare_saw(&bare, GAUGING_QMAX_UPDATED), !heavy);
        assert_near(REPORT.fast_qmax_ah, heavy ? 0 : bare.cell.capacity_ah, 0.05);
        assert_int_equal(DECIDED(QMAX_FAST), !heavy);
    }
}

TEST(the_end_of_a_charge_gives_qmax_only_if_no_ocv_follows)
{
    for (int rests = 0; rests < 2; rests++) {
        struct bare_gauge bare = believing(1.04);
        bare_start(&bare, 0.05, 25);
        bare_charge(&bare);
        assert_false(bare_saw(&bare, GAUGING_QMAX_UPDATED));
        bare_rest(&bare, rests ? 3 * HOUR_S : 200);
        bare_run(&bare, -0.5, 2);
        assert_int_equal(DECIDED(QMAX_FAST), !rests);
        assert_int_equal(DECIDED(QMAX_RESTED), rests);
    }
}

/* The change of an Ra point, once a cell of so many times the table's resistance has been
 * discharged past point 2. */
static double ra_growth(struct bare_gauge bare, double resistance_ratio, double rate_c, int point)
{
    double before_ohm = LEARNED.ra_ohm[point];
    for (int i = 0; i < RA_POINTS; i++)
        LEARNED.ra_ohm[i] /= resistance_ratio;
    before_ohm /= resistance_ratio;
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
    SET(ra_max_delta_ohm, 0.01);
    assert_near(ra_growth(bare, 3, 0.2, 2), 1 + 0.01 * 3 / LEARNED.ra_ohm[2], 1e-9);
    SET(ra_max_delta_ohm, 10);
    SET(ra_filter, 0);
    assert_near(ra_growth(bare, 3, 0.2, 2), 1.5, 1e-9);
    assert_near(ra_growth(bare, 0.2, 0.2, 2), 0.5, 1e-9);
    SET(ra_step_limit, 0);
    assert_near(ra_growth(bare, 3, 0.2, 2), 1, 0);
}

TEST(ra_needs_500_s_and_enough_load)
{
    struct bare_gauge bare = bare_new("lco-1100");
    assert_near(ra_growth(bare, 1.3, 1, 2), 1, 0);
    assert_near(ra_growth(bare, 1.3, 0.09, 2), 1, 0);
    SET(res_v_drop_v, 0.01);
    assert_near(ra_growth(bare, 1.3, 0.09, 2), 1.06, 0.04);
}

TEST(ra_is_stored_for_0_c_at_any_temperature)
{
    for (int temp_c = 0; temp_c <= 25; temp_c += 5) {
        struct bare_gauge bare = bare_new("lco-1100");
        double golden_ohm = LEARNED.ra_ohm[5];
        LEARNED.stage = LEARNED_QMAX;
        for (int i = 0; i < RA_POINTS; i++)
            LEARNED.ra_ohm[i] *= 3;
        bare_start(&bare, 1, temp_c);
        bare_discharge(&bare, 0.2, 0.4);
        assert_int_equal(LEARNED.stage, LEARNED_RA);
        assert_near(LEARNED.ra_ohm[5] / golden_ohm, 1, 0.1);
    }
}

/* The eight learned tables of real parts in learned-ra-tables.csv have 12 to 168 times. */
TEST(golden_is_what_a_learning_discharge_gives_and_rises_towards_empty)
{
    static const char *const cells[] = {"lco-1100", "nca-18650", "lco-pouch-2300", "lco-4v35"};
    for (size_t k = 0; k < sizeof cells / sizeof cells[0]; k++) {
        struct bare_gauge bare = bare_new(cells[k]);
        const struct learned golden = LEARNED;
        LEARNED.stage = LEARNED_QMAX;
        for (int i = 0; i < RA_POINTS; i++)
            LEARNED.ra_ohm[i] *= 2;
        bare_discharge(&bare, 0.2, 0);
        bare_rest(&bare, 100);
        print_message("%s: %.1f\n", cells[k], LEARNED.ra_ohm[14] / LEARNED.ra_ohm[5]);
        for (int i = 1; i < 10; i++)
            assert_near(LEARNED.ra_ohm[i] / golden.ra_ohm[i], 1, 0.2);
        assert_between(LEARNED.ra_ohm[14] / LEARNED.ra_ohm[5], 3, 200);
    }
}

TEST(ra_may_be_normalized_to_25_c)
{
    struct bare_gauge bare = bare_new("lco-1100");
    struct chemistry chemistry;
    double full_ah = REPORT.full_ah;
    cell_chemistry(&bare.cell, &chemistry);
    bare.gauging.settings.ra_reference_c = 25;
    LEARNED = gauging_golden(&chemistry, &bare.gauging.settings);
    bare_configure(&bare);
    assert_near(LEARNED.ra_ohm[0], chemistry.learning_25c_ohm[100], 1e-6);
    assert_near(REPORT.full_ah, full_ah, 1e-3);
}

TEST(a_negative_resistance_disables_ra_until_an_ocv)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_hold(&bare, 4.15, -0.5, 1000);
    assert_true(REPORT.ra_disabled);
    assert_false(bare_saw(&bare, GAUGING_RA_UPDATED));
    bare_hold(&bare, 4.15, 0, 2000);
    assert_false(REPORT.ra_disabled);
}

TEST(identifying_measures_and_does_not_learn)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare.gauging.identifying = true;
    bare_run(&bare, -0.3, 30);
    assert_true(bare_saw(&bare, GAUGING_IMPEDANCE_MEASURED));
    assert_between(gauging_impedance_ratio(&bare.gauging, LEARNED.ra_ohm), 0.5, 1.43);
    bare_discharge(&bare, 0.5, 0.5);
    assert_false(bare_saw(&bare, GAUGING_RA_UPDATED));
}

TEST(a_discharge_leaves_its_load_and_spikes_if_it_lasts_500_s)
{
    struct bare_gauge bare = bare_new("lco-1100");
    SET(delta_v_step_v, 1);
    bare_run(&bare, -0.5, 499);
    bare_rest(&bare, 80);
    assert_false(bare_saw(&bare, GAUGING_DISCHARGE_ENDED));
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
}

static bool terminates(double voltage_v, double current_a, int seconds, bool fill)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.5, 25);
    SET(fill_at_termination, fill);
    bare_hold(&bare, 4.0, 0.5, 5);
    bare_hold(&bare, voltage_v, current_a, seconds);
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

TEST(a_taper_window_is_judged_by_its_mean_current)
{
    for (int heavy = 0; heavy < 2; heavy++) {
        struct bare_gauge bare = bare_new("lco-1100");
        for (int pulse = 0; pulse < 20; pulse++) {
            bare_hold(&bare, 4.19, 0.08, 9);
            bare_hold(&bare, 4.19, heavy ? 0.39 : 0.37, 1);
        }
        assert_int_equal(bare_saw(&bare, GAUGING_CHARGE_TERMINATED), !heavy);
    }
}

TEST_MAIN()
