/* `bqsim ctl`. */
#include "tests/sim/cosim/exec/runs.h"

TEST(steps_are_played_to_their_end)
{
    expect_output(
        run_script("", "bash -e",
                   "bqsim ctl play '[set: {voltage: 3.584 V}, wait: 1 h]'; echo $SECONDS\n"
                   "i2cget -y 1 0x55 8 w\n"
                   "bqsim ctl play 'write: {register: AtRate, value: 7}'\n"
                   "i2cget -y 1 0x55 2 w; bqsim ctl play '[]' || true\n"),
        "3600\n0x0e00\n0x0007\n");
}

TEST(values_are_printed_as_in_a_report)
{
    expect_output(run_script("", "sh -e",
                             "bqsim ctl play '[wait: 5 s, let: {double: 2 * cell.voltage}]'\n"
                             "for e in Voltage cell.voltage double 'time > 4 s' '-2 * 3'; do bqsim "
                             "ctl eval \"$e\"; done\n"),
                  "3800\n3.8\n7.6\ntrue\n-6\n");
}

TEST(the_rest_of_the_program_runs_while_steps_play)
{
    expect_output(
        run_script(
            "", "bash -e",
            "(sleep 30; i2cset -y 1 0x55 2 9; sleep 1h; echo late $SECONDS) &\n"
            "(bqsim ctl play 'wait: 100 s'; echo other $SECONDS) &\n"
            "bqsim ctl play 'wait: {until: AtRate == 9}'; echo first $((SECONDS / 10)); wait\n"),
        "first 3\nother 100\nlate 3630\n");
}

TEST(steps_that_fail_or_are_not_played_fail_the_run)
{
    struct command_result result =
        run_script("", "sh", "bqsim ctl play 'expect: cell.voltage > 4 V'; echo $?");
    expect_failure(result, 1, "cell.voltage = 3.8 V");
    assert_string_equal(result.out, "1\n");
    expect_failure(run_script("", "sh", "bqsim ctl play 'wiat: 1 s'; true"), 1, "'wait'");
    const char *late = "bqsim ctl play '[wait: 1 h, expect: time > 2 s]'";
    expect_failure(run_script("--set duration=1min", "sh", late), 1, "time > 2 s");
    expect_failure(run_script("", "sh", text_of("timeout 5 %s; true", late)), 1, "time > 2 s");
    expect_output(run_script("", "sh", text_of("timeout 5 %s; sleep 1h; bqsim ctl eval 1", late)),
                  "1\n");
}

TEST(bad_usage_is_refused)
{
    expect_failure(shell("bqsim ctl eval time"), 2, "for a program under 'bqsim exec'");
    expect_failure(shell("bqsim ctl run time"), 2, "unknown action 'run'");
    expect_output(
        run_script("", "sh",
                   "bqsim ctl eval cell.volts; echo $?; bqsim ctl eval '1/(time-time)'; echo $?"),
        "2\n1\n");
}

TEST_MAIN()
