/* Every command that writes, when it cannot, when something is in the way, and with odd names. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/sim/cli/expect.h"
#include "tests/support/check.h"

#define GAUGE "cell: lco-1100\nchip: bq27500\n"
#define STEPS "steps:\n  - rest: 2 s\n  - read: Voltage\n"
/* As YAML escapes: a formula, markup, a screen wipe, CSI, DEL, a right-to-left override and more.
 */
#define ODD "=1+1;@x <&\\\"]]> $end \\e[2J\\u009B\\x7F\\u202E\\u2066\\u2028\\n'$(id)"
#define ODD_FILE "\"$(printf '=a\\033\\377\\342\\200\\256\\n;=b')\""

static int make_inputs(void **state)
{
    (void)state;
    scratch_file("a.yaml", GAUGE STEPS);
    scratch_file("log.csv", "time_s,current_a,voltage_v\n0,0,4.18\n10,-1,4.05\n1800,-1,3.7\n"
                            "3400,-1,3.4\n3600,-1,3.0\n");
    return shell("bqsim run a.yaml -o good && bqsim export good --vcd good.vcd").status;
}

TEST(a_full_disk_is_an_error_and_costs_no_earlier_file)
{
    static const char *const commands[] = {
        "run a.yaml -o old",          "run a.yaml --junit old/mine", "run saving.yaml",
        "exec a.yaml -o old -- true", "export good --csv old/mine",  "export good --vcd old/mine",
        "image good -o old/mine",     "fit log.csv -o old/mine",     "sweep a.yaml -o old",
    };
    scratch_file("saving.yaml", GAUGE STEPS "  - save: old/mine\n");
    expect_status(0, "cp -r good old && echo mine >old/mine && cp -r old copy");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *said =
            shell("{ (ulimit -f 0; bqsim %s) || echo refused; } 2>&1 | cat", commands[i]).out;
        assert_contains(said, "refused");
        assert_contains(said, ": cannot ");
        expect_status(0, "diff -r -x journals old copy");
    }
}

