/* The keys and steps of the Impedance Track parts: what the built-in host does for them. */
#include <math.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

/* Every part and every way of reaching it. Each leaves the braces of `chip` open. */
static const struct {
    const char *text;
    unsigned device_type;
} gauges[] = {
    {"chip: {part: bq27500", 0x0500},
    {"chip: {part: bq27501", 0x0501},
    {"chip: {part: bq27425-g2a", 0x0425},
    {"bus: {speed: 400 kHz}\nchip: {part: bq27425-g2b", 0x0425},
    {"bus: {speed: 400 kHz}\nchip: {part: bq27542-g1", 0x0542},
    {"chip: {part: bq27542-g1, interface: hdq", 0x0542},
};

static void passes(struct session *session)
{
    assert_outcome_passed(session_outcome(session));
}

static const char *stop_of(struct session *session)
{
    assert_true(session_outcome(session)->stopped);
    return session_outcome(session)->stop.text;
}

static unsigned stored_word(const struct rig *rig, uint8_t subclass, uint8_t offset)
{
    const struct chip *chip = rig->bench->chip;
    return (unsigned)chip->part->family->ops->stored(chip, subclass, offset) << 8 |
           chip->part->family->ops->stored(chip, subclass, (uint8_t)(offset + 1));
}

TEST(control_gets_its_answer_from_time_zero_and_after_a_reset)
{
    for (size_t i = 0; i < COUNT_OF(gauges); i++)
        passes(run_text("%s, identity: {firmware: 0x0123}, timing: {subcommand: 30 ms}}\nsteps:\n"
                        "- control: {subcommand: device type, as: type}\n"
                        "- control: RESET\n"
                        "- control: {subcommand: 2, as: version}\n"
                        "- write: {register: Control, value: 1}\n"
                        "- read: {register: Control, as: again}\n"
                        "- expect: [type == %u, version == 0x0123, again == type]\n",
                        gauges[i].text, gauges[i].device_type));
}

TEST(the_status_is_asked_for_and_keeps_its_bits)
{
    for (size_t i = 0; i < COUNT_OF(gauges); i++)
        passes(run_text("%s}\nhost: {poll: {every: 1 s, read: [CONTROL_STATUS]}}\nsteps:\n"
                        "- control: {subcommand: CONTROL_STATUS, as: before}\n"
                        "- control: SEALED\n"
                        "- control: DEVICE_TYPE\n"
                        "- read: {register: CONTROL_STATUS, as: after}\n"
                        "- expect: [not before.SS, after.SS, CONTROL_STATUS.SS]\n",
                        gauges[i].text));
}

TEST(slow_subcommands_are_waited_for)
{
    passes(run_text("chip: {part: bq27542-g1, timing: {checksum: 2 s}}\nsteps:\n"
                    "- control: {subcommand: 0x0017, as: sum}\n"
                    "- expect: time > 2 s\n"));
    passes(run_text("chip: bq27500\nsteps:\n"
                    "- control: BOARD_OFFSET\n"
                    "- expect: [time > 1 s, not CONTROL_STATUS.BCA, not CONTROL_STATUS.CCA]\n"));
}

TEST(a_block_is_waited_for_whoever_selected_it)
{
    struct rig *rig = rig_new("chip: {part: bq27542-g1, timing: {block: 50 ms}}");
    uint8_t bytes[2];
    rig_write_byte(rig, 0x61, 0);
    rig_play(rig, "[{i2c: {write: [0x3E, 48, 0]}}]");
    rig_read_bytes(rig, 0x40, bytes, sizeof bytes);
    assert_int_equal(bytes[0] << 8 | bytes[1], 3800);
    rig_assert_no_rule_broken(rig);
}

TEST(configure_changes_blocks_and_leaves_the_seal_as_it_was)
{
    for (size_t i = 0; i < 2 * COUNT_OF(gauges); i++)
        passes(
            run_text("%s, sealed: %zu}\nsteps:\n"
                     "- let: {taper: config.TaperCurrent}\n"
                     "- repeat: {times: 6, steps: [configure: {Design Capacity: 1234 mAh, "
                     "Terminate Voltage: 3.3 V}]}\n"
                     "- read: {register: CONTROL_STATUS, as: status}\n"
                     "- expect: [config.DesignCapacity == 1234, config.TerminateVoltage == 3300,\n"
                     "           config.TaperCurrent == taper, status.SS == %zu]\n",
                     gauges[i / 2].text, i % 2, i % 2));
}

