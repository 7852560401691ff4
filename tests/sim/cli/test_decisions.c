/* Decisions, advice and the charge error, as a user meets them. */
#include <stdlib.h>
#include <string.h>

#include "sim/bench/decisions/decisions.h"
#include "sim/trace/format/cursor.h"
#include "tests/sim/cli/expect.h"

/* Each request to hibernate is refused 10 s later, under a load of over 8 mA. */
#define REQUESTS(times)                                                                            \
    "cell: {model: supply, voltage: 3.8 V}\nchip: bq27500\nrecord: {bus: false, every: 1 h}\n"     \
    "steps:\n"                                                                                     \
    "  - discharge: {current: 50 mA, for: 5 s}\n"                                                  \
    "  - repeat:\n"                                                                                \
    "      times: " #times "\n"                                                                    \
    "      steps: [{control: SET_HIBERNATE}, {wait: 12 s}, {control: CLEAR_HIBERNATE}, {wait: 2 "  \
    "s}]\n"

static const char *output_of(const char *command)
{
    return expect_status(0, command).out;
}

TEST(the_report_and_the_summary_count_repeats)
{
    scratch_file("thrice.yaml", REQUESTS(3));
    assert_string_equal(output_of("bqsim run thrice.yaml --json | jq -c '.decisions[] | "
                                  "select(.topic == \"power-mode\") | "
                                  "[.outcome, .reason, .count, .basis, (.time_s | round), "
                                  "(.last_time_s - .time_s | round)]'"),
                        "[\"refused\",\"current\",3,\"documented\",15,28]\n");
    const char *summary = output_of("bqsim run thrice.yaml");
    assert_contains(summary, "power-mode: current, 3 times, last at 0:00:43");
    assert_true(strstr(summary, "HIBERNATE was not entered") < strstr(summary, "  start "));
}

TEST(a_trace_marks_the_first_thousand_of_a_reason)
{
    scratch_file("many.yaml", REQUESTS(1002) "  - expect: decisions.power_mode.refused == 1002\n");
    expect_status(0, "bqsim run many.yaml -o many");
    struct error error;
    struct trace *trace = trace_open(scratch_path("many"), &error);
    assert_non_null(trace);
    static struct trace_cursor cursor;
    unsigned count = 0;
    trace_seek(&cursor, trace, TRACE_MARKS, 0);
    while (trace_next(&cursor)) {
        if (cursor.mark.kind == MARK_DECISION &&
            reason_at_path(cursor.mark.name) == POWER_MODE_CURRENT) {
            assert_contains(cursor.mark.text, "Hibernate Current (8 mA)");
            count++;
        }
    }
    trace_close(trace);
    assert_int_equal(count, 1000);
}

TEST(expressions_count_by_outcome_and_by_reason)
{
    scratch_file(
        "counts.yaml",
        REQUESTS(2) "  - expect: decisions.power-mode.refused-decisions.power-mode.done == 2\n"
                    "  - expect: decisions.power-mode.refused.current-1 == 1\n"
                    "  - expect: not decisions.power-mode.refused.bus-high\n"
                    "  - control: SET_HIBERNATE\n"
                    "  - wait: {until: decisions.PowerMode.refused == 3, timeout: 12 s}\n");
    assert_contains(output_of("bqsim run counts.yaml"), "3 of 3 expectations held");
    scratch_file("typo.yaml", "chip: bq27500\nsteps:\n  - expect: decisions.qmax.refsued == 0\n");
    assert_contains(
        expect_status(2, "bqsim check typo.yaml").err,
        "typo.yaml:3:13: unknown count 'decisions.qmax.refsued'; did you mean 'qmax.refused'?");
    scratch_file("saved.yaml", "chip: bq27200\nsteps:\n  - read: {register: FLAGS, as: decisions}\n"
                               "  - let: {one: 1}\n  - expect: decisions.CI-one == 0\n");
    expect_status(0, "bqsim run saved.yaml");
}

TEST(a_sweep_counts_the_runs_that_gave_each_reason)
{
    scratch_file("swept.yaml", REQUESTS(2));
    const char *sweep =
        "bqsim sweep swept.yaml --vary 'chip.config.Hibernate Current=0 mA,8 mA,9 mA' "
        "--set chip.part=bq27500 -o swept";
    assert_string_equal(
        output_of(text_of(
            "%s --json | jq -c '[.decisions[] | select(.name | test(\"power\")) | [.name, .runs]]'",
            sweep)),
        "[[\"power-mode.refused.current\",2],[\"power-mode.refused.disabled\",1]]\n");
    assert_contains(strstr(output_of(sweep), "power-mode.refused.disabled"),
                    "Hibernate Current=0 mA");
}

