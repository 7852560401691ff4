/* A power mode that the host asks for is entered, or the firmware says why not. */
#include "tests/support/decided.h"
#include "tests/support/files.h"

static struct rig *new_rig(const char *chip)
{
    return rig_new("cell: {model: supply, voltage: 3.8 V}\nchip: {%s, tolerance: ideal}", chip);
}

static struct rig *asked_to_hibernate_after_a_load(void)
{
    struct rig *rig = new_rig("part: bq27500");
    rig_play(rig,
             "[{wait: 5 s}, {discharge: {current: 500 mA, for: 5 s}}, {control: SET_HIBERNATE}]");
    return rig;
}

static struct rig *asked_under_load(const char *chip, const char *subcommand, double load_a)
{
    struct rig *rig = new_rig(chip);
    rig_set_current(rig, -load_a);
    rig_wait_s(rig, 60);
    rig_play(rig, "[{control: %s}]", subcommand);
    rig_wait_s(rig, 300);
    return rig;
}

static uint64_t refusals(const struct rig *rig)
{
    return decisions_count(&rig->bench->decisions, TOPIC_POWER_MODE, DECISION_REFUSED);
}

/* Hibernate Current is 8 mA. */
TEST_ON(hibernation_needs_a_small_current, "part: bq27500", "part: bq27542-g1")
{
    struct rig *rig = asked_under_load(*state, "SET_HIBERNATE", 0.009);
    rig_assert_decided(rig, POWER_MODE_CURRENT, "(8 mA)");
    assert_int_equal(refusals(rig), 1);
    assert_int_equal(rig_decided(rig, POWER_MODE_REQUESTED), 0);

    rig = asked_under_load(*state, "SET_HIBERNATE", 0.007);
    assert_string_equal(rig_mode(rig), "hibernate");
    rig_assert_decided(rig, POWER_MODE_REQUESTED, "HIBERNATE was entered");
    assert_int_equal(refusals(rig), 0);
}

TEST(hibernation_waits_for_a_rested_reading)
{
    struct rig *rig = asked_to_hibernate_after_a_load();
    rig_set_current(rig, 0);
    rig_wait_s(rig, 120);
    rig_assert_decided(rig, POWER_MODE_NO_RESTED_READING, "open-circuit reading");
    rig_wait_s(rig, 6 * 3600);
    assert_int_equal(rig_decided(rig, POWER_MODE_NO_RESTED_READING), 1);
    assert_int_equal(rig_decided(rig, POWER_MODE_REQUESTED), 1);
}

TEST(hibernation_after_a_rested_reading_does_not_wait)
{
    struct rig *rig = new_rig("part: bq27500");
    rig_play(rig, "[{wait: 5 s}, {discharge: {current: 500 mA, for: 5 s}}, "
                  "{rest: {until: decisions.ocv.done.settled == 1, timeout: 6 h}}, "
                  "{control: SET_HIBERNATE}, {rest: 2 min}]");
    assert_int_equal(refusals(rig), 0);
    assert_int_equal(rig_decided(rig, POWER_MODE_REQUESTED), 1);
}

/* Hibernate I is 3 mA; the deadband would hide that. */
TEST_ON(a_rom_gauge_hibernates_under_hibernate_i, "bq27441-g1a", "bq27421-g1a")
{
    for (int past = 0; past <= 1; past++) {
        const char *chip = text_of("part: %s, config: {Deadband: 0 mA}", (char *)*state);
        struct rig *rig = asked_under_load(chip, "SET_HIBERNATE", past ? 0.004 : 0.002);
        assert_int_equal(rig_decided(rig, POWER_MODE_CURRENT), past);
        assert_int_equal(rig_decided(rig, POWER_MODE_REQUESTED), !past);
        assert_int_equal(refusals(rig), past);
    }
}

TEST(a_rom_gauge_hibernates_only_after_a_rested_reading)
{
    for (int rested = 0; rested <= 1; rested++) {
        struct rig *rig = new_rig("part: bq27441-g1a");
        rig_play(rig,
                 "[{wait: 5 s}, {discharge: {current: 500 mA, for: 5 s}}, {rest: %d min}, "
                 "{control: SET_HIBERNATE}, {rest: 1 min}]",
                 rested ? 21 : 17);
        assert_int_equal(rig_decided(rig, POWER_MODE_NO_RESTED_READING), !rested);
        assert_int_equal(rig_decided(rig, POWER_MODE_REQUESTED), rested);
    }
}

TEST_ON(shutdown_needs_shutdown_enable, "part: bq27441-g1a", "part: bq27426")
{
    for (int enabled = 0; enabled <= 1; enabled++) {
        struct rig *rig = new_rig(*state);
        rig_play(rig, "[{wait: 5 s}, {control: %s}, {control: SHUTDOWN}, {wait: 2 s}]",
                 enabled ? "SHUTDOWN_ENABLE" : "CONTROL_STATUS");
        assert_int_equal(rig_decided(rig, POWER_MODE_DISABLED), !enabled);
        assert_int_equal(rig_decided(rig, POWER_MODE_REQUESTED), enabled);
    }
}

TEST(hibernation_can_be_disabled)
{
    rig_assert_decided(asked_under_load("part: bq27542-g1, interface: hdq", "SET_HIBERNATE", 0),
                       POWER_MODE_DISABLED, "I2C only");
    rig_assert_decided(
        asked_under_load("part: bq27500, config: {Hibernate Current: 0 mA}", "SET_HIBERNATE", 0),
        POWER_MODE_DISABLED, "Hibernate Current is 0");
    assert_int_equal(refusals(asked_under_load("part: bq27500, config: {Hibernate Current: 1 mA}",
                                               "SET_HIBERNATE", 0)),
                     0);
    rig_assert_decided(asked_under_load("part: bq27542-g1, config: {Pack Configuration.SLEEP: 0}",
                                        "SET_FULLSLEEP", 0),
                       POWER_MODE_DISABLED, "SLEEP bit");
    for (int ma = 0; ma <= 1; ma++) {
        const char *chip = text_of("part: bq27441-g1a, config: {Hibernate I: %d mA}", ma);
        assert_int_equal(
            rig_decided(asked_under_load(chip, "SET_HIBERNATE", 0), POWER_MODE_DISABLED), ma == 0);
    }
}

/* Sleep Current is 15 mA. */
TEST(fullsleep_needs_less_than_sleep_current)
{
    struct rig *rig = asked_under_load("part: bq27542-g1", "SET_FULLSLEEP", 0.017);
    rig_assert_decided(rig, POWER_MODE_CURRENT, "Sleep Current (15 mA)");
    rig = asked_under_load("part: bq27542-g1", "SET_FULLSLEEP", 0.014);
    rig_assert_decided(rig, POWER_MODE_REQUESTED, "FULLSLEEP was entered");
    assert_int_equal(refusals(rig), 0);
}

TEST(a_withdrawn_request_is_not_refused_but_one_left_at_the_end_is)
{
    struct rig *rig = asked_to_hibernate_after_a_load();
    rig_play(rig, "[{control: CLEAR_HIBERNATE}, {discharge: {current: 500 mA, for: 1 min}}]");
    assert_int_equal(refusals(rig), 0);
    rig_play(rig, "[{control: SET_HIBERNATE}]");
    assert_int_equal(refusals(rig), 0);
    bench_finish(rig->bench);
    assert_int_equal(rig_decided(rig, POWER_MODE_CURRENT), 1);
}

TEST_MAIN()
