/* The simulation to empty, smoothing, Imax, and settings that make no sense. */
#include <stddef.h>
#include <string.h>

#include "models/core/random.h"
#include "tests/models/chips/impedance_track/gauging/bare_gauge.h"
#include "tests/support/check.h"

/* What the cell itself still gives at a current, or at a power. */
static double deliverable_ah(struct bare_gauge bare, double load, bool power)
{
    bare.delivered_ah = 0;
    do
        bare_step(&bare, power ? -load / bare.voltage_v : -load, 1);
    while (bare.voltage_v > bare.gauging.settings.terminate_v);
    return bare.delivered_ah;
}

/* In the cold, each load has a capacity of its own. */
static struct bare_gauge cold_gauge(void)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 1, 0);
    return bare;
}

TEST(each_load_select_predicts_for_its_load_in_both_modes)
{
    struct bare_gauge bare = cold_gauge();
    LEARNED.last_run_a = -0.08;
    LEARNED.last_run_w = -0.3;
    SET(user_rate_a, 0.5);
    SET(user_rate_w, -1.8);
    SET(max_delta_v, 0);
    bare.reading.at_rate_a = -1;
    bare.reading.at_rate_w = -3.4;
    bare_run(&bare, -0.3, 186);
    double early_v = bare.voltage_v;
    bare_run(&bare, -1.05, 14);
    double mean_a = (0.3 * 186 + 1.05 * 14) / 200, filtered_a = 1.05 - 0.75 * exp(-1);
    double loads[2][7] = {
        {0.08, mean_a, 1.05, filtered_a, 0.22, 1, 0.5},
        {0.3, mean_a * early_v, 1.05 * bare.voltage_v, filtered_a * bare.voltage_v, 0.814, 3.4,
         1.8},
    };
    for (int mode = 0; mode < 2; mode++)
        for (unsigned select = 0; select < 7; select++) {
            SET(constant_power, mode);
            SET(load_select, select);
            assert_near(REPORT.remaining_ah, deliverable_ah(bare, loads[mode][select], mode),
                        0.008);
        }
}

static void expect_kind(struct bare_gauge bare, bool power)
{
    double load_a = -bare.reading.current_a;
    double true_ah = deliverable_ah(bare, power ? load_a * bare.voltage_v : load_a, power);
    double other_ah = deliverable_ah(bare, power ? load_a : load_a * bare.voltage_v, !power);
    assert_near(REPORT.remaining_ah, true_ah, fabs(other_ah - true_ah) / 2);
}

TEST(a_smooth_load_overrules_load_mode_only_where_the_gauge_follows_it)
{
    for (int power = 0; power < 2; power++) {
        struct bare_gauge bare = cold_gauge();
        SET(terminate_v, 3.3);
        SET(max_sim_hours, 0);
        SET(constant_power, !power);
        for (int s = 0; s < 600; s++) {
            bare_step(&bare, power ? -3.6 / bare.voltage_v : -0.9, 1);
            if (s == 100)
                expect_kind(bare, !power);
        }
        expect_kind(bare, power);
        SET(user_rate_a, bare.reading.current_a);
        SET(user_rate_w, bare.reading.current_a * bare.voltage_v);
        SET(load_select, LOAD_USER_RATE);
        expect_kind(bare, !power);
    }
}

TEST(the_simulated_load_is_kept_between_its_rates)
{
    struct bare_gauge bare = cold_gauge();
    SET(load_select, LOAD_USER_RATE);
    SET(user_rate_a, 3);
    SET(max_sim_hours, 2);
    assert_near(REPORT.remaining_ah, deliverable_ah(bare, 0.55, false), 0.008);
    SET(user_rate_a, 0);
    SET(min_sim_hours, 4);
    assert_near(REPORT.remaining_ah, deliverable_ah(bare, 0.275, false), 0.008);
}

TEST(the_other_loads_and_the_energy_are_predicted_too)
{
    struct bare_gauge bare = cold_gauge();
    bare.reading.at_rate_a = -0.6;
    bare.reading.max_load_a = -1.3;
    bare_rest(&bare, 20);
    assert_near(OUTLOOK.nominal_remaining_ah, deliverable_ah(bare, 0.055, false), 0.008);
    assert_near(OUTLOOK.at_rate_ah, deliverable_ah(bare, 0.6, false), 0.008);
    assert_near(OUTLOOK.max_load_ah, deliverable_ah(bare, 1.3, false), 0.008);
    double predicted_wh = OUTLOOK.remaining_wh, delivered_wh = 0;
    while (bare.voltage_v > 3) {
        bare_step(&bare, -0.22, 1);
        delivered_wh += 0.22 * bare.voltage_v / HOUR_S;
    }
    assert_near(predicted_wh / delivered_wh, 1, 0.01);
}

