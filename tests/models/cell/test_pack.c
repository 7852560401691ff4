/* Loads, heat, leaks, ageing, damage and the protector, against figures worked out on paper. */
#include "models/core/random.h"
#include "tests/models/cell/fixture.h"
#include "tests/support/check.h"

#define CURRENT(amps) LOAD(.kind = LOAD_CURRENT, .current_a = (amps))
#define NO_LOAD LOAD(.kind = LOAD_NONE)

static void start_plain(struct pack *pack, double soc_pct, const struct load *load)
{
    const struct cell_model model = plain_cell();
    start_pack(pack, &model, soc_pct, 25, load);
}

static void start_protected(struct pack *pack, double soc_pct, const struct load *load)
{
    struct cell_model model = plain_cell();
    model.protector = (struct cell_protector){
        .fitted = true,
        .over_voltage = {.trip_v = 4.25, .release_v = 4.1, .delay_s = 1.5},
        .under_voltage = {.trip_v = 3.2, .release_v = 3.35, .delay_s = 0.125},
        .over_charge = {.trip_a = 2, .delay_s = 0.02},
        .over_discharge = {.trip_a = 3, .delay_s = 0.01},
    };
    start_pack(pack, &model, soc_pct, 25, load);
}

static void change_load(struct pack *pack, double time_s, const struct load *load)
{
    pack_set_load(pack, run_to(pack, time_s), load);
}

TEST(a_resistor_discharges_exponentially)
{
    struct pack pack;
    start_plain(&pack, 100, LOAD(.kind = LOAD_RESISTANCE, .resistance_ohm = 4.9));
    double ocv_v = 4.2 * exp(-3000 / (5.0 * 3600));
    assert_near(volts_at(&pack, 3000), ocv_v * 4.9 / 5, 2e-4);
    assert_near(amps_at(&pack, 3000), -ocv_v / 5, 2e-4);
}

TEST(a_power_load_takes_the_upper_root_until_there_is_none)
{
    struct pack pack;
    start_plain(&pack, 80, LOAD(.kind = LOAD_POWER, .power_w = -7.6));
    assert_near(amps_at(&pack, 0), -2, 1e-3);
    for (int time_s = 100; time_s < 1000; time_s += 100)
        assert_near(volts_at(&pack, time_s) * amps_at(&pack, time_s), -7.6, 0.005);
    /* 4 V behind 100 mOhm gives 40 W at most. */
    start_plain(&pack, 80, LOAD(.kind = LOAD_POWER, .power_w = -39));
    assert_between(volts_at(&pack, 0), 2, 2.4);
    start_plain(&pack, 80, LOAD(.kind = LOAD_POWER, .power_w = -41));
    assert_near(volts_at(&pack, 0), 0, 1e-9);
    assert_near(amps_at(&pack, 0), -40, 0.2);
}

TEST(a_charger_turns_from_current_to_voltage_and_tapers)
{
    struct pack pack;
    start_plain(&pack, 50, LOAD(.kind = LOAD_CHARGER, .current_a = 1, .voltage_v = 4.1));
    assert_near(amps_at(&pack, 1077), 1, 0);
    assert_true(amps_at(&pack, 1083) < 1);
    assert_near(amps_at(&pack, 1080 + 720), exp(-2), 0.002);
    while (pack.span.from_ns < NS_PER_DAY) {
        double last_a = pack.span.current_a.level;
        pack_step(&pack);
        assert_between(pack.span.current_a.level, 0, last_a + 1e-6);
        assert_near(pack.span.voltage_v[1], 4.1, 1e-6);
    }
    assert_near(soc_at(&pack, 86400), 90, 1e-3);
}

TEST(a_charger_never_discharges_but_a_hold_does)
{
    struct pack pack;
    start_plain(&pack, 90, LOAD(.kind = LOAD_CHARGER, .current_a = 1, .voltage_v = 4));
    assert_near(amps_at(&pack, 10), 0, 0);
    assert_near(volts_at(&pack, 10), 4.1, 1e-9);
    change_load(&pack, 10, LOAD(.kind = LOAD_HOLD, .voltage_v = 4));
    assert_near(amps_at(&pack, 10), -1, 0.005);
    start_plain(&pack, 60, LOAD(.kind = LOAD_CHARGER, .power_w = 3.9, .voltage_v = 4.2));
    assert_near(amps_at(&pack, 0), 1, 1e-3);
}

