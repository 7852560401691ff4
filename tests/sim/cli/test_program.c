/* The program as a user meets it, through a shell. */
#include <jansson.h>
#include <string.h>

#include "models/chips/catalog.h"
#include "models/core/numbers.h"
#include "sim/bench/rules/violations.h"
#include "tests/sim/cli/expect.h"
#include "tests/support/check.h"

#define ON_A_SUPPLY                                                                                \
    "cell: {model: supply, voltage: 3.8 V}\nchip: {part: bq27200, tolerance: ideal}\n"

/* Starts a run in the background, and goes on once it catches SIGTERM, which is bit 14. */
#define START_ENDLESS(options)                                                                     \
    "bqsim run endless.yaml " options " >summary & "                                               \
    "until grep -q '^SigCgt:.*[4-7c-f]...$' /proc/$!/status && grep -q bqsim /proc/$!/comm; do "   \
    "kill -0 $! || exit 99; sleep 0.01; done; "

static int write_scenarios(void **state)
{
    (void)state;
    scratch_file("good.yaml", ON_A_SUPPLY "record: {every: 10 s, signals: [volt, FLAGS.CI]}\n"
                                          "steps:\n"
                                          "  - discharge: {current: 250 mA, for: 25 s}\n"
                                          "  - expect: FLAGS.CI\n"
                                          "  - let: {amps: cell.current, flag: time > 1 s}\n");
    scratch_file("failing.yaml", ON_A_SUPPLY "steps:\n"
                                             "  - rest: 10 s\n"
                                             "  - expect: RSOC > 50 %\n"
                                             "  - expect: RSOC < 50 %\n");
    scratch_file("careless.yaml", ON_A_SUPPLY "steps:\n"
                                              "  - rest: 10 s\n"
                                              "  - i2c: {write: [0x08, 0], as: refused}\n"
                                              "  - i2c: {write: [0x0A], read: 1, as: flags}\n");
    scratch_file("bad.yaml", ON_A_SUPPLY "stpes: []\n");
    scratch_file("endless.yaml", ON_A_SUPPLY "host: {poll: {every: 5 s, read: [VOLT]}}\n"
                                             "record: {every: 1 d, bus: false}\n"
                                             "duration: 30000 d\n");
    return 0;
}

/* The value at a dotted path, as compact JSON. */
static const char *json_at(const char *text, const char *path)
{
    json_t *root = json_loads(text, JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, NULL);
    json_t *value = root;
    for (size_t length; *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        value = json_is_array(value) ? json_array_get(value, (size_t)(*path - '0'))
                                     : json_object_getn(value, path, length);
    }
    char found[1024] = "";
    json_dumpb(value, found, sizeof found - 1, JSON_ENCODE_ANY | JSON_COMPACT);
    json_decref(root);
    return text_of("%s", found);
}

static size_t line_count(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}

