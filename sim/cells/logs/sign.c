#include "sim/cells/logs/sign.h"

#include <math.h>

#include "sim/cells/logs/options.h"

#define STEP_SHARE 0.2   /* of the load: a smaller change is steady */
#define NOISE_SHARE 0.05 /* of the peak: a smaller load may be an offset */
#define SMALLEST_RESPONSE_V 0.001
#define CLEAR_RESPONSE_V 0.01
#define SMALLEST_DRIFT_V 0.005
#define STEP_MAJORITY 0.6
#define CONVINCING_STEPS 10
#define ONE_WAY_SWING_V 0.15
#define ONE_WAY_RUN_S 300 /* longer than a recovery between pulses */
#define HAND_WRITTEN_ROWS 50

static double peak_of(const struct log_sign_evidence *evidence)
{
    return fmax(evidence->highest, -evidence->lowest);
}

static void vote_on_step(struct log_sign_evidence *evidence, double after_v)
{
    double response_v = after_v - evidence->before_step_v;
    if (evidence->step == 0 || !(fabs(response_v) >= SMALLEST_RESPONSE_V))
        return;
    /* Squared, so that no amount of noise at rest outvotes a real step. */
    double vote = evidence->step * fabs(evidence->step) * response_v;
    evidence->step_votes += vote;
    evidence->step_weight += fabs(vote);
    evidence->steps += fabs(evidence->step) > NOISE_SHARE * peak_of(evidence);
    if (evidence->from_rest && fabs(evidence->step) > STEP_SHARE * peak_of(evidence)) {
        evidence->starts_up += response_v > CLEAR_RESPONSE_V;
        evidence->starts_down += response_v < -CLEAR_RESPONSE_V;
    }
}

static void end_run(struct log_sign_evidence *evidence)
{
    if (!evidence->recovering && evidence->run_s >= ONE_WAY_RUN_S) {
        evidence->largest_rise_v = fmax(evidence->largest_rise_v, evidence->run_v);
        evidence->largest_fall_v = fmax(evidence->largest_fall_v, -evidence->run_v);
    }
    evidence->run_v = evidence->run_s = 0;
}

static void follow_voltage(struct log_sign_evidence *evidence, double load, double voltage_v)
{
    double change = load - evidence->load, change_v = voltage_v - evidence->voltage_v;
    bool steady = fabs(change) <= STEP_SHARE * fmax(fabs(load), fabs(evidence->load));
    /* Where the load holds, wait a row: some loggers read the voltage before the current. */
    vote_on_step(evidence, steady ? voltage_v : evidence->voltage_v);
    evidence->step = steady ? 0 : change;
    evidence->from_rest = fabs(evidence->load) < NOISE_SHARE * fabs(load);
    evidence->before_step_v = evidence->voltage_v;
    if (!steady) {
        end_run(evidence);
        evidence->recovering = fabs(load) < fabs(evidence->load);
    } else if (!isnan(change_v)) {
        evidence->drift += load * change_v;
        evidence->run_v += fabs(load) > NOISE_SHARE * peak_of(evidence) ? change_v : 0;
    }
}

void log_sign_observe(struct log_sign_evidence *evidence, const struct log_reading *reading,
                      enum log_quantity load, double interval_s)
{
    double value = reading->value[load];
    evidence->highest = fmax(evidence->highest, value);
    evidence->lowest = fmin(evidence->lowest, value);
    evidence->net += value * interval_s;
    evidence->by_mode[reading->mode] += value;
    evidence->size_by_mode[reading->mode] += fabs(value);
    evidence->peak_by_mode[reading->mode] =
        fmax(evidence->peak_by_mode[reading->mode], fabs(value));
    evidence->run_s += interval_s;
    if (evidence->rows++)
        follow_voltage(evidence, value, reading->value[LOG_VOLTAGE]);
    evidence->load = value;
    evidence->voltage_v = reading->value[LOG_VOLTAGE];
}

static int sign_beyond(double value, double threshold)
{
    return (value > threshold) - (value < -threshold);
}

/* These give 1 if positive is charging, -1 if it is discharging, and 0 if they cannot tell. */

static int sign_by_voltage(const struct log_sign_evidence *evidence)
{
    int steps = sign_beyond(evidence->step_votes, STEP_MAJORITY * evidence->step_weight);
    int drift = sign_beyond(evidence->drift, SMALLEST_DRIFT_V * peak_of(evidence));
    if (steps && drift && steps != drift)
        return evidence->steps >= CONVINCING_STEPS ? steps : 0;
    return steps ? steps : drift;
}

