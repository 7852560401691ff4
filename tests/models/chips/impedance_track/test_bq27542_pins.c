/* The SE and HDQ pins of the bq27542-G1, and the power modes that show on them. */
#include <stdio.h>

#include "models/chips/impedance_track/variant.h"
#include "tests/models/chips/impedance_track/bq27542_lab.h"
#include "tests/support/files.h"

enum { INTPOL = 0x4000, INTSEL = 0x2000, SE_POL = 0x40, SE_PU = 0x20, SE_EN = 0x10 };
/* Pack Configuration without the first two; the others are in Pack Configuration D. */
enum { OTHER_OPTIONS = 0x097F };

/* '0', '1', or 'Z' for a pin that follows a weak pull either way. */
static char pin_state(struct rig *rig, unsigned pin)
{
    bench_drive_pin(rig->bench, pin, 0, 0);
    bool against_low = rig->bench->chip->pin_levels >> pin & 1;
    bench_drive_pin(rig->bench, pin, NAN, 0);
    bool left_open = rig->bench->chip->pin_levels >> pin & 1;
    return "0Z1"[against_low + left_open];
}

static struct rig *with_options(void **state, unsigned options)
{
    char config[160];
    assert_in_range(snprintf(config, sizeof config,
                             NO_TRIP_POINTS
                             ", Pack Configuration D: 0x%02X, Pack Configuration: %#x",
                             options & 0xFF, OTHER_OPTIONS | (options & 0xFF00)),
                    1, sizeof config - 1);
    return factory(state, config);
}

/* Tables 3 and 4 of the datasheet: clear, then set. */
TEST_ON(the_interrupt_pins_follow_their_tables, "i2c")
{
    static const struct {
        unsigned options;
        const char *states;
    } rows[] = {{0, "Z0"},      {INTPOL, "0Z"},         {SE_PU, "10"}, {SE_PU | INTPOL, "01"},
                {INTSEL, "Z0"}, {INTSEL | INTPOL, "0Z"}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        struct rig *rig = with_options(state, rows[i].options);
        unsigned pin = rows[i].options & INTSEL ? PIN_HDQ : PIN_SE;
        assert_int_equal(pin_state(rig, pin), rows[i].states[0]);
        rig_wait_s(rig, 120);
        supply(rig, 4.6, 45); /* asleep, it does not watch the voltage */
        assert_int_equal(pin_state(rig, pin), rows[i].states[0]);
        rig_play(rig, "- discharge: {current: 500 mA, for: 5 s}");
        assert_int_equal(pin_state(rig, pin), rows[i].states[1]);
    }
}

TEST_ON(a_trip_point_holds_until_it_is_rewritten, "i2c", "hdq")
{
    struct rig *rig = start(state, CELL(50), "golden", "Pack Configuration: 0x097F");
    rig_write(rig, "BTPSOC1Set", 400);
    rig_write(rig, "BTPSOC1Clear", 600);
    rig_play(rig, "- discharge: {current: 500 mA, until: not pin.SE}");
    expect(rig, "RM == 400 and FLAGS.SOC1");
    rig_play(rig, "- charge: {current: 500 mA, until: RM > 450}");
    expect(rig, "not pin.SE");
    rig_write(rig, "BTPSOC1Set", 300);
    expect(rig, "pin.SE and not FLAGS.SOC1");
    /* Other sources are superseded. */
    rig_play(rig, "- configure: {OT Chg: 10 degC, OT Chg Recovery: 5 degC}");
    rig_write(rig, "BTPSOC1Clear", 600);
    rig_play(rig, "- wait: {until: not pin.SE}");
    expect(rig, "RM == 600 and FLAGS.SOC1 and SafetyStatus.OTC");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_trickle_passes_the_trip_points_too, "i2c")
{
    struct rig *rig = start(state, CELL(50), "golden", "");
    rig_write(rig, "BTPSOC1Set", 450);
    rig_write(rig, "BTPSOC1Clear", 470);
    rig_play(rig, "- discharge: {current: 30 mA, until: not pin.HDQ, timeout: 3 h}");
    expect(rig, "RM == 450 and FLAGS.SOC1");
    rig_write(rig, "BTPSOC1Set", 400);
    rig_play(rig, "- charge: {current: 30 mA, until: not pin.HDQ, timeout: 3 h}");
    expect(rig, "RM == 470");
}

