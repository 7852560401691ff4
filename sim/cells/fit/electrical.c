#include "sim/cells/fit/electrical.h"

#include <math.h>
#include <string.h>

#include "models/cell/circuit.h"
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
/* Depletion that strands less than this in every log would only be a guess at heavier loads. */
#define LEAST_STRANDED_SHARE 0.1
#define HEAVY_C 0.4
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
/*
 * Where a steady discharge ends is one reading, and the one that matters most to a gauge. It counts
 * on a scale of its own, however poorly the rest of its log fits.
 */
#define END_WEIGHT 10.0
#define END_SCALE_V 0.15
#define NEAR_CUTOFF_V 0.05
#define MOST_STEADY_CHANGES 100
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
    if (!fit->depletes)
        model->depletion = (struct cell_depletion){0};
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

struct outcome {
    double sum_vv, most_depletion;
};

/* `errors_v`, unless NULL, gets the model less the log at each observed step. */
static struct outcome find_errors(const struct electrical_log *log, const double *own,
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

    struct outcome outcome = {0};
    for (const struct record_step *step = record->steps; step < record->steps + record->step_count;
         step++) {
        if (fabs(step->temp_c - temp_c) > SAME_TEMPERATURE_K) {
            temp_c = step->temp_c;
            factors = circuit_factors_at(model, temp_c, capacity_ratio, 1);
        }
        decay = circuit_decay_over(model, &factors, step->dt_s);
        double current_a = fit_true_current_a(&conditions, step->current_a);
        double voltage_v = circuit_advance(model, &factors, &decay, &state, current_a, &state);
        if (!step->observed)
            continue;
        double error_v = voltage_v - step->voltage_v;
        outcome.sum_vv += error_v * error_v;
        outcome.most_depletion = larger(outcome.most_depletion, state.depletion);
        if (errors_v)
            *errors_v++ = error_v;
    }
    return outcome;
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
        sum_vv += find_errors(log, own_of(fit, x, i), &model, errors).sum_vv;
        double end_v = errors[log->record->lowest_reading];
        for (size_t k = 0; k < log->record->observed_count; k++)
            errors[k] = log->weight_per_v * pseudo_huber(errors[k], OUTLIER_V);
        if (log->reaches_cutoff)
            errors[log->record->lowest_reading] =
                END_WEIGHT * sqrt(log->importance) * asinh(end_v / END_SCALE_V);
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
    log->weight_per_v =
        sqrt(log->importance * clamp(share, independent_share, 1)) / fmax(noise_v, LEAST_NOISE_V);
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

/* What the log charges before it first discharges. */
static double top_up_ah(const struct record *record)
{
    double charge_as = 0;
    for (size_t i = 0; i < record->step_count && record->steps[i].current_a >= 0; i++)
        charge_as += record->steps[i].current_a * record->steps[i].dt_s;
    return charge_as / 3600;
}

static void init_log(struct electrical_log *log, const struct fit_input *input,
                     const struct record *record, const struct typical *typical)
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
        .importance = input->weight * importance_of(record),
        .reaches_cutoff = record->lowest_reading && record->change_count < MOST_STEADY_CHANGES &&
                          record->lowest_v < typical->model.cutoff_v + NEAR_CUTOFF_V,
        .starts_full = starts_full,
        .start_soc = starts_full ? 1 - top_up_ah(record) / capacity_ah : start_soc,
        .spreads = {[OWN_START] = starts_full ? FULL_START_SPREAD : OTHER_START_SPREAD,
                    [OWN_CAPACITY] = OWN_CAPACITY_SPREAD / importance_of(record),
                    [OWN_OFFSET] = goes_both_ways ? OFFSET_SPREAD_C * capacity_ah : 0,
                    [OWN_PRELOAD] = starts_full ? 0 : PRELOAD_SPREAD},
    };
    if (!isnan(input->soc_pct)) {
        log->start_soc = input->soc_pct / 100;
        log->spreads[OWN_START] = 0;
    }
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
        .depletes = typical->sees_fast_knee,
        .x[UNKNOWN_ALL_OHMS] = unknowns_for_ohm_ratio(typical->ohm_ratio),
    };
    for (size_t i = 0; i < request->log_count; i++) {
        init_log(&fit->logs[i], &request->logs[i], &records[i], typical);
        fit->depletes |= fit->logs[i].reaches_cutoff &&
                         -records[i].emptiest.current_a > HEAVY_C * typical->model.capacity_ah;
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
    double miscounted_as = 0;
    for (const struct record_step *step = record->steps; step < record->steps + record->step_count;
         step++)
        miscounted_as += (fit_true_current_a(log, step->current_a) - step->current_a) * step->dt_s;
    return fabs(miscounted_as) / 3600 > ALIKE_SHARE * (record->in_ah + record->out_ah);
}