TEST(gsm_bursts_are_counted_exactly_and_dip_and_heat)
{
    struct pack pack;
    start_plain(&pack, 100, GSM_LOAD(-0.1, -2));
    assert_near(volts_at(&pack, 576e-6), 4.0, 1e-6);
    assert_near(amps_at(&pack, 576e-6), -2, 0);
    assert_near(volts_at(&pack, 578e-6), 4.19, 1e-6);
    /* Stop 300 us into a burst. */
    double time_s = 800000 * 4615e-6 + 300e-6, burst_s = 800000 * 577e-6 + 300e-6;
    double taken_ah = (0.1 * time_s + 1.9 * burst_s) / 3600, duty = 577.0 / 4615;
    change_load(&pack, time_s, NO_LOAD);
    assert_near(pack_passed_ah(&pack, s_to_ns(time_s)), -taken_ah, 1e-11);
    assert_near(soc_at(&pack, time_s), 100 - 100 * taken_ah, 1e-9);
    assert_near(temp_at(&pack, time_s), 25 + 10 * 0.1 * (4 * duty + 0.01 * (1 - duty)), 1e-4);
}

TEST(pulses_swing_a_branch_alike_whether_fast_or_followed)
{
    struct cell_model model = plain_cell();
    model.capacity_ah = 1e6;
    fill_ohms(&model.branches[0].resistance, 0.05, 0.05);
    for (int64_t period_ms = 400; period_ms <= 40000; period_ms *= 100) {
        double period_s = (double)period_ms / 1000;
        model.branches[0].tau_s = period_s / 4;
        struct pack pack;
        start_pack(&pack, &model, 50, 25,
                   LOAD(.kind = LOAD_PULSE, .pulse_a = -1, .width_ns = period_ms * NS_PER_MS / 2,
                        .period_ns = period_ms * NS_PER_MS));
        double swing_v = 0.1 + 0.05 * tanh(1);
        assert_near(volts_at(&pack, 20.5 * period_s - 1e-6), 3.625 - swing_v / 2, 1e-5);
        assert_near(volts_at(&pack, 21 * period_s - 1e-6), 3.625 + swing_v / 2, 1e-5);
    }
}

TEST(the_cell_warms_itself_and_lags_an_ambient_ramp)
{
    struct pack pack;
    start_plain(&pack, 100, CURRENT(-2));
    assert_near(temp_at(&pack, 200), 25 + 4 * (1 - exp(-1)), 1e-3);
    start_plain(&pack, 100, NO_LOAD);
    pack_set_ambient(&pack, 0, &(struct ramp){25, -15, 100 * NS_PER_S, 500 * NS_PER_S});
    assert_near(temp_at(&pack, 100), 25, 1e-9);
    assert_near(temp_at(&pack, 500), -15 + 0.1 * 200 * (1 - exp(-2)), 1e-6);
    assert_near(temp_at(&pack, 1e5), -15, 1e-6);
}

TEST(the_shelf_leaks_and_ages_faster_when_hot_in_few_spans)
{
    struct cell_model model = plain_cell();
    model.self_discharge_pct_per_day = 0.1;
    model.per_year = (struct cell_wear){.fade_pct = 3, .resistance_pct = 10};
    for (int doublings = -1; doublings <= 2; doublings++) {
        struct pack pack;
        start_pack(&pack, &model, 100, 25 + 10 * doublings, NO_LOAD);
        double speed = exp2(doublings), year_s = 365 * 86400;
        assert_near(soc_at(&pack, year_s), 100 * exp(-0.365 * speed), 0.01);
        assert_near(pack_capacity_ah(&pack), 1 - 0.03 * speed, 1e-4);
        assert_true(pack.span.to_ns - pack.span.from_ns > 10 * NS_PER_MIN);
        double rested_v = volts_at(&pack, year_s);
        change_load(&pack, year_s, CURRENT(-1));
        assert_near(rested_v - volts_at(&pack, year_s), 0.1 + 0.01 * speed, 1e-4);
    }
}

