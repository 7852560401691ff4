#include "models/cell/circuit.h"

#include <math.h>

#include "models/core/numbers.h"

/* The hysteresis loop closes over this last share of the charge, so full is one state. */
#define LOOP_CLOSING_SOC 0.02
/* This close to its pole, Shepherd's term goes on along its tangent. */
#define LEAST_REACHABLE_SOC 0.01

/* One look-up serves all the resistance tables. They are level beyond their ends. */
struct place {
    int index;
    double share;
};

static inline struct place place_of(double soc)
{
    const int last = CELL_OHM_POINTS - 1;
    double position = soc * last;
    if (position > 0 && position < last)
        return (struct place){(int)position, position - (int)position};
    return soc <= 0 ? (struct place){0, 0} : (struct place){last - 1, 1};
}

static inline double value_at(const double table[CELL_OHM_POINTS], struct place place)
{
    const double *pair = table + place.index;
    return pair[0] + place.share * (pair[1] - pair[0]);
}

static inline double ohm_at(const struct cell_resistance *resistance, struct place place)
{
    return value_at(resistance->ohm, place);
}

/* Twice as fast as the C library's, whose care for tiny results is worth nothing in volts. */
static inline double quick_asinh(double x)
{
    return x == 0 ? 0 : copysign(log(fabs(x) + sqrt(x * x + 1)), x);
}

static inline double depletion_drop_v(const struct cell_model *model,
                                      const struct circuit_state *state, double surface)
{
    double stranded = circuit_stranded_share(state), reachable = surface - stranded;
    double steepness = reachable > LEAST_REACHABLE_SOC
                           ? 1 / reachable
                           : (2 - reachable / LEAST_REACHABLE_SOC) / LEAST_REACHABLE_SOC;
    return model->depletion.polarisation_v * stranded * steepness;
}

static inline double voltage_at(const struct cell_model *model,
                                const struct circuit_factors *factors,
                                const struct circuit_state *state, struct place place,
                                double current_a)
{
    double surface = state->soc;
    for (int i = 0; i < CELL_LAGS; i++)
        surface += state->lag[i];
    double drop_v = current_a * factors->series * ohm_at(&model->series, place);
    for (int i = 0; i < CELL_BRANCHES; i++)
        drop_v += state->branch_v[i];
    if (state->hysteresis > 0)
        drop_v += state->hysteresis * value_at(model->hysteresis.gap_v, place);
    if (state->depletion > 0)
        drop_v -= depletion_drop_v(model, state, surface);
    double drive = current_a * factors->transfer_per_v * ohm_at(&model->transfer, place);
    return cell_ocv_v(model, surface) + drop_v + model->transfer_v * quick_asinh(drive);
}

struct circuit_factors circuit_factors_at(const struct cell_model *model, double temp_c,
                                          double capacity_ratio, double resistance_ratio)
{
    struct circuit_factors factors = {
        .series = resistance_ratio * cell_arrhenius_factor(&model->series.cold, temp_c),
        .transfer_per_v = resistance_ratio * cell_arrhenius_factor(&model->transfer.cold, temp_c) /
                          model->transfer_v,
        .soc_per_as = 1 / (3600 * model->capacity_ah * capacity_ratio),
    };
    for (int i = 0; i < CELL_BRANCHES; i++)
        factors.branch[i] =
            resistance_ratio * cell_arrhenius_factor(&model->branches[i].resistance.cold, temp_c);
    for (int i = 0; i < CELL_LAGS; i++) {
        double slowing = cell_arrhenius_factor(&model->lags[i].cold, temp_c);
        factors.lag_per_a[i] = slowing * model->lags[i].lead_s * factors.soc_per_as;
        factors.lag_tau_s[i] = slowing * model->lags[i].tau_s;
    }
    if (model->hysteresis.width_pct > 0)
        factors.hysteresis_per_soc = 100 / model->hysteresis.width_pct;
    if (model->depletion.current_a > 0)
        factors.depletion_per_a =
            -cell_arrhenius_factor(&model->depletion.cold, temp_c) / model->depletion.current_a;
    return factors;
}

