/* Sleep, ship, hibernate and what RBI keeps. */
#include "tests/models/chips/junior/lab.h"

#define assert_mode(rig, name) assert_string_equal(rig_mode(rig), name)

static void drop_bus(struct rig *rig)
{
    rig_play(rig, "[{set: {pullup: off}}]");
}

static void raise_bus(struct rig *rig)
{
    rig_play(rig, "[{set: {pullup: 4.7 kOhm}}, {wait: 1 ms}]");
}

/* Returns the time that it took. */
static double await_mode(struct rig *rig, const char *mode)
{
    double from_s = rig_now_s(rig);
    rig_play(rig, "- wait:\n    until: chip.mode == \"%s\"", mode);
    return rig_now_s(rig) - from_s;
}

/* With NAC at 3000, and quiet for long enough to have set NOACT. */
static struct rig *idle(struct lab lab)
{
    struct rig *rig = settled(lab);
    write_nac(rig, 3000);
    rig_wait_s(rig, 1800);
    return rig;
}

TEST_ON(sleeps_when_the_bus_is_low_and_wakes_when_it_rises, JUNIORS)
{
    struct rig *rig = idle(usual_lab(state));
    double low_s = is_bq26500(rig) ? 16 : 18;
    assert_near(rig->bench->drain_a, is_bq26500(rig) ? 60e-6 : 52e-6, 1e-9);
    drop_bus(rig);
    assert_between(await_mode(rig, "sleep"), low_s, low_s + 2.6);
    assert_near(rig->bench->drain_a, is_bq26500(rig) ? 1.2e-6 : 1e-6, 1e-9);
    pass_charge(rig, -500);
    hold_current(rig, 0, 0);
    raise_bus(rig);
    assert_mode(rig, "active");
    assert_int_equal(rig_read(rig, "NAC"), 3000);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_load_keeps_it_awake, JUNIORS)
{
    struct rig *rig = idle(usual_lab(state));
    hold_current(rig, -500, 60);
    drop_bus(rig);
    rig_wait_s(rig, 3600);
    assert_mode(rig, "active");
    hold_current(rig, 0, 0);
    /* The bq26500 waits for the pulse that 24 uV would give in 450 s. */
    assert_near(await_mode(rig, "sleep"), is_bq26500(rig) ? 448 : 7, 6);
}

TEST_ON(without_the_filter_it_sleeps_under_its_own_limit, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dmfsd = 0;
    for (int over = 0; over <= 1; over++) {
        struct rig *rig = settled(lab);
        double limit = is_bq26500(rig) ? 8 : 1;
        hold_current(rig, -limit * (over ? 2 : 0.4), 3600);
        drop_bus(rig);
        rig_wait_s(rig, 2000);
        assert_mode(rig, over ? "active" : "sleep");
    }
}

TEST_ON(wakes_by_itself_to_look_around, JUNIORS)
{
    struct rig *rig = idle(usual_lab(state));
    drop_bus(rig);
    await_mode(rig, "sleep");
    for (int wakeup = 0; wakeup < 4; wakeup++) {
        double vfc_awake_s = wakeup % 3 ? 16 : 900;
        assert_near(await_mode(rig, "active"), is_bq26500(rig) ? 14400 : 43.65 * 60, 4);
        assert_near(await_mode(rig, "sleep"), is_bq26500(rig) ? vfc_awake_s : 18, 0.1);
    }
    hold_current(rig, -100, 14 * 3600);
    assert_mode(rig, "active");
}

TEST_ON(self_discharge_goes_on_in_sleep, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.dmfsd |= is_part(state, "bq26500") ? 12 : 8;
    struct rig *rig = idle(lab);
    drop_bus(rig);
    wait_until_s(rig, 30.5 * (is_bq26500(rig) ? 24 : 23.3) * 3600);
    raise_bus(rig);
    assert_near(rig_read(rig, "NAC"), 3000 * pow(511.0 / 512, 30), 1);
}

