/* Playing steps, and the calls that stand for one. */
#include <math.h>

#include "sim/base/units/units.h"
#include "sim/cosim/library/handle.h"
#include "sim/scenario/reader/more_steps.h"
#include "sim/scenario/reader/steps.h"

/* For steps that are done, or that the end of the run has cut off. */
static int judge_steps(bqsim_bench *handle, bool done, uint64_t failed_before)
{
    const struct outcome *outcome = session_outcome(handle->session);
    if (!done || outcome->stopped)
        return library_over(handle);
    if (outcome->failed_count == failed_before)
        return BQSIM_OK;
    return library_verdict(handle);
}

static int play(bqsim_bench *handle, const struct step_list *steps)
{
    uint64_t failed_before = session_outcome(handle->session)->failed_count;
    return judge_steps(handle, session_play_beside(handle->session, steps), failed_before);
}

/* The text is a step or a list of them or, with a keyword, the value of such a step. */
static int read_steps(bqsim_bench *handle, const char *keyword, const char *text,
                      struct step_list *steps)
{
    struct error error;
    int status = library_enter(handle);
    if (status)
        return status;
    if (!library_given(text, keyword ? keyword : "steps"))
        return BQSIM_ERROR;
    if (!scenario_parse_steps(handle->scenario, keyword, text, steps, &error) ||
        !session_follow_scenario(handle->session, &error))
        return library_refuse(&error);
    return BQSIM_OK;
}

int bqsim_play(bqsim_bench *bench, const char *steps)
{
    struct step_list list;
    int status = read_steps(bench, NULL, steps, &list);
    return status ? status : play(bench, &list);
}

int bqsim_inject(bqsim_bench *bench, const char *fault)
{
    struct step_list list;
    int status = read_steps(bench, "fault", fault, &list);
    return status ? status : play(bench, &list);
}

int bqsim_queue(bqsim_bench *bench, const char *steps)
{
    struct step_list list;
    struct error error;
    int status = read_steps(bench, NULL, steps, &list);
    if (status)
        return status;
    if (!scenario_append_steps(bench->scenario, &list, &error) ||
        !session_follow_scenario(bench->session, &error))
        return library_refuse(&error);
    return BQSIM_OK;
}

int bqsim_run_steps(bqsim_bench *bench)
{
    if (!library_settle(bench))
        return BQSIM_ERROR;
    session_wait(bench->session, NEVER_NS, SESSION_STEPS_DONE, NULL);
    return judge_steps(bench, !session_has_steps_left(bench->session), 0);
}

int bqsim_run_steps_for(bqsim_bench *bench, uint64_t most_ns)
{
    int status = library_enter(bench);
    if (status)
        return status;
    int64_t until_ns = bench->bench->now_ns + library_length_ns(most_ns, 1);
    return session_wait(bench->session, until_ns, SESSION_STEPS_DONE, NULL) ? BQSIM_OK
                                                                            : library_over(bench);
}

int bqsim_steps_running(bqsim_bench *bench)
{
    if (!library_settle(bench))
        return 0;
    return !session_is_over(bench->session) && session_has_steps_left(bench->session);
}

/* As a step, it also shows on the timeline. */
static int play_one(bqsim_bench *handle, struct step step, const char *keyword, const char *value)
{
    char line[100];
    struct buffer text = BUFFER_OVER(line);
    buffer_add(&text, "%s%s%s", keyword, *value ? ": " : "", value);
    step.keyword = keyword;
    step.text = line;
    step.slot = NO_SLOT;
    step.extent.for_ns = NEVER_NS;
    return play(handle, &(struct step_list){&step, 1});
}

static int set_load(bqsim_bench *handle, struct load load, const char *value)
{
    int status = library_enter_instant(handle);
    if (status)
        return status;
    if (handle->scenario->replay)
        return library_fail(BQSIM_ERROR, "in a replay the log sets the current");
    double flow = load.current_a + load.power_w;
    if (flow == 0)
        return play_one(handle, (struct step){STEP_LOAD, .load.kind = LOAD_NONE}, "rest", "");
    return play_one(handle, (struct step){STEP_LOAD, .load = load},
                    flow > 0 ? "charge" : "discharge", value);
}

static bool in_range_either_way(const char *name, double value)
{
    struct key key = *keys_find(&discharge_keys, name);
    key.low = -key.high;
    return library_in_range(&key, value);
}

int bqsim_set_current(bqsim_bench *bench, double current_a)
{
    if (!in_range_either_way("current", current_a))
        return BQSIM_ERROR;
    return set_load(bench, (struct load){LOAD_CURRENT, .current_a = current_a},
                    units_text(fabs(current_a), DIMENSION_CURRENT).text);
}

int bqsim_set_power(bqsim_bench *bench, double power_w)
{
    if (!in_range_either_way("power", power_w))
        return BQSIM_ERROR;
    return set_load(bench, (struct load){LOAD_POWER, .power_w = power_w},
                    units_text(fabs(power_w), DIMENSION_POWER).text);
}

int bqsim_set_charger(bqsim_bench *bench, double current_a, double voltage_v)
{
    if (!library_in_range(keys_find(&charge_keys, "current"), current_a) ||
        !library_in_range(keys_find(&charge_keys, "voltage"), voltage_v))
        return BQSIM_ERROR;
    return set_load(bench,
                    (struct load){LOAD_CHARGER, .current_a = current_a, .voltage_v = voltage_v},
                    units_text(current_a, DIMENSION_CURRENT).text);
}

int bqsim_set_ambient(bqsim_bench *bench, double ambient_c)
{
    int status = library_enter_instant(bench);
    if (status)
        return status;
    if (!library_in_range(keys_find(&set_keys, "ambient"), ambient_c))
        return BQSIM_ERROR;
    return play_one(bench, (struct step){STEP_SET, .set = {ambient_c, NAN, NAN}}, "set",
                    units_text(ambient_c, DIMENSION_TEMPERATURE).text);
}

int bqsim_set_voltage(bqsim_bench *bench, double voltage_v)
{
    int status = library_enter_instant(bench);
    if (status)
        return status;
    if (bench->bench->pack.source != SOURCE_SUPPLY)
        return library_fail(BQSIM_ERROR, "only a supply's voltage can be set; use 'cell: supply'");
    if (!library_in_range(keys_find(&set_keys, "voltage"), voltage_v))
        return BQSIM_ERROR;
    return play_one(bench, (struct step){STEP_SET, .set = {NAN, voltage_v, NAN}}, "set",
                    units_text(voltage_v, DIMENSION_VOLTAGE).text);
}

int bqsim_set_battery(bqsim_bench *bench, bool present)
{
    int status = library_enter_instant(bench);
    if (status)
        return status;
    return play_one(bench, (struct step){STEP_BATTERY, .battery.present = present}, "battery",
                    present ? "insert" : "remove");
}
