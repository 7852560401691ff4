/* The converters against arithmetic, their closed forms against their clocks, and their limits. */
#include "models/chips/catalog.h"
#include "models/chips/junior/variant.h"
#include "models/core/nanoseconds.h"
#include "tests/support/check.h"

static const struct junior_variant *variant_of(const struct part *part)
{
    return part->variant;
}

static struct coulomb_counter started(const struct part *part, const struct chip_setup *setup)
{
    struct random random = {setup->seed};
    struct oscillator oscillator;
    struct coulomb_counter counter;
    oscillator_init(&oscillator, &variant_of(part)->oscillator, setup->tolerance, &random);
    counter_init(&counter, &variant_of(part)->counter, &oscillator, chip_counter_setup(setup),
                 &random);
    counter_start(&counter, 0, false);
    return counter;
}

static int64_t counts_of(const struct part *part, struct waveform input_v, int64_t length_ns)
{
    struct coulomb_counter counter =
        started(part, &(struct chip_setup){.tolerance = TOLERANCE_IDEAL});
    counter_set_input(&counter, 0, &input_v);
    return counter_take(&counter, length_ns);
}

/* From microvolts to past full scale, either way; mostly large, so that a VFC pulses. */
static double random_level_v(struct random *random)
{
    double lowest = random_bits(random) % 4 ? -1.5 : -6;
    return copysign(pow(10, random_between(random, lowest, -0.8)), random_between(random, -1, 1));
}

static struct waveform random_input(struct random *random, int64_t now_ns)
{
    struct waveform input_v = {.level = random_level_v(random)};
    if (random_bits(random) % 2) {
        input_v.pulse_level = random_level_v(random);
        input_v.period_ns = s_to_ns(pow(10, random_between(random, -5, 0)));
        input_v.width_ns = (int64_t)((double)input_v.period_ns * random_between(random, 0.01, 1));
        input_v.origin_ns = now_ns;
    }
    return input_v;
}

static void hold_to_cycles(const struct part *part)
{
    int64_t traffic = 0;
    for (uint64_t seed = 1; seed <= 12; seed++) {
        struct chip_setup setup = {.tolerance = TOLERANCE_RANDOM, .seed = seed};
        struct coulomb_counter fast = started(part, &setup);
        setup.cycle_converters = true;
        struct coulomb_counter cycle = started(part, &setup);
        struct random random = {seed};
        int64_t now_ns = 0;
        int64_t difference = 0;
        for (int reading = 0; reading < 40; reading++) {
            /* The input changes at any time; firmware reads after an even number of clocks. */
            int64_t span_ns = 2 * fast.cycle_ns * (int64_t)random_between(&random, 1, 8000);
            int64_t change_ns = now_ns + (int64_t)random_between(&random, 0, (double)span_ns);
            struct waveform input_v = random_input(&random, change_ns);
            counter_set_input(&fast, change_ns, &input_v);
            counter_set_input(&cycle, change_ns, &input_v);
            now_ns += span_ns;
            int64_t counts = counter_take(&cycle, now_ns);
            difference += counter_take(&fast, now_ns) - counts;
            traffic += counts < 0 ? -counts : counts;
            assert_between(difference, -1, 1);
        }
    }
    assert_true(traffic > 100);
}

TEST(the_dscc_closed_form_is_within_a_count_of_the_modulator)
{
    hold_to_cycles(&bq27000_part);
}

TEST(the_vfc_closed_form_is_within_a_count_of_the_clocked_one)
{
    hold_to_cycles(&bq26500_part);
}

TEST(counts_have_the_datasheet_weight)
{
    struct waveform input_v = {.level = -0.01225};
    assert_near(counts_of(&bq27000_part, input_v, 5120 * NS_PER_MS), -10000, 0);
    assert_near(counts_of(&bq26500_part, input_v, NS_PER_HOUR), -4083, 0);
}

TEST(gsm_bursts_are_counted_exactly)
{
    struct waveform input_v = {
        .level = 0.002, .pulse_level = 0.04, .width_ns = 577000, .period_ns = 4615000};
    double volt_seconds = 1e6 * (0.04 * 577e-6 + 0.002 * 4038e-6);
    assert_near(counts_of(&bq27000_part, input_v, 4615 * NS_PER_S), volt_seconds / 6.272e-6, 1);
    assert_near(counts_of(&bq26500_part, input_v, 4615 * NS_PER_S), volt_seconds / 10.8e-3, 1);
}

