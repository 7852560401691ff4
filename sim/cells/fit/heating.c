#include "sim/cells/fit/heating.h"

#include <math.h>

#include "models/cell/circuit.h"
#include "models/cell/thermal.h"
#include "models/core/numbers.h"
#include "sim/cells/fit/least_squares.h"

/* A cell's mass follows its capacity closely, but how well it is cooled does not. */
#define HEAT_CAPACITY_SPREAD 0.25
#define RESISTANCE_SPREAD 0.8
#define AMBIENT_SPREAD_K 2.0
#define NOISE_K 0.3
#define READINGS_PER_LOG 30.0
/* A logger that shows less than this under load is reading the chamber, not the cell. */
#define LEAST_RANGE_K 0.5

enum { HEAT_CAPACITY, RESISTANCE, FIRST_AMBIENT };

struct heated_log {
    const struct record *record;
    double *heat_w; /* by step */
};

struct heating {
    const struct cell_model *typical;
    struct heated_log logs[FIT_MOST_LOGS];
    size_t log_count;
};

static double step_heat_w(const struct cell_model *model, const struct fit_log *log,
                          struct circuit_state *state, const struct record_step *step,
                          double temp_c)
{
    struct circuit_factors factors =
        circuit_factors_at(model, temp_c, log->capacity_ah / model->capacity_ah, 1);
    struct circuit_decay decay = circuit_decay_over(model, &factors, step->dt_s);
    double voltage_v = circuit_advance(model, &factors, &decay, state, step->current_a, state);
    return circuit_heat_w(model, state, step->current_a, fmax(voltage_v, 0));
}

double heating_warmed_c(const struct cell_model *model, double temp_c, double heat_w,
                        double ambient_c, double dt_s)
{
    struct thermal_decay decay = thermal_decay_over(model, dt_s);
    return thermal_advance(model, &decay, temp_c, heat_w, ambient_c, 0);
}

void heating_fill_in(struct record *record, const struct cell_model *model,
                     const struct fit_log *log, double ambient_c)
{
    struct circuit_state state = {.soc = log->start_soc_pct / 100};
    double temp_c = ambient_c;
    for (struct record_step *step = record->steps; step < record->steps + record->step_count;
         step++) {
        double heat_w = step_heat_w(model, log, &state, step, temp_c);
        step->temp_c = temp_c = heating_warmed_c(model, temp_c, heat_w, ambient_c, step->dt_s);
    }
}

static void apply(const double *x, struct cell_model *model)
{
    model->heat_capacity_j_per_k *= exp(clamp(HEAT_CAPACITY_SPREAD * x[HEAT_CAPACITY], -2, 2));
    model->thermal_k_per_w *= exp(clamp(RESISTANCE_SPREAD * x[RESISTANCE], -4, 4));
}

static void evaluate(void *context, const double *x, int changed, double *residuals)
{
    (void)changed;
    const struct heating *heating = context;
    struct cell_model model = *heating->typical;
    apply(x, &model);
    for (size_t i = 0; i < heating->log_count; i++) {
        const struct record *record = heating->logs[i].record;
        double temp_c = record->steps[0].temp_c;
        double ambient_c = temp_c + AMBIENT_SPREAD_K * x[FIRST_AMBIENT + i];
        double weight = sqrt(READINGS_PER_LOG / (double)record->observed_count) / NOISE_K;
        for (size_t k = 0; k < record->step_count; k++) {
            const struct record_step *step = &record->steps[k];
            temp_c =
                heating_warmed_c(&model, temp_c, heating->logs[i].heat_w[k], ambient_c, step->dt_s);
            if (step->observed)
                *residuals++ = weight * (temp_c - step->temp_c);
        }
    }
    for (size_t k = 0; k < FIRST_AMBIENT + heating->log_count; k++)
        residuals[k] = x[k];
}

static bool shows_heating(const struct record *record)
{
    double coldest_c = INFINITY, warmest_c = -INFINITY;
    for (size_t k = 0; k < record->step_count; k++) {
        coldest_c = fmin(coldest_c, record->steps[k].temp_c);
        warmest_c = fmax(warmest_c, record->steps[k].temp_c);
    }
    return record->source->has[LOG_TEMPERATURE] && warmest_c - coldest_c >= LEAST_RANGE_K;
}

bool heating_fit(const struct fit_request *request, const struct record *records,
                 struct fit_result *result, struct heating_findings *findings, struct error *error)
{
    struct heating heating = {.typical = &result->model};
    struct least_squares problem = {.unknown_count = FIRST_AMBIENT,
                                    .residual_count = FIRST_AMBIENT,
                                    .most_evaluations = 30,
                                    .context = &heating,
                                    .evaluate = evaluate};
    struct arena memory = {0};
    for (size_t i = 0; i < request->log_count; i++) {
        const struct record *record = &records[i];
        if (!shows_heating(record))
            continue;
        double *heat_w = arena_array(&memory, record->step_count, sizeof *heat_w);
        if (!heat_w) {
            arena_free(&memory);
            return fail(error, "out of memory");
        }
        struct circuit_state state = {.soc = result->logs[i].start_soc_pct / 100};
        for (size_t k = 0; k < record->step_count; k++)
            heat_w[k] = step_heat_w(&result->model, &result->logs[i], &state, &record->steps[k],
                                    record->steps[k].temp_c);
        heating.logs[heating.log_count++] = (struct heated_log){record, heat_w};
        problem.unknown_count++;
        problem.residual_count += 1 + (int)record->observed_count;
    }
    double x[FIRST_AMBIENT + FIT_MOST_LOGS] = {0}, variance[COUNT_OF(x)] = {0};
    bool ok = least_squares_solve(&problem, x, variance, error);
    arena_free(&memory);
    apply(x, &result->model);
    *findings = (struct heating_findings){variance[HEAT_CAPACITY] < LEAST_SQUARES_UNDETERMINED,
                                          variance[RESISTANCE] < LEAST_SQUARES_UNDETERMINED};
    return ok;
}
