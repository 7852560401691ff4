/* The lanes of decisions, of what the gauge believes, and of a real gauge's log. */
#include <string.h>

#include "models/core/nanoseconds.h"
#include "tests/sim/cli/expect.h"
#include "viewer/controls.h"

static struct view *view_of(const char *folder)
{
    struct error error;
    struct view *view =
        view_open(scratch_path(folder), &(struct capture_options){.noise_ns = -1}, &error);
    assert_non_null(view);
    view->width = 1400;
    view->height = 900;
    assert_true(view_default_lanes(view, &error));
    return view;
}

static const struct lane *lane_named(const struct view *view, const char *name)
{
    for (int i = 0; i < view->lane_count; i++)
        if (strcmp(view->lanes[i].lane.name, name) == 0)
            return &view->lanes[i].lane;
    fail_msg("no lane is named %s", name);
}

static double value(const struct view *view, const char *name, size_t signal, double hours)
{
    return timeline_value(view->timeline, lane_named(view, name)->signals[signal],
                          s_to_ns(3600 * hours));
}

/* A gauge that is set up for a new cell, on one with 1.4 times the resistance. */
static int run_a_discharge(void **state)
{
    (void)state;
    scratch_file(
        "pack.yaml",
        "cell: {model: lco-1100, soc: 90 %, resistance: 1.4}\n"
        "chip: {part: bq27542-g1, preset: golden, chemistry: lco-1100, config: {Qmax: 1120 mAh}}\n"
        "steps: [{rest: 1 h}, {discharge: {current: 224 mA, for: 3 h}}, {rest: 6 min}]\n");
    return shell("bqsim run pack.yaml -o out").status;
}

TEST(beliefs_lie_beside_the_truth)
{
    struct view *view = view_of("out");
    assert_near(value(view, "Qmax", 1, 0.5), 1.12, 1e-6);
    assert_near(value(view, "DOD", 0, 0.5), 10, 0.1);
    assert_near(value(view, "DOD", 1, 2) - value(view, "DOD", 1, 1), 20, 0.3);
    assert_near(value(view, "Resistance", 0, 0.5) / value(view, "Resistance", 1, 0.5), 1.3, 0.15);
    assert_true(value(view, "Ra 5", 0, 4) > 1.05 * value(view, "Ra 5", 0, 0.5));
    char text[LANE_NAME_SIZE];
    lane_value_text(lane_named(view, "Gauge mode"), view->timeline, 2 * NS_PER_HOUR, text,
                    sizeof text);
    assert_string_equal(text, "DISCHARGE");
    view_close(view);
}

TEST(decisions_are_stepped_through_like_problems)
{
    struct controls controls = {.view = view_of("out")};
    struct view *view = controls.view;
    assert_true(lane_named(view, "Decisions")->shown && !view->shows_problems);
    keys_text(&controls, ",");
    assert_string_equal(view->problems[view->chosen_problem]->name,
                        "qmax.refused.no-rested-reading");
    assert_true(view->shows_problems && view->cursors[CURSOR_A] == 246 * NS_PER_MIN);
    int last = view->chosen_problem;
    keys_text(&controls, ",");
    keys_text(&controls, ",");
    keys_text(&controls, ".");
    assert_int_equal(view->chosen_problem, last - 1);
    keys_text(&controls, "]");
    assert_string_equal(view->transient.notice, "There is no later problem.");
    view_close(view);
    expect_status(0, "bqsim view out --decision 1 --png first.png");
    assert_contains(expect_status(2, "bqsim view out --decision 999 --png none.png").err,
                    "--decision");
}

TEST(a_log_lies_beside_the_model)
{
    scratch_file("a.csv", "time_s,current_a,voltage_v,SOC,Flags\n0,0,4.18,77,0x0000\n"
                          "600,0,4.18,77,0x0200\n1200,0,4.18,77,0x0200\n");
    expect_status(
        0, "bqsim explain a.csv --chip bq27542-g1 --chemistry lco-1100 -o log --png log.png");
    expect_status(0, "head -c 4 log.png | grep -q PNG");
    struct view *view = view_of("log");
    assert_near(value(view, "State of charge", 1, 0.25), 99, 1);
    assert_near(value(view, "State of charge", 2, 0.25), 77, 0);
    assert_true(lane_named(view, "Logged FLAGS.FC")->shown && lane_named(view, "FLAGS.FC")->shown);
    assert_near(value(view, "Logged FLAGS.FC", 0, 0.25), 1, 0);
    view_close(view);
}

TEST_MAIN(.group_setup = run_a_discharge)
