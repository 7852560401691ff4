#include "sim/run/explain/score.h"

#include "models/core/nanoseconds.h"

/* As for the model's own error, in sim/run/report/charge_error.c. */
#define NEARLY_EMPTY_V 0.025
#define RECHARGE_PCT 2.0
#define NEARLY_FULL_PCT 95.0
#define TAPERED_C 0.1

static double passed_pct(const struct score *score)
{
    return 100 * score->passed_ah / score->limits->design_ah;
}

static void judge(struct score *score)
{
    struct discharge_record *discharge = &score->discharge;
    double design_ah = score->limits->design_ah, empty_pct = passed_pct(score);
    struct scored_discharge scored = {.delivered_ah =
                                          (discharge->highest_pct - empty_pct) / 100 * design_ah,
                                      .began_full = discharge->began_full};
    discharge->reached_empty = true;
    if (discharge->highest_pct - empty_pct < RECHARGE_PCT)
        return;
    if (scored.began_full)
        score->full_ah = scored.delivered_ah;
    double full_ah = score->full_ah > 0          ? score->full_ah
                     : score->logged_full_ah > 0 ? score->logged_full_ah
                                                 : design_ah;
    for (size_t reading = 0; reading < COUNT_OF(discharge->by_reading); reading++) {
        const struct charge_moment ends[] = {discharge->by_reading[reading].fullest,
                                             discharge->by_reading[reading].emptiest};
        for (size_t i = 0; discharge->by_reading[reading].seen && i < COUNT_OF(ends); i++) {
            double true_pct = fmax(ends[i].soc_pct - empty_pct, 0) * design_ah /
                              fmax(full_ah, scored.delivered_ah);
            double points = (double)reading - true_pct;
            if (scored.error.known && fabs(points) <= fabs(scored.error.points))
                continue;
            scored.error = (struct soc_error){true, points, ends[i].time_ns};
            scored.reported_pct = (double)reading;
            scored.true_pct = true_pct;
        }
    }
    if (score->discharges++ == 0 || fabs(scored.error.points) > fabs(score->worst.error.points))
        score->worst = scored;
}

/* The load may have stopped at the empty voltage just after its last row. */
static void end_load(struct score *score)
{
    if (score->last.current_a < -score->limits->quit_a && !score->discharge.reached_empty &&
        score->last.voltage_v - score->fall_v <= score->limits->empty_v + NEARLY_EMPTY_V)
        judge(score);
}

static bool looks_full(const struct gauge_limits *limits, const struct log_row *row, double soc_pct)
{
    return row->current_a < TAPERED_C * limits->design_ah &&
           (soc_pct >= NEARLY_FULL_PCT ||
            (limits->has_chemistry && row->voltage_v >= limits->ocv_v[(int)NEARLY_FULL_PCT]) ||
            (row->current_a > 0 && row->voltage_v > limits->taper_v));
}

void score_add(struct score *score, const struct log_row *row, const struct logged *logged)
{
    const struct gauge_limits *limits = score->limits;
    struct discharge_record *discharge = &score->discharge;
    bool is_loaded = row->current_a < -limits->quit_a;
    if (!is_loaded)
        end_load(score);
    score->passed_ah += row->current_a * ns_to_s(row->time_ns - score->last.time_ns) / 3600;
    bool is_steady = fabs(row->current_a - score->last.current_a) < -0.1 * row->current_a;
    score->fall_v = is_steady ? fmax(score->last.voltage_v - row->voltage_v, 0) : 0;
    score->last = *row;
    double now_pct = passed_pct(score), soc_pct = logged_value(logged, logged->soc);
    if (now_pct > discharge->lowest_pct + RECHARGE_PCT)
        *discharge = (struct discharge_record){.highest_pct = now_pct, .lowest_pct = now_pct};
    if (now_pct > discharge->highest_pct - RECHARGE_PCT / 2) {
        discharge->began_full |= looks_full(limits, row, soc_pct);
        score->logged_full_ah = logged_value(logged, logged->full);
    }
    discharge->highest_pct = fmax(discharge->highest_pct, now_pct);
    discharge->lowest_pct = fmin(discharge->lowest_pct, now_pct);
    if (row->current_a >= 0)
        return;
    score->lowest_v = score->lowest_v > 0 ? fmin(score->lowest_v, row->voltage_v) : row->voltage_v;
    if (discharge->reached_empty)
        return;
    if (!isnan(soc_pct))
        discharge_note_reading(discharge, (int32_t)lround(soc_pct),
                               (struct charge_moment){now_pct, row->time_ns});
    if (row->voltage_v <= limits->empty_v)
        judge(score);
}

void score_finish(struct score *score)
{
    end_load(score);
}
