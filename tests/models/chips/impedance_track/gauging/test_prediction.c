/* The simulation to empty, smoothing, Imax, and settings that make no sense. */
#include <stddef.h>
#include <string.h>

#include "models/core/random.h"
#include "tests/models/chips/impedance_track/gauging/bare_gauge.h"
#include "tests/support/check.h"

/*
 * A cell whose OCV falls in a line from 4.2 to 3 V over 1 Ah, behind 0.3 Ohm at any temperature,
 * so that each prediction can be worked out by hand. Terminate Voltage is 3.2 V.
 */
static struct bare_gauge linear_gauge(void)
{
    struct bare_gauge bare = bare_new("lco-1100");
    struct chemistry chemistry = {.rated_ah = 1, .capacity_ah = 1, .charge_v = 4.3};
    for (int i = 0; i < CHEMISTRY_POINTS; i++) {
        chemistry.ocv_v[i] = 3 + 0.012F * (float)i;
        chemistry.learning_0c_ohm[i] = chemistry.learning_25c_ohm[i] = 0.3F;
    }
    gauging_encode_chemistry(&chemistry, bare.table);
    struct gauging_settings *settings = &bare.gauging.settings;
    settings->design_ah = 1;
    settings->design_wh = 3.6;
    settings->terminate_v = 3.2;
    settings->max_delta_v = settings->res_relax_s = 0;
    settings->ra_filter = 1000;
    LEARNED = gauging_golden(&chemistry, settings);
    bare_configure(&bare);
    gauging_start(&bare.gauging, &(struct gauging_reading){.voltage_v = 4.2, .temp_c = 25}, false);
    return bare;
}

static double linear_full_ah(double final_a)
{
    return (4.2 - 3.2 - 0.3 * final_a) / 1.2;
}

TEST(each_load_select_predicts_for_its_load_in_both_modes)
{
    struct bare_gauge bare = linear_gauge();
    LEARNED.last_run_a = -0.08;
    LEARNED.last_run_w = -0.3;
    SET(user_rate_a, 0.5);
    SET(user_rate_w, -1.8);
    bare_hold(&bare, 4, -0.3, 586);
    for (int s = 0; s < 14; s++)
        bare_update(&bare, &(struct gauging_reading){1, 3.8, 25, -0.9, -0.9 / HOUR_S, -0.7, -2.4});
    double filtered_a = 0.9 - 0.6 * exp(-1);
    double loads[2][7] = {
        {0.08, (0.3 * 586 + 0.9 * 14) / 600, 0.9, filtered_a, 0.2, 0.7, 0.5},
        {0.3, (1.2 * 586 + 3.42 * 14) / 600, 3.42, filtered_a * 3.8, 0.72, 2.4, 1.8},
    };
    for (int mode = 0; mode < 2; mode++)
        for (unsigned select = 0; select < 7; select++) {
            SET(constant_power, mode);
            SET(load_select, select);
            assert_near(REPORT.full_ah, linear_full_ah(loads[mode][select] / (mode ? 3.2 : 1)),
                        0.001);
        }
}

TEST(the_present_average_takes_over_after_500_s)
{
    struct bare_gauge bare = linear_gauge();
    bare_hold(&bare, 3.9, -0.7, 499);
    assert_near(REPORT.full_ah, linear_full_ah(0.2), 0.001);
    bare_hold(&bare, 3.9, -0.7, 1);
    assert_near(REPORT.full_ah, linear_full_ah(0.7), 0.001);
}

TEST(the_simulated_load_is_kept_between_its_rates)
{
    struct bare_gauge bare = linear_gauge();
    SET(load_select, LOAD_USER_RATE);
    SET(user_rate_a, 3);
    SET(max_sim_hours, 2);
    assert_near(REPORT.full_ah, linear_full_ah(0.5), 0.001);
    SET(user_rate_a, 0);
    SET(min_sim_hours, 4);
    assert_near(REPORT.full_ah, linear_full_ah(0.25), 0.001);
}

TEST(the_simulation_adds_the_traces_and_builds_the_resistance_up)
{
    struct bare_gauge bare = linear_gauge();
    SET(trace_ohm, 0.1);
    SET(downstream_ohm, 0.2);
    assert_near(REPORT.full_ah, linear_full_ah(2 * 0.2), 0.001);
    bare = linear_gauge();
    SET(res_relax_s, 14400); /* the 0.8 Ah take one time constant */
    assert_near(REPORT.full_ah, linear_full_ah(0.2 * (1 - exp(-1))), 0.002);
}

TEST(the_other_loads_and_the_energy_are_predicted_too)
{
    struct bare_gauge bare = linear_gauge();
    bare_update(&bare,
                &(struct gauging_reading){1, 4.2, 25, .at_rate_a = -0.6, .max_load_a = -1.3});
    assert_near(OUTLOOK.nominal_remaining_ah, linear_full_ah(0.05), 0.001);
    assert_near(OUTLOOK.at_rate_ah, linear_full_ah(0.6), 0.001);
    assert_near(OUTLOOK.max_load_ah, linear_full_ah(1.3), 0.001);
    assert_near(OUTLOOK.remaining_wh, linear_full_ah(0.2) * (4.14 + 3.2) / 2, 0.005);
}