TEST(full_capacity_is_qstart_and_passed_charge_and_the_rest)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.7, 25);
    bare_run(&bare, -0.5, 720);
    assert_near(REPORT.passed_ah, -0.1, 1e-9);
    assert_near(OUTLOOK.qstart_ah, (0.3 - OUTLOOK.dod_at_eoc) * bare.cell.capacity_ah, 0.003);
    assert_near(REPORT.full_ah, OUTLOOK.qstart_ah + 0.1 + REPORT.remaining_ah, 1e-9);

    bare.gauging.settings.simulates = false;
    bare_configure(&bare);
    assert_near(REPORT.full_ah, LEARNED.qmax_ah, 1e-9);
    assert_near(REPORT.remaining_ah, bare.circuit.soc * bare.cell.capacity_ah, 0.003);
}

TEST(reserve_comes_off_the_loaded_or_the_unloaded_end)
{
    struct bare_gauge bare = cold_gauge();
    LEARNED.last_run_a = -1;
    bare_configure(&bare);
    double loaded_ah = REPORT.remaining_ah, unloaded_ah = OUTLOOK.nominal_remaining_ah;
    SET(reserve_ah, 0.05);
    assert_near(REPORT.remaining_ah, loaded_ah - 0.05, 1e-9);
    SET(reserve_at_no_load, 1);
    assert_near(REPORT.remaining_ah, loaded_ah, 1e-9);
    SET(reserve_ah, 0.3);
    assert_near(REPORT.remaining_ah, unloaded_ah - 0.3, 1e-9);
    SET(constant_power, 1);
    SET(reserve_wh, 1.2);
    assert_near(REPORT.remaining_ah, unloaded_ah - 1.2 / 3.0, 1e-9);
}

TEST(terminate_voltage_forces_empty_after_its_time)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_discharge(&bare, 0.5, 0.5);
    bare_run(&bare, -10, 1);
    assert_between(bare.voltage_v, 0, 3);
    assert_between(REPORT.remaining_ah, 0.4, 0.6);
    bare_run(&bare, -10, 1);
    assert_near(REPORT.remaining_ah + REPORT.filtered_remaining_ah, 0, 0);
    bare_rest(&bare, 2 * HOUR_S);
    assert_between(REPORT.remaining_ah, 0.4, 0.6);
}

/* What the gauge still promises shortly before a cell of thrice the resistance gives out. */
static double promise_near_empty_ah(struct bare_gauge bare)
{
    SET(ra_filter, 1000);
    cell_scale_resistance(&bare.cell, 3);
    while (bare.voltage_v > 3.02)
        bare_step(&bare, -0.7, 1);
    return REPORT.remaining_ah - deliverable_ah(bare, 0.7, false);
}

TEST(fast_scaling_finds_the_end_despite_a_wrong_table)
{
    struct bare_gauge bare = bare_new("lco-1100");
    assert_near(promise_near_empty_ah(bare), 0, 0.003);
    SET(max_res_scale, 1200);
    assert_between(promise_near_empty_ah(bare), 0.008, 0.1);
    SET(max_res_scale, 5000);
    SET(fast_scaling, 0);
    assert_between(promise_near_empty_ah(bare), 0.008, 0.1);
}

TEST(filtered_charge_converges_in_a_rest_as_configured)
{
    struct bare_gauge start = bare_new("lco-1100");
    bare_start(&start, 0.8, 25);
    SET_IN(start, reserve_ah, 0.1);
    struct bare_gauge bare = start;
    bare_rest(&bare, 100);
    assert_between(REPORT.filtered_remaining_ah - REPORT.remaining_ah, 0.04, 0.09);
    bare_rest(&bare, 900);
    assert_near(REPORT.filtered_remaining_ah, REPORT.remaining_ah, 0.001);

    bare = start;
    SET(smooth_sync, 1);
    bare_rest(&bare, 20);
    assert_near(REPORT.filtered_remaining_ah, REPORT.remaining_ah, 0);

    bare = start;
    SET(relax_smoothing, 0);
    bare_rest(&bare, 1000);
    assert_near(REPORT.filtered_remaining_ah - REPORT.remaining_ah, 0.1, 1e-6);
    bare_charge(&bare);
    assert_near(REPORT.filtered_remaining_ah, REPORT.full_ah, 1e-4);
    assert_near(REPORT.filtered_full_ah, REPORT.full_ah, 1e-4);
}

