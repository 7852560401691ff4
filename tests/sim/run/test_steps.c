/* What steps do, and when they end. */
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

#define ON_SUPPLY "cell: {model: supply, voltage: 3.8 V}\nchip: {part: bq27200, tolerance: ideal}\n"
#define ON_CELL "cell: lco-1100\nchip: bq27200\n"

static double end_s(struct session *session)
{
    return ns_to_s(session_bench(session)->now_ns);
}

TEST(a_load_stays_on_until_another_replaces_it)
{
    struct session *session = run_text(ON_SUPPLY "steps:\n"
                                                 "- discharge: {current: 360 mA}\n"
                                                 "- expect: time == 0 s\n"
                                                 "- wait: 100 s\n"
                                                 "- rest: 50 s\n");
    assert_outcome_passed(session_outcome(session));
    assert_near(end_s(session), 150, 0);
    assert_near(bench_truth(session_bench(session)).passed_ah, -0.010, 1e-12);
}

TEST(for_or_until_ends_a_step_whichever_is_first)
{
    const char *text = ON_SUPPLY "steps: [{wait: {for: 10 s, until: time >= %s}}]";
    assert_near(end_s(run_text(text, "7.25 s")), 7.25, 1e-8);
    assert_near(end_s(run_text(text, "12 s")), 10, 0);
}

TEST(a_threshold_on_the_cell_is_not_overshot)
{
    struct session *session =
        run_text(ON_CELL "steps: [{discharge: {current: 50 mA, until: cell.soc <= 50 %%}}]");
    assert_near(bench_truth(session_bench(session)).soc_pct, 50, 1e-6);
}

TEST(a_time_out_stops_the_run_and_shows_the_values)
{
    struct session *session = run_text(ON_SUPPLY "steps:\n"
                                                 "- wait: {until: VOLT < 3 V, timeout: 1 h}\n"
                                                 "- expect: true\n");
    const struct outcome *outcome = session_outcome(session);
    assert_false(outcome_passed(outcome, false));
    assert_contains(outcome->stop.text, "test.yaml:4:");
    assert_contains(outcome->stop.text, "timed out after 1 h");
    assert_contains(outcome->stop.text, "VOLT = 3");
    assert_int_equal(outcome->listed, 0);
    assert_near(end_s(session), 3600, 0);
}

TEST(the_run_goes_on_after_a_failed_expectation)
{
    const struct outcome *outcome = session_outcome(run_text(
        ON_SUPPLY "steps: [{expect: cell.voltage > 4 V}, {wait: 1 s}, {expect: time == 1 s}]"));
    assert_false(outcome_passed(outcome, false));
    assert_int_equal(outcome->failed_count, 1);
    assert_int_equal(outcome->passed_count, 1);
    assert_contains(outcome->expectations[0].detail, "3.8 V");
}

TEST(duration_ends_the_run_whatever_the_steps_do)
{
    const char *text = ON_SUPPLY "duration: %s\nsteps: [{wait: 10 s}, {expect: true}, {wait: 5 s}]";
    struct session *cut = run_text(text, "4 s");
    assert_near(end_s(cut), 4, 0);
    assert_int_equal(session_outcome(cut)->steps_not_done, 3);
    assert_int_equal(session_outcome(run_text(text, "10 s"))->passed_count, 1);
    assert_int_equal(session_outcome(run_text(text, "15 s"))->steps_not_done, 0);
    assert_near(end_s(run_text(text, "60 s")), 60, 0);
}

TEST(repeats_nest)
{
    struct session *session =
        run_text(ON_SUPPLY "steps:\n"
                           "- repeat:\n"
                           "    times: 3\n"
                           "    steps:\n"
                           "    - wait: 100 s\n"
                           "    - repeat: {times: 4, steps: [{wait: 1 s}]}\n");
    assert_near(end_s(session), 312, 0);
}

TEST(a_loop_that_lets_no_time_pass_ends_with_a_message)
{
    const struct outcome *outcome = session_outcome(
        run_text(ON_SUPPLY "steps: [{repeat: {times: 2000000, steps: [{let: {x: 1}}]}}]"));
    assert_contains(outcome->stop.text, "without any time passing");
}

TEST(a_profile_row_covers_the_interval_that_ends_at_it)
{
    scratch_file("load.csv", "time_s,current_a\n0,-9\n36,-1\n108,-0.5\n");
    struct session *session =
        run_text(ON_SUPPLY "steps: [{profile: {file: load.csv, scale: 2}}, {wait: 1 h}]");
    assert_near(end_s(session), 3708, 0);
    assert_near(bench_truth(session_bench(session)).passed_ah, -0.040, 1e-12);
}

TEST(a_ramp_runs_alongside_later_steps)
{
    rig_play(rig_new(ON_SUPPLY), "- set: {voltage: 3.0 V, over: 80 s}\n"
                                 "- wait: 20 s\n"
                                 "- expect: abs(cell.voltage - 3.6 V) < 1 mV\n");
}

TEST(polling_and_steps_share_the_bus)
{
    static const char *const parts[] = {"bq26500", "bq27000", "bq27200"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        assert_outcome_passed(session_outcome(
            run_text("cell: {model: supply, voltage: 3.8 V}\nchip: %s\n"
                     "host: {poll: {every: 1 ms, read: [TEMP, FLAGS]}}\n"
                     "steps:\n"
                     "- repeat:\n"
                     "    times: 20\n"
                     "    steps: [{read: {register: VOLT, as: v}}, {expect: v > 3.75 V}]\n"
                     "- expect: v < 3.85 V\n",
                     parts[i])));
}

TEST_MAIN()