TEST(cycles_age_the_cell_whether_run_or_given)
{
    struct pack_setup setup = {.model = plain_cell(), .soc_pct = 75, .cycles = 200};
    setup.model.per_cycle = (struct cell_wear){.fade_pct = 0.1, .resistance_pct = 0.5};
    struct pack pack;
    pack_init(&pack, &setup, 25, 0);
    assert_near(pack_capacity_ah(&pack), 0.8, 1e-9);
    change_load(&pack, 0, CURRENT(-0.8));
    assert_near(volts_at(&pack, 0), 3.95 - 0.8 * 0.2, 1e-9);
    for (int half = 1; half <= 20; half++)
        change_load(&pack, half * 1800, CURRENT(half % 2 ? 0.8 : -0.8));
    assert_near(pack_capacity_ah(&pack), 0.795, 1e-4);
}

TEST(a_short_drains_and_heats_inside_and_lost_tabs_shrink_the_cell)
{
    struct pack pack;
    start_plain(&pack, 100, NO_LOAD);
    pack_set_damage(&pack, 0, 99.9, 1);
    double ocv_v = 4.2 * exp(-36000 / (100.0 * 3600));
    assert_near(volts_at(&pack, 36000), ocv_v * 0.999, 1e-4);
    assert_near(temp_at(&pack, 36000), 25 + 10 * ocv_v * ocv_v / 100, 0.005);
    assert_near(pack_passed_ah(&pack, 36000 * NS_PER_S), 0, 0);

    start_plain(&pack, 100, CURRENT(-1));
    pack_set_damage(&pack, 0, 0, 0.5);
    assert_near(pack_capacity_ah(&pack), 0.5, 1e-9);
    assert_near(volts_at(&pack, 900), 3.7 - 0.2, 1e-9);
}

TEST(a_dead_cell_stops_at_zero_volts_and_recovers)
{
    struct pack pack;
    start_plain(&pack, 10, CURRENT(-1));
    pack_set_drain(&pack, 0, 1e-3);
    assert_near(volts_at(&pack, 1e6), 0, 1e-9);
    assert_near(amps_at(&pack, 1e6), 0, 1e-6);
    assert_near(soc_at(&pack, 1e6), -6.4, 0.07);
    change_load(&pack, 1e6, CURRENT(1.001));
    assert_near(soc_at(&pack, 1e6 + 1800), 43.6, 0.1);
}

static struct load random_load(struct random *random, double most_c)
{
    double amps = random_between(random, -most_c, most_c);
    int64_t period_ns = s_to_ns(exp(random_between(random, -7, 3)));
    return (struct load){
        .kind = (enum load_kind)(random_bits(random) % (LOAD_HOLD + 1)),
        .current_a = amps,
        .power_w = 4 * amps,
        .resistance_ohm = 4 / fabs(amps),
        .voltage_v = random_between(random, 2, 4.5),
        .pulse_a = random_between(random, -most_c, most_c),
        .width_ns = period_ns / 8,
        .period_ns = period_ns,
    };
}

TEST(charge_is_conserved_through_any_loads_and_drains)
{
    struct cell_model model = cell_named("lco-1100");
    model.self_discharge_pct_per_day = 0;
    model.per_cycle = model.per_year = (struct cell_wear){0};
    struct random random = {1};
    struct pack pack;
    start_pack(&pack, &model, 60, 10, NO_LOAD);
    double time_s = 0, drain_a = 0, drained_ah = 0;
    for (int i = 0; i < 3000; i++) {
        double dt_s = round(1e6 * exp(random_between(&random, -8, 7))) / 1e6;
        time_s += dt_s;
        drained_ah += drain_a * dt_s / 3600;
        int64_t now_ns = run_to(&pack, time_s);
        assert_near((pack_soc_pct(&pack, now_ns) - 60) / 100 * model.capacity_ah,
                    pack_passed_ah(&pack, now_ns) - drained_ah,
                    pack.span.current_a.period_ns ? 2e-4 : 1e-9);
        struct load load = random_load(&random, 2);
        if (random_bits(&random) % 2)
            pack_set_load(&pack, now_ns, &load);
        else
            pack_set_drain(&pack, now_ns, drain_a = exp(random_between(&random, -14, -5)));
    }
}