TEST(imax_lasts_for_its_pulse)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_start(&bare, 0.5, 25);
    double imax_a = REPORT.imax_a;
    struct bare_gauge pulsed = bare;
    bare_run(&pulsed, -imax_a, 10);
    assert_between(pulsed.voltage_v, 3, 3.2);
    SET(reserve_ah, 0.4);
    assert_between(REPORT.imax_a, 0.5 * imax_a, 0.9 * imax_a);
    SET(imax_reserve, 0);
    SET(downstream_ohm, 10);
    assert_near(REPORT.imax_a, (cell_ocv_v(&bare.cell, 0.5) - 3) / 10, 0.003);
    SET(max_allowed_a, 0.05);
    assert_near(REPORT.imax_a, 0.05, 0);
    SET(imax_enabled, 0);
    assert_near(REPORT.imax_a, 0, 0);
}

static double senseless(struct random *random)
{
    static const double values[] = {0, 0, 1, -1, 1e-3, 255, 65535, -32768, 32.767, 1e9};
    return values[random_bits(random) % (sizeof values / sizeof values[0])];
}

/* Of every `one_in` doubles of a struct, about one becomes senseless. */
static void spoil(void *first, size_t size, unsigned one_in, struct random *random)
{
    for (size_t at = 0; at + sizeof(double) <= size; at += sizeof(double))
        if (random_bits(random) % one_in == 0)
            memcpy((char *)first + at, &(double){senseless(random)}, sizeof(double));
}

static void assert_report_is_sane(const struct gauging_report *report)
{
    for (size_t at = offsetof(struct gauging_report, remaining_ah); at < sizeof *report;
         at += sizeof(double)) {
        double value;
        memcpy(&value, (const char *)report + at, sizeof value);
        bool has_sign = at == offsetof(struct gauging_report, passed_ah) ||
                        at == offsetof(struct gauging_report, self_discharge_a);
        if (!isfinite(value) || (value < 0 && !has_sign))
            fail_msg("the report holds %g at offset %zu", value, at);
    }
}

TEST(senseless_settings_and_tables_give_a_sane_report)
{
    struct random random = {4};
    const struct bare_gauge golden = bare_new("lco-1100");
    for (unsigned trial = 0; trial < 1000; trial++) {
        struct bare_gauge bare = golden;
        for (size_t i = 0; i < sizeof bare.table && trial % 5 < 3; i++)
            bare.table[i] = trial % 5 == 0   ? 0
                            : trial % 5 == 1 ? 0xFF
                                             : (uint8_t)random_bits(&random);
        unsigned one_in = 1 + trial % 7 * 3;
        struct gauging_settings *settings = &bare.gauging.settings;
        spoil(settings, offsetof(struct gauging_settings, load_select), one_in, &random);
        settings->load_select = trial % 8;
        for (size_t at = offsetof(struct gauging_settings, fill_at_termination);
             at < offsetof(struct gauging_settings, learns); at++)
            ((bool *)settings)[at] ^= random_bits(&random) % one_in == 0;
        spoil(&LEARNED.qmax_ah, sizeof LEARNED - offsetof(struct learned, qmax_ah), one_in,
              &random);
        LEARNED.stage = (enum learning_stage)(trial % 3);
        bare.gauging.settings.simulates = trial % 11 != 0;
        bare_start(&bare, random_between(&random, 0, 1), 25);
        for (int phase = 0; phase < 8; phase++) {
            struct gauging_reading reading = {20, random_between(&random, 2.5, 4.4), 25,
                                              phase % 2 ? 0 : random_between(&random, -2, 1)};
            spoil(&reading.voltage_v, sizeof reading - sizeof(double), 8, &random);
            reading.passed_ah = reading.current_a * reading.elapsed_s / HOUR_S;
            for (int i = 0; i < 70; i++) {
                gauging_update(&bare.gauging, &reading);
                assert_report_is_sane(&REPORT);
            }
            assert_true(isfinite(gauging_impedance_ratio(&bare.gauging, LEARNED.ra_ohm)));
            assert_true(isfinite(LEARNED.qmax_ah + LEARNED.ra_ohm[14] + LEARNED.delta_v +
                                 LEARNED.heat_rise + LEARNED.heat_time_s + LEARNED.last_run_w));
        }
    }
}

TEST_MAIN()
