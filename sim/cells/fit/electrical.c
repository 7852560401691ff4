#include "sim/cells/fit/electrical.h"

#include <math.h>
#include <string.h>

#include "models/cell/circuit.h"
#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/cells/fit/least_squares.h"

/* Over a narrower range, self-heating cannot be told from the changes with charge. */
#define LEAST_RANGE_FOR_ACTIVATION_K 12.0
#define LEAST_RANGE_FOR_CURVATURE_K 30.0

/* Of each log's own unknowns. */
#define FULL_START_SPREAD 0.002
#define OTHER_START_SPREAD 0.1
#define OWN_CAPACITY_SPREAD 0.005
#define OFFSET_SPREAD_C 0.002
#define PRELOAD_SPREAD 0.3
/* Differences between logs that are smaller than these are put down to the model. */
#define ALIKE_SHARE 0.01
#define LOOSELY_ALIKE_SHARE 0.04
#define WHOLE_SHARE 0.85 /* of the capacity */

/*
 * The diffusion leads say where empty falls under load. Away from the knee they can stand in for
 * the slow branches, and would grow to do so unless held.
 */
#define UNSEEN_LEAD_STIFFNESS 13.0

/* A model's errors last for many rows, so a log is worth only this many independent readings. */
#define LEAST_READINGS_PER_LOG 250.0
/* A load that keeps changing, as in real use, tries more states and counts for more. */
#define CHANGES_PER_IMPORTANCE 500.0
#define MOST_IMPORTANCE 3.0
#define FIRST_NOISE_V 0.03
#define LEAST_NOISE_V 0.008
/* Beyond this an error counts in proportion, not squared, so that a glitch bends nothing. */
#define OUTLIER_V 0.05
#define OUTLIER_SPREADS 2.0
#define SAME_TEMPERATURE_K 0.15

static double pseudo_huber(double value, double knee)
{
    return value * sqrt(2 / (1 + sqrt(1 + value * value / (knee * knee))));
}

static const double *own_of(const struct electrical *fit, const double *x, size_t index)
{
    return x + fit->shared_count + index * OWN_COUNT;
}

static void build_model(const struct electrical *fit, const double *x, double all[UNKNOWN_COUNT],
                        struct cell_model *model)
{
    memset(all, 0, UNKNOWN_COUNT * sizeof *all);
    memcpy(all, x, (size_t)fit->shared_count * sizeof *all);
    unknowns_to_model(all, &fit->typical->model, model);
}

static struct fit_log conditions_of(const struct electrical_log *log, const double *own,
                                    const struct cell_model *model)
{
    return (struct fit_log){
        .start_soc_pct = 100 * (log->start_soc + log->spreads[OWN_START] * own[OWN_START]),
        .capacity_ah = model->capacity_ah * exp(log->spreads[OWN_CAPACITY] * own[OWN_CAPACITY]),
        .offset_a = log->spreads[OWN_OFFSET] * own[OWN_OFFSET],
    };
}

/* The model less the log, at each observed step. */
static void find_errors(const struct electrical_log *log, const double *own,
                        const struct cell_model *model, double *errors_v)
{
    const struct record *record = log->record;
    struct fit_log conditions = conditions_of(log, own, model);
    double capacity_ratio = conditions.capacity_ah / model->capacity_ah;
    double temp_c = record->steps[0].temp_c;
    struct circuit_factors factors = circuit_factors_at(model, temp_c, capacity_ratio, 1);
    struct circuit_state state = {.soc = conditions.start_soc_pct / 100};

    /* A log that starts under load may have been cut from a longer one. */
    struct circuit_decay decay = circuit_decay_over(model, &factors, INFINITY);
    decay.dt_s = 0;
    circuit_advance(model, &factors, &decay, &state,
                    record->first.current_a * log->spreads[OWN_PRELOAD] * own[OWN_PRELOAD], &state);

    for (const struct record_step *step = record->steps; step < record->steps + record->step_count;
         step++) {
        if (fabs(step->temp_c - temp_c) > SAME_TEMPERATURE_K) {
            temp_c = step->temp_c;
            factors = circuit_factors_at(model, temp_c, capacity_ratio, 1);
        }
        decay = circuit_decay_over(model, &factors, step->dt_s);
        double current_a = step->current_a != 0 ? step->current_a + conditions.offset_a : 0;
        double voltage_v = circuit_advance(model, &factors, &decay, &state, current_a, &state);
        if (step->observed)
            *errors_v++ = voltage_v - step->voltage_v;
    }
}