static double covered(double dt_s, double tau_s)
{
    /* Beyond this the remainder is lost in rounding, and exp() is slow to underflow. */
    const double settled_taus = 40;
    return dt_s > settled_taus * tau_s ? 1 : 1 - exp(-dt_s / tau_s);
}

struct circuit_decay circuit_decay_over(const struct cell_model *model,
                                        const struct circuit_factors *factors, double dt_s)
{
    struct circuit_decay decay = {.dt_s = dt_s};
    for (int i = 0; i < CELL_BRANCHES; i++)
        decay.branch[i] = covered(dt_s, model->branches[i].tau_s);
    for (int i = 0; i < CELL_LAGS; i++)
        decay.lag[i] = covered(dt_s, factors->lag_tau_s[i]);
    decay.depletion = model->depletion.current_a > 0 ? covered(dt_s, model->depletion.tau_s) : 1;
    return decay;
}

double circuit_advance(const struct cell_model *model, const struct circuit_factors *factors,
                       const struct circuit_decay *decay, const struct circuit_state *start,
                       double current_a, struct circuit_state *end)
{
    struct circuit_state state = *start;
    double moved = current_a * decay->dt_s * factors->soc_per_as;
    state.soc += moved;
    if (moved > 0 || state.hysteresis > 0) {
        double most = clamp((1 - state.soc) * (1 / LOOP_CLOSING_SOC), 0, 1);
        state.hysteresis = clamp(state.hysteresis + moved * factors->hysteresis_per_soc, 0, most);
    }
    state.depletion += decay->depletion * (current_a * factors->depletion_per_a - state.depletion);
    struct place place = place_of(state.soc);
    for (int i = 0; i < CELL_LAGS; i++)
        state.lag[i] += decay->lag[i] * (current_a * factors->lag_per_a[i] - state.lag[i]);
    for (int i = 0; i < CELL_BRANCHES; i++) {
        double ohm = factors->branch[i] * ohm_at(&model->branches[i].resistance, place);
        state.branch_v[i] += decay->branch[i] * (current_a * ohm - state.branch_v[i]);
    }
    *end = state;
    return voltage_at(model, factors, &state, place, current_a);
}

double circuit_step(const struct cell_model *model, struct circuit_state *state, double current_a,
                    double temp_c, double dt_s)
{
    struct circuit_factors factors = circuit_factors_at(model, temp_c, 1, 1);
    struct circuit_decay decay = circuit_decay_over(model, &factors, dt_s);
    return circuit_advance(model, &factors, &decay, state, current_a, state);
}

double circuit_voltage_v(const struct cell_model *model, const struct circuit_factors *factors,
                         const struct circuit_state *state, double current_a)
{
    return voltage_at(model, factors, state, place_of(state->soc), current_a);
}

void circuit_voltage_pair(const struct cell_model *model, const struct circuit_factors *factors,
                          const struct circuit_state *state, const double currents_a[2],
                          double volts[2])
{
    struct place place = place_of(state->soc);
    double first_v = voltage_at(model, factors, state, place, currents_a[0]);
    volts[1] = voltage_at(model, factors, state, place, currents_a[1]);
    volts[0] = first_v;
}

double circuit_sustained_v(const struct cell_model *model, const struct circuit_factors *factors,
                           double soc, double current_a)
{
    struct circuit_decay settled = circuit_decay_over(model, factors, INFINITY);
    settled.dt_s = 0;
    struct circuit_state state = {.soc = soc};
    return circuit_advance(model, factors, &settled, &state, current_a, &state);
}

double circuit_branch_ohm(const struct cell_model *model, const struct circuit_factors *factors,
                          double soc, const double shares[CELL_BRANCHES])
{
    struct place place = place_of(soc);
    double ohm = 0;
    for (int i = 0; i < CELL_BRANCHES; i++)
        ohm += shares[i] * factors->branch[i] * ohm_at(&model->branches[i].resistance, place);
    return ohm;
}
