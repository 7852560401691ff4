/* The JSON Schema against the reader, as python-jsonschema and PyYAML judge it. */
#include "tests/support/check.h"

#include <string.h>

#include "models/chips/catalog.h"
#include "models/core/numbers.h"
#include "tests/support/files.h"

#define SCHEMA SOURCE_DIR "/docs/scenario.schema.json"
#define PART "chip: bq27200\n"
#define STEP PART "steps:\n- "

/* "FILE: ok" or "FILE: wrong" for each. */
static const char *validate(const char *files)
{
    if (shell("/usr/bin/python3 -c 'import jsonschema, yaml'").status != 0)
        skip();
    struct command_result result =
        shell("/usr/bin/python3 -c 'import json, jsonschema, sys, yaml\n"
              "schema = json.load(open(sys.argv[1], \"rb\"))\n"
              "jsonschema.Draft7Validator.check_schema(schema)\n"
              "check = jsonschema.Draft7Validator(schema).is_valid\n"
              "for name in sys.argv[2:]:\n"
              "  print(name + \":\", \"ok\" if check(yaml.safe_load(open(name, \"rb\"))) else "
              "\"wrong\")' '" SCHEMA "' %s",
              files);
    if (result.status != 0)
        fail_msg("%s", result.err);
    return result.out;
}

static void assert_both_judge(const char *const *texts, size_t count, bool right)
{
    const char *files = "";
    for (size_t i = 0; i < count; i++) {
        scratch_file(text_of("%zu.yaml", i), texts[i]);
        files = text_of("%s %zu.yaml", files, i);
    }
    const char *by_schema = text_of("\n%s", validate(files));
    struct command_result checked = shell("bqsim check %s", files);
    const char *by_reader = text_of("\n%s", checked.out);
    for (size_t i = 0; i < count; i++) {
        if ((strstr(by_reader, text_of("\n%zu.yaml: ok", i)) != NULL) != right)
            fail_msg("bqsim misjudges:\n%s\n%s", texts[i], checked.err);
        if (!strstr(by_schema, text_of("\n%zu.yaml: %s", i, right ? "ok" : "wrong")))
            fail_msg("the schema misjudges:\n%s", texts[i]);
    }
}

TEST(the_shipped_schema_is_what_the_tables_give)
{
    if (strcmp(shell("bqsim schema").out, file_text(SCHEMA)) != 0)
        fail_msg("docs/scenario.schema.json is stale; run ./dev docs");
}

TEST(every_example_and_starter_is_valid)
{
    for (size_t i = 0; i < part_count(); i++)
        assert_int_equal(shell("bqsim init %s > init-%zu.yaml", part_at(i)->name, i).status, 0);
    const char *verdicts = validate("init-*.yaml '" SOURCE_DIR "'/scenarios/*.yaml '" SOURCE_DIR
                                    "'/scenarios/*/*.yaml");
    assert_contains(verdicts, "init-0.yaml: ok");
    assert_contains(verdicts, "age-a-pack.yaml: ok");
    if (strstr(verdicts, ": wrong"))
        fail_msg("%s", verdicts);
}

