/* Each reason that the algorithm gives, from just outside its limit and from just inside. */
#include "tests/models/chips/impedance_track/gauging/bare_gauge.h"
#include "tests/support/check.h"

/* The body runs once with `out` 1, past the limit, and once with 0. */
#define ON_BOTH_SIDES for (unsigned out = 0; out < 2; out++)

enum { READING_S = 1200 }; /* into RELAX, and a steady voltage for long enough */

static struct bare_gauge gauge_at(double soc)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, soc, 25);
    bare.gauging.settings.smoothing = bare.gauging.settings.fast_qmax = false;
    return bare;
}

static void finish(struct bare_gauge *bare)
{
    gauging_finish(&bare->gauging);
    bare_count_decisions(bare);
}

/* Draws that share of Design Capacity in an hour, at a voltage that says nothing. */
static void draw(struct bare_gauge *bare, double share)
{
    bare_hold(bare, 3.5, -share * bare->cell.rated_ah, (int)HOUR_S);
}

static void draw_and_rest(struct bare_gauge *bare, double share)
{
    draw(bare, share);
    double soc = 1 - share * bare->cell.rated_ah / bare->cell.capacity_ah;
    bare_hold(bare, cell_ocv_v(&bare->cell, soc), 0, READING_S);
}

TEST(a_rest_that_ends_before_its_reading_is_explained)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        assert_int_equal(DECIDED(OCV_RESET), 1);
        draw(&bare, 0.1);
        bare_hold(&bare, 4, 0, out ? 1155 : 1165);
        bare_hold(&bare, 4, -0.5, 2);
        assert_int_equal(DECIDED(OCV_REST_TOO_SHORT), out);
        assert_int_equal(DECIDED(OCV_SETTLED), !out);
    }
}

TEST(a_voltage_that_keeps_moving_is_refused_and_then_forced)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        draw(&bare, 0.1);
        for (int s = 0; s < 18200; s++) {
            bare_hold(&bare, 4 + s * (out ? 1.1e-6 : 0.9e-6), 0, 1);
            if (s == 17900) {
                finish(&bare);
                assert_int_equal(DECIDED(OCV_VOLTAGE_UNSETTLED), out);
                assert_int_equal(DECIDED(OCV_FORCED) + DECIDED(OCV_REST_TOO_SHORT), 0);
            }
        }
        assert_int_equal(DECIDED(OCV_FORCED), out);
        assert_int_equal(DECIDED(OCV_SETTLED), !out);
    }
}

static void expect_qmax(const struct bare_gauge *bare, enum reason refusal, unsigned refused)
{
    assert_int_equal(bare->decided[refusal], refused);
    assert_int_equal(bare->decided[QMAX_RESTED], !refused);
}

TEST(qmax_and_ra_need_impedance_track_enabled)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        SET(learns, !out);
        SET(ra_filter, 1000);
        draw_and_rest(&bare, 0.95);
        bare_hold(&bare, bare.gauging.state.voltage_v, 0, 1000); /* once for each rest */
        expect_qmax(&bare, QMAX_NOT_ENABLED, out);
        assert_int_equal(DECIDED(RA_DISABLED), out);
    }
}

TEST(qmax_needs_a_rested_reading_before_and_after)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        gauging_start(&bare.gauging, &bare.reading, out);
        draw_and_rest(&bare, 0.95);
        expect_qmax(&bare, QMAX_NO_RESTED_READING, out);

        bare = gauge_at(1);
        draw(&bare, out ? 0.375 : 0.365);
        bare_hold(&bare, 3.9, 0.5, 2);
        assert_int_equal(DECIDED(QMAX_NO_RESTED_READING), out);
    }
}

TEST(qmax_needs_10_to_40_c)
{
    static const double temps_c[] = {9.9, 10, 40, 40.1};
    for (unsigned i = 0; i < 4; i++) {
        struct bare_gauge bare = gauge_at(1);
        bare.temp_c = temps_c[i];
        draw_and_rest(&bare, 0.95);
        expect_qmax(&bare, QMAX_TEMPERATURE, i == 0 || i == 3);
    }
}

TEST(qmax_avoids_the_flat_band_which_a_charge_widens)
{
    static const struct {
        double from_soc, current_a, ocv_v;
        unsigned refused;
    } cases[] = {{1, -0.5, 3.749, 0}, {1, -0.5, 3.751, 1}, {1, -0.5, 3.799, 1},
                 {1, -0.5, 3.801, 0}, {0, 0.5, 3.839, 1},  {0, 0.5, 3.841, 0}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bare_gauge bare = gauge_at(cases[i].from_soc);
        SET(flat_low_v, 3.75);
        SET(flat_high_v, 3.8);
        SET(max_qmax_change_pct, 255);
        bare_hold(&bare, 3.7, cases[i].current_a, (int)HOUR_S);
        bare_hold(&bare, cases[i].ocv_v, 0, READING_S);
        expect_qmax(&bare, QMAX_FLAT_BAND, cases[i].refused);
    }
}

