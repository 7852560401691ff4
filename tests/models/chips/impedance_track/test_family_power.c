/* What the Impedance Track parts share inside: measuring, calibration, power modes and resets. */
#include "models/chips/impedance_track/it.h"
#include "tests/models/chips/impedance_track/family.h"
#include "tests/support/check.h"

enum { RESET_DATA = 0x0005, BOARD_OFFSET = 0x0009, CC_OFFSET = 0x000A, SET_HIBERNATE = 0x0011 };

/* The name and the default of the word with SLEEP, TEMPS and the wake bits. */
static const char *options(const struct member *part, unsigned clear, unsigned set)
{
    static const char *const names[] = {"Op Config", "Op Config", "Pack Configuration"};
    static const unsigned words[] = {0x0979, 0xA9F8, 0x297F};
    return text_of("config: {%s: 0x%04X}", names[part->sheet], (words[part->sheet] & ~clear) | set);
}

static struct rig *sleeping(const struct member *part, const char *chip)
{
    struct rig *rig = started(part, chip, "");
    rig_play(rig, "[{wait: {until: chip.mode == \"sleep\", timeout: 25 s}}]");
    return rig;
}

static int32_t current_ma(struct rig *rig, double current_a)
{
    rig_set_current(rig, current_a);
    rig_wait_s(rig, 2.1);
    return rig_read(rig, "AI");
}

static bool calibrating(struct rig *rig)
{
    return ask(rig, IT_CONTROL_STATUS) & IT_STATUS_CCA;
}

TEST(gains_and_offsets_act_on_the_readings)
{
    FOR_EACH_PART (part) {
        struct rig *rig = started(part, "", "");
        assert_near(current_ma(rig, -1), -1000, 1);
        rig_play(rig,
                 "[{configure: {Pack V Offset: -7 mV, Int Temp Offset: 0x0C, CC Gain: %s}}, "
                 "{wait: 2 s}, {expect: VOLT == 3893}]",
                 part->sheet == BQ27542 ? "0.4768" : "0.235475");
        assert_near(current_ma(rig, -1), -500, 3);
        assert_int_equal(rig_read(rig, "TEMP"), part->sheet == BQ27425 ? 2994 : 2982);
        rig_assert_no_rule_broken(rig);
    }
}

TEST(the_deadband_hides_less_than_5_ma)
{
    FOR_EACH_PART (part) {
        struct rig *rig = sleeping(part, "");
        rig_set_current(rig, -0.004);
        rig_wait_s(rig, 41);
        assert_int_equal(rig_read(rig, "AI"), 0);
        rig_set_current(rig, -0.005);
        rig_wait_s(rig, 41);
        assert_int_equal(rig_read(rig, "AI"), -5);
    }
}

TEST(both_sensors_read_every_tenth_of_a_degree)
{
    FOR_EACH_PART (part) {
        for (unsigned temps = 0; temps <= (part->sheet != BQ27425); temps++) {
            struct rig *rig = started(part, options(part, 0x21, temps), "");
            for (int tenths = -300; tenths <= 800; tenths += 7) {
                bench_set_ambient(rig->bench, tenths * 0.1, 0);
                rig_wait_s(rig, 1);
                assert_int_equal(rig_read(rig, "TEMP"), 2732 + tenths);
            }
        }
    }
}

/* A 103AT has 27.28 kOhm at 0 C and 4.160 kOhm at 50 C. */
TEST(the_thermistor_is_taken_for_a_103at)
{
    FOR_EACH_PART (part) {
        if (part->sheet == BQ27425)
            continue;
        const char *cold = "board: {thermistor: 27.28 kOhm}";
        assert_near(rig_read(started(part, "", cold), "TEMP"), 2732, 2);
        assert_near(rig_read(started(part, "", "board: {thermistor: 4.16 kOhm}"), "TEMP"), 3232, 2);
        assert_int_equal(rig_read(started(part, options(part, 1, 0), cold), "TEMP"), 2982);
        assert_int_equal(rig_read(started(part, "config: {Ext Temp Offset: 0x05}", ""), "TEMP"),
                         2987);
    }
}

