#include "sim/run/report/charge_error.h"

#include "models/chips/family.h"
#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/bench/wiring/bench.h"

#define LOOK_PERIOD_NS (30 * NS_PER_S)
#define REST_LOOK_PERIOD_NS (300 * NS_PER_S)
/* The voltage falls quickly at the end, so it is watched closely there. */
#define KNEE_LOOK_PERIOD_NS (2 * NS_PER_S)
#define KNEE_V 0.2
/* A load that the gauge's own flag ends may stop short by the error of its voltage reading. */
#define NEARLY_EMPTY_V 0.025
/* A smaller gain, as from braking, does not begin a new discharge. */
#define RECHARGE_PCT 2.0
/* A charger's taper ends below 100 %, and that is the user's full. */
#define NEARLY_FULL_PCT 95.0
#define TAPERED_C 0.1

void soc_error_keep_worse(struct soc_error *worst, struct soc_error error)
{
    if (!worst->known || fabs(error.points) > fabs(worst->points))
        *worst = error;
}

bool charge_is_reported(const struct bench *bench)
{
    return bench->now_ns >= bench->chip->ready_ns && bench->battery_present;
}

static void start_replay(struct charge_error *error)
{
    const struct bench *bench = error->bench;
    const struct chip *chip = bench->chip;
    const struct parameter *design = part_parameter_for(chip->part, PARAMETER_DESIGN_CAPACITY);
    error->replay_ah = fmax(1e-3, scale_to_quantity(&design->scale, chip_parameter(chip, design),
                                                    bench->board.sense_ohm));
    error->nearly_full_v = cell_ocv_v(&bench->pack.model, NEARLY_FULL_PCT / 100);
    if (chip->part->family->ocv_curve) {
        double ocv_v[CHEMISTRY_POINTS];
        chip->part->family->ocv_curve(chip, ocv_v);
        error->nearly_full_v = ocv_v[(int)NEARLY_FULL_PCT];
    }
}

void charge_error_start(struct charge_error *error, const struct bench *bench)
{
    const struct part *part = bench_chip(bench)->part;
    int64_t started_ns = max_ns(bench_now_ns(bench), part->startup_ns);
    *error = (struct charge_error){.bench = bench,
                                   .soc = part_register_for(part, ROLE_STATE_OF_CHARGE),
                                   .started_ns = started_ns,
                                   .next_look_ns = started_ns};
    error->empty_voltage = part_parameter_for(part, PARAMETER_EMPTY_VOLTAGE);
    if (bench->pack.source == SOURCE_REPLAY)
        start_replay(error);
}

static double empty_v(const struct charge_error *error)
{
    const struct parameter *parameter = error->empty_voltage;
    if (!parameter)
        return -INFINITY;
    return scale_to_quantity(&parameter->scale, chip_parameter(bench_chip(error->bench), parameter),
                             1);
}

void discharge_note_reading(struct discharge_record *discharge, int32_t reported_pct,
                            struct charge_moment now)
{
    size_t i = (size_t)clamp_int(reported_pct, 0, 100);
    if (!discharge->by_reading[i].seen || now.soc_pct > discharge->by_reading[i].fullest.soc_pct)
        discharge->by_reading[i].fullest = now;
    if (!discharge->by_reading[i].seen || now.soc_pct < discharge->by_reading[i].emptiest.soc_pct)
        discharge->by_reading[i].emptiest = now;
    discharge->by_reading[i].seen = true;
}

/* A log shows how much a full cell holds only where a discharge began with one. */
static double replay_full_pct(struct charge_error *error, double empty_pct)
{
    const struct chip *chip = error->bench->chip;
    const struct chip_register *full = part_register_for(chip->part, ROLE_FULL_CAPACITY);
    double delivered_pct = error->discharge.highest_pct - empty_pct, span_pct = 100;
    if (error->discharge.began_full)
        error->replay_full_pct = delivered_pct;
    if (error->replay_full_pct > 0)
        span_pct = error->replay_full_pct;
    else if (full)
        span_pct *=
            scale_to_quantity(&full->scale, chip_peek(chip, full), error->bench->board.sense_ohm) /
            error->replay_ah;
    return empty_pct + fmax(span_pct, delivered_pct);
}

static void judge_discharge(struct charge_error *error, double empty_pct)
{
    struct discharge_record *discharge = &error->discharge;
    double full_pct = error->replay_ah > 0 ? replay_full_pct(error, empty_pct)
                      : discharge->highest_pct >= NEARLY_FULL_PCT ? discharge->highest_pct
                                                                  : 100;
    discharge->reached_empty = true;
    for (size_t reading = 0; reading < COUNT_OF(discharge->by_reading); reading++) {
        const struct charge_moment ends[] = {discharge->by_reading[reading].fullest,
                                             discharge->by_reading[reading].emptiest};
        for (size_t i = 0; discharge->by_reading[reading].seen && i < COUNT_OF(ends); i++) {
            double left_pct = ends[i].soc_pct - empty_pct;
            double true_pct = left_pct > 0 ? 100 * left_pct / (full_pct - empty_pct) : 0;
            soc_error_keep_worse(
                &error->against_delivered,
                (struct soc_error){true, (double)reading - true_pct, ends[i].time_ns});
        }
    }
}