TEST(usage_mistakes_say_what_is_meant)
{
    static const char *const cases[][2] = {
        {"bqsim", "usage: bqsim COMMAND"},
        {"bqsim descibe bq27200", "did you mean 'describe'?"},
        {"bqsim good.yaml", "bqsim run good.yaml"},
        {"bqsim run", "missing a scenario file"},
        {"bqsim run good.yaml --stritc", "did you mean '--strict'?"},
        {"bqsim run good.yaml -o", "--output needs a value"},
        {"bqsim run good.yaml -o --json", "--output needs a value"},
        {"bqsim run good.yaml -o a -o b", "given twice"},
        {"bqsim run good.yaml --json=yes", "takes no value"},
        {"bqsim run good.yaml --seed many", "--seed: "},
        {"bqsim run good.yaml --set ambient", "ambient"},
        {"bqsim run good.yaml -o bad.yaml", "bad.yaml: cannot make this folder"},
        {"bqsim run --junit bad.yaml good.yaml", "looks like a scenario"},
        {"bqsim run absent.yaml", "absent.yaml"},
        {"bqsim init bq27200 bq27000", "unexpected argument 'bq27000'"},
        {"bqsim init bq2720", "bq27200"},
        {"bqsim list chip", "did you mean 'chips'?"},
        {"bqsim list chips >/dev/full", "standard output"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct command_result result = expect_status(2, cases[i][0]);
        assert_contains(result.err, cases[i][1]);
        assert_string_equal(result.out, "");
    }
}

TEST(help_and_version)
{
    assert_contains(expect_status(0, "bqsim --help").out, "describe");
    assert_contains(expect_status(0, "bqsim run --help").out, "-o, --output DIR");
    assert_contains(expect_status(0, "bqsim help export").out, "Example:\n  bqsim export");
    assert_string_equal(expect_status(0, "bqsim --version").out, "bqsim " BQSIM_VERSION "\n");
}

TEST(every_part_is_listed_described_and_has_a_starter_that_passes)
{
    const char *listed = expect_status(0, "bqsim list chips").out;
    for (size_t i = 0; i < part_count(); i++) {
        const struct part *part = part_at(i);
        assert_contains(listed, part->name);
        const char *page =
            expect_status(0, text_of("bqsim describe %s --markdown", part->name)).out;
        if (strcmp(page, file_text(text_of(SOURCE_DIR "/docs/chips/%s.md", part->name))) != 0)
            fail_msg("docs/chips/%s.md is out of date; run ./dev docs", part->name);
        for (size_t r = 0; r < part->register_count; r++)
            assert_contains(page, text_of("| 0x%02X | %s |", part->registers[r].address,
                                          part->registers[r].name));
        for (size_t p = 0; p < part->parameter_count; p++)
            assert_contains(page, text_of("| %s |", part->parameters[p].name));
        expect_status(
            0, text_of("bqsim init %s >new.yaml && bqsim run --strict new.yaml", part->name));
    }
    /* 3.57 uV through 20 mOhm. */
    assert_contains(expect_status(0, "bqsim describe bq27200 | grep ' AI '").out, "178.5 uA");
    assert_contains(expect_status(0, "bqsim list cells").out, "lco-1100");
    assert_int_equal(line_count(expect_status(0, "bqsim list rules").out), 1 + RULE_COUNT);
}

TEST(check_names_every_bad_file)
{
    struct command_result result = expect_status(2, "bqsim check bad.yaml good.yaml absent.yaml");
    assert_string_equal(result.out, "good.yaml: ok\n");
    assert_contains(result.err, "bad.yaml:3:1: ");
    assert_contains(result.err, "absent.yaml");
    expect_status(0, "bqsim check failing.yaml");
}

TEST(the_report_holds_values_and_expectations)
{
    const char *report = expect_status(0, "bqsim run good.yaml --json").out;
    assert_int_equal(line_count(report), 1);
    assert_string_equal(json_at(report, "format"), "1");
    assert_string_equal(json_at(report, "passed"), "true");
    assert_string_equal(json_at(report, "simulated_s"), "25.0");
    assert_string_equal(json_at(report, "values"), "{\"amps\":-0.25,\"flag\":true}");
    assert_string_equal(json_at(report, "expectations"),
                        "[{\"line\":6,\"time_s\":25.0,\"text\":\"FLAGS.CI\",\"passed\":true}]");
    assert_string_equal(json_at(report, "violations"), "[]");

    report = expect_status(0, "bqsim run good.yaml --json --seed=7 --set 'cell.voltage=4 V' "
                              "--set name=other")
                 .out;
    assert_string_equal(json_at(report, "seed"), "7");
    assert_string_equal(json_at(report, "name"), "\"other\"");
    assert_string_equal(json_at(report, "end.voltage_v"), "4.0");
}

TEST(samples_are_regular_and_reach_the_end)
{
    expect_status(0, "bqsim run good.yaml -o deep/er");
    assert_string_equal(expect_status(0, "ls -A deep/er").out,
                        "report.json\nsamples.csv\nstored-data.yaml\ntrace.bqt\n");
    assert_string_equal(expect_status(0, "cut -d, -f1 deep/er/samples.csv").out,
                        "time_s\n0\n10\n20\n25\n");
    const char *samples = file_text(scratch_path("deep/er/samples.csv"));
    assert_contains(samples, "time_s,current_a,voltage_v,temp_c,soc_pct,volt,FLAGS.CI\n");
    assert_contains(samples, "\n20,-0.25,3.8,25,");
    assert_contains(samples, ",1\n25,");
}

TEST(a_failed_expectation_shows_its_values)
{
    const char *summary = expect_status(1, "bqsim run failing.yaml --junit ci/result.xml").out;
    assert_contains(summary, "failing.yaml:5: RSOC > 50 %: false at 10 s, with RSOC = 0");
    assert_contains(summary, "FAILED: 1 of 2 expectations failed");
    const char *xml = file_text(scratch_path("ci/result.xml"));
    assert_contains(xml, "tests=\"3\" failures=\"1\" errors=\"0\"");
    assert_contains(xml, "name=\"line 5: RSOC &gt; 50 %\" file=\"failing.yaml\" line=\"5\" "
                         "time=\"0.000\">\n      <failure message=");
    assert_contains(
        xml, "name=\"line 6: RSOC &lt; 50 %\" file=\"failing.yaml\" line=\"6\" time=\"0.000\"/>");
}

TEST(a_broken_rule_fails_only_a_strict_run)
{
    assert_contains(expect_status(0, "bqsim run careless.yaml").out, "access.read-only, once");
    const char *report =
        expect_status(1, "bqsim run careless.yaml --strict --json --junit s.xml").out;
    assert_string_equal(json_at(report, "violations.0.rule"), "\"access.read-only\"");
    assert_string_equal(json_at(report, "values.refused"), "{\"ok\":false,\"data\":[]}");
    assert_string_equal(json_at(report, "values.flags.ok"), "true");
    assert_contains(file_text(scratch_path("s.xml")), "<failure message=\"access.read-only");
}

TEST(a_time_out_is_a_failure_with_a_reason)
{
    scratch_file("late.yaml",
                 ON_A_SUPPLY "steps:\n  - wait: {until: FLAGS.IMIN, timeout: 1 min}\n");
    assert_contains(expect_status(1, "bqsim run late.yaml --junit late.xml").out, "late.yaml:4:");
    assert_contains(file_text(scratch_path("late.xml")), "<failure message=\"late.yaml:4:");
}

TEST(several_scenarios_are_kept_apart)
{
    const char *reports = expect_status(1, "mkdir -p b && cp failing.yaml b/good.yaml && bqsim run "
                                           "good.yaml b/good.yaml careless.yaml -o all --json "
                                           "--junit all/junit.xml")
                              .out;
    assert_int_equal(line_count(reports), 3);
    assert_string_equal(json_at(file_text(scratch_path("all/good/report.json")), "passed"), "true");
    assert_string_equal(json_at(file_text(scratch_path("all/good-2/report.json")), "passed"),
                        "false");
    assert_string_equal(expect_status(0, "grep -c '<testsuite ' all/junit.xml").out, "3\n");
    assert_contains(expect_status(1, "bqsim run failing.yaml good.yaml").out,
                    "1 of 2 scenarios passed; failed: failing.yaml\n");
}

TEST(earlier_results_outlive_whatever_goes_wrong)
{
    expect_status(0, "bqsim run good.yaml -o kept && echo mine >kept/notes && cp -r kept copy");
    assert_string_equal(expect_status(2, "bqsim run good.yaml bad.yaml -o kept").out, "");
    assert_contains(
        expect_status(2, "ulimit -f 16; bqsim run endless.yaml -o kept --set record.every=1min")
            .err,
        "cannot write");
    scratch_file("again.yaml", "cell: {replay: kept/samples.csv}\nchip: bq27200\n");
    assert_contains(expect_status(2, "bqsim run again.yaml -o kept").err, "would replace");
    expect_status(0, "diff -r kept copy");
    expect_status(137, START_ENDLESS("-o kept") "kill -KILL $!; wait $!");
    expect_status(0, "diff -r -x '.bqsim-*' kept copy");
    assert_contains(expect_status(1, START_ENDLESS("-o kept") "kill -TERM $!; wait $!").err,
                    "kept/interrupted");
    expect_status(0, "diff -r -x interrupted kept copy");
    assert_contains(file_text(scratch_path("kept/interrupted/report.json")), "interrupted");
    expect_status(0, "bqsim run careless.yaml -o kept && cmp kept/notes copy/notes");
}

TEST(an_interrupt_leaves_readable_outputs)
{
    expect_status(1, START_ENDLESS("-o cut") "kill -INT $!; wait $!");
    const char *report = file_text(scratch_path("cut/report.json"));
    assert_string_equal(json_at(report, "passed"), "false");
    assert_contains(json_at(report, "stopped"), "interrupted");
    assert_string_equal(expect_status(0, "bqsim export cut --csv cut.csv").err, "");

    expect_status(1, START_ENDLESS("good.yaml --junit cut.xml") "kill -TERM $!; wait $!");
    assert_contains(file_text(scratch_path("cut.xml")), "good.yaml: not run");
}

TEST(the_summary_tells_the_story_and_stays_short)
{
    const char *summary =
        expect_status(0, "bqsim run " SOURCE_DIR "/scenarios/bq27200-learning-cycle.yaml").out;
    assert_contains(summary, "IMIN set");
    assert_contains(summary, "CI cleared");
    /* 26 * 256 counts of 3.57 uVh through 20 mOhm. */
    assert_contains(summary, "LMD went from 1188 mAh to ");
    /* LMD starts 17 % above what is delivered. The 0 % of a new gauge is no reading. */
    assert_between(strtod(strstr(summary, "worst error") + strlen("worst error"), NULL), 5, 17);
    assert_true(strstr(summary, "LMD went from") < strstr(summary, "IMIN set"));

    scratch_file("many.yaml", ON_A_SUPPLY "steps:\n"
                                          "  - rest: 1 min\n"
                                          "  - repeat:\n"
                                          "      times: 1000\n"
                                          "      steps:\n"
                                          "        - charge: {current: 1 A, for: 1 min}\n"
                                          "        - discharge: {current: 1 A, for: 1 min}\n"
                                          "        - expect: FLAGS.CHGS\n");
    summary = expect_status(1, "bqsim run many.yaml").out;
    assert_contains(summary, "CHGS 2000 times");
    assert_contains(summary, "(1000 of 1000 times)");
    assert_between(line_count(summary), 4, 15);
}

TEST(odd_names_stay_text)
{
    expect_status(0, "cp good.yaml \"$(printf 'a<&\\033\\377.yaml')\"");
    assert_null(strchr(expect_status(0, "bqsim run 'a<'* --junit odd.xml -o odd").out, 033));
    assert_contains(file_text(scratch_path("odd.xml")), "file=\"a&lt;&amp;??.yaml\"");
    assert_string_equal(json_at(file_text(scratch_path("odd/report.json")), "passed"), "true");
}

TEST_MAIN(.group_setup = write_scenarios)