TEST(the_offset_commands_take_16_and_32_s_and_cancel_the_offset)
{
    FOR_EACH_PART (part) {
        if (part->sheet == BQ27425)
            continue;
        struct rig *rig = rig_new("cell: {model: supply, voltage: 3.9 V}\nboard: {offset: %d uV}\n"
                                  "chip: {part: %s}",
                                  part->sheet == BQ27542 ? 20 : -40, part->name);
        rig_wait_s(rig, 1.5);
        assert_near(current_ma(rig, -0.5), part->sheet == BQ27542 ? -494 : -506, 3);
        current_ma(rig, 0);
        for (int phases = 1; phases <= 2; phases++) {
            control(rig, phases == 1 ? CC_OFFSET : BOARD_OFFSET);
            rig_wait_s(rig, 16 * phases - 0.2);
            assert_int_equal(ask(rig, IT_CONTROL_STATUS) & (IT_STATUS_CCA | IT_STATUS_BCA),
                             phases == 1 ? IT_STATUS_CCA : IT_STATUS_BCA);
            rig_wait_s(rig, 0.2);
            assert_int_equal(ask(rig, IT_CONTROL_STATUS) & IT_STATUS_BCA, 0);
            assert_false(calibrating(rig));
        }
        rig_wait_s(rig, 0.1);
        dip_supply(rig, 1);
        assert_near(current_ma(rig, -0.5), -500, 1);
    }
}

TEST(it_calibrates_before_sleep_between_5_and_45_degrees)
{
    static const double ambients_c[] = {5, 5.1, 44.9, 45};
    FOR_EACH_PART (part) {
        for (int i = 0; i < 4; i++) {
            struct rig *rig = started(part, "", text_of("ambient: %g degC", ambients_c[i]));
            rig_wait_s(rig, 3);
            bool expected = i == 1 || i == 2;
            assert_int_equal(calibrating(rig), expected);
            assert_string_equal(rig_mode(rig), expected ? "normal" : "sleep");
        }
    }
}

static bool calibrates_after(struct rig *rig, const char *change, double seconds)
{
    rig_play(rig, "[{set: {%s}}, {wait: %g s}]", change, seconds);
    return calibrating(rig);
}

TEST(it_calibrates_again_after_256_mv_or_8_degrees_at_a_light_load)
{
    FOR_EACH_PART (part) {
        struct rig *rig = started(part, options(part, 0x300, 0), "");
        current_ma(rig, -0.101);
        assert_false(calibrates_after(rig, "voltage: 3.644 V", 3));
        rig_set_current(rig, -0.099);
        assert_false(calibrates_after(rig, "voltage: 3.645 V", 3));
        assert_true(calibrates_after(rig, "voltage: 3.644 V", 1));
        assert_true(calibrates_after(rig, "voltage: 3.612 V", 1));
        assert_false(calibrates_after(rig, "voltage: 3.611 V", 1));
        assert_false(calibrates_after(rig, "ambient: 25 degC", 70)); /* past a bq27542's first */
        assert_false(calibrates_after(rig, "ambient: 33 degC", 65));
        assert_false(calibrates_after(rig, "ambient: 33.1 degC", 59));
        assert_true(calibrates_after(rig, "ambient: 33.1 degC", 1));
    }
}

TEST(the_end_of_a_load_does_not_stand_through_a_calibration)
{
    FOR_EACH_PART (part) {
        struct rig *rig = started(part, "", "");
        rig_set_current(rig, -1);
        rig_play(rig, "[{set: {voltage: 3.6 V}}, {wait: 2.83 s}, {rest: 4 s}]");
        assert_true(calibrating(rig));
        assert_int_equal(rig_read(rig, "AI"), 0);
    }
}