static void end_load(struct charge_error *error)
{
    if (error->last.current_a < 0 && !error->discharge.reached_empty &&
        error->last.voltage_v - error->replay_fall_v <= empty_v(error) + NEARLY_EMPTY_V)
        judge_discharge(error, error->last.soc_pct);
}

/* After a swap, the charge has moved by more than what flowed. */
static bool is_other_cell(const struct truth *before, const struct truth *now)
{
    double passed_pct = 100 * (now->passed_ah - before->passed_ah) / now->capacity_ah;
    return fabs(now->soc_pct - before->soc_pct - passed_pct) > RECHARGE_PCT;
}

static void begin_discharge(struct discharge_record *discharge, double soc_pct)
{
    *discharge = (struct discharge_record){.highest_pct = soc_pct, .lowest_pct = soc_pct};
}

static void follow_discharge(struct charge_error *error, const struct truth *truth,
                             int32_t reported_pct, int64_t now_ns)
{
    struct discharge_record *discharge = &error->discharge;
    if (truth->current_a >= 0)
        end_load(error);
    if (truth->soc_pct > discharge->lowest_pct + RECHARGE_PCT || is_other_cell(&error->last, truth))
        begin_discharge(discharge, truth->soc_pct);
    if (error->replay_ah > 0 && truth->soc_pct > discharge->highest_pct - RECHARGE_PCT / 2)
        discharge->began_full |=
            truth->current_a < TAPERED_C * error->replay_ah &&
            (reported_pct >= NEARLY_FULL_PCT || truth->voltage_v >= error->nearly_full_v);
    discharge->highest_pct = fmax(discharge->highest_pct, truth->soc_pct);
    discharge->lowest_pct = fmin(discharge->lowest_pct, truth->soc_pct);
    if (truth->current_a >= 0 || discharge->reached_empty)
        return;
    discharge_note_reading(discharge, reported_pct, (struct charge_moment){truth->soc_pct, now_ns});
    double margin_v = truth->voltage_v - empty_v(error);
    if (margin_v <= 0)
        judge_discharge(error, truth->soc_pct);
    else if (margin_v < KNEE_V || error->replay_ah > 0) /* a log may end at any row */
        error->next_look_ns = now_ns + KNEE_LOOK_PERIOD_NS;
}

void charge_error_look(struct charge_error *error)
{
    int64_t now_ns = bench_now_ns(error->bench);
    if (now_ns < error->started_ns)
        return;
    struct truth truth = bench_truth(error->bench);
    error->next_look_ns = now_ns + (truth.current_a == 0 ? REST_LOOK_PERIOD_NS : LOOK_PERIOD_NS);
    if (error->replay_ah > 0) {
        truth.capacity_ah = error->replay_ah;
        truth.soc_pct = 100 * truth.passed_ah / error->replay_ah;
    }
    if (!error->soc || isnan(truth.soc_pct))
        return;
    if (!charge_is_reported(error->bench)) {
        end_load(error);
        error->next_look_ns = now_ns;
        return;
    }
    const struct chip *chip = bench_chip(error->bench);
    int32_t reported_pct = chip_peek(chip, error->soc);
    if (!error->has_looked) {
        bool is_new = error->started_ns == chip->part->startup_ns;
        error->awaits_first_reading = is_new && reported_pct == 0;
        begin_discharge(&error->discharge, truth.soc_pct);
    } else if (error->awaits_first_reading &&
               reported_pct >= chip->part->family->first_valid_soc_pct) {
        error->awaits_first_reading = false;
        error->against_delivered.known = error->against_stored.known = false;
        begin_discharge(&error->discharge, truth.soc_pct);
    }
    error->has_looked = true;
    if (error->replay_ah <= 0)
        soc_error_keep_worse(&error->against_stored,
                             (struct soc_error){true, reported_pct - truth.soc_pct, now_ns});
    follow_discharge(error, &truth, reported_pct, now_ns);
    bool steady = truth.current_a < 0 &&
                  fabs(truth.current_a - error->last.current_a) < -0.1 * truth.current_a;
    error->replay_fall_v =
        error->replay_ah > 0 && steady ? fmax(0, error->last.voltage_v - truth.voltage_v) : 0;
    error->last = truth;
}

void charge_error_finish(struct charge_error *error)
{
    charge_error_look(error);
    end_load(error);
}

const struct soc_error *charge_error_worst(const struct charge_error *error)
{
    return error->against_delivered.known ? &error->against_delivered : &error->against_stored;
}

const char *charge_error_reference(const struct charge_error *error)
{
    return error->against_delivered.known ? "delivered" : "stored";
}