TEST_ON(ship_mode_stops_everything_until_the_bus_rises, "bq26500", "bq27000")
{
    struct lab lab = usual_lab(state);
    lab.dmfsd |= 1;
    struct rig *rig = idle(lab);
    command(rig, SHIP | 0x04);
    rig_wait_s(rig, 60);
    assert_mode(rig, "active");
    drop_bus(rig);
    rig_wait_s(rig, 10);
    raise_bus(rig);
    drop_bus(rig);
    assert_between(await_mode(rig, "ship"), is_bq26500(rig) ? 16 : 18, 20.6);
    assert_near(rig->bench->drain_a, 0.9e-6, 1e-9);
    rig_wait_s(rig, 30 * 86400);
    assert_mode(rig, "ship");
    raise_bus(rig);
    assert_int_equal(rig_read(rig, "NAC"), is_bq26500(rig) ? 3000 : 0);
    assert_int_equal(rig_read(rig, "MODE.POR"), is_bq26500(rig));
    drop_bus(rig);
    await_mode(rig, "sleep");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_power_cycle_ends_ship_mode, "bq26500", "bq27000")
{
    struct rig *rig = idle(usual_lab(state));
    command(rig, SHIP);
    drop_bus(rig);
    await_mode(rig, "ship");
    hold_voltage(rig, 1.8, 1);
    hold_voltage(rig, 3.8, 1);
    assert_mode(rig, "active");
    raise_bus(rig);
    assert_int_equal(rig_read(rig, "NAC"), is_bq26500(rig) ? 3000 : 0);
}

TEST_ON(has_no_ship_mode, "bq27200")
{
    struct rig *rig = idle(usual_lab(state));
    command(rig, SHIP);
    drop_bus(rig);
    rig_wait_s(rig, 60);
    assert_mode(rig, "sleep");
    assert_contains(rig_message(rig, RULE_ACCESS_RESERVED), "SHIP");
}

TEST_ON(resets_inside_the_por_window, JUNIORS)
{
    struct lab lab = usual_lab(state);
    lab.tolerance = "random";
    for (lab.seed = 1; lab.seed <= 10; lab.seed++) {
        struct rig *rig = settled(lab);
        hold_voltage(rig, is_bq26500(rig) ? 2.55 : 2.6, 0.1);
        assert_mode(rig, "active");
        hold_voltage(rig, is_bq26500(rig) ? 2.05 : 2, 0.1);
        assert_mode(rig, "hibernate");
        assert_near(rig->bench->drain_a, 0.6e-6, 1e-9);
        assert_int_not_equal(raw_read(rig, 0x0A).status, BUS_OK);
        hold_voltage(rig, is_bq26500(rig) ? 2.55 : 2.6, 0.1);
        assert_mode(rig, "active");
    }
}

static bool survives(void **state, const char *board, double volts, double seconds,
                     const char *mode)
{
    struct lab lab = usual_lab(state);
    lab.board = board;
    struct rig *rig = settled(lab);
    learn(rig, 5500);
    write_nac(rig, 3000);
    int32_t lmd = rig_read(rig, "LMD");
    hold_voltage(rig, volts, seconds);
    assert_mode(rig, mode);
    hold_voltage(rig, 3.8, 1);

    bool kept = !rig_read(rig, "FLAGS.CI");
    assert_int_equal(rig_read(rig, "NAC"), kept ? 3000 : 0);
    assert_int_equal(rig_read(rig, "LMD"), kept ? lmd : DESIGN);
    if (!is_bq26500(rig))
        assert_int_equal(rig_read(rig, "CYCT"), kept);
    assert_int_equal(rig_read(rig, "AR"), 0);
    assert_true(rig_read(rig, "MODE.POR"));
    return kept;
}

TEST_ON(rbi_keeps_what_was_learned_while_it_holds_1_3_v, JUNIORS)
{
    const char *retaining = is_part(state, "bq26500") ? "hibernate" : "data retention";
    const char *unbacked = is_part(state, "bq26500") ? "off" : "hibernate";
    /* 1 nA takes 0.1 uF from about 2.3 V to 1.3 V in 100 s. */
    assert_true(survives(state, "rbi: 0.1 uF", 0, 90, retaining));
    assert_false(survives(state, "rbi: 0.1 uF", 0, 105, "off"));
    assert_true(survives(state, "rbi: 1 uF", 1.8, 900, "hibernate"));
    assert_false(survives(state, "rbi: 0 uF", 1.8, 0.001, unbacked));
    assert_true(survives(state, "rbi-resistor: 1 MOhm", 1.35, 1e6, "hibernate"));
    assert_false(survives(state, "rbi-resistor: 1 MOhm", 1.25, 1, unbacked));
}

TEST_MAIN()