TEST(a_reserve_of_energy_takes_just_that_from_the_energy)
{
    for (int power = 0; power < 2; power++) {
        struct bare_gauge bare = linear_gauge();
        SET(constant_power, power);
        double whole_wh = OUTLOOK.remaining_wh, whole_ah = REPORT.remaining_ah;
        SET(reserve_wh, 0.5);
        assert_near(OUTLOOK.remaining_wh, whole_wh - 0.5, 1e-6);
        assert_near(whole_ah - REPORT.remaining_ah, power ? 0.5 / 3.36 : 0, 0.002);
    }
}

TEST(a_load_keeps_the_ambient_of_the_rest_until_it_may_predict_one)
{
    double full_ah[2];
    for (int predicts = 0; predicts < 2; predicts++) {
        struct bare_gauge bare = bare_new("lco-1100");
        SET(terminate_v, 3.4);
        SET(predict_ambient_s, predicts ? 99 : 102);
        bare_hold(&bare, 4.1, -0.2, 100);
        bare.temp_c = -10;
        bare_hold(&bare, 4.1, -0.2, 1);
        full_ah[predicts] = REPORT.full_ah;
    }
    assert_between(full_ah[0] - full_ah[1], 0.01, 1);
}

TEST(the_filtered_charge_may_hold_through_a_surplus_or_a_deficit)
{
    for (int holds = 0; holds < 2; holds++) {
        struct bare_gauge bare = linear_gauge();
        SET(hold_overcharge, holds);
        bare_hold(&bare, 4.0, 0.36, 500);
        bare_hold(&bare, 4.0, -0.36, 490);
        assert_int_equal(REPORT.filtered_full_ah - REPORT.filtered_remaining_ah < 1e-6, holds);
        bare_hold(&bare, 4.0, -0.36, 20);
        assert_true(REPORT.filtered_full_ah - REPORT.filtered_remaining_ah > 5e-4);

        SET(hold_overdischarge, holds);
        gauging_start(&bare.gauging, &(struct gauging_reading){.voltage_v = 3.14, .temp_c = 25},
                      false);
        bare_hold(&bare, 3.3, 0.36, 490);
        assert_int_equal(REPORT.filtered_remaining_ah < 1e-6, holds);
        bare_hold(&bare, 3.3, 0.36, 20);
        assert_true(REPORT.filtered_remaining_ah > 5e-4);
    }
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
    struct bare_gauge bare = linear_gauge();
    LEARNED.last_run_a = -1;
    bare_configure(&bare);
    double loaded_ah = REPORT.remaining_ah, unloaded_ah = OUTLOOK.nominal_remaining_ah;
    SET(reserve_ah, 0.05);
    assert_near(REPORT.remaining_ah, loaded_ah - 0.05, 1e-9);
    SET(reserve_at_no_load, 1);
    assert_near(REPORT.remaining_ah, loaded_ah, 1e-9);
    SET(reserve_ah, 0.3);
    assert_near(REPORT.remaining_ah, unloaded_ah - 0.3, 1e-9);
}

TEST(terminate_voltage_forces_empty_after_its_time)
{
    struct bare_gauge bare = bare_new("lco-1100");
    bare_discharge(&bare, 0.5, 0.5);
    bare_run(&bare, -10, 1);
    assert_between(bare.voltage_v, 0, 3);
    assert_false(REPORT.ra_disabled);
    assert_between(REPORT.remaining_ah, 0.4, 0.6);
    bare_run(&bare, -10, 1);
    assert_near(REPORT.remaining_ah + REPORT.filtered_remaining_ah, 0, 0);
    assert_true(REPORT.ra_disabled);
    bare_rest(&bare, 6 * HOUR_S);
    assert_false(REPORT.ra_disabled);
    assert_between(REPORT.remaining_ah, 0.4, 0.6);
}

/* FCC once the linear cell, at thrice its resistance, is within Term V Delta of the end. */
static double scaled_full_ah(struct bare_gauge bare)
{
    for (int s = 0; s < 3000; s++)
        bare_hold(&bare, 4.2 - 1.2 * 0.5 * s / HOUR_S - 0.9 * 0.5, -0.5, 1);
    return REPORT.full_ah;
}

TEST(fast_scaling_finds_the_end_despite_a_wrong_table)
{
    struct bare_gauge bare = linear_gauge();
    assert_near(scaled_full_ah(bare), linear_full_ah(3 * 0.5), 0.002);
    SET(max_res_scale, 1200);
    assert_near(scaled_full_ah(bare), linear_full_ah(1.2 * 0.5), 0.002);
    SET(max_res_scale, 5000);
    SET(fast_scaling, 0);
    assert_near(scaled_full_ah(bare), linear_full_ah(0.5), 0.002);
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
    assert_between(pulsed.voltage_v, 2.8, 3.4);
    SET(reserve_ah, 0.4);
    assert_between(REPORT.imax_a, 0.1 * imax_a, 0.99 * imax_a);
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
                bare_update(&bare, &reading);
                assert_report_is_sane(&REPORT);
            }
            assert_true(isfinite(gauging_impedance_ratio(&bare.gauging, LEARNED.ra_ohm)));
            assert_true(isfinite(LEARNED.qmax_ah + LEARNED.ra_ohm[14] + LEARNED.delta_v +
                                 LEARNED.last_run_w));
        }
    }
}

TEST_MAIN()
