#include "tests/support/check.h"

#include <string.h>

#include "models/core/numbers.h"
#include "sim/scenario/reader/keys.h"
#include "sim/scenario/reader/scenario.h"
#include "tests/support/files.h"

#define I2C_PART "chip: bq27200\n"
#define HDQ_PART "chip: bq27000\n"
#define TWO_AH "cell: {capacity: 2 Ah}\n"
#define SUPPLY "cell: supply\n"
#define REPLAY "cell: {replay: log.csv}\n"

static struct scenario *latest;
static struct error error;

static const struct scenario *try_reading(const char *text, const struct scenario_options *options)
{
    scenario_free(latest);
    latest = scenario_parse(text, scratch_path("s.yaml"), options, &error);
    return latest;
}

static const struct scenario *read_with(const char *text, const struct scenario_options *options)
{
    if (!try_reading(text, options))
        fail_msg("%s\n%s", text, error.text);
    return latest;
}

static const struct step *steps_of(const char *head, const char *steps)
{
    return read_with(text_of("%ssteps:\n- %s\n", head, steps), NULL)->steps.steps;
}

static void assert_refused(const char *text, const char *message)
{
    if (try_reading(text, NULL))
        fail_msg("accepted: %s", text);
    assert_contains(error.text, message);
}

TEST(a_part_alone_gives_the_defaults)
{
    const struct scenario *scenario = read_with(I2C_PART, NULL);
    const struct bench_setup *bench = &scenario->bench;
    assert_string_equal(scenario->name, "s.yaml");
    assert_string_equal(scenario->cell_name, "lco-1100");
    assert_true(scenario->duration_ns == NEVER_NS);
    assert_int_equal(bench->chip.seed, 1);
    assert_near(bench->ambient_c, 25, 0);
    assert_near(bench->pack.soc_pct, 100, 0);
    assert_near(scenario->rated_ah, 1.1, 1e-9);
    assert_near(bench->chip.board.sense_ohm, 0.02, 1e-12);
    assert_near(bench->bus.speed_hz, 100e3, 0);
    assert_int_equal(scenario->record.every_ns, 10 * NS_PER_S);
    assert_true(scenario->record.bus && scenario->record.count > 0 && !scenario->poll.every_ns);
    assert_int_equal(read_with(HDQ_PART, NULL)->bench.bus.kind, BUS_HDQ);
}

TEST(every_section_is_read_in_any_order)
{
    const struct scenario *scenario = read_with(
        "record: {every: 1 min, signals: [volt, FLAGS.VDQ], bus: no}\n"
        "host: {poll: {every: 5 s, read: [VOLT, AI]}}\n"
        "bus: {speed: 50 kHz, gap: 1 ms, Stretch_Limit: 2 ms, pullup: off, capacitance: 1 nF}\n"
        "board: {rbi: none, rbi-resistor: 1 MOhm, offset: 10 uV, external-power: yes,\n"
        "        sense-error: -1 %, sense-drift: 75 ppm/K}\n"
        "chip: {config: {Design Capacity: 1828 mAh, PKCFG: {GPIEN: 1}}, sense: 10 mOhm,\n"
        "       part: BQ27200, tolerance: random, converters: cycle, interface: i2c}\n"
        "cell: {model: lco-1100, soc: 40%, capacity: 2 Ah, cycles: 300}\n"
        "duration: 1 h 30 min\nambient: 273.15 K\nseed: 18446744073709551615\nname: All\nformat: "
        "1\n",
        NULL);
    const struct bench_setup *bench = &scenario->bench;
    const struct board *board = &bench->chip.board;
    assert_string_equal(scenario->name, "All");
    assert_true(bench->chip.seed == UINT64_MAX && scenario->duration_ns == 90 * NS_PER_MIN);
    assert_near(bench->ambient_c, 0, 1e-9);
    assert_true(bench->pack.soc_pct == 40 && bench->pack.cycles == 300 && scenario->rated_ah == 2);
    assert_true(bench->chip.tolerance == TOLERANCE_RANDOM && bench->chip.cycle_converters);
    /* ILMD counts 256 x 3.57 uVh, which is 91.4 mAh on 10 mOhm. */
    assert_int_equal(bench->setting_count, 2);
    assert_near(bench->settings[0].raw, 20, 0);
    assert_string_equal(bench->settings[1].bit->name, "GPIEN");
    assert_true(board->rbi_f == 0 && board->rbi_ohm == 1e6 && board->external_power);
    assert_near(board->offset_v, 10e-6, 1e-15);
    assert_true(board->sense_error_pct == -1 && board->sense_drift_ppm_per_k == 75);
    assert_true(bench->bus.speed_hz == 50e3 && isinf(bench->bus.pullup_ohm));
    assert_true(bench->bus.gap_ns == NS_PER_MS && bench->bus.stretch_limit_ns == 2 * NS_PER_MS);
    assert_true(scenario->poll.count == 2 && scenario->poll.registers[1]->address == 0x14);
    assert_true(scenario->record.count == 2 && !scenario->record.bus);
    assert_string_equal(scenario->record.signals[0].name, "volt");
    assert_string_equal(scenario->record.signals[1].bit->name, "VDQ");

    bench = &read_with(HDQ_PART "bus: {hdq: {one: 20 us, break: 1 ms}}", NULL)->bench;
    assert_true(bench->bus.hdq.one_ns == 20000 && bench->bus.hdq.break_ns == NS_PER_MS);
    assert_between(bench->bus.hdq.zero_ns, 86e3, 145e3);
}

