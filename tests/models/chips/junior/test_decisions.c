/* What a bqJUNIOR says of its decisions, on each side of the datasheet's limits. */
#include "tests/support/decided.h"

#define PARTS "bq27200", "bq26500"

/* With 20 mOhm, a full supply of 4.2 V, EDV1 at 3.4 V and a taper of about 100 mA. */
static struct rig *new_rig(const char *part, double ambient_c)
{
    struct rig *rig = rig_new(
        "ambient: %g C\ncell: {model: supply, voltage: 4.2 V}\n"
        "chip: {part: %s, sense: 20 mOhm, tolerance: ideal, config: {Design Capacity: 1000 mAh, "
        "EDV1: 3.4 V, EDVF: 3.0 V, Taper Current: 100 mA, Standby Current: 20 mA, "
        "TCOMP: 0x1C, PKCFG.QV1: 1, PKCFG.QV0: 1, Self Discharge: 1.5 %%/day}}",
        ambient_c, part);
    rig_wait_s(rig, 60);
    return rig;
}

static void flow(struct rig *rig, double current_a, double voltage_v, double seconds)
{
    bench_set_supply(rig->bench, voltage_v, 0);
    rig_set_current(rig, current_a);
    rig_wait_s(rig, seconds);
}

static void command(struct rig *rig, uint8_t bit)
{
    rig_write_byte(rig, 0x01, 0x40 | bit);
    rig_write_byte(rig, 0x00, 0xA9);
    rig_wait_s(rig, 1);
}

enum { WRTNAC = 0x20, DONE = 0x10, PRST = 0x08, FRST = 0x02, SHIP = 0x01 };

static void set_charge(struct rig *rig, double pct)
{
    rig_write(rig, "AR", (int32_t)(rig_read(rig, "LMD") * pct / 100));
    command(rig, WRTNAC);
}

static struct rig *full_rig(const char *part, double ambient_c)
{
    struct rig *rig = new_rig(part, ambient_c);
    command(rig, DONE);
    return rig;
}

static uint64_t refused(const struct rig *rig, enum topic topic)
{
    return decisions_count(&rig->bench->decisions, topic, DECISION_REFUSED);
}

static struct rig *charged(struct rig *rig, double current_a, double voltage_v, double seconds)
{
    flow(rig, current_a, voltage_v, seconds);
    flow(rig, 0, voltage_v, 90);
    return rig;
}

static void assert_only(const struct rig *rig, enum reason reason, const char *words)
{
    const struct decisions *decisions = &rig->bench->decisions;
    enum topic topic = reason_topic(reason);
    rig_assert_decided(rig, reason, words);
    assert_int_equal(refused(rig, topic) + decisions_count(decisions, topic, DECISION_DONE), 1);
}

TEST_ON(a_charge_terminates_under_the_taper_current, PARTS)
{
    assert_only(charged(new_rig(*state, 25), 0.09, 4.2, 120), TERMINATION_TAPER, "is full");
    assert_only(charged(new_rig(*state, 25), 0.11, 4.2, 120), TERMINATION_CURRENT_ABOVE_TAPER,
                "Taper Current is");
}

TEST(a_charge_that_ends_with_the_run_has_its_reason_too)
{
    struct rig *rig = new_rig("bq27200", 25);
    flow(rig, 0.11, 4.2, 120);
    assert_int_equal(refused(rig, TOPIC_TERMINATION), 0);
    bench_finish(rig->bench);
    assert_only(rig, TERMINATION_CURRENT_ABOVE_TAPER, "Taper Current is");
}

/* QV1 and QV0 ask for 4112 mV. */
TEST_ON(a_taper_needs_its_voltage, PARTS)
{
    assert_only(charged(new_rig(*state, 25), 0.09, 4.116, 120), TERMINATION_TAPER, "is full");
    assert_only(charged(new_rig(*state, 25), 0.09, 4.108, 120), TERMINATION_VOLTAGE_TOO_LOW,
                "4.112 V");
}