TEST(qmax_needs_37_percent_and_the_first_90)
{
    for (int first = 0; first < 2; first++)
        ON_BOTH_SIDES
        {
            struct bare_gauge bare = gauge_at(1);
            SET(flat_high_v, 1);
            LEARNED.stage = first ? LEARNED_NOTHING : LEARNED_RA;
            draw_and_rest(&bare, (first ? 0.9 : 0.37) + (out ? -0.002 : 0.002));
            expect_qmax(&bare, QMAX_TOO_LITTLE_CHARGE, out);
            assert_int_equal(DECIDED(RA_NO_QMAX), first);
        }
}

TEST(qmax_needs_a_recent_first_reading)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        /* The readings are 4760 s apart, in which the assumed offset makes 0.0661 %. */
        SET(qmax_capacity_error_pct, out ? 0.066 : 0.0662);
        draw_and_rest(&bare, 0.95);
        expect_qmax(&bare, QMAX_READING_TOO_OLD, out);
    }
}

TEST(qmax_refuses_a_large_change)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        LEARNED.qmax_ah = bare.cell.capacity_ah / (out ? 0.69 : 0.71);
        bare_configure(&bare);
        draw_and_rest(&bare, 0.95);
        expect_qmax(&bare, QMAX_CHANGE_TOO_LARGE, out);
    }
}

/* Discharges with the voltage so far under the gauge's OCV, and then relaxes. */
static void discharge_with_drop(struct bare_gauge *bare, double load_a, double drop_v, int seconds)
{
    const struct gauging_state *state = &bare->gauging.state;
    for (int s = 0; s < seconds; s++)
        bare_hold(bare, profile_ocv_v(&state->profile, state->dod) - drop_v, -load_a, 1);
    bare_hold(bare, 4, 0, 61);
}

TEST(ra_needs_500_s)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        discharge_with_drop(&bare, 0.3, 0.04, out ? 495 : 515);
        assert_int_equal(DECIDED(RA_DISCHARGE_TOO_SHORT), out);
        assert_int_equal(DECIDED(RA_END_OF_DISCHARGE), !out);
    }
}

TEST(ra_needs_a_tenth_of_c_or_res_v_drop)
{
    for (int by_drop = 0; by_drop < 2; by_drop++)
        ON_BOTH_SIDES
        {
            struct bare_gauge bare = gauge_at(0.9);
            SET(ra_filter, 1000);
            discharge_with_drop(&bare, out || by_drop ? 0.109 : 0.111,
                                !out && by_drop ? 0.051 : 0.049, 6000);
            assert_int_equal(DECIDED(RA_LOAD_TOO_LIGHT), out);
            assert_int_equal(DECIDED(RA_GRID_POINT), !out);
        }
}

TEST(ra_refuses_a_negative_resistance)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        discharge_with_drop(&bare, 0.5, out ? -0.001 : 0.001, 1000);
        assert_int_equal(DECIDED(RA_NEGATIVE_RESISTANCE), out);
        assert_int_equal(DECIDED(RA_GRID_POINT), !out);
        assert_int_equal(REPORT.ra_disabled, out);
    }
}

TEST(ra_is_disabled_once_a_discharge_passes_max_res_factor)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(1);
        double old_ohm = LEARNED.ra_ohm[3];
        /* Each of three points may step by a tenth of the first one's resistance. */
        for (int i = 0; i < RA_POINTS; i++)
            LEARNED.ra_ohm[i] = old_ohm;
        SET(ra_max_delta_ohm, old_ohm / 10);
        SET(max_res_factor, out ? 12.9 : 13.1);
        SET(fast_scaling, false);
        discharge_with_drop(&bare, 0.5, 0.5, (int)(0.3 * bare.cell.capacity_ah / 0.5 * HOUR_S));
        assert_int_equal(DECIDED(RA_DISABLED), out);
        assert_int_equal(REPORT.ra_disabled, out);
        assert_near(LEARNED.ra_ohm[3] / old_ohm, out ? 1.29 : 1.3, 1e-6);
    }
}