TEST(the_gauge_believes_in_the_cell_that_its_preset_implies)
{
    static const struct {
        const char *text;
        double rated_ah;
    } cases[] = {
        {TWO_AH I2C_PART, 2},
        {TWO_AH "chip: {part: bq27200, preset: golden}", 1.1},
        {TWO_AH "chip: {part: bq27200, chemistry: lco-1100}", 1.1},
        {TWO_AH "chip: {part: bq27200, chemistry: {capacity: 900 mAh}}", 0.9},
        {SUPPLY I2C_PART, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(read_with(cases[i].text, NULL)->bench.chip.chemistry.rated_ah,
                    cases[i].rated_ah, 1e-9);
}

TEST(logs_are_found_beside_the_scenario_and_noted_once)
{
    const struct scenario *scenario = read_with(I2C_PART REPLAY "steps: [rest: 1 s]", NULL);
    assert_int_equal(scenario->bench.pack.source, SOURCE_REPLAY);
    assert_int_equal(scenario->replay->duration_ns, 20 * NS_PER_S);
    assert_int_equal(scenario->steps.steps[0].kind, STEP_WAIT);

    const struct step *steps = steps_of(I2C_PART, "profile: log.csv\n- profile: .\\log.csv\n"
                                                  "- profile: {file: log.csv, scale: 2}");
    assert_true(steps[0].profile.scale == 1 && steps[2].profile.scale == 2);
    assert_int_equal(latest->note_count, 2);
    assert_contains(latest->notes[0], "log.csv");
    steps = steps_of(I2C_PART, "profile: {file: log.csv, sign: discharge-positive}");
    assert_near(steps[0].profile.log->last.current_a, 1, 0);
}

TEST(loads_are_negative_when_they_discharge)
{
    const struct step *steps =
        steps_of(I2C_PART TWO_AH,
                 "discharge: {current: C/2, for: 1 h, until: FLAGS.EDV1, timeout: 2 h}\n"
                 "- discharge: {pulse: {high: 2 A, low: 0.1 A, width: 577 us, period: 4.615 ms}}\n"
                 "- charge: {current: 0.5 C}\n"
                 "- charge: {power: 2 W, voltage: 4.1 V, until: 4.1 V}\n"
                 "- rest: 30 min\n"
                 "- wait: {until: < 3 V}");
    assert_true(steps[0].load.kind == LOAD_CURRENT && steps[0].load.current_a == -1);
    assert_true(steps[0].extent.for_ns == NS_PER_HOUR && steps[0].extent.until);
    assert_int_equal(steps[0].extent.timeout_ns, 2 * NS_PER_HOUR);
    assert_true(steps[1].load.kind == LOAD_PULSE && steps[1].load.pulse_a == -2);
    assert_true(steps[1].load.current_a == -0.1 && steps[1].load.period_ns == 4615000);
    assert_true(steps[1].extent.for_ns == NEVER_NS && !steps[1].extent.until);
    assert_true(steps[2].load.kind == LOAD_CHARGER && steps[2].load.current_a == 1);
    assert_near(steps[2].load.voltage_v, 4.2, 1e-9);
    assert_true(steps[3].load.kind == LOAD_CHARGER && steps[3].load.power_w == 2);
    assert_string_equal(expression_text(steps[3].extent.until), "cell.voltage >= 4.0999 V");
    assert_int_equal(steps[3].extent.timeout_ns, 30 * NS_PER_DAY);
    assert_true(steps[4].kind == STEP_LOAD && steps[4].load.kind == LOAD_NONE);
    assert_string_equal(steps[4].text, "rest: 30 min");
    assert_int_equal(steps[4].where.line, 8);
    assert_string_equal(expression_text(steps[5].extent.until), "cell.voltage < 3 V");
}

TEST(sentences_mean_what_they_do_in_pybamm)
{
    static const struct {
        const char *text;
        enum load_kind kind;
        double level;
        int64_t for_s;
        const char *until;
    } cases[] = {
        {"Discharge at C/20 for 0.5 hours", LOAD_CURRENT, -0.1, 1800, NULL},
        {"Discharge at 1W for 90 seconds", LOAD_POWER, -1, 90, NULL},
        {"Discharge at 4 Ohm", LOAD_RESISTANCE, 4, 0, NULL},
        {"Discharge at 1C for 1 hour or until 3.3 V", LOAD_CURRENT, -2, 3600,
         "cell.voltage <= 3.3 V"},
        {"discharge  AT 1 A until 3V or for 1 h.", LOAD_CURRENT, -1, 3600, "cell.voltage <= 3 V"},
        {"Discharge at 1 A until FLAGS.EDV1 or (RSOC < 5)", LOAD_CURRENT, -1, 0,
         "FLAGS.EDV1 or (RSOC < 5)"},
        {"Charge at 200 mW for 45 minutes", LOAD_CHARGER, 0.2, 2700, NULL},
        {"Charge at 200mA for 45 minutes (1 minute period)", LOAD_CHARGER, 0.2, 2700, NULL},
        {"Charge at 1 C until 4.2V", LOAD_CURRENT, 2, 0, "cell.voltage >= 4.2 V"},
        {"Hold at 4.1 V until 50 mA", LOAD_HOLD, 4.1, 0, "abs(cell.current) <= 50 mA"},
        {"Hold at 3V until C/50", LOAD_HOLD, 3, 0, "abs(cell.current) <= 40 mA"},
        {"Rest for 10 minutes (5 minute period)", LOAD_NONE, 0, 600, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct step *step = steps_of(I2C_PART TWO_AH, cases[i].text);
        const struct load *load = &step->load;
        assert_int_equal(load->kind, cases[i].kind);
        assert_near(load->kind == LOAD_HOLD
                        ? load->voltage_v
                        : load->current_a + load->power_w + load->resistance_ohm,
                    cases[i].level, 1e-12);
        assert_int_equal(step->extent.for_ns,
                         cases[i].for_s ? cases[i].for_s * NS_PER_S : NEVER_NS);
        assert_string_equal(step->extent.until ? expression_text(step->extent.until) : "",
                            cases[i].until ? cases[i].until : "");
        assert_string_equal(step->text, cases[i].text);
    }
}

TEST(bus_steps_resolve_names_and_save_results)
{
    const struct step *steps = steps_of(I2C_PART, "read: {register: VOLT, as: v}\n"
                                                  "- read: 0x0B\n"
                                                  "- write: {register: AR, value: 500 mA}\n"
                                                  "- i2c: {write: [0x08, 255], read: 2, as: raw}\n"
                                                  "- configure: {EDV1: 3.4 V, TCOMP: 0x7C}\n"
                                                  "- let: {a: v + 1, A: a}\n"
                                                  "- expect: [raw.ok, A > 0]");
    assert_true(steps[0].access.reg->address == 0x08 && steps[0].slot == 0);
    assert_true(steps[1].access.reg->address == 0x0B && steps[1].slot == NO_SLOT);
    assert_true(steps[2].kind == STEP_WRITE && steps[2].access.value);
    assert_true(steps[3].i2c.address == 0x55 && steps[3].i2c.read_count == 2);
    assert_true(steps[3].i2c.write_count == 2 && steps[3].i2c.bytes[1] == 255);
    assert_true(steps[4].configure.count == 2 && steps[4].configure.settings[1].raw == 0x7C);
    assert_string_equal(latest->saved_names[steps[6].slot], "A");
    assert_string_equal(steps[8].text, "A > 0");
    assert_true(latest->steps.count == 9 && latest->saved_count == 4);

    steps = steps_of(HDQ_PART, "hdq: {read: 0x7F, as: byte}\n- hdq: {write: [1, 0x44]}");
    assert_true(!steps[0].hdq.write && steps[0].hdq.address == 0x7F && steps[0].slot == 0);
    assert_true(steps[1].hdq.write && steps[1].hdq.address == 1 && steps[1].hdq.byte == 0x44);
}

TEST(bench_steps_change_only_what_they_name)
{
    const struct step *steps = steps_of(
        HDQ_PART SUPPLY, "set: {voltage: 3 V, over: 1 min}\n"
                         "- pin: {HDQ: high, GPIO: 21 V}\n"
                         "- battery: remove\n"
                         "- battery: {swap: {model: lco-1100, capacity: 3 Ah, soc: 5 %}}\n"
                         "- discharge: 1C\n"
                         "- fault: {kind: bit-flip, register: FLAGS, bit: VDQ, rate: 25 %}\n"
                         "- fault: {kind: tab-disconnect, share: 0.3, for: 1 s}\n"
                         "- fault: none");
    assert_true(steps[0].set.voltage_v == 3 && steps[0].set.over_ns == NS_PER_MIN);
    assert_true(isnan(steps[0].set.ambient_c) && isnan(steps[0].set.pullup_ohm));
    assert_true(steps[1].pin.is_line && steps[1].pin.index == LINE_HDQ && steps[1].pin.floating);
    assert_true(!steps[2].pin.is_line && !steps[2].pin.floating && steps[2].pin.volts == 21);
    assert_true(!steps[3].battery.present && !steps[3].battery.swap);
    assert_true(steps[4].battery.present && steps[4].battery.swap->soc_pct == 5);
    assert_true(steps[5].load.current_a == -3 && latest->rated_ah == 1);
    assert_true(steps[6].fault.bit == 2 && steps[6].fault.rate == 0.25);
    assert_true(steps[7].fault.lost_share == 0.3 && steps[7].fault.for_ns == NS_PER_S);
    assert_int_equal(steps[8].fault.kind, FAULT_NONE);
}

TEST(steps_nest_to_a_limit)
{
    const struct step *steps = steps_of(I2C_PART "definitions: [&cycle [rest: 1 s, rest: 2 s]]\n",
                                        "repeat: {times: 3, steps: *cycle}\n- *cycle");
    assert_true(steps[0].repeat.times == 3 && steps[0].repeat.body.count == 2);
    assert_true(steps[1].repeat.times == 1 && steps[1].repeat.body.count == 2);

    const char *nested = "rest: 1 s";
    for (int i = 0; i < MAX_REPEAT_DEPTH; i++)
        nested = text_of("repeat: {times: 1, steps: [%s]}", nested);
    assert_int_equal(steps_of(I2C_PART, nested)->kind, STEP_REPEAT);
    assert_refused(text_of(I2C_PART "steps: [[%s]]", nested), "nested more than 32 deep");
}

TEST(overrides_reach_through_short_forms)
{
    static const char *const overrides[] = {
        "cell.soc=50 %",        "chip.config.EDV1=3.4 V",
        "chip=bq26500",         "steps.0.rest.until=max(1, 2) > 1",
        "steps.1=Rest for 2 s", "seed=5",
        "cell.soc=150 %"};
    static const char text[] = I2C_PART "cell: lco-1100\nsteps: [rest: 1 s]";
    struct scenario_options options = {overrides, COUNT_OF(overrides) - 1, true, 9};
    const struct scenario *scenario = read_with(text, &options);
    assert_string_equal(scenario->bench.part->name, "bq26500");
    assert_true(scenario->bench.pack.soc_pct == 50 && scenario->bench.setting_count == 1);
    assert_true(scenario->steps.count == 2 && scenario->steps.steps[0].extent.until);
    assert_true(scenario->steps.steps[0].extent.for_ns == NS_PER_S &&
                scenario->bench.chip.seed == 9);

    options.override_count++;
    assert_null(try_reading(text, &options));
    assert_contains(error.text, "--set cell.soc=150 %: ");
}

TEST(mistakes_in_sections_are_placed_and_explained)
{
    static const char *const cases[][2] = {
        {"", "s.yaml:1:1: a scenario needs 'chip'"},
        {"- rest: 1 s", "this is not a scenario"},
        {"format: 2\nnovelty: 1", "s.yaml:1:9: this scenario has format 2, and needs a newer"},
        {I2C_PART "stpes: []", "s.yaml:2:1: unknown key 'stpes'; did you mean 'steps'?"},
        {I2C_PART "Chip: bq27000", "s.yaml:2:1: 'Chip' is repeated"},
        {I2C_PART "ambient: 25", "s.yaml:2:10: "},
        {I2C_PART "ambient:", "'ambient' needs a value"},
        {"chip:\n  part:bq27200", "colon needs a space"},
        {"chip: {sense: 10 mOhm}", "'chip' needs 'part'"},
        {"chip: {part: bq27200, preset: goldn}", "did you mean 'golden'?"},
        {"chip: {part: bq27200, sealed: yes}", "the bq27200 has no sealed mode"},
        {"chip: {part: bq27200, interface: hdq}", "the bq27200 speaks only I2C"},
        {"chip: {part: bq27200, config: a.gg.csv}", "no data flash"},
        {I2C_PART "board: {rid: 1 kOhm}", "s.yaml:2:9: the bq27200 has no RID pin"},
        {I2C_PART "bus: {hdq: {one: 1 us}}", "has no HDQ port"},
        {HDQ_PART "bus: {speed: 1 kHz}", "has no I2C port"},
        {I2C_PART "cell: {voltage: 3 V}", "'voltage' needs 'model: supply'"},
        {I2C_PART "cell: {model: supply, soc: 5 %}", "'soc' does not apply to a supply"},
        {I2C_PART "cell: {replay: absent.csv}", "s.yaml:2:16: "},
        {I2C_PART "cell: {replay: {file: log.csv, sing: x}}", "did you mean 'sign'?"},
        {I2C_PART "host: {args: [], plugin: a.so}", "a.so: No such file"},
        {I2C_PART "host: {poll: {every: 1 s, read: []}}", "at least one register"},
        {I2C_PART "record:\n  signals: VOLT, volt", "s.yaml:3:18: 'volt' is listed twice"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], cases[i][1]);
}

TEST(mistakes_in_steps_are_placed_and_explained)
{
    static const char *const cases[][3] = {
        {I2C_PART, "", "this step is empty"},
        {I2C_PART, "dischrge: 1 A",
         "s.yaml:3:3: unknown step 'dischrge'; did you mean 'discharge'?"},
        {I2C_PART, "discharge:\n  current: 1 A",
         "s.yaml:4:3: 'current' must be inside 'discharge'"},
        {I2C_PART, "rest: 1 s\n  expect: FLAGS.CI", "'expect' is a step of its own"},
        {I2C_PART, "discharge: {for: 1 s}", "needs 'current', 'power', 'resistance' or 'pulse'"},
        {I2C_PART, "discharge: {current: 1 A, power: 1 W}",
         "either 'current' or 'power', not both"},
        {I2C_PART, "discharge: {current: -1 A}", "s.yaml:3:24: "},
        {I2C_PART, "discharge: {pulse: {high: 1 A, width: 1 s, period: 1 s}}",
         "less than its period"},
        {I2C_PART, "charge: {current: 1 A, until: 4.3 V}", "never goes above 4.2 V"},
        {I2C_PART, "rest: {until: 3 V}", "may go either way"},
        {I2C_PART, "rest: {timeout: 1 s}", "'timeout' limits an 'until'"},
        {I2C_PART, "wait:", "'wait' needs a time"},
        {I2C_PART, "rest:1 h", "'rest' needs a colon, a space"},
        {I2C_PART, "Dischrge at 1C", "did you mean 'discharge'?"},
        {I2C_PART, "Run US06", "is not a step"},
        {I2C_PART, "Discharge 1C", "s.yaml:3:13: expected 'at', 'for' or 'until'"},
        {I2C_PART, "Discharge for 1 hour", "needs 'at'"},
        {I2C_PART, "Charge at 4 Ohm", "s.yaml:3:13: 'Charge at' needs a current or a power"},
        {I2C_PART, "Rest for 1 hour at 25oC", "for a temperature"},
        {I2C_PART, "Rest for", "'for' needs a value"},
        {I2C_PART, "Hold at 4 V until FLAGS.IMN", "did you mean"},
        {I2C_PART SUPPLY, "Hold at 4 V", "a supply cannot be held"},
        {I2C_PART REPLAY, "discharge: 1 A", "in a replay the log sets the current"},
        {I2C_PART, "set: {voltage: 3 V}", "only a supply's voltage"},
        {I2C_PART, "set: {pullup: off, over: 1 s}", "can ramp"},
        {I2C_PART, "i2c: {address: 0xAA}", "this one is 0x55"},
        {I2C_PART, "i2c: {write: [256]}", "s.yaml:3:17: "},
        {I2C_PART, "hdq: {read: 1}", "the bq27200 has no HDQ port"},
        {HDQ_PART, "i2c: {read: 1}", "the bq27000 has no I2C port"},
        {HDQ_PART, "hdq: {write: [1]}", "[ADDRESS, BYTE]"},
        {HDQ_PART, "pin: {HDQ: 3 V}", "open-drain"},
        {HDQ_PART, "fault: stretch", "speaks HDQ"},
        {HDQ_PART, "fault: {kind: stuck-low, line: SDA}", "has no SDA line"},
        {I2C_PART, "fault: {kind: brown-out, rate: 1}", "expected one of: for, voltage"},
        {I2C_PART SUPPLY, "fault: internal-short", "needs a cell"},
        {I2C_PART, "battery: eject", "remove, insert"},
        {I2C_PART, "control: {subcommand: RESET}", "has no Control()"},
        {I2C_PART, "flashstream: a.fs", "has no data flash"},
        {I2C_PART, "let: {a: 1, a: 2}", "'a' is repeated"},
        {I2C_PART, "repeat: {times: 2, steps: []}", "no steps here"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(text_of("%ssteps:\n- %s\n", cases[i][0], cases[i][1]), cases[i][2]);
}

static bool is_documented(const char *manual, const char *name)
{
    static const char *const forms[] = {"`%s`", "`%s:", ".%s`"};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (strstr(manual, text_of(forms[i], name)))
            return true;
    return false;
}

static void assert_documented(const char *manual, const struct key_table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        const struct key *key = &table->keys[i];
        if (!is_documented(manual, key->name))
            fail_msg("scenarios.md lacks '%s'", key->name);
        if (key->inner)
            assert_documented(manual, key->inner);
    }
}

TEST(the_reference_has_every_key)
{
    const char *manual = file_text(SOURCE_DIR "/scenarios.md");
    assert_documented(manual, &scenario_keys);
    assert_documented(manual, &step_keys);
}

static int write_log(void **state __attribute__((unused)))
{
    scratch_file("log.csv", "time_s,current_a,voltage_v\n0,0,4.1\n10,-1,4.0\n20,-1,3.99\n");
    return 0;
}

TEST_MAIN(.group_setup = write_log)