TEST(a_full_or_closed_standard_output_is_an_error)
{
    static const char *const commands[] = {
        "run a.yaml", "run a.yaml a.yaml --json", "init bq27200",    "list chips",
        "--help",     "describe bq27500",         "decode good.vcd", "compare lco-1100 log.csv",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_contains(expect_status(2, text_of("bqsim %s >/dev/full", commands[i])).err,
                        "standard output: cannot write");
    expect_status(2, "bqsim run a.yaml -o closed >&-");
    expect_status(0, "cmp closed/samples.csv good/samples.csv");
}

TEST(a_users_file_with_one_of_our_names_is_kept)
{
    expect_status(0, "mkdir mine && echo mine >mine/report.json && echo too >mine/report-1.json &&"
                     "echo thesis >thesis && ln -s ../thesis mine/samples.csv");
    assert_contains(expect_status(0, "bqsim run a.yaml -o mine").err, "report-2.json");
    assert_string_equal(expect_status(0, "bqsim run a.yaml -o mine").err, "");
    assert_string_equal(shell("cd mine; cat report-[12].json samples-1.csv ../thesis").out,
                        "too\nmine\nthesis\nthesis\n");
    expect_status(0, "cmp mine/samples.csv good/samples.csv");
}

TEST(failed_runs_keep_the_last_one_that_passed)
{
    scratch_file("failing.yaml", GAUGE "steps:\n  - rest: 1 min\n  - expect: time < 0 s\n");
    expect_status(0, "cp -r good tried");
    assert_contains(expect_status(1, "bqsim run failing.yaml -o tried").err, "tried/last-passed");
    assert_string_equal(expect_status(1, "bqsim run failing.yaml -o tried").err, "");
    assert_string_equal(shell("jq .passed tried/report.json").out, "false\n");
    expect_status(0, "diff -r good tried/last-passed");
}

TEST(no_output_replaces_an_input_or_another_output)
{
    scratch_file("pack.gg.csv", "C,Data,Design Capacity,1000,mAh\n");
    scratch_file("own.yaml", "cell: lco-1100\nchip: {part: bq27500, config: pack.gg.csv}\n" STEPS);
    static const char *const cases[][2] = {
        {"run own.yaml --junit pack.gg.csv", "would replace this input"},
        {"run own.yaml --set 'steps=[save: pack.gg.csv]'", "would replace this input"},
        {"run a.yaml -o new --junit new/./report.json", "-o writes this file too"},
        {"export good --vcd both --csv ./both", "both name"},
        {"export good --csv good/trace.bqt", "the trace itself"},
        {"fit -o good/samples.csv log.csv", "looks like a log"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(expect_status(2, text_of("bqsim %s", cases[i][0])).err, cases[i][1]);
}

TEST(the_folders_of_killed_runs_do_not_pile_up)
{
    expect_status(0, "mkdir -p tmp/bqsim-stuff1");
    for (int i = 0; i < 2; i++)
        expect_status(137, "TMPDIR=$PWD/tmp bqsim exec a.yaml -- sh -c 'kill -KILL $PPID'");
    expect_status(0, "TMPDIR=$PWD/tmp bqsim exec a.yaml -- true");
    assert_string_equal(shell("ls -A tmp").out, "bqsim-stuff1\n");
}

static void assert_harmless(const char *name)
{
    /* ESC, DEL, CSI, U+202E, U+2066 and U+2028. */
    static const unsigned char harmful[][4] = {
        {0x1B}, {0x7F}, {0xC2, 0x9B}, {0xE2, 0x80, 0xAE}, {0xE2, 0x81, 0xA6}, {0xE2, 0x80, 0xA8}};
    const char *text = file_text(scratch_path(name));
    for (size_t i = 0; i < COUNT_OF(harmful); i++)
        if (strstr(text, (const char *)harmful[i]))
            fail_msg("%s holds control number %zu", name, i);
    expect_status(0, text_of("test -s %s && iconv -f UTF-8 -t UTF-16 %s", name, name));
}

TEST(odd_names_stay_text_in_every_format)
{
    scratch_file("odd.yaml", "name: \"" ODD "\"\n" GAUGE STEPS "  - expect: time < 0 s\n");
    expect_status(0, "cp odd.yaml " ODD_FILE ".yaml && cp log.csv " ODD_FILE ".csv");
    expect_status(1, "bqsim run =*.yaml -o odd --junit odd.xml >summary 2>&1");
    expect_status(1, "bqsim sweep =*.yaml --vary name=" ODD_FILE ",b -o swept >swept.txt 2>&1");
    expect_status(1, "bqsim sweep =*.yaml -o swept2 --json >swept.json");
    expect_status(0, "bqsim export odd --vcd odd.vcd");
    expect_status(0, "bqsim fit =*.csv --name " ODD_FILE " -o cell.yaml >fitted 2>&1");
    expect_status(0, "sed \"s/ SCL / \"$(printf 'SCL\\302\\233\\342\\200\\256')\" /\" good.vcd "
                     ">wires.vcd && bqsim decode wires.vcd >decoded 2>&1");
    scratch_file("odd.gg.csv", "C,Data,Design Capacity,1000,mAh\nC,Data,\033[2J,1,mAh\n");
    expect_status(0, "bqsim check a.yaml --set chip.config=odd.gg.csv 2>noted");
    expect_status(2, "bqsim check " ODD_FILE " 2>refused");
    static const char *const outputs[] = {
        "summary",    "odd/report.json",   "odd.xml", "odd.vcd",   "swept.txt", "decoded",
        "swept.json", "swept/results.csv", "fitted",  "cell.yaml", "refused",   "noted"};
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        assert_harmless(outputs[i]);

    expect_status(0, "jq -e '.name | startswith(\"=1+1\") and contains(\"\\u009b\\u007f\\u202e\")' "
                     "odd/report.json && jq -e . swept.json");
    assert_contains(expect_status(0, "xmllint --xpath 'string(//testsuite/@name)' odd.xml").out,
                    "=1+1;@x <&\"]]> $end ?[2J");
    expect_status(1, "grep -E '(^|[,;])\"?[=+@]' swept/results.csv");
    assert_contains(expect_status(0, "sigrok-cli -I vcd -i odd.vcd --show").out, "SCL");
    expect_status(0, "bqsim compare cell.yaml log.csv");
}

TEST_MAIN(.group_setup = make_inputs)