/* A log that does not balance vouches only for the lesser of its charge and its discharge. */
static size_t choose_capacity_log(const struct electrical *fit, const struct fit_result *result)
{
    if (fit->request->capacity_from)
        return (size_t)(fit->request->capacity_from - fit->request->logs);
    size_t chosen = 0;
    double most_ah = 0;
    for (size_t i = 0; i < fit->request->log_count; i++) {
        const struct record *record = fit->logs[i].record;
        double shown_ah = record_swing_ah(record);
        if (miscounts(record, &result->logs[i]))
            shown_ah -= fmin(fabs(record->in_ah - record->out_ah), shown_ah / 2);
        if (shown_ah > most_ah) {
            most_ah = shown_ah;
            chosen = i;
        }
    }
    return chosen;
}

static bool ends_early(const struct electrical *fit, const struct cell_model *model)
{
    struct circuit_state worst = {0};
    for (size_t i = 0; i < fit->request->log_count; i++)
        worst.depletion =
            fmax(worst.depletion,
                 find_errors(&fit->logs[i], own_of(fit, fit->x, i), model, NULL).most_depletion);
    return circuit_stranded_share(&worst) > LEAST_STRANDED_SHARE;
}

/* Gives the cell this capacity, and leaves each log with the one that it has. */
static void move_capacity(struct electrical *fit, const struct fit_result *result,
                          double capacity_ah)
{
    fit->x[UNKNOWN_CAPACITY] =
        unknowns_for_capacity_ratio(capacity_ah / fit->typical->model.capacity_ah);
    for (size_t i = 0; i < fit->request->log_count; i++)
        fit->x[(size_t)fit->shared_count + i * OWN_COUNT + OWN_CAPACITY] =
            log(result->logs[i].capacity_ah / capacity_ah) / fit->logs[i].spreads[OWN_CAPACITY];
}

void electrical_anchor(struct electrical *fit, const struct fit_result *result)
{
    fit->depletes = ends_early(fit, &result->model);
    fit->capacity_log = choose_capacity_log(fit, result);
    double anchor_ah = result->logs[fit->capacity_log].capacity_ah;
    move_capacity(fit, result, anchor_ah);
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
            excess < (fit->request->capacity_from ? ALIKE_SHARE : LOOSELY_ALIKE_SHARE))
            fix_at_zero(fit, i, OWN_CAPACITY);
    }
}

void electrical_result(const struct electrical *fit, struct fit_result *result)
{
    double all[UNKNOWN_COUNT];
    build_model(fit, fit->x, all, &result->model);
    result->capacity_log = fit->capacity_log;
    for (size_t i = 0; i < fit->request->log_count; i++) {
        const struct electrical_log *log = &fit->logs[i];
        const double *own = own_of(fit, fit->x, i);
        result->logs[i] = conditions_of(log, own, &result->model);
        result->logs[i].rms_v = sqrt(find_errors(log, own, &result->model, NULL).sum_vv /
                                     (double)log->record->observed_count);
    }
}
