/* However a plugin ends, there is one verdict, and the outputs lie where they were named. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/sim/cli/expect.h"

static int build_plugin(void **state)
{
    (void)state;
    scratch_file("load.csv", "time_s,current_a\n0,-0.1\n5,-0.1\n");
    scratch_file("s.yaml",
                 "chip: {part: bq27500, preset: golden}\n"
                 "host: {plugin: endings.so, args: return}\n"
                 "steps:\n"
                 "  - rest: 20 s\n"
                 "  - expect: AtRate == 0x1234 and contains(host.output, \"gauge read\")\n"
                 "  - profile: {file: load.csv}\n"
                 "  - save: state.json\n");
    return shell("mkdir elsewhere && cc -shared -fPIC -pthread -I '%s/sim/include' -x c "
                 "'%s/tests/sim/cosim/plugin_loader/endings.c.in' -o endings.so -lm && "
                 "bqsim run s.yaml -o returned && mv state.json returned",
                 SOURCE_DIR, SOURCE_DIR)
        .status;
}

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static const char *run_ending(int status, const char *way)
{
    const char *out =
        expect_status(status, text_of("rm -rf out out.xml state.json; bqsim run s.yaml -o out "
                                      "--junit out.xml --set host.args=%s",
                                      way))
            .out;
    assert_int_equal(count_of(out, "PASSED") + count_of(out, "FAILED"), 1);
    assert_int_equal(count_of(out, "] gauge read"), 1);
    assert_int_equal(count_of(file_text(scratch_path("out.xml")), "<testsuite "), 1);
    assert_string_equal(
        shell("ls -A out elsewhere").out,
        "elsewhere:\n\nout:\nreport.json\nsamples.csv\nstored-data.yaml\ntrace.bqt\n");
    return out;
}

TEST_ON(it_is_as_a_return_from_main, "exit", "_exit", "quick_exit", "syscall", "fork-exit",
        "fork-return", "fork-crash", "system", "chdir", "traps")
{
    run_ending(0, *state);
    expect_status(0, "cmp state.json returned/state.json && cmp out/samples.csv "
                     "returned/samples.csv && bqsim export out --vcd a.vcd && "
                     "bqsim export returned --vcd b.vcd && cmp a.vcd b.vcd");
}

TEST(any_other_end_fails_with_its_cause_and_the_outputs_so_far)
{
    static const char *const ways[][2] = {
        {"_exit-3", "with status 3"},
        {"fork-hal", "forked called the HAL"},
        {"daemon", "forked called the HAL"},
        {"exec", "replaced its process"},
        {"exec-long", "replaced its process"},
        {"thread-crash", "Segmentation fault"},
        {"thread-exit", "with status 4"},
        {"signal", "User defined signal 1"},
        {"fclose", "closed standard output"},
        {"closefrom", "closed a file"},
#ifndef __SANITIZE_ADDRESS__ /* it ends the process first, with a report of its own */
        {"pthread_exit", "called pthread_exit"},
        {"overrun", "overwritten memory"},
#endif
        {"deaf", "hangs"},
    };
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        assert_contains(run_ending(1, ways[i][0]), ways[i][1]);
        const char *report = file_text(scratch_path("out/report.json"));
        assert_contains(report, ways[i][1]);
        assert_contains(report, "\"simulated_s\": 4.00");
        assert_contains(report, "\"AR\": 4660");
    }
}

TEST(each_of_several_scenarios_has_its_verdict)
{
    const char *out = expect_status(1, "sed s/return/exec/ s.yaml >a.yaml; sed s/return/_exit/ "
                                       "s.yaml >b.yaml; bqsim run a.yaml b.yaml --junit all.xml")
                          .out;
    assert_contains(out, "1 of 2 scenarios passed; failed: a.yaml");
    assert_int_equal(count_of(file_text(scratch_path("all.xml")), "<testsuite "), 2);
}

TEST(a_sweep_judges_each_end_as_run_does)
{
    const char *out = expect_status(1, "grep -v save: s.yaml >v.yaml; bqsim sweep v.yaml -o swept "
                                       "--vary host.args=_exit,fork-return,chdir,exec,closefrom")
                          .out;
    assert_contains(out, "3 of 5 runs passed, 2 failed");
    const char *results = file_text(scratch_path("swept/results.csv"));
    assert_contains(results, "replaced its process");
    assert_contains(results, "closed a file");
}

TEST(a_reader_who_goes_away_does_not_cost_the_outputs)
{
    shell("bqsim run s.yaml -o piped | true");
    assert_contains(file_text(scratch_path("piped/report.json")), "\"passed\": true");
}

TEST_MAIN(.group_setup = build_plugin)
