/* The gauges on whole cells: the presets on each built-in one, and a measured cycle. */
#include "models/core/numbers.h"
#include "tests/models/chips/junior/lab.h"

static const char *const cells[] = {"lco-1100", "lco-pouch-2300", "nca-18650",
                                    "lco-4v35", "nmc-18650",      "nmc-21700"};

/* A 1C discharge to 2.7 V and a recharge, measured by CALCE at the University of Maryland. */
static const char *measured_cycle(void)
{
    return data_path("cells/calce-cs2/cc_1c.csv");
}

/* EDV1 is set for C/2, so at other rates it leaves more or less than a sixteenth. */
TEST_ON(both_presets_learn_each_cell_and_stay_in_range, JUNIORS)
{
    static const struct {
        const char *preset;
        double rate_c, error;
    } runs[] = {{"factory", 0.5, 0.02}, {"factory", 1, 0.07}, {"golden", 0.2, 0.05}};
    for (size_t cell = 0; cell < COUNT_OF(cells); cell++) {
        for (size_t i = 0; i < COUNT_OF(runs); i++) {
            struct rig *rig = rig_new("cell: {model: %s, soc: 40 %%}\nchip: {part: %s, preset: %s}",
                                      cells[cell], (char *)*state, runs[i].preset);
            rig_play(rig,
                     "- charge: {current: 0.5 C, until: FLAGS.IMIN, timeout: 5 h}\n"
                     "- let: {before: LMD}\n"
                     "- discharge: {current: %g C, until: FLAGS.EDVF, timeout: 6 h}\n"
                     "- expect: not FLAGS.CI and LMD != before\n"
                     "- expect: abs(LMD - cell.capacity) < %g * cell.capacity",
                     runs[i].rate_c, runs[i].error);
            rig_assert_no_rule_broken(rig);
            assert_int_equal(rig_broken(rig, RULE_NOT_MODELLED), 0);
        }
    }
}

/* The lowest voltage that can qualify a taper is 3968 mV, so a real one never finds it full either.
 */
TEST_ON(a_phosphate_cell_is_never_found_full, JUNIORS)
{
    struct rig *rig = rig_new("cell: {model: lfp-a123, soc: 40 %%}\nchip: %s", (char *)*state);
    rig_play(rig, "- charge: {current: 0.5 C, until: FLAGS.IMIN or cell.current < 5 mA}\n"
                  "- expect: cell.soc > 99 %% and not FLAGS.IMIN and FLAGS.CI");
}

/* Hot, this cell has the least charge left under its knee. */
TEST_ON(edvf_comes_before_a_collapsing_cell_leaves_the_range, JUNIORS)
{
    struct rig *rig = rig_new("ambient: 60 degC\ncell: nca-18650\nchip: {part: %s, preset: golden}",
                              (char *)*state);
    rig_play(rig, "- discharge: {current: 1 C, until: FLAGS.EDVF, timeout: 2 h}\n"
                  "- expect: cell.voltage > 2.6 V");
}

TEST_ON(the_golden_preset_starts_learned, JUNIORS)
{
    struct rig *rig = rig_new(
        "cell: {model: lco-1100, soc: 60 %%}\nchip: {part: %s, preset: golden}", (char *)*state);
    assert_near(rig_read(rig, "RSOC"), 60, 1);
    rig_play(rig, "- expect: not FLAGS.CI and abs(LMD - cell.capacity) < 2 mAh");
}

/* ILMD holds 255 x 256 counts: 9.79 Ah on the bq26500 and 11.65 Ah on the others, at 20 mOhm. */
TEST_ON(a_cell_too_large_for_the_sense_resistor_is_reported, JUNIORS)
{
    const char *setup = "cell: {capacity: %g Ah}\nchip: {part: %s, config: {%s}}";
    const char *part = *state;
    double most_ah = is_part(state, "bq26500") ? 9.79 : 11.65;
    rig_assert_no_rule_broken(rig_new(setup, most_ah, part, ""));
    rig_assert_no_rule_broken(rig_new(setup, most_ah + 0.05, part, "Design Capacity: 5 Ah"));
    assert_contains(rig_message(rig_new(setup, most_ah + 0.05, part, ""), RULE_ANALOG_OUT_OF_RANGE),
                    "smaller sense resistor");
}