TEST(abuse_leaves_every_value_finite)
{
    struct random random = {2};
    struct cell_model model = cell_named("lco-1100");
    for (int run = 0; run < 40; run++) {
        struct pack pack;
        model.protector.fitted = run % 2;
        start_pack(&pack, &model, 50, random_between(&random, -60, 120), NO_LOAD);
        double time_s = 0;
        for (int i = 0; i < 40; i++) {
            struct load load = random_load(&random, exp(random_between(&random, -3, 6)));
            change_load(&pack, time_s, &load);
            if (i % 8 == 7)
                pack_set_damage(&pack, s_to_ns(time_s), exp(random_between(&random, -9, 9)),
                                random_between(&random, -0.2, 1));
            time_s += exp(random_between(&random, -5, 6));
            assert_between(volts_at(&pack, time_s), 0, 1e7);
            assert_true(isfinite(amps_at(&pack, time_s) + temp_at(&pack, time_s)));
        }
    }
}

TEST(a_small_change_of_drain_leaves_the_span_alone)
{
    struct pack pack;
    start_plain(&pack, 50, NO_LOAD);
    int64_t now_ns = run_to(&pack, 5000), from_ns = pack.span.from_ns;
    pack_set_drain(&pack, now_ns, 100e-6);
    assert_int_equal(pack.span.from_ns, from_ns);
    assert_near(soc_at(&pack, 5036), 50 - 1e-4, 1e-9);
    assert_near(soc_at(&pack, 41000), 49.9, 1e-9);
}

TEST(over_current_trips_above_its_limit_after_its_delay)
{
    const double limits_a[] = {2, -3}, delays_s[] = {0.02, 0.01};
    for (int i = 0; i < 2; i++) {
        struct pack pack;
        double under_a = 0.999 * limits_a[i], over_a = 1.001 * limits_a[i];
        start_protected(&pack, 50, CURRENT(under_a));
        assert_near(amps_at(&pack, 5), under_a, 0);
        /* A break restarts the delay, and a new load above the limit does not. */
        change_load(&pack, 5, CURRENT(over_a));
        change_load(&pack, 5 + 0.9 * delays_s[i], CURRENT(under_a));
        change_load(&pack, 6, CURRENT(1.1 * over_a));
        change_load(&pack, 6 + delays_s[i] / 2, CURRENT(over_a));
        assert_near(amps_at(&pack, 6 + delays_s[i] - 1e-6), over_a, 0);
        assert_near(amps_at(&pack, 6 + delays_s[i] + 1e-6), 0, 0);
        assert_int_equal(pack.span.cut_off, over_a < 0);
        change_load(&pack, 100, CURRENT(under_a));
        assert_near(amps_at(&pack, 100), 0, 0);
        change_load(&pack, 101, NO_LOAD);
        change_load(&pack, 102, CURRENT(under_a));
        assert_near(amps_at(&pack, 102), under_a, 0);
    }
}

TEST(a_pulse_trips_only_if_it_outlasts_the_delay)
{
    for (int64_t period_ms = 100; period_ms <= 1000; period_ms *= 10)
        for (int64_t width_us = 9990; width_us <= 10010; width_us += 20) {
            struct pack pack;
            start_protected(&pack, 90,
                            LOAD(.kind = LOAD_PULSE, .current_a = -0.1, .pulse_a = -4,
                                 .width_ns = width_us * NS_PER_US,
                                 .period_ns = period_ms * NS_PER_MS));
            assert_near(amps_at(&pack, 10.05), width_us < 10000 ? -0.1 : 0, 0);
        }
}

TEST(under_voltage_opens_after_its_delay_until_the_cell_is_recharged)
{
    struct pack pack;
    start_protected(&pack, 20, CURRENT(-1));
    assert_near(amps_at(&pack, 360.124), -1, 0);
    assert_false(pack.span.cut_off);
    assert_near(amps_at(&pack, 360.126), 0, 0);
    change_load(&pack, 400, NO_LOAD);
    assert_true(pack.span.cut_off);
    /* At 100 mA the terminals read 3.31 V, and gain the other 40 mV in 1440 s. */
    change_load(&pack, 500, CURRENT(0.1));
    assert_near(amps_at(&pack, 500 + 1430), 0.1, 0);
    assert_true(pack.span.cut_off);
    run_to(&pack, 500 + 1465);
    assert_false(pack.span.cut_off);
}