TEST(configure_uses_the_keys_that_the_gauge_has_been_given)
{
    struct rig *rig =
        rig_new("chip: {part: bq27500, sealed: true, config: {Unseal Key 0: 0x1234}}");
    rig_play(rig, "- configure: {Unseal Key 0: 0xBEEF}\n"
                  "- configure: {Design Capacity: 777 mAh}\n"
                  "- expect: [config.DesignCapacity == 777, CONTROL_STATUS.SS]\n");
    assert_int_equal(stored_word(rig, 112, 0), 0xBEEF);
    rig_assert_no_rule_broken(rig);
}

TEST(configure_says_why_a_value_did_not_take)
{
    const char *low =
        stop_of(run_text("cell: {model: supply, voltage: 2.7 V}\nchip: bq27500\n"
                         "steps: [{rest: 5 s}, {configure: {Design Capacity: 777 mAh}}]"));
    assert_contains(low, "Design Capacity did not take");
    assert_contains(low, "flash.low-voltage");
    assert_contains(stop_of(run_text("chip: bq27542-g1\nsteps: [{fault: flash-failure}, "
                                     "{configure: {Design Capacity: 777 mAh}}]")),
                    "flash-failure");
}

TEST(floats_texts_and_fields_are_stored_as_on_silicon)
{
    static const char *const gains[] = {"5 mOhm", "0.9536", "0x80741F21"};
    for (size_t i = 0; i < COUNT_OF(gains); i++) {
        struct rig *rig = rig_new(
            "chip: {part: bq27542-g1, config: [{CC Gain: 1 mOhm}, {CC Gain: %s}]}", gains[i]);
        assert_int_equal(stored_word(rig, 104, 0), 0x8074);
        assert_int_equal(stored_word(rig, 104, 2), 0x1F21);
        rig_play(rig, "[expect: abs(config.CCGain - 5 mOhm) < 0.001 mOhm]");
    }
    struct rig *rig = rig_new("chip: {part: bq27500, config: {Device Name: ab}}");
    assert_int_equal(stored_word(rig, 48, 12), 2 << 8 | 'a');
    assert_int_equal(stored_word(rig, 48, 14), 'b' << 8);
    rig_play(rig, "[configure: {Device Name: x, Operation Configuration: {RESCAP: 1, TEMPS: 0}}]");
    assert_int_equal(stored_word(rig, 48, 12), 1 << 8 | 'x');
    assert_int_equal(stored_word(rig, 48, 14), 0);
    assert_int_equal(stored_word(rig, 64, 0), 0x8978);
}

TEST(the_gauge_believes_in_its_own_chemistry_unless_it_is_golden_on_a_cell)
{
    static const struct {
        const char *cell, *chip;
        double charge_v;
    } cases[] = {
        {"lco-1100", "bq27542-g1", 4.35},
        {"lco-1100", "bq27542-g1, preset: golden", 4.2},
        {"supply", "bq27542-g1, preset: golden", 4.35},
        {"lco-4v35", "bq27500", 4.2},
        {"lco-1100", "bq27500, chemistry: lco-4v35", 4.35},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new("cell: %s\nchip: {part: %s}", cases[i].cell, cases[i].chip);
        assert_near(rig->scenario->bench.chip.chemistry.charge_v, cases[i].charge_v, 1e-6);
    }
}

TEST(a_cells_resistance_scales_and_a_golden_gauge_does_not_know)
{
    const char *text = "cell: {resistance: %s}\nchip: {part: bq27500, preset: golden}";
    const struct bench_setup *plain = &rig_new(text, "1")->scenario->bench;
    const struct bench_setup *worse = &rig_new(text, "150 %")->scenario->bench;
    assert_near(worse->pack.model.series.ohm[20] / plain->pack.model.series.ohm[20], 1.5, 1e-12);
    assert_near(worse->chip.chemistry.resistance_25c_ohm[50],
                plain->chip.chemistry.resistance_25c_ohm[50], 0);
}