TEST(a_taper_lasts_four_averages)
{
    struct rig *rig = new_rig("bq27200", 25);
    flow(rig, 0.5, 4.2, 60);
    assert_only(charged(rig, 0.05, 4.2, 13), TERMINATION_TOO_LITTLE_CHARGE, "4 measurements");
    rig = new_rig("bq27200", 25);
    flow(rig, 0.5, 4.2, 60);
    assert_only(charged(rig, 0.05, 4.2, 26), TERMINATION_TAPER, "is full");
}

/* TOFF is 12 C. */
TEST(a_cold_taper_does_not_fill_the_gauge)
{
    assert_only(charged(new_rig("bq27200", 12), 0.09, 4.2, 120), TERMINATION_TEMPERATURE, "TOFF");
    assert_only(charged(new_rig("bq27200", 13.5), 0.09, 4.2, 120), TERMINATION_TAPER, "is full");
}

TEST_ON(counting_up_to_lmd_is_full_too, PARTS)
{
    struct rig *rig = new_rig(*state, 25);
    set_charge(rig, 90);
    flow(rig, 1, 4.0, 330);
    assert_int_equal(rig_decided(rig, TERMINATION_THRESHOLD), 0);
    rig_wait_s(rig, 120);
    assert_only(rig, TERMINATION_THRESHOLD, "reached LMD");
}

static struct rig *emptied(struct rig *rig, double last_a, double last_v)
{
    flow(rig, -1, 3.7, 3300);
    flow(rig, -last_a, 3.7, 60);
    flow(rig, -last_a, last_v, 60);
    return rig;
}

TEST_ON(learning_needs_warmth, PARTS)
{
    assert_only(emptied(full_rig(*state, 13.5), 0.5, 3.39), LEARNING_QUALIFIED, "LMD went from");
    assert_only(emptied(full_rig(*state, 12), 0.5, 3.39), LEARNING_TEMPERATURE, "12.85 °C or more");
}

TEST_ON(learning_needs_twice_the_standby_current, PARTS)
{
    assert_only(emptied(full_rig(*state, 25), 0.043, 3.39), LEARNING_QUALIFIED, "LMD");
    assert_only(emptied(full_rig(*state, 25), 0.037, 3.39), LEARNING_LIGHT_LOAD, "Standby Current");
}

TEST_ON(learning_ends_within_256_mv_of_edv1, PARTS)
{
    assert_only(emptied(full_rig(*state, 25), 0.5, 3.15), LEARNING_QUALIFIED, "LMD");
    assert_only(emptied(full_rig(*state, 25), 0.5, 3.14), LEARNING_FAST_DROP, "above 3.144 V");
}

/* 255 counts are 45.5 mAh on the bq27200. */
TEST(learning_allows_255_counts_of_charge)
{
    for (int seconds = 310; seconds <= 345; seconds += 35) {
        struct rig *rig = full_rig("bq27200", 25);
        flow(rig, -1, 3.7, 400);
        flow(rig, 0.5, 3.7, seconds);
        assert_only(emptied(rig, 0.5, 3.39), seconds < 328 ? LEARNING_QUALIFIED : LEARNING_CHARGING,
                    seconds < 328 ? "LMD" : "limit is 45.5");
    }
}

/* At 1.5 % a day, 64 steps of 1/512 take about 8 days at 25 C, and half a day at 65 C. */
TEST(learning_allows_63_steps_of_self_discharge)
{
    struct rig *rig = full_rig("bq27200", 65);
    rig_wait_s(rig, 63.5 * 4096 * 2.56 / 16);
    assert_int_equal(refused(rig, TOPIC_LEARNING), 0);
    rig_wait_s(rig, 4096 * 2.56 / 16);
    assert_only(rig, LEARNING_SELF_DISCHARGE, "64 steps since full");
}

TEST_ON(a_reset_or_wrtnac_spoils_learning_only_after_a_full_charge, PARTS)
{
    struct rig *rig = new_rig(*state, 25);
    command(rig, PRST);
    set_charge(rig, 50);
    assert_int_equal(refused(rig, TOPIC_LEARNING), 0);
    assert_only(emptied(rig, 0.5, 3.39), LEARNING_NOT_FROM_FULL, "did not begin with a full");

    rig = full_rig(*state, 25);
    command(rig, PRST);
    assert_only(emptied(rig, 0.5, 3.39), LEARNING_RESET, "a reset cleared VDQ");

    rig = full_rig(*state, 25);
    set_charge(rig, 100);
    assert_int_equal(refused(rig, TOPIC_LEARNING), 0);
    set_charge(rig, 99);
    assert_only(rig, LEARNING_CHARGE_WRITTEN, "WRTNAC");
}