TEST(other_spellings_and_short_forms_pass_both)
{
    static const char *const texts[] = {
        "Chip: BQ27542G1\nCELL: LCO_1100\nname: 12\nseed: 0xFF\nformat: 1",
        "chip: {Part: bq27425 G2A, preset: Golden, sealed: 'yes', sense: 10 mΩ}\nhost:\nsteps:",
        "chip: {part: bq27500, identity: {Device_Type: 0x0500}, config: [{OT Chg: 55 C}]}\n"
        "board: {thermistor: 103at, offset: -1.5e1uV, sense-drift: 75 ppm/K, external power: 1}",
        "chip: bq27501\nboard: {thermistor: {resistance: 10 kohms, beta: 3435}, rid: None}",
        "chip: {part: bq27000, config: {PKCFG: {GPIEN: on}}}\nboard: {rbi-resistor: 1 MOhm}\n"
        "steps: [hdq: {write: [1, 0b11]}, hdq: {Read: 5, as: x}, pin: {HDQ: low}]",
        PART "ambient: -5 degrees C\nduration: 1h30min\nbus: {pullup: off, speed: 0.1 MHz}\n"
             "cell: {capacity: 2 A.h, soc: 40%, cycles: 1e2, resistance: 1.5}\n"
             "record:\n  signals: volt, FLAGS.VDQ\n  bus: no",
        PART "ambient: 298.15 K\nhost: {poll: {every: 66 µs, read: [VOLT, 0x0B]}}",
        PART "cell:\n  replay: {file: log.csv, sign: discharge-positive, Time Column: 1}",
        STEP "discharge: C/2\n- Charge: 2C/3\n- discharge: 0,5 A\n- discharge: 500 mAh/h\n- rest:\n"
             "- hold: 4.1v\n- wait: .5 Hours\n- profile: {file: log.csv, scale: 50 %}",
        STEP "discharge AT 1C until 3 V\n- Rest for 1 hour.\n- [rest: 1 s, [rest: 1 s]]",
        STEP "fault: Bit_Flip\n- fault: {kind: nack, rate: 0.1}\n- battery: REMOVE\n"
             "- battery: {swap: }\n- i2c: {write: 8, read: 2}\n- i2c:\n- expect: [true, VOLT > 0]\n"
             "- let: {a: 1}\n- write: {register: 2, value: 5}\n- set: {pullup: 'off'}",
        PART "definitions: [&a {current: 1 A, for: 1 s}]\n"
             "steps: [repeat: {Times: 1e3, steps: [discharge: {<<: *a, for: 2 s}]}]",
    };
    assert_both_judge(texts, COUNT_OF(texts), true);
}

TEST(mistakes_fail_both)
{
    static const char *const texts[] = {
        "cell: lco-1100",
        "- rest: 1 s",
        "chip: bq27201",
        "chip: {sense: 10 mOhm}",
        "chip: {part: bq27200, preset: goldn}",
        "chip: {part: bq27500, sealed: perhaps}",
        "chip: {part: bq27500, identity: {firmware: 65536}}",
        "chip: {part: bq27200, config: {EDV1: [3 V]}}",
        PART "stpes: []",
        PART "format: 2",
        PART "seed: -1",
        PART "ambient: 25",
        PART "ambient: .nan",
        PART "duration: 3 mAh",
        PART "cell: {soc: 40}",
        PART "cell: {cycles: -1}",
        PART "cell: {resistance: high}",
        PART "host: {poll: {every: 1 s}}",
        PART "steps: {rest: 1 s}",
        STEP "dischrge: 1 A",
        STEP "Run US06",
        STEP "{}",
        STEP "{rest: 1 s, expect: FLAGS.CI}",
        STEP "discharge: 3 V",
        STEP "discharge: -1 A",
        STEP "discharge: {for: 1 s}",
        STEP "discharge: {current: 1 A, Power: 1 W}",
        STEP "discharge: {current: 1 A, untill: 3 V}",
        STEP "discharge: {pulse: {high: 1 A, width: 1 ms}}",
        STEP "i2c: {write: [256]}",
        STEP "battery: eject",
        STEP "fault: {kind: gremlin}",
        STEP "repeat: {times: 1.5, steps: [rest: 1 s]}",
        STEP "repeat: {times: 2, steps: [rest: 1]}",
    };
    assert_both_judge(texts, COUNT_OF(texts), false);
}

static int write_log(void **state __attribute__((unused)))
{
    scratch_file("log.csv", "time_s,current_a,voltage_v\n0,0,4.1\n10,-1,4.0\n20,-1,3.99\n");
    return 0;
}

TEST_MAIN(.group_setup = write_log)