TEST(check_advises_on_what_the_steps_will_configure)
{
    const char *start = "cell: {capacity: 2 Ah}\nchip: bq27500\nsteps:\n  - wait: 2 s\n";
    scratch_file("wrong.yaml", start);
    scratch_file("right.yaml", text_of("%s  - configure: {Design Capacity: 2 Ah}\n", start));
    assert_contains(output_of("bqsim check wrong.yaml"), "setup.design-capacity");
    assert_string_equal(output_of("bqsim check right.yaml"), "right.yaml: ok\n");
}

static double number_of(const char *command)
{
    const char *out = output_of(command);
    char *end;
    double number = strtod(out, &end);
    assert_true(end != out);
    return number;
}

TEST(the_blank_registers_of_a_reset_are_no_error)
{
    scratch_file("reset.yaml",
                 "cell: {soc: 60 %}\nchip: {part: bq27542-g1, preset: golden}\n"
                 "steps: [{wait: 5 s}, {control: RESET}, {rest: 100 ms}, {rest: 1 min}]\n");
    assert_near(number_of("bqsim run reset.yaml --json | jq .worst_charge_error.points"), 0, 3);
    assert_near(number_of("bqsim run reset.yaml --json | jq .worst_soc_error.points"), 0, 3);
}

/* A bqJUNIOR set for 1000 mAh, on a log that is full at first and falls to EDVF after 880 mAh. */
static const char *replayed(const char *last_row, const char *filter)
{
    scratch_file("log.csv", text_of("time_s,current_a,voltage_v\n0,0,4.2\n60,0,4.2\n61,-0.88,4.1\n"
                                    "3650,-0.88,3.6\n%s\n",
                                    last_row));
    scratch_file("replay.yaml",
                 "cell: {replay: log.csv}\n"
                 "chip: {part: bq27200, preset: golden, config: {EDV1: 3 V, EDVF: 3 V}}\n");
    return text_of("bqsim run replay.yaml --json | jq -r '%s'", filter);
}

TEST(a_replay_that_reaches_empty_is_scored)
{
    /* LMD is 1000 mAh, so 12 % seem to be left. */
    assert_near(number_of(replayed("3660,-0.88,2.95", ".worst_charge_error.points")), 12, 1);
    assert_contains(output_of("bqsim run replay.yaml"), "against the charge delivered");
    assert_string_equal(output_of(replayed("3660,-0.88,3.25", ".worst_charge_error")), "null\n");
}

static const char *summary_of(const char *part, const char *steps)
{
    scratch_file("steps.yaml",
                 text_of("cell: {model: lco-1100, capacity: 1050 mAh}\nrecord: {bus: false}\n"
                         "chip: {part: %s, preset: golden, chemistry: lco-1100}\n"
                         "steps: [{rest: 5 s}, %s, {rest: 5 s}]\n",
                         part, steps));
    return output_of("bqsim run steps.yaml");
}

#define LEARN "{rest: 1 h}, {discharge: {current: C/5, for: 4.5 h}}, {rest: 6 h}"

TEST(only_what_the_gauge_found_is_listed_as_learned)
{
    static const char *const others[][2] = {
        {"bq27441-g1a", "{configure: {Design Capacity: 2000 mAh}}"},
        {"bq27441-g1a", "{control: RESET}"},
        {"bq27542-g1", "{configure: {Update Status: 5}}"}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const char *summary = summary_of(others[i][0], others[i][1]);
        assert_contains(summary, "\n  rewritten ");
        assert_null(strstr(summary, "\n  learned "));

        summary = summary_of(others[i][0], LEARN);
        assert_contains(summary, "\n  learned       Qmax");
        assert_null(strstr(summary, "\n  rewritten "));

        summary = summary_of(others[i][0], text_of(LEARN ", %s", others[i][1]));
        assert_contains(summary, "\n  learned       Qmax");
        assert_contains(summary, "\n  rewritten ");
    }
}

TEST_MAIN()