TEST(a_capacity_that_falls_by_over_an_eighth_is_said_to_be_limited)
{
    struct rig *rig = full_rig("bq27200", 25);
    flow(rig, -1, 3.7, 1800);
    flow(rig, -1, 3.39, 60);
    assert_only(rig, LEARNING_QUALIFIED, "an eighth at most");
}

static struct rig *at_charge(const char *part, double pct)
{
    struct rig *rig = new_rig(part, 25);
    set_charge(rig, pct);
    return rig;
}

TEST_ON(a_move_of_over_three_points_is_a_jump, PARTS)
{
    assert_int_equal(rig_decided(at_charge(*state, 2.9), JUMP_SETTINGS), 0);
    rig_assert_decided(at_charge(*state, 3.2), JUMP_SETTINGS, "from 0 % to 3.");

    assert_int_equal(rig_decided(charged(at_charge(*state, 97.1), 0.09, 4.2, 60), JUMP_TERMINATION),
                     0);
    rig_assert_decided(charged(at_charge(*state, 96.7), 0.09, 4.2, 60), JUMP_TERMINATION,
                       "to 100 %");

    assert_int_equal(
        rig_decided(charged(at_charge(*state, 9.2), -0.05, 3.39, 30), JUMP_EMPTY_VOLTAGE), 0);
    rig_assert_decided(charged(at_charge(*state, 9.5), -0.05, 3.39, 30), JUMP_EMPTY_VOLTAGE,
                       "EDV1 (3.4 V)");
    assert_int_equal(
        rig_decided(charged(at_charge(*state, 2.9), -0.05, 2.95, 30), JUMP_EMPTY_VOLTAGE), 0);
    rig_assert_decided(charged(at_charge(*state, 3.2), -0.05, 2.95, 30), JUMP_EMPTY_VOLTAGE,
                       "EDVF (3 V)");
}

TEST_ON(only_a_full_reset_makes_the_charge_jump, PARTS)
{
    struct rig *rig = at_charge(*state, 50);
    command(rig, PRST);
    assert_int_equal(rig_decided(rig, JUMP_RESET), 0);
    command(rig, FRST);
    rig_assert_decided(rig, JUMP_RESET, "from 50 % to 0 %");
    for (int past = 0; past <= 1; past++) {
        rig = at_charge(*state, past ? 3.2 : 2.9);
        command(rig, FRST);
        assert_int_equal(rig_decided(rig, JUMP_RESET), past);
    }
}

TEST_ON(ship_mode_needs_a_low_bus, "bq27000", "bq26500")
{
    struct rig *rig = new_rig(*state, 25);
    command(rig, SHIP);
    rig_wait_s(rig, 60);
    assert_only(rig, POWER_MODE_BUS_HIGH, "Ship mode was not entered");

    rig = new_rig(*state, 25);
    command(rig, SHIP);
    bench_drive_line(rig->bench, LINE_HDQ, true);
    rig_wait_s(rig, 60);
    bench_finish(rig->bench);
    assert_only(rig, POWER_MODE_REQUESTED, "ship mode");
}

/* DMF is 4 steps of 4.9 uV, or about 1 mA. */
TEST(sleep_needs_a_current_under_the_filter)
{
    for (int tenths_ma = 7; tenths_ma <= 13; tenths_ma += 6) {
        struct rig *rig = new_rig("bq27000", 25);
        flow(rig, -tenths_ma * 1e-4, 4.2, 20);
        bench_drive_line(rig->bench, LINE_HDQ, true);
        rig_wait_s(rig, 3 * 3600);
        assert_only(rig, tenths_ma < 10 ? POWER_MODE_REQUESTED : POWER_MODE_CURRENT,
                    tenths_ma < 10 ? "sleep mode" : "stays awake");
    }
}

TEST_MAIN()