static int sign_by_mode(const struct log_sign_evidence *evidence)
{
    double total =
        evidence->size_by_mode[LOG_MODE_CHARGE] + evidence->size_by_mode[LOG_MODE_DISCHARGE];
    return sign_beyond(evidence->by_mode[LOG_MODE_CHARGE] - evidence->by_mode[LOG_MODE_DISCHARGE],
                       STEP_MAJORITY * total);
}

/* Both charge and discharge were logged with the same sign. */
static bool modes_share_a_sign(const struct log_sign_evidence *evidence)
{
    const double *sum = evidence->by_mode, *size = evidence->size_by_mode;
    return sign_beyond(sum[LOG_MODE_CHARGE], 0.9 * size[LOG_MODE_CHARGE]) *
               sign_beyond(sum[LOG_MODE_DISCHARGE], 0.9 * size[LOG_MODE_DISCHARGE]) >
           0;
}

static bool voltage_goes_both_ways(const struct log_sign_evidence *evidence)
{
    if (fmin(evidence->highest, -evidence->lowest) > 0.1 * NOISE_SHARE * peak_of(evidence))
        return false;
    uint64_t up = evidence->starts_up, down = evidence->starts_down;
    return (10 * up > down && 10 * down > up) ||
           fmin(evidence->largest_rise_v, evidence->largest_fall_v) > ONE_WAY_SWING_V;
}

static const char *fail_sign(const struct log_layout *layout, const char *cause,
                             struct error *error)
{
    fail_at(error, (struct location){.file = layout->path},
            "cannot tell the sign of discharge in '%s': %s. To settle it, say %s or %s",
            layout->column[layout->load].title, cause,
            log_option_text(layout->style, LOG_OPTION_SIGN, "discharge-negative").text,
            log_option_text(layout->style, LOG_OPTION_SIGN, "discharge-positive").text);
    return NULL;
}

static const char *take(struct log_layout *layout, int sign, const char *reason)
{
    layout->sign = sign;
    return reason;
}

static const char *weigh(const struct log_sign_evidence *evidence, struct log_layout *layout,
                         struct error *error)
{
    const struct log_heading *heading = &layout->column[layout->load].heading;
    bool has_voltage = layout->column[LOG_VOLTAGE].index != LOG_NO_COLUMN;
    int by_voltage = sign_by_voltage(evidence), by_mode = sign_by_mode(evidence);
    if (voltage_goes_both_ways(evidence) &&
        !(heading->native && evidence->rows < HAND_WRITTEN_ROWS))
        return fail_sign(layout,
                         "the voltage both rises and falls under a load of one sign, so charge and "
                         "discharge seem to be logged alike, which needs a mode column",
                         error);
    if (by_voltage * by_mode < 0)
        return fail_sign(layout, "the voltage and the mode column disagree", error);
    if (by_voltage)
        return take(layout, by_voltage, "as the voltage shows");
    if (by_mode)
        return take(layout, by_mode, "as the mode column shows");
    if (heading->native || peak_of(evidence) == 0)
        return take(layout, 1, "by convention");
    if (heading->direction && evidence->net > 0)
        return take(layout, heading->direction, "as the heading says");
    /* Nobody logs a mere charge as negative, and a load profile drains its cell. */
    if (!has_voltage && evidence->net < 0)
        return take(layout, 1, "assumed, as the profile then drains the cell");
    return fail_sign(
        layout, has_voltage ? "the voltage does not show it" : "the log has no voltage", error);
}

const char *log_sign_decide(const struct log_sign_evidence *evidence, enum log_sign given,
                            struct log_layout *layout, struct error *error)
{
    if (layout->discharge.index != LOG_NO_COLUMN)
        return take(layout, 1, "as the headings say");
    struct log_sign_evidence whole = *evidence;
    vote_on_step(&whole, whole.voltage_v);
    end_run(&whole);
    layout->sign_from_mode = modes_share_a_sign(&whole);
    if (layout->sign_from_mode) {
        if (whole.peak_by_mode[LOG_MODE_UNKNOWN] <= NOISE_SHARE * peak_of(&whole))
            return take(layout, 1, "the mode column");
        fail_at(error, (struct location){.file = layout->path},
                "'%s' has no sign, and '%s' does not say charge or discharge in every loaded row",
                layout->column[layout->load].title, layout->mode.title);
        return NULL;
    }
    if (given != LOG_SIGN_DETECT) {
        int sign = given == LOG_DISCHARGE_NEGATIVE ? 1 : -1;
        return take(layout, sign,
                    sign_by_voltage(&whole) == -sign
                        ? "as given, although the voltage shows the opposite"
                        : "as given");
    }
    return weigh(&whole, layout, error);
}