static bool depends_on(const struct electrical *fit, size_t index, int changed)
{
    int own = changed - fit->shared_count;
    return own < 0 ||
           ((size_t)own / OWN_COUNT == index && fit->logs[index].spreads[own % OWN_COUNT] > 0);
}

static int unknown_count(const struct electrical *fit)
{
    return fit->shared_count + (int)fit->request->log_count * OWN_COUNT;
}

/* The residuals are the logs' errors, then the unknowns themselves, then the penalties. */
static void evaluate(void *context, const double *x, int changed, double *residuals)
{
    struct electrical *fit = context;
    double all[UNKNOWN_COUNT], sum_vv = 0;
    struct cell_model model;
    build_model(fit, x, all, &model);
    for (size_t i = 0; i < fit->request->log_count; i++) {
        if (!depends_on(fit, i, changed))
            continue;
        const struct electrical_log *log = &fit->logs[i];
        double *errors = residuals + log->first_residual;
        find_errors(log, own_of(fit, x, i), &model, errors);
        for (size_t k = 0; k < log->record->observed_count; k++) {
            sum_vv += errors[k] * errors[k];
            errors[k] = log->weight_per_v * pseudo_huber(errors[k], OUTLIER_V);
        }
    }
    if (changed == LEAST_SQUARES_ALL)
        fit->rms_v = sqrt(sum_vv / (double)fit->observed_count);

    /* One log that is far from the others, such as an aged cell's, must not drag them along. */
    double *priors = residuals + fit->observed_count;
    for (int k = 0; k < unknown_count(fit); k++)
        priors[k] = k < fit->shared_count ? x[k] : pseudo_huber(x[k], OUTLIER_SPREADS);
    if (!fit->typical->sees_fast_knee)
        for (int k = UNKNOWN_LEAD; k < UNKNOWN_LEAD + CELL_LAGS; k++)
            priors[k] *= UNSEEN_LEAD_STIFFNESS;
    unknowns_penalties(all, &model, priors + unknown_count(fit));
}

static void report_progress(void *context)
{
    struct electrical *fit = context;
    fit->iteration++;
    if (fit->request->on_progress)
        fit->request->on_progress(fit->request->context, fit->iteration, fit->rms_v);
}

static double importance_of(const struct record *record)
{
    return clamp((double)record->change_count / CHANGES_PER_IMPORTANCE, 1, MOST_IMPORTANCE);
}

static void set_weight(struct electrical_log *log, double noise_v, double independent_share)
{
    const struct record *record = log->record;
    double share = LEAST_READINGS_PER_LOG / (double)record->observed_count;
    log->weight_per_v = sqrt(importance_of(record) * clamp(share, independent_share, 1)) /
                        fmax(noise_v, LEAST_NOISE_V);
}

static bool reweigh(struct electrical *fit, struct error *error)
{
    struct arena memory = {0};
    double *errors_v = arena_array(&memory, fit->observed_count, sizeof *errors_v);
    if (!errors_v)
        return fail(error, "out of memory");
    double all[UNKNOWN_COUNT], noise_v[FIT_MOST_LOGS], correlation = 0;
    struct cell_model model;
    build_model(fit, fit->x, all, &model);
    for (size_t i = 0; i < fit->request->log_count; i++) {
        size_t count = fit->logs[i].record->observed_count;
        find_errors(&fit->logs[i], own_of(fit, fit->x, i), &model, errors_v);
        double squares = 1e-12, products = 0;
        for (size_t k = 0; k < count; k++) {
            errors_v[k] = pseudo_huber(errors_v[k], OUTLIER_V);
            squares += errors_v[k] * errors_v[k];
            products += k ? errors_v[k] * errors_v[k - 1] : 0;
        }
        noise_v[i] = sqrt(squares / (double)count);
        correlation = fmax(correlation, products / squares);
    }
    for (size_t i = 0; i < fit->request->log_count; i++)
        set_weight(&fit->logs[i], noise_v[i], (1 - correlation) / (1 + correlation));
    arena_free(&memory);
    return true;
}

static void init_log(struct electrical_log *log, const struct record *record,
                     const struct typical *typical)
{
    double capacity_ah = typical->model.capacity_ah;
    bool starts_full = typical_is_full_at(typical, &record->first);
    bool goes_both_ways = fmin(record->in_ah, record->out_ah) > capacity_ah / 2;
    /* Wherever it starts, the log must fit between empty and full. */
    double start_soc = fmin(
        fmax(typical_soc_at(typical, &record->first), -record->emptiest.charge_ah / capacity_ah),
        1 - record->fullest.charge_ah / capacity_ah);
    *log = (struct electrical_log){
        .record = record,
        .starts_full = starts_full,
        .start_soc = starts_full ? 1 : start_soc,
        .spreads = {[OWN_START] = starts_full ? FULL_START_SPREAD : OTHER_START_SPREAD,
                    [OWN_CAPACITY] = OWN_CAPACITY_SPREAD / importance_of(record),
                    [OWN_OFFSET] = goes_both_ways ? OFFSET_SPREAD_C * capacity_ah : 0,
                    [OWN_PRELOAD] = starts_full ? 0 : PRELOAD_SPREAD},
    };
    set_weight(log, FIRST_NOISE_V, 0);
}