TEST(it_sleeps_under_sleep_current_and_wakes_above_it)
{
    static const struct {
        int over_ma;
        const char *mode;
    } walk[] = {{0, "normal"}, {-1, "sleep"}, {0, "sleep"}, {1, "normal"}};
    FOR_EACH_PART (part) {
        struct rig *rig = powered(part, "config: {Sleep Current: 20 mA}", "");
        for (size_t i = 0; i < 4; i++) {
            /* A whole number of counts, so that the reading does not flicker. */
            int counts =
                (int)lround((20 + walk[i].over_ma) * 1e-3 * rig->bench->board.sense_ohm / 4.768e-6);
            rig_set_current(rig, -counts * 4.768e-6 / rig->bench->board.sense_ohm);
            rig_wait_s(rig, 45);
            assert_int_equal(rig_read(rig, "AI"), -20 - walk[i].over_ma);
            assert_string_equal(rig_mode(rig), walk[i].mode);
        }
        rig = started(part, options(part, 0x20, 0), "");
        rig_wait_s(rig, 60);
        assert_string_equal(rig_mode(rig), "normal");
    }
}

TEST(the_comparator_wakes_it_at_once_in_either_direction)
{
    static const double thresholds_mv[] = {0, 1.0, 2.2, 4.6, 0, 2.2, 4.6, 9.8};
    FOR_EACH_PART (part) {
        for (unsigned bits = 0; bits < (part->sheet == BQ27425 ? 2U : 8U); bits++) {
            struct rig *rig = sleeping(part, options(part, 0x700, bits << 8));
            double threshold_mv = thresholds_mv[bits];
            double current_a = (threshold_mv > 0 ? threshold_mv : 20) * (bits % 2 ? 1e-3 : -1e-3) /
                               rig->bench->board.sense_ohm;
            rig_set_current(rig, 0.99 * current_a);
            rig_wait_s(rig, 0.001);
            assert_string_equal(rig_mode(rig), "sleep");
            rig_set_current(rig, 1.01 * current_a);
            rig_wait_s(rig, 0.001);
            assert_string_equal(rig_mode(rig), threshold_mv > 0 ? "normal" : "sleep");
        }
    }
}

TEST(each_mode_draws_its_current_and_stretches_the_clock_to_wake)
{
    FOR_EACH_PART (part) {
        struct rig *rig = started(part, "", "");
        assert_near(rig->bench->chip->supply_a * 1e6, part->normal_ua, 0.01);
        assert_near(stretch_ms(rig, 0x20), 0, 0.1);
        rig_wait_s(rig, 30);
        assert_near(rig->bench->chip->supply_a * 1e6, part->sleep_ua, 0.01);
        assert_between(stretch_ms(rig, 0x55), 1, 4);
        assert_int_equal(stretch_ms(rig, 0x20) > 1, part->sheet != BQ2750X);
        control(rig, SET_HIBERNATE);
        rig_play(rig, "[{wait: {until: chip.mode == \"hibernate\", timeout: 1 h}}]");
        stretch_ms(rig, 0x20);
        rig_play(rig, "[{set: {voltage: 4.1 V}}, {wait: 1 h}, {expect: VOLT == 3900}]");
        assert_near(rig->bench->chip->supply_a * 1e6, part->hibernate_ua, 0.01);

        int32_t before_pct = rig_read(rig, "SOC");
        assert_int_equal(rig_read(rig, "CONTROL_STATUS.HIBERNATE"), 0);
        rig_wait_s(rig, 2.9);
        assert_int_equal(rig_read(rig, "SOC"), before_pct);
        rig_wait_s(rig, 0.2);
        assert_between(rig_read(rig, "SOC"), before_pct + 10, 100);
    }
}

TEST(it_hibernates_by_itself_under_hibernate_voltage)
{
    FOR_EACH_PART (part) {
        struct rig *rig = started(part, "", "");
        rig_play(rig, "[{set: {voltage: 2.55 V}}, {wait: 2 h}, {expect: chip.mode == \"sleep\"}, "
                      "{set: {voltage: 2.549 V}}, {wait: 1 h}]");
        assert_string_equal(rig_mode(rig), "hibernate");
    }
}

