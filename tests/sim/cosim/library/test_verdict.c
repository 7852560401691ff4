/* The library's verdict, and what it makes of misuse. */
#include <fenv.h>
#include <malloc.h>
#include <string.h>

#include "bqsim/bqsim.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define GAUGE "chip: {part: bq27542-g1, preset: golden}\n"

static int read_voltage(bqsim_bench *bench)
{
    uint8_t command = 0x08, reply[2];
    return bqsim_i2c(bench, 0x55, &command, 1, reply, sizeof reply);
}

static bool has_advice(bqsim_bench *bench, const char *name)
{
    for (int i = 0; i < bqsim_advice_count(bench); i++)
        if (strcmp(bqsim_get_advice(bench, i)->name, name) == 0)
            return true;
    return false;
}

TEST_ON(finishing_fails_an_expectation_that_never_ran, "scenario", "queued", "played")
{
    const char *steps = "[wait: 1 min, expect: 1 < 2]";
    bool in_scenario = strcmp(*state, "scenario") == 0;
    bqsim_bench *bench = bqsim_open_text(
        text_of(GAUGE "duration: 5 s\nsteps: %s", in_scenario ? steps : "[]"), NULL);
    if (strcmp(*state, "queued") == 0)
        assert_int_equal(bqsim_queue(bench, steps), BQSIM_OK);
    assert_int_equal(bqsim_problem_count(bench), 0);
    if (strcmp(*state, "played") == 0)
        assert_int_equal(bqsim_play(bench, steps), BQSIM_OVER);
    assert_int_equal(bqsim_finish(bench), BQSIM_FAILED);
    assert_contains(bqsim_last_error(), "1 < 2: not reached");
    assert_int_equal(bqsim_problem_count(bench), 1);
    assert_int_equal(bqsim_get_problem(bench, 0)->kind, BQSIM_EXPECTATION_NOT_REACHED);
    assert_string_equal(bqsim_get_problem(bench, 0)->basis, "");
    assert_true(has_advice(bench, "host.no-traffic"));
    bqsim_close(bench);
}

TEST(advice_fails_no_run_and_a_rule_has_its_basis)
{
    bqsim_bench *bench = bqsim_open_text(GAUGE "host: {start: ready}", NULL);
    assert_true(bqsim_now_ns(bench) >= 250000000);
    assert_int_equal(bqsim_record(bench, scratch_path("late")), BQSIM_OK);
    assert_int_equal(read_voltage(bench), BQSIM_OK);
    assert_int_equal(read_voltage(bench), BQSIM_OK);
    assert_int_equal(bqsim_finish(bench), BQSIM_OK);
    assert_true(has_advice(bench, "host.gap-inserted"));
    assert_false(has_advice(bench, "host.no-traffic"));
    assert_null(bqsim_get_advice(bench, bqsim_advice_count(bench)));
    assert_contains(file_text(scratch_path("late/samples.csv")), "\n0,");
    bqsim_close(bench);

    bench = bqsim_open_text(GAUGE "host: {start: 2 s}", NULL);
    assert_int_equal(bqsim_now_ns(bench), 2000000000);
    for (int i = 0; i < 11; i++)
        read_voltage(bench);
    assert_string_equal(bqsim_get_problem(bench, 0)->basis, "assumed");
    bqsim_close(bench);
}

TEST(steps_that_need_the_bus_are_refused_while_a_transfer_awaits_its_poll)
{
    uint8_t data[2];
    bqsim_bench *bench = bqsim_open_text(GAUGE "host: {start: 2 s}", NULL);
    assert_int_equal(bqsim_i2c_begin(bench, &(struct bqsim_i2c_message){0x55, true, 2, data}, 1),
                     BQSIM_BUSY);
    assert_int_equal(bqsim_play(bench, "repeat: {times: 2, steps: [read: Flags]}"), BQSIM_ERROR);
    assert_int_equal(bqsim_queue(bench, "read: Flags"), BQSIM_OK);
    assert_int_equal(bqsim_run_steps(bench), BQSIM_ERROR);
    assert_int_equal(bqsim_now_ns(bench), 2000000000);
    assert_int_equal(bqsim_play(bench, "rest: 1 s"), BQSIM_OK);
    assert_int_equal(bqsim_i2c_poll(bench), BQSIM_OK);
    assert_int_equal(bqsim_run_steps(bench), BQSIM_OK);
    bqsim_close(bench);
}

TEST(a_loop_of_faults_and_steps_takes_no_more_memory)
{
    bqsim_bench *bench = bqsim_open_text(GAUGE "host: {start: 2 s}", NULL);
    assert_int_equal(bqsim_play(bench, "let: {limit: 3}"), BQSIM_OK);
    size_t before = mallinfo2().uordblks;
    for (int i = 0; i < 2000; i++) {
        assert_int_equal(bqsim_inject(bench, "{kind: nack, register: Flags, count: 1}"), BQSIM_OK);
        assert_int_equal(bqsim_play(bench, "[read: Flags, rest: 1 s]"), BQSIM_OK);
    }
    assert_true(mallinfo2().uordblks < before + 50000);
    assert_int_equal(bqsim_play(bench, "expect: limit == 3"), BQSIM_OK);
    bqsim_close(bench);
}

static double soc_after_discharge(void)
{
    bqsim_bench *bench = bqsim_open_text(GAUGE, NULL);
    bqsim_play(bench, "discharge: {current: 1C, for: 5 min}");
    bqsim_save(bench, scratch_path("state.json"));
    bqsim_close(bench);
    bench = bqsim_open_saved(scratch_path("state.json"), NULL);
    double soc_pct = bqsim_get_truth(bench)->soc_pct;
    bqsim_close(bench);
    return soc_pct;
}

TEST(the_callers_floating_point_mode_changes_nothing_and_is_kept)
{
    double usual_pct = soc_after_discharge();
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    fesetround(FE_UPWARD);
    int traps = fegetexcept();
    double soc_pct = soc_after_discharge();
    bool kept = fegetexcept() == traps && fegetround() == FE_UPWARD;
    fesetenv(FE_DFL_ENV);
    assert_true(kept);
    assert_true(soc_pct == usual_pct);
}

TEST_MAIN()