TEST(each_form_of_thermistor)
{
    static const struct {
        const char *text;
        struct thermistor expected;
    } cases[] = {
        {"103at", {10e3, 3435}},        {"none", {INFINITY, 0}},
        {"4.7 kOhm", {4700, 0}},        {"{resistance: 47 kOhm, beta: 4050 K}", {47e3, 4050}},
        {"{beta: 3950}", {10e3, 3950}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct thermistor read = rig_new("chip: bq27500\nboard: {thermistor: %s}", cases[i].text)
                                     ->bench->board.thermistor;
        assert_between(read.ohm_at_25c, cases[i].expected.ohm_at_25c, cases[i].expected.ohm_at_25c);
        assert_near(read.beta_k, cases[i].expected.beta_k, 0);
    }
}

TEST(a_board_that_obeys_bat_gd_holds_back_the_load)
{
    const char *text = "ambient: %d °C\ncell: {soc: 50 %%}\nchip: bq27500\nboard: "
                       "{bat-gd-gates-load: %s}\nsteps:\n"
                       "- discharge: {current: 100 mA, for: 100 ms}\n"
                       "- expect: abs(cell.current + %d mA) < 1 mA\n"
                       "- rest: 20 s\n"
                       "- charge: {current: 200 mA, for: 20 s}\n"
                       "- expect: abs(cell.current - %d mA) < 1 mA\n"
                       "- discharge: {current: 100 mA, for: 20 s}\n"
                       "- expect: abs(cell.current + 100 mA) < 1 mA\n";
    passes(run_text(text, 25, "true", 0, 200));
    passes(run_text(text, 60, "true", 0, 0));
    passes(run_text(text, 60, "false", 100, 200));
}

TEST(hdq_is_a_line_or_a_pin_by_the_interface)
{
    const char *text = "chip: {part: bq27542-g1, interface: %s}\nsteps: [pin: {HDQ: low}]";
    assert_true(session_scenario(run_text(text, "hdq"))->steps.steps[0].pin.is_line);
    assert_false(session_scenario(run_text(text, "i2c"))->steps.steps[0].pin.is_line);
}

TEST(mistakes_are_explained)
{
    static const char *const cases[][2] = {
        {"chip: bq27500\nsteps: [control: DEVICE_TIPE]", "did you mean 'DEVICE_TYPE'?"},
        {"chip: bq27500\nsteps: [control: 0x10000]", "out of range"},
        {"chip: bq27500\nboard: {rbi: none}", "has no RBI pin"},
        {"chip: bq27500\nboard: {rid: 1 kOhm}", "has no RID pin"},
        {"chip: bq27425-g2a\nboard: {thermistor: none}", "has no thermistor"},
        {"chip: bq27542-g1\nboard: {bat-gd-gates-load: on}", "has no BAT_GD pin"},
        {"chip: bq27500\nboard: {thermistor: 104AT}", "a thermistor is 103AT"},
        {"chip: bq27542-g1\nsteps: [hdq: {read: 0}]", "needs 'chip.interface: hdq'"},
        {"chip: {part: bq27500, config: {OT Chg: 55}}", "unit"},
        {"chip: {part: bq27425-g2a, config: {Quit Current: 40 mA}}", "as a plain number"},
        {"chip: {part: bq27500, config: {'Block A [3]': 256}}", "out of range"},
        {"chip: {part: bq27500, config: {Device Name: too long a name}}", "holds up to 7"},
        {"chip: {part: bq27542-g1, config: {CC Gain: 0 mOhm}}", "above zero"},
        {"chip: {part: bq27500, config: a.gm.fs}", "the step 'flashstream'"},
        {"chip: bq27500\ncell: {resistance: 80 mOhm}", "a factor or a percentage"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        assert_null(scenario_parse(cases[i][0], "s.yaml", NULL, &error));
        assert_contains(error.text, cases[i][1]);
    }
}

TEST_MAIN()