TEST_ON(a_deep_discharge_is_noted_and_passes_a_strict_run, JUNIORS)
{
    const struct outcome *outcome = session_outcome(
        run_text("cell: {model: nca-18650, soc: 10 %%}\nchip: %s\n"
                 "host: {poll: {every: 5 s, read: [VOLT]}}\n"
                 "steps: [{discharge: {current: 1 C, for: 20 min}}, {expect: FLAGS.EDVF}]",
                 (char *)*state));
    assert_true(outcome_passed(outcome, true));
    assert_int_equal(outcome->violations->by_rule[RULE_NOT_MODELLED].count, 1);
}

TEST_ON(the_factory_preset_finds_both_ends_of_a_measured_cycle, JUNIORS)
{
    assert_outcome_passed(
        session_outcome(run_text("cell: {replay: %s}\nchip: %s\nsteps:\n"
                                 "- wait: {until: FLAGS.EDV1}\n"
                                 "- wait: {until: FLAGS.EDVF}\n"
                                 "- wait: {until: FLAGS.IMIN}\n"
                                 "- expect: cell.current > 50 mA and cell.current < 110 mA",
                                 measured_cycle(), (char *)*state)));
}

/*
 * The log starts full, gives 1.050 Ah down to 2.7 V, rests, and is charged to a 50 mA taper. Beside
 * its gain error, NAC may be off by `slack`: 15 uV of offset for 90 min (1.13 mAh), one update at
 * 1.1 A (0.78 mAh) and one count (0.18 mAh).
 */
static void assert_counts_measured_cycle(const char *part, const char *tolerance, int seed,
                                         double least_gain, double most_gain)
{
    assert_outcome_passed(session_outcome(run_text(
        "seed: %d\n"
        "cell: {replay: %s}\n"
        "chip:\n"
        "  part: %s\n"
        "  tolerance: %s\n"
        "  config: {Design Capacity: 1300 mAh, EDV1: 3.4 V, EDVF: 3.0 V, Taper Current: 100 mA}\n"
        "definitions:\n"
        "- &mark {let: {nac0: NAC + 0 mAh, passed0: cell.passed}}\n"
        "- &compare\n"
        "  - let: {counted: abs(NAC - nac0), flowed: abs(cell.passed - passed0), slack: 2.1 mAh}\n"
        "  - expect: flowed > 800 mAh\n"
        "  - expect: counted > %g * flowed - slack and counted < %g * flowed + slack\n"
        "steps:\n"
        "- write: {register: MODE, value: 0x50}\n"
        "- write: {register: CTRL, value: 0xA9}\n"
        "- wait: 1 min\n"
        "- *mark\n"
        "- wait: 50 min\n"
        "- *compare\n"
        "- wait: {until: FLAGS.EDV1, timeout: 10 min}\n"
        "- expect: cell.voltage < 3.425 V\n"
        "- wait: {until: FLAGS.EDVF, timeout: 10 min}\n"
        "- expect: cell.voltage < 3.025 V\n"
        "- wait: {until: cell.current > 0.5 A, timeout: 10 min}\n"
        "- expect: abs(cell.passed + 1050 mAh) < 4 mAh\n"
        "- wait: 20 s\n"
        "- *mark\n"
        "- wait: 90 min\n"
        "- *compare\n"
        "- expect: not FLAGS.IMIN and not FLAGS.EDVF\n"
        "- wait: {until: FLAGS.IMIN, timeout: 2 h}\n"
        "- expect: cell.current > 50 mA and cell.current < 105 mA and NAC == LMD\n",
        seed, measured_cycle(), part, tolerance, least_gain, most_gain)));
}

TEST_ON(counts_a_measured_cycle_within_the_datasheet_error, JUNIORS)
{
    double least_gain = is_part(state, "bq26500") ? 0.99 : 0.983;
    double most_gain = is_part(state, "bq26500") ? 1.01 : 1.005;
    assert_counts_measured_cycle(*state, "ideal", 1, 1, 1);
    assert_counts_measured_cycle(*state, "typical", 1, least_gain, most_gain);
    for (int seed = 1; seed <= 8; seed++)
        assert_counts_measured_cycle(*state, "random", seed, least_gain, most_gain);
}

TEST_MAIN()