TEST(over_voltage_stops_the_charge_until_the_cell_is_down_again)
{
    struct pack pack;
    start_protected(&pack, 90, LOAD(.kind = LOAD_CHARGER, .current_a = 1, .voltage_v = 4.249));
    assert_true(amps_at(&pack, 600) > 0.1);
    start_protected(&pack, 90, LOAD(.kind = LOAD_CHARGER, .current_a = 1, .voltage_v = 5));
    assert_near(amps_at(&pack, 181.499), 1, 0);
    assert_near(amps_at(&pack, 181.501), 0, 0);
    assert_false(pack.span.cut_off);
    /* At 100 mA the terminals read 4.1404 V, and lose the other 40.4 mV in 1455 s. */
    change_load(&pack, 200, CURRENT(-0.1));
    struct pack early = pack;
    change_load(&early, 200 + 1440, CURRENT(0.5));
    assert_near(amps_at(&early, 1700), 0, 0);
    change_load(&pack, 200 + 1480, CURRENT(0.5));
    assert_near(amps_at(&pack, 1700), 0.5, 0);
}

TEST(a_supply_follows_its_ramp_and_takes_any_current)
{
    struct pack_setup setup = {.source = SOURCE_SUPPLY, .soc_pct = 100, .supply_v = 4.2};
    struct error error;
    assert_true(cells_stand_in(&setup.model, &error));
    struct pack pack;
    pack_init(&pack, &setup, 30, 0);
    assert_int_equal(pack.span.to_ns, NEVER_NS);
    assert_near(pack_capacity_ah(&pack), 1, 0);
    change_load(&pack, 0, LOAD(.kind = LOAD_CHARGER, .current_a = 50, .voltage_v = 4.2));
    assert_near(amps_at(&pack, 1), 50, 0);
    change_load(&pack, 72, LOAD(.kind = LOAD_RESISTANCE, .resistance_ohm = 10));
    pack_set_supply(&pack, 72 * NS_PER_S, &(struct ramp){4.2, 3, 72 * NS_PER_S, 432 * NS_PER_S});
    assert_near(volts_at(&pack, 252), 3.6, 1e-9);
    assert_near(amps_at(&pack, 252), -0.36, 2e-4);
    assert_near(soc_at(&pack, 432), 96.4, 1e-3);
    assert_near(pack_passed_ah(&pack, 432 * NS_PER_S), 1 - 0.036, 1e-5);
    assert_near(temp_at(&pack, 432), 30, 0);
}

TEST(a_replay_reaches_each_reading_at_the_end_of_its_row)
{
    struct pack pack;
    pack_init(&pack, &(struct pack_setup){.source = SOURCE_REPLAY}, 20, 0);
    pack_replay(&pack, 0, 0, 0, 4.1, NAN);
    assert_near(volts_at(&pack, 0), 4.1, 0);
    pack_replay(&pack, 0, 10 * NS_PER_S, -3.6, 4, NAN);
    change_load(&pack, 2, CURRENT(1));
    assert_near(volts_at(&pack, 5), 4.05, 1e-9);
    assert_near(amps_at(&pack, 5), -3.6, 0);
    assert_near(temp_at(&pack, 5), 20, 0);
    assert_true(isnan(soc_at(&pack, 5)));
    pack_replay(&pack, run_to(&pack, 10), 20 * NS_PER_S, -3.6, 3.9, 30);
    pack_replay(&pack, run_to(&pack, 20), 30 * NS_PER_S, 3.6, 4, 32);
    assert_near(temp_at(&pack, 25), 31, 1e-9);
    assert_near(volts_at(&pack, 100), 4, 0);
    assert_near(pack_passed_ah(&pack, 100 * NS_PER_S), -0.01, 1e-12);
}

TEST(no_pulse_draws_more_than_a_short_circuit)
{
    struct pack pack;
    start_plain(&pack, 50, CURRENT(-1000));
    double short_a = amps_at(&pack, 0.001);
    for (int64_t period_ms = 100; period_ms <= 1000; period_ms *= 10) {
        for (int over = 0; over < 2; over++) {
            double asked_a = (over ? 3 : 0.5) * short_a;
            start_plain(&pack, 50,
                        LOAD(.kind = LOAD_PULSE, .pulse_a = asked_a, .width_ns = 5 * NS_PER_MS,
                             .period_ns = period_ms * NS_PER_MS));
            assert_near(amps_at(&pack, 0.001), over ? short_a : asked_a, over ? -0.3 * short_a : 0);
        }
    }
}

TEST_MAIN()