static void charge_and_stop(struct bare_gauge *bare, double voltage_v, double current_a,
                            int seconds)
{
    bare_hold(bare, 4, 0.5, 100);
    bare_hold(bare, voltage_v, current_a, seconds);
    bare_hold(bare, 4.05, 0, 61);
}

static void expect_termination(const struct bare_gauge *bare, enum reason refusal, unsigned refused)
{
    unsigned all = 0;
    for (enum reason reason = TERMINATION_TAPER; reason <= TERMINATION_LEFT_CHARGE_MODE; reason++)
        all += bare->decided[reason];
    assert_int_equal(all, 1);
    assert_int_equal(bare->decided[refused ? refusal : TERMINATION_TAPER], 1);
}

TEST(a_charge_that_does_not_terminate_is_explained_once)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(0.9);
        charge_and_stop(&bare, 4.2, out ? 0.111 : 0.109, 300);
        expect_termination(&bare, TERMINATION_CURRENT_ABOVE_TAPER, out);

        bare = gauge_at(0.9);
        charge_and_stop(&bare, 4.2, 0.1, out ? 79 : 80);
        expect_termination(&bare, TERMINATION_CURRENT_ABOVE_TAPER, out);

        bare = gauge_at(0.9);
        charge_and_stop(&bare, out ? 4.099 : 4.101, 0.1, 300);
        expect_termination(&bare, TERMINATION_VOLTAGE_TOO_LOW, out);

        bare = gauge_at(0.9);
        SET(quit_a, 0.01);
        charge_and_stop(&bare, 4.2, out ? 0.022 : 0.023, 300);
        expect_termination(&bare, TERMINATION_TOO_LITTLE_CHARGE, out);

        bare = gauge_at(0.9);
        charge_and_stop(&bare, 4.2, out ? 0.039 : 0.04, 300);
        expect_termination(&bare, TERMINATION_LEFT_CHARGE_MODE, out);

        bare = gauge_at(0.9);
        SET(chg_a, 0.075);
        bare_hold(&bare, 4.2, out ? 0.075 : 0.076, 300);
        expect_termination(&bare, TERMINATION_LEFT_CHARGE_MODE, out);
    }
}

TEST(the_end_of_a_run_explains_what_is_under_way)
{
    struct bare_gauge bare = gauge_at(0.9);
    bare_hold(&bare, 4.2, 0.2, 100);
    finish(&bare);
    assert_int_equal(DECIDED(TERMINATION_CURRENT_ABOVE_TAPER), 1);
    bare_hold(&bare, 4, -0.2, 100);
    finish(&bare);
    assert_int_equal(DECIDED(RA_DISCHARGE_TOO_SHORT), 1);
}

static void expect_jump(const struct bare_gauge *bare, enum reason cause, unsigned jumped)
{
    for (enum reason reason = JUMP_OCV; reason <= JUMP_SETTINGS; reason++)
        assert_int_equal(bare->decided[reason], reason == cause && jumped);
}

static double true_pct(const struct bare_gauge *bare)
{
    return 100 * bare->gauging.report.remaining_ah / bare->gauging.report.full_ah;
}

TEST(a_reading_or_a_setting_that_moves_the_charge_by_3_points_is_a_jump)
{
    ON_BOTH_SIDES
    {
        for (int smoothed = 0; smoothed < 2; smoothed++) {
            struct bare_gauge bare = gauge_at(0.8);
            SET(smoothing, smoothed);
            bare_hold(&bare, cell_ocv_v(&bare.cell, out ? 0.765 : 0.775), 0, 3 * READING_S);
            expect_jump(&bare, JUMP_OCV, out);
        }
        struct bare_gauge bare = gauge_at(0.5);
        double to_pct = true_pct(&bare) - (out ? 3.05 : 2.95);
        SET(reserve_ah, (100 * REPORT.remaining_ah - to_pct * REPORT.full_ah) / (100 - to_pct));
        expect_jump(&bare, JUMP_SETTINGS, out);
    }
}

TEST(a_forced_empty_or_full_is_a_jump_from_over_3_points_away)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(0.5);
        SET(fast_scaling, false);
        SET(ra_filter, 1000);
        while (true_pct(&bare) > (out ? 3.1 : 2.9))
            bare_hold(&bare, 3.3, -0.22, 1);
        bare_hold(&bare, 2.9, -0.22, 2);
        expect_jump(&bare, JUMP_EMPTY_VOLTAGE, out);

        bare = gauge_at(0.9);
        while (true_pct(&bare) < (out ? 96.7 : 96.9))
            bare_hold(&bare, 4, 0.5, 1);
        bare_hold(&bare, 4.2, 0.1, 80);
        expect_jump(&bare, JUMP_TERMINATION, out);
    }
}