void electrical_init(struct electrical *fit, const struct fit_request *request,
                     const struct record *records, const struct typical *typical)
{
    double range_k = typical->warmest_c - typical->coldest_c;
    *fit = (struct electrical){
        .request = request,
        .typical = typical,
        .shared_count = range_k < LEAST_RANGE_FOR_ACTIVATION_K  ? UNKNOWN_ACTIVATION
                        : range_k < LEAST_RANGE_FOR_CURVATURE_K ? UNKNOWN_CURVATURE
                                                                : UNKNOWN_COUNT,
        .x[UNKNOWN_ALL_OHMS] = unknowns_for_ohm_ratio(typical->ohm_ratio),
    };
    for (size_t i = 0; i < request->log_count; i++) {
        init_log(&fit->logs[i], &records[i], typical);
        fit->logs[i].first_residual = fit->observed_count;
        fit->observed_count += records[i].observed_count;
    }
}

bool electrical_improve(struct electrical *fit, int most_evaluations, struct error *error)
{
    const struct least_squares problem = {
        .unknown_count = unknown_count(fit),
        .residual_count = (int)fit->observed_count + unknown_count(fit) + UNKNOWN_PENALTIES,
        .most_evaluations = most_evaluations,
        .context = fit,
        .evaluate = evaluate,
        .on_iteration = report_progress,
    };
    return (fit->iteration == 0 || reweigh(fit, error)) &&
           least_squares_solve(&problem, fit->x, fit->variance, error);
}

static void fix_at_zero(struct electrical *fit, size_t index, enum own_unknown which)
{
    fit->x[(size_t)fit->shared_count + index * OWN_COUNT + which] = 0;
    fit->logs[index].spreads[which] = 0;
}

static bool miscounts(const struct record *record, const struct fit_log *log)
{
    double miscounted_ah = fabs(log->offset_a) * ns_to_s(record->source->duration_ns) / 3600;
    return miscounted_ah > ALIKE_SHARE * (record->in_ah + record->out_ah);
}

/* That of the log that moves the most charge, of those that count it truly if there are any. */
static double anchor_capacity_ah(const struct electrical *fit, const struct fit_result *result)
{
    double capacity_ah = result->model.capacity_ah, most_ah = 0;
    for (size_t i = 0; i < fit->request->log_count; i++) {
        const struct record *record = fit->logs[i].record;
        double shown_ah = record_swing_ah(record) * (miscounts(record, &result->logs[i]) ? 0.5 : 1);
        if (shown_ah > most_ah) {
            most_ah = shown_ah;
            capacity_ah = result->logs[i].capacity_ah;
        }
    }
    return capacity_ah;
}

void electrical_anchor(struct electrical *fit, const struct fit_result *result)
{
    double anchor_ah = anchor_capacity_ah(fit, result);
    for (size_t i = 0; i < fit->request->log_count; i++) {
        const struct fit_log *log = &result->logs[i];
        if (!miscounts(fit->logs[i].record, log))
            fix_at_zero(fit, i, OWN_OFFSET);
        if (fit->logs[i].starts_full && fabs(log->start_soc_pct / 100 - 1) < LOOSELY_ALIKE_SHARE)
            fix_at_zero(fit, i, OWN_START);
        /* Only the knee tells fade from diffusion. A gain is more likely an effect of the load. */
        bool shows_knee = record_swing_ah(fit->logs[i].record) > WHOLE_SHARE * log->capacity_ah;
        double excess = log->capacity_ah / anchor_ah - 1;
        if (excess > -(shows_knee ? ALIKE_SHARE : LOOSELY_ALIKE_SHARE) &&
            excess < LOOSELY_ALIKE_SHARE)
            fix_at_zero(fit, i, OWN_CAPACITY);
    }
}

void electrical_result(const struct electrical *fit, struct fit_result *result)
{
    double all[UNKNOWN_COUNT];
    build_model(fit, fit->x, all, &result->model);
    for (size_t i = 0; i < fit->request->log_count; i++)
        result->logs[i] = conditions_of(&fit->logs[i], own_of(fit, fit->x, i), &result->model);
}