/* Table 2: normal, then shutdown. */
TEST_ON(se_signals_shutdown_only_for_a_flat_cell, "i2c")
{
    static const struct {
        unsigned options;
        const char *states;
    } rows[] = {{SE_EN, "Z0"},
                {SE_EN | SE_POL, "0Z"},
                {SE_EN | SE_PU, "10"},
                {SE_EN | SE_PU | SE_POL, "01"},
                {0, "ZZ"}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        struct rig *rig = with_options(state, INTSEL | rows[i].options);
        send(rig, "SET_HIBERNATE");
        rig_wait_s(rig, 100);
        assert_string_equal(rig_mode(rig), "hibernate");
        assert_int_equal(pin_state(rig, PIN_SE), rows[i].states[0]);
        assert_int_equal(rig_read(rig, "CONTROL_STATUS.SHUTDOWN"), rows[i].options != 0);
        supply(rig, 2.5, 100);
        assert_string_equal(rig_mode(rig), "hibernate");
        assert_int_equal(pin_state(rig, PIN_SE), rows[i].states[1]);
    }
}

TEST_ON(subcommands_switch_the_shutdown_feature, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    send(rig, "CLEAR_SHUTDOWN");
    assert_false(rig_read(rig, "CONTROL_STATUS.SHUTDWN"));
    send(rig, "SET_SHUTDOWN");
    assert_true(rig_read(rig, "CONTROL_STATUS.SHUTDWN"));
    supply(rig, 2.5, 100);
    /* HDQ has no HIBERNATE. */
    expect(rig, "CONTROL_STATUS.SE == %d", rig->scenario->bench.chip.interface == BUS_I2C);
}

TEST_ON(fullsleep_comes_by_command_or_by_timer, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    rig_wait_s(rig, 600);
    assert_string_equal(rig_mode(rig), "sleep");
    send(rig, "SET_FULLSLEEP");
    rig_wait_s(rig, 0.001);
    assert_string_equal(rig_mode(rig), "fullsleep");
    assert_near(rig->bench->drain_a, 21e-6, 1e-9);
    assert_false(rig_read(rig, "CONTROL_STATUS.FULLSLEEP"));
    rig_wait_s(rig, 600);
    assert_string_equal(rig_mode(rig), "sleep");

    rig = factory(state, "FS Wait: 100 s");
    rig_play(rig, "- wait: {until: chip.mode == \"sleep\"}\n- wait: 90 s\n- read: Voltage");
    rig_wait_s(rig, 99.9); /* traffic starts the count afresh */
    assert_string_equal(rig_mode(rig), "sleep");
    rig_wait_s(rig, 0.2);
    assert_string_equal(rig_mode(rig), "fullsleep");
    assert_true(rig_read(rig, "CONTROL_STATUS.FULLSLEEP"));
    rig_play(rig, "- wait: 150 s\n- discharge: {current: 500 mA, for: 2 s}");
    assert_string_equal(rig_mode(rig), "normal");
    rig_assert_no_rule_broken(rig);
}

TEST_ON(se_is_open_at_power_on_which_is_when_se_pu_counts, "i2c")
{
    struct rig *rig = with_options(state, INTPOL);
    rig_play(
        rig,
        "- configure: {Pack Configuration.SE_PU: 1, Pack Configuration.INTPOL: 0}\n- wait: 2 s");
    assert_int_equal(pin_state(rig, PIN_SE), 'Z');
    /* The second dip is as shallow as the first, so RAM survives both. */
    for (int dip = 0; dip < 2; dip++) {
        rig_play(rig, "[{fault: {kind: brown-out, voltage: 2 V, for: 100 ms}}, {wait: 300 ms}]");
        assert_int_equal(pin_state(rig, PIN_SE), 'Z');
        rig_wait_s(rig, 0.1);
        assert_int_equal(pin_state(rig, PIN_SE), '1');
    }
}