TEST(any_packet_ends_fullsleep)
{
    struct rig *rig = sleeping(&family[4], "");
    rig_play(rig, "[{control: SET_FULLSLEEP}, {wait: 21 s}]");
    assert_near(rig->bench->chip->supply_a, 21e-6, 1e-8);
    stretch_ms(rig, 0x20);
    assert_string_equal(rig_mode(rig), "sleep");
}

TEST(a_write_has_its_result_in_two_seconds_asleep_too)
{
    struct rig *rig = sleeping(family, "");
    rig_play(rig, "[{write: {register: AtRate, value: -500 mA}}, {wait: 2 s}]");
    assert_between(rig_read(rig, "ARTTE"), 30, 132);
    assert_string_equal(rig_mode(rig), "sleep");
}

/* Bursts wake it at any point of a sleep or a calibration, and the host restarts the counter. */
TEST(no_charge_is_lost_or_counted_twice_around_sleep_and_calibration)
{
    struct random random = {3};
    FOR_EACH_PART (part) {
        struct rig *rig = rig_new("cell: {model: lco-1100, soc: 95 %%}\nchip: {part: %s, preset: "
                                  "golden, tolerance: ideal}",
                                  part->name);
        rig_wait_s(rig, 1.5);
        int32_t before_mah = rig_read(rig, "NAC");
        double drawn_mah = 0;
        for (int i = 0; i < 200; i++) {
            double burst_s = random_between(&random, 2, 6);
            double pause_s = random_between(&random, 0, 40);
            rig_set_current(rig, -1);
            rig_wait_s(rig, burst_s);
            rig_set_current(rig, -0.008);
            rig_wait_s(rig, pause_s);
            drawn_mah += (1000 * burst_s + 8 * pause_s) / 3600;
        }
        rig_set_current(rig, -1);
        for (int i = 0; i < 40; i++) {
            rig_wait_s(rig, 1.9);
            if (part->sheet != BQ27425 && i > 0)
                control(rig, CC_OFFSET);
        }
        drawn_mah += 40 * 1.9 / 3.6;
        assert_near(before_mah - rig_read(rig, "NAC"), drawn_mah, 2);
    }
}

TEST(resets_are_counted_by_kind)
{
    FOR_EACH_PART (part) {
        if (part->sheet == BQ27425)
            continue;
        struct rig *rig = started(part, "", "");
        rig_write(rig, "AtRate", -100);
        dip_supply(rig, 2.1);
        assert_int_equal(ask(rig, RESET_DATA), 0);
        dip_supply(rig, 2.05);
        assert_int_equal(ask(rig, RESET_DATA), 0x0100);
        assert_int_equal(rig_read(rig, "AtRate"), -100);
        dip_supply(rig, 1);
        assert_int_equal(rig_read(rig, "AtRate"), 0);
        rig_play(rig, "[{control: RESET}, {wait: 1 s}]");
        assert_int_equal(ask(rig, RESET_DATA), 0x0102);
    }
}

TEST(stepping_by_cycle_gives_the_same_current)
{
    FOR_EACH_PART (part) {
        struct rig *rig = powered(part, "converters: cycle", "");
        rig_play(rig, "[{discharge: {pulse: {high: 2 A, low: 100 mA, width: 1 ms, period: 5 ms}, "
                      "for: 2.5 s}}]");
        assert_near(rig_read(rig, "AI"), -480, 1);
    }
}

struct witness {
    struct it *it;
    bool forgets;
    uint64_t digest;
    unsigned settled_updates;
};