TEST(the_input_clips_just_past_100_mv)
{
    struct waveform input_v = {.level = 0.3};
    assert_between((double)counts_of(&bq27000_part, input_v, NS_PER_S) * 6.272e-6, 0.1, 0.102);
    assert_between((double)counts_of(&bq26500_part, input_v, NS_PER_HOUR) * 3e-6, 0.1, 0.102);
}

TEST(vfc_pulses_come_when_a_count_is_full)
{
    for (int by_cycle = 0; by_cycle <= 1; by_cycle++) {
        struct coulomb_counter counter =
            started(&bq26500_part, &(struct chip_setup){.tolerance = TOLERANCE_IDEAL,
                                                        .cycle_converters = by_cycle});
        counter_set_input(&counter, 0, &(struct waveform){.level = 0.02});
        assert_int_equal(counter_take(&counter, 2 * NS_PER_S), 3);
        assert_near(ns_to_s(counter.pulse_ns), 3 * 0.54, 32e-6);
    }
}

TEST(a_short_hides_the_input_and_the_board)
{
    struct coulomb_counter counter =
        started(&bq27000_part,
                &(struct chip_setup){.tolerance = TOLERANCE_IDEAL, .board.offset_v = 12.25e-6});
    assert_int_equal(counter_take(&counter, 5120 * NS_PER_MS), 10);
    counter_set_input(&counter, 5120 * NS_PER_MS, &(struct waveform){.level = 0.05});
    counter_start(&counter, 5120 * NS_PER_MS, true);
    assert_int_equal(counter_take(&counter, 10240 * NS_PER_MS), 0);
}

TEST(the_adc_rounds_clips_and_averages)
{
    struct adc adc;
    struct adc_spec spec = {.step = 0.01, .full_scale = 5, .conversion_ns = 10 * NS_PER_MS};
    adc_init(&adc, &spec, TOLERANCE_IDEAL, &(struct random){0});
    assert_int_equal(adc_code(&adc, 3.704), 370);
    assert_int_equal(adc_code(&adc, 3.706), 371);
    assert_int_equal(adc_code(&adc, -1), 0);
    assert_int_equal(adc_code(&adc, 9), 500);
    struct waveform bat_v = {
        .level = 4, .pulse_level = 3, .width_ns = NS_PER_MS, .period_ns = 5 * NS_PER_MS};
    assert_int_equal(adc_convert(&adc, &bat_v, NS_PER_S), 380);
}

struct limits {
    const struct part *part;
    double clock_min, clock_max, charge_min, charge_max, voltage_v;
};

static void check_chip(const struct limits *limits, uint64_t seed)
{
    const struct junior_variant *variant = variant_of(limits->part);
    struct coulomb_counter counter =
        started(limits->part, &(struct chip_setup){.tolerance = TOLERANCE_RANDOM, .seed = seed});
    assert_between(31250.0 / (double)counter.cycle_ns - 1, limits->clock_min, limits->clock_max);
    double counts_per_v = 360000 / variant->counter.count_vs;
    double offset_v = (double)counter_take(&counter, 100 * NS_PER_HOUR) / counts_per_v;
    counter_set_input(&counter, 100 * NS_PER_HOUR, &(struct waveform){.level = 0.05});
    double counted_v = (double)counter_take(&counter, 200 * NS_PER_HOUR) / counts_per_v;
    assert_between((counted_v - offset_v) / 0.05 - 1, limits->charge_min - 1e-6,
                   limits->charge_max + 1e-6);

    struct random random = {seed};
    struct adc adc;
    adc_init(&adc, &variant->voltage, TOLERANCE_RANDOM, &random);
    assert_near(adc_code(&adc, 4.5) * variant->voltage.step, 4.5, limits->voltage_v);
    adc_init(&adc, &variant->temperature, TOLERANCE_RANDOM, &random);
    assert_near(adc_die_temperature(&adc, 25) * 0.25, 298.15, 3);
}

TEST(random_chips_keep_the_datasheet_limits)
{
    for (uint64_t seed = 0; seed < 2000; seed++) {
        check_chip(&(struct limits){&bq27000_part, -0.022, 0.015, -0.017, 0.005, 0.025}, seed);
        check_chip(&(struct limits){&bq26500_part, -0.025, 0.025, -0.01, 0.01, 0.02}, seed);
    }
}

TEST_MAIN()