TEST_ON(a_load_ends_fullsleep_until_the_host_asks_again, "i2c", "hdq")
{
    struct rig *rig = factory(state, "");
    send(rig, "SET_FULLSLEEP");
    rig_wait_s(rig, 60);
    assert_string_equal(rig_mode(rig), "fullsleep");
    rig_play(rig, "- discharge: {current: 500 mA, for: 5 s}\n- rest: 10 min");
    assert_string_equal(rig_mode(rig), "sleep");
}

/* Returns the length of the next low pulse in microseconds, or 0 if none begins within the time. */
static double next_pulse_us(struct rig *rig, double within_s)
{
    struct bench *bench = rig->bench;
    const struct wire *wire = &bench->bus.wires.line[LINE_HDQ];
    int64_t limit_ns = bench->now_ns + (int64_t)(within_s * 1e9);
    while (wire->high)
        if (!bench_advance(bench, limit_ns, BENCH_LINE))
            return 0;
    int64_t fell_ns = bench->now_ns;
    while (!wire->high)
        assert_true(bench_advance(bench, fell_ns + NS_PER_MS, BENCH_LINE));
    return (double)(bench->now_ns - fell_ns) / 1000;
}

/* A break, then 0x80 from its lowest bit. */
static void assert_interrupt_message(struct rig *rig)
{
    assert_between(next_pulse_us(rig, 1.02), 190, 300);
    for (int bit = 0; bit < 7; bit++)
        assert_between(next_pulse_us(rig, 250e-6), 80, 145);
    assert_between(next_pulse_us(rig, 250e-6), 32, 50);
}

TEST_ON(interrupts_the_host_each_second_for_its_tries, "hdq")
{
    struct rig *rig = start(state, CELL(5), "golden", NO_TRIP_POINTS ", HDQHostIntrTries: 4");
    assert_true(next_pulse_us(rig, 100) == 0);
    expect(rig, "FLAGS.SOC1 and chip.mode == \"sleep\"");
    send(rig, "SET_HDQINTEN");
    for (int i = 0; i < 4; i++)
        assert_interrupt_message(rig);
    assert_true(next_pulse_us(rig, 100) == 0);
    send(rig, "SET_HDQINTEN");
    assert_interrupt_message(rig);
    send(rig, "CLEAR_HDQINTEN");
    assert_true(next_pulse_us(rig, 100) == 0);
    rig_assert_no_rule_broken(rig);
}

TEST_ON(a_new_cause_has_tries_of_its_own, "hdq")
{
    struct rig *rig = start(state, CELL(10), "golden", NO_TRIP_POINTS ", HDQHostIntrTries: 1");
    rig_play(rig, "- discharge: {current: 100 mA, for: 5 s}");
    send(rig, "SET_HDQINTEN");
    assert_interrupt_message(rig);
    assert_true(next_pulse_us(rig, 10) == 0);
    rig_play(rig, "- configure: {OT Dsg: 20 degC, OT Dsg Recovery: 15 degC}");
    assert_between(next_pulse_us(rig, 7), 190, 300);
    expect(rig, "FLAGS.SOC1 and SafetyStatus.OTD");
}

TEST(the_polling_host_gets_on_with_interrupts)
{
    struct session *session = run_text(
        "cell: {model: lco-4v35, soc: 5 %%}\nchip: {part: bq27542-g1, interface: hdq, preset: "
        "golden, config: {" NO_TRIP_POINTS ", HDQHostIntrTries: 255}}\n"
        "host: {poll: {every: 1003 ms, read: [VOLT, SOC, FLAGS, AI]}}\n"
        "steps: [{control: SET_HDQINTEN}, {wait: 5 min}, {expect: FLAGS.SOC1}]");
    assert_outcome_passed(session_outcome(session));
}