static void witness_update(void *context, const struct bench *bench)
{
    struct witness *witness = context;
    const struct chip *chip = bench->chip;
    const uint64_t shown[] = {witness->it->ram.flags, chip->mode, chip->pin_levels, chip->gate,
                              (uint64_t)chip->deadline_ns};
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        witness->digest = 31 * witness->digest + shown[i];
    for (size_t i = 0; i < chip->part->register_count; i++)
        witness->digest =
            31 * witness->digest + (uint32_t)chip_peek(chip, &chip->part->registers[i]);
    witness->settled_updates += witness->it->cache.settled;
    if (witness->forgets)
        witness->it->cache = (struct it_cache){0};
}

static void live_at_random(struct witness *witness, const struct member *part, uint64_t seed)
{
    static const char *const steps[] = {
        "discharge: {current: C/2, for: 20 min}",
        "discharge: {current: 8 mA, for: 5 min}",
        "discharge: {pulse: {high: 2 A, low: 0.1 A, width: 3 s, period: 11 s}, for: 5 min}",
        "charge: {current: C/2, voltage: 4.2 V, for: 40 min}",
        "rest: 2 h",
        "set: {ambient: -8 °C}",
        "set: {ambient: 25 °C}",
        "set: {ambient: 62 °C}",
        "read: Temperature",
        "control: SET_HIBERNATE",
        "control: RESET",
        "battery: {swap: {soc: 60 %}}",
        "fault: {kind: brown-out, voltage: 1.9 V, for: 100 ms}"};
    struct rig *rig = rig_new(
        "cell: {model: lco-1100, soc: 60 %%}\nchip: {part: %s, preset: golden}", part->name);
    struct random random = {seed};
    witness->it = (struct it *)rig->bench->chip;
    assert_true(bench_listen(rig->bench,
                             &(struct listener){.context = witness, .on_chip = witness_update}));
    for (int i = 0; i < 30; i++)
        rig_play(rig, "[{wait: 3 s}, {%s}]", steps[random_bits(&random) % COUNT_OF(steps)]);
}

TEST(a_settled_firmware_shows_what_one_does_that_skips_nothing)
{
    FOR_EACH_PART (part) {
        struct witness usual = {0}, forgetful = {.forgets = true};
        live_at_random(&usual, part, (uint64_t)(part - family));
        live_at_random(&forgetful, part, (uint64_t)(part - family));
        assert_true(usual.settled_updates > 1000);
        assert_int_equal(usual.digest, forgetful.digest);
        assert_memory_equal(usual.it->memory.bytes, forgetful.it->memory.bytes, IT_MEMORY_SIZE);
    }
}

/* Of a minute's readings, the lowest, the highest and a sum that tells their order. */
static void watch_noise(const char *keys, const char *name, int32_t seen[3])
{
    struct rig *rig = rig_new("cell: {model: supply, voltage: 3.9005 V}\n%s", keys);
    rig_set_current(rig, -0.5);
    rig_wait_s(rig, 3);
    seen[0] = INT32_MAX, seen[1] = INT32_MIN, seen[2] = 0;
    for (int second = 0; second < 60; second++) {
        rig_wait_s(rig, 1);
        int32_t value = rig_read(rig, name);
        seen[0] = value < seen[0] ? value : seen[0];
        seen[1] = value > seen[1] ? value : seen[1];
        seen[2] += second * value;
    }
}

TEST(noise_follows_the_seed_and_an_ideal_chip_has_none)
{
    int32_t first[3], again[3], other[3], ideal[3];
    watch_noise("chip: bq27542-g1", "AI", first);
    watch_noise("chip: bq27542-g1", "AI", again);
    watch_noise("chip: bq27542-g1\nseed: 7", "AI", other);
    assert_memory_equal(first, again, sizeof first);
    assert_int_not_equal(first[2], other[2]);
    assert_in_range(first[1] - first[0], 1, 3); /* a count is 0.95 mA */
    watch_noise("chip: bq27542-g1", "VOLT", first);
    watch_noise("chip: {part: bq27542-g1, tolerance: ideal}", "VOLT", ideal);
    assert_int_equal(first[1] - first[0], 1);
    assert_int_equal(ideal[1], ideal[0]);
}

TEST_MAIN()