/* A high Terminate Voltage makes the end of a discharge depend much on the resistance. */
static struct bare_gauge sensitive_gauge(void)
{
    struct bare_gauge bare = gauge_at(0.6);
    bare.gauging.settings.terminate_v = 3.65;
    bare.gauging.settings.fast_scaling = false;
    bare_start(&bare, 0.6, 25);
    return bare;
}

TEST(a_simulation_names_what_changed)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = sensitive_gauge();
        bare.temp_c = out ? -15 : 19.9;
        bare_hold(&bare, bare.voltage_v, 0, 2);
        expect_jump(&bare, JUMP_TEMPERATURE, out);

        bare = sensitive_gauge();
        SET(load_select, LOAD_PRESENT);
        bare_hold(&bare, 3.75, out ? -1.1 : -0.23, 2);
        expect_jump(&bare, JUMP_LOAD, out);

        bare = sensitive_gauge();
        LEARNED.stage = LEARNED_QMAX;
        for (int i = 0; i < RA_POINTS; i++)
            LEARNED.ra_ohm[i] *= out ? 5 : 1.05;
        bare_start(&bare, 0.6, 25);
        bare_discharge(&bare, 0.2, 0.5);
        assert_int_equal(DECIDED(RA_GRID_POINT), 1);
        expect_jump(&bare, JUMP_RA, out);
    }
}

TEST(a_fast_qmax_that_moves_the_charge_is_a_jump)
{
    ON_BOTH_SIDES
    {
        struct bare_gauge bare = gauge_at(0.02);
        SET(fill_at_termination, false);
        SET(qmax_filter, 0);
        SET(qmax_max_delta_pct, 100);
        LEARNED.qmax_ah *= out ? 1.1 : 1.02;
        bare_configure(&bare);
        bare_charge(&bare);
        bare_run(&bare, -0.22, 2);
        assert_int_equal(DECIDED(QMAX_FAST), 1);
        expect_jump(&bare, JUMP_QMAX, out);
    }
}

/* Brings about that much of a cause, from 0 to 1, and returns the points that the charge moved. */
static double move_by(struct bare_gauge *bare, enum reason cause, double size)
{
    *bare = cause == JUMP_QMAX ? gauge_at(0.02) : sensitive_gauge();
    struct gauging *gauging = &bare->gauging;
    if (cause == JUMP_QMAX) {
        gauging->settings.fill_at_termination = false;
        gauging->settings.qmax_filter = 0;
        gauging->settings.qmax_max_delta_pct = 100;
        gauging->learned.qmax_ah *= 1 + 0.1 * size;
        bare_configure(bare);
        bare_charge(bare);
    } else if (cause == JUMP_RA) {
        gauging->learned.stage = LEARNED_QMAX;
        for (int i = 0; i < RA_POINTS; i++)
            gauging->learned.ra_ohm[i] *= 1 + 4 * size;
        bare_start(bare, 0.6, 25);
    } else if (cause == JUMP_LOAD) {
        gauging->settings.load_select = LOAD_PRESENT;
        bare_configure(bare);
    } else {
        bare->temp_c = 19.9 - 35 * size;
    }
    double most = 0;
    for (int s = 0; s < (cause == JUMP_RA ? 1800 : 2); s++) {
        double before = true_pct(bare);
        if (cause == JUMP_TEMPERATURE)
            bare_hold(bare, bare->voltage_v, 0, 1);
        else if (cause == JUMP_LOAD)
            bare_hold(bare, 3.75, -0.23 - 0.87 * size, 1);
        else
            bare_run(bare, -0.22, 1);
        most = fmax(most, fabs(true_pct(bare) - before));
    }
    return most;
}

TEST(a_simulation_is_a_jump_from_3_points_on)
{
    static const enum reason causes[] = {JUMP_TEMPERATURE, JUMP_LOAD, JUMP_RA, JUMP_QMAX};
    for (size_t i = 0; i < sizeof causes / sizeof causes[0]; i++)
        ON_BOTH_SIDES
        {
            struct bare_gauge bare;
            double wanted = out ? 3.15 : 2.85, size = 0.5, moved = 0;
            for (int halving = 2; halving <= 10; halving++) {
                moved = move_by(&bare, causes[i], size);
                size += (moved < wanted ? 1.0 : -1.0) / (1 << halving);
            }
            assert_near(moved, wanted, 0.1);
            expect_jump(&bare, causes[i], out);
        }
}

TEST_MAIN()