TEST(hdq_limits_hold_from_both_sides)
{
    static const struct {
        const char *kept, *broken;
        enum rule rule;
    } rows[] = {
        {"one: 49 us", "one: 51 us", RULE_HDQ_BIT_TIMING},
        {"one: 0.5 us", "one: 0.1 us", RULE_HDQ_BIT_TIMING},
        {"zero: 86 us", "zero: 84 us", RULE_HDQ_BIT_TIMING},
        {"zero: 144 us", "zero: 146 us", RULE_HDQ_BIT_TIMING},
        {"bit: 190 us", "bit: 189 us", RULE_HDQ_BIT_TIMING},
        {"break: 190 us", "break: 188 us", RULE_HDQ_BREAK},
        {"recovery: 41 us", "recovery: 39 us", RULE_HDQ_BREAK},
    };
    for (size_t i = 0; i < 2 * sizeof rows / sizeof *rows; i++) {
        const char *timing = i % 2 ? rows[i / 2].broken : rows[i / 2].kept;
        struct rig *rig = rig_new("chip: {part: bq27542-g1, interface: hdq}\ncell: " SUPPLY
                                  "\nbus: {capacitance: 10 pF, hdq: {%s}}",
                                  timing);
        rig_wait_s(rig, 2);
        struct bus_result result =
            rig_hdq(rig, (struct hdq_request){.send_break = true, .address = 0x3C});
        if ((rig_broken(rig, rows[i / 2].rule) > 0) != i % 2 || (i % 2 == 0 && result.byte != 0xE8))
            fail_msg("%s: %s", timing, rig_message(rig, rows[i / 2].rule));
    }
}

TEST_ON(fullsleep_holds_the_line_for_4_ms_and_loses_one_message, "hdq")
{
    struct rig *rig = factory(state, "");
    const struct hdq_request read = {true, false, 0x08};
    rig_wait_s(rig, 120);
    assert_int_equal(rig_hdq(rig, read).status, BUS_OK);
    send(rig, "SET_FULLSLEEP");
    rig_wait_s(rig, 1);
    double began_s = rig_now_s(rig);
    assert_int_equal(rig_hdq(rig, read).status, BUS_STUCK);
    rig_play(rig, "- wait: {until: pin.HDQ}");
    assert_near(rig_now_s(rig) - began_s, 0.004, 1e-4);
    assert_int_equal(rig_hdq(rig, read).byte, 3900 % 256);
    send(rig, "SET_FULLSLEEP");
    rig_write(rig, "AtRate", -321); /* the built-in host tries again */
    assert_int_equal(rig_read(rig, "AtRate"), -321);
    rig_assert_no_rule_broken(rig);
}

static double read_takes_us(const char *part, int response_us)
{
    struct rig *rig =
        rig_new("chip: {part: %s, interface: hdq, hdq-response: %d us}", part, response_us);
    rig_wait_s(rig, 10);
    assert_int_equal(rig_hdq(rig, (struct hdq_request){true, false, 0x08}).status, BUS_OK);
    rig_assert_no_rule_broken(rig);
    return 1e6 * (rig_now_s(rig) - 10);
}

TEST(the_reply_delay_can_be_anywhere_in_the_datasheets_range)
{
    static const struct {
        const char *part;
        int longest_us;
    } rows[] = {{"bq26500", 320}, {"bq27000", 320}, {"bq27542-g1", 950}, {"bq27546-g1", 950}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        assert_near(read_takes_us(rows[i].part, rows[i].longest_us) -
                        read_takes_us(rows[i].part, 190),
                    rows[i].longest_us - 190, 0.1);
        for (int above = 0; above < 2; above++) {
            scratch_file("s.yaml", text_of("chip: {part: %s, interface: hdq, hdq-response: %d us}",
                                           rows[i].part, above ? rows[i].longest_us + 1 : 189));
            assert_contains(shell("bqsim run s.yaml").err, "190 us");
        }
    }
}

TEST_MAIN()
