#include "sim/cells/fit/unknowns.h"

#include <math.h>

#include "models/core/numbers.h"

/* The spreads. Those without a unit are of a natural logarithm. */
#define CAPACITY_SPREAD 0.2
#define FULL_SPREAD_V 0.015
#define EMPTY_SPREAD_V 0.02
#define SLOPE_SPREAD 1.0
#define BEND_SPREAD 0.3
#define ALL_OHMS_SPREAD 1.0
#define TRANSFER_V_SPREAD 0.2
#define TAU_SPREAD 0.6
#define LEAD_SPREAD 0.9
#define GAP_SPREAD 0.6
#define WIDTH_SPREAD 0.6
#define DEPLETION_SPREAD 0.5
#define ACTIVATION_SPREAD_KJ_PER_MOL 10.0
#define CURVATURE_SPREAD 8.0
static const double shape_spreads[UNKNOWN_SHAPES] = {0.5, 0.3, 0.3, 0.7, 0.7};

/* Left free, time constants run away to imitate ageing, and a rest never settles. */
#define MOST_TAU_RATIO 4.0
#define MOST_CAPACITY_RATIO 2.0

/* Close together at the ends, where the curve bends. */
static const double slope_soc[UNKNOWN_SLOPES] = {
    0,    0.008, 0.016, 0.026, 0.038, 0.052, 0.068, 0.086, 0.106, 0.13,  0.155, 0.185,
    0.22, 0.255, 0.29,  0.33,  0.37,  0.41,  0.45,  0.49,  0.53,  0.57,  0.61,  0.65,
    0.69, 0.73,  0.77,  0.81,  0.85,  0.885, 0.915, 0.945, 0.97,  0.988, 1};

/* Nearly `value` while that is small, but never beyond `most` either way. */
static double limited(double value, double most)
{
    return most * tanh(value / most);
}

static double scaled(double typical, double spread, double x, double most_ratio)
{
    return typical * exp(limited(spread * x, log(most_ratio)));
}

/* The logarithm of the slope is straight between its points, so the curve has no corners. */
static void draw_curve(const double *x, const struct cell_model *typical, struct cell_model *model)
{
    const int last = CELL_OCV_POINTS - 1;
    const double half_cell = 0.5 / last, least_v = 0.2;
    double log_slope[UNKNOWN_SLOPES];
    for (int k = 0; k < UNKNOWN_SLOPES; k++) {
        /* Wide enough to smooth the typical curve's corners away. */
        double reach = clamp(0.6 * fmin(slope_soc[k], 1 - slope_soc[k]), half_cell, 0.15);
        double low = fmax(slope_soc[k] - reach, 0), high = fmin(slope_soc[k] + reach, 1);
        double slope = (cell_ocv_v(typical, high) - cell_ocv_v(typical, low)) / (high - low);
        log_slope[k] = log(slope) + limited(SLOPE_SPREAD * x[UNKNOWN_SLOPE + k], 5);
    }
    double *ocv_v = model->ocv_v;
    ocv_v[last] += limited(FULL_SPREAD_V * x[UNKNOWN_FULL_V], 0.3);
    for (int i = last - 1, k = UNKNOWN_SLOPES - 2; i >= 0; i--) {
        double soc = (i + 0.5) / last;
        while (slope_soc[k] > soc)
            k--;
        double share = (soc - slope_soc[k]) / (slope_soc[k + 1] - slope_soc[k]);
        double fall_v = exp(log_slope[k] + share * (log_slope[k + 1] - log_slope[k])) / last;
        ocv_v[i] = fmax(ocv_v[i + 1] - fall_v, least_v);
    }
    /* The logs' full is a charged cell's, so a charger cannot add much to it. */
    const double most_overcharge_pct = 1.5;
    model->past_full_v_per_pct =
        fmax(typical->past_full_v_per_pct, (model->charge_v - ocv_v[last]) / most_overcharge_pct);
}

static void shape_resistor(struct cell_resistance *resistor, const double *x, double ratio)
{
    for (int i = 0; i < CELL_OHM_POINTS; i++) {
        double soc = i / (CELL_OHM_POINTS - 1.0), centred = 2 * soc - 1;
        const double shapes[UNKNOWN_SHAPES] = {1, centred, centred * centred, exp(-soc / 0.25),
                                               exp(-soc / 0.08)};
        double sum = 0;
        for (int k = 0; k < UNKNOWN_SHAPES; k++)
            sum += shape_spreads[k] * shapes[k] * x[k];
        resistor->ohm[i] *= ratio * exp(limited(sum, 6));
    }
}

static void bend_law(struct cell_arrhenius *law, const double *x, int index)
{
    /* In proportion, so that it stays positive: the cold never helps. */
    double spread = ACTIVATION_SPREAD_KJ_PER_MOL / law->activation_kj_per_mol;
    law->activation_kj_per_mol =
        scaled(law->activation_kj_per_mol, spread, x[UNKNOWN_ACTIVATION + index], 4);
    law->curvature += limited(CURVATURE_SPREAD * x[UNKNOWN_CURVATURE + index], 60);
}

static void shape_lags(const double *x, struct cell_model *model)
{
    double typical_s = 0, fitted_s = 0;
    for (int i = 0; i < CELL_LAGS; i++) {
        struct cell_lag *lag = &model->lags[i];
        typical_s += lag->lead_s;
        lag->lead_s = scaled(lag->lead_s, LEAD_SPREAD, x[UNKNOWN_LEAD + i], 50);
        lag->tau_s = scaled(lag->tau_s, TAU_SPREAD, x[UNKNOWN_LAG_TAU + i], MOST_TAU_RATIO);
        fitted_s += lag->lead_s;
    }
    /* A cell that is quick at 25 °C is still taken to lose the usual share of charge at -20 °C. */
    const double cold_u = (CELL_REFERENCE_C + ZERO_CELSIUS_K) / (ZERO_CELSIUS_K - 20) - 1;
    double correction = log(typical_s / fitted_s) / (cold_u * cold_u);
    for (int i = 0; i < CELL_LAGS; i++) {
        struct cell_arrhenius *law = &model->lags[i].cold;
        law->curvature = clamp(law->curvature + correction, 0, 100);
        bend_law(law, x, UNKNOWN_RESISTORS + i);
    }
}

/* A gap that was free to widen towards full would stand in for a miscounted charge. */
static void shape_hysteresis(const double *x, struct cell_hysteresis *hysteresis)
{
    const double most_gap_v = 0.3;
    hysteresis->width_pct = scaled(hysteresis->width_pct, WIDTH_SPREAD, x[UNKNOWN_GAP_WIDTH], 5);
    const double *gap = &x[UNKNOWN_GAP];
    double ratio = scaled(1, GAP_SPREAD, gap[0], 4);
    for (int i = 0; i < CELL_OHM_POINTS; i++) {
        double soc = i / (CELL_OHM_POINTS - 1.0);
        double widening = gap[1] * exp(-soc / 0.25) + gap[2] * exp(-soc / 0.08);
        double gap_v = scaled(ratio * hysteresis->gap_v[i], GAP_SPREAD, widening, 100);
        hysteresis->gap_v[i] = limited(gap_v, most_gap_v);
    }
}

static void shape_depletion(const double *x, struct cell_depletion *depletion)
{
    depletion->current_a =
        scaled(depletion->current_a, DEPLETION_SPREAD, x[UNKNOWN_DEPLETION_CURRENT], 20);
    depletion->tau_s =
        scaled(depletion->tau_s, TAU_SPREAD, x[UNKNOWN_DEPLETION_TAU], MOST_TAU_RATIO);
    depletion->polarisation_v =
        scaled(depletion->polarisation_v, DEPLETION_SPREAD, x[UNKNOWN_DEPLETION_V], 4);
    bend_law(&depletion->cold, x, UNKNOWN_LAWS - 1);
}

void unknowns_to_model(const double x[UNKNOWN_COUNT], const struct cell_model *typical,
                       struct cell_model *model)
{
    *model = *typical;
    model->capacity_ah =
        scaled(typical->capacity_ah, CAPACITY_SPREAD, x[UNKNOWN_CAPACITY], MOST_CAPACITY_RATIO);
    model->transfer_v = scaled(typical->transfer_v, TRANSFER_V_SPREAD, x[UNKNOWN_TRANSFER_V], 5);
    draw_curve(x, typical, model);

    struct cell_resistance *resistors[UNKNOWN_RESISTORS] = {&model->series, &model->transfer};
    for (int i = 0; i < CELL_BRANCHES; i++) {
        struct cell_branch *branch = &model->branches[i];
        resistors[2 + i] = &branch->resistance;
        branch->tau_s =
            scaled(branch->tau_s, TAU_SPREAD, x[UNKNOWN_BRANCH_TAU + i], MOST_TAU_RATIO);
    }
    double ratio = exp(clamp(ALL_OHMS_SPREAD * x[UNKNOWN_ALL_OHMS], -5, 5));
    for (int i = 0; i < UNKNOWN_RESISTORS; i++) {
        shape_resistor(resistors[i], &x[UNKNOWN_OHM + i * UNKNOWN_SHAPES], ratio);
        bend_law(&resistors[i]->cold, x, i);
    }
    shape_lags(x, model);
    shape_hysteresis(x, &model->hysteresis);
    shape_depletion(x, &model->depletion);
}

void unknowns_penalties(const double x[UNKNOWN_COUNT], const struct cell_model *model,
                        double penalties[UNKNOWN_PENALTIES])
{
    const double *slope = &x[UNKNOWN_SLOPE];
    for (int k = 0; k < UNKNOWN_SLOPES - 2; k++)
        penalties[k] = (slope[k] - 2 * slope[k + 1] + slope[k + 2]) * SLOPE_SPREAD / BEND_SPREAD;
    /* This is what defines 0 %. */
    penalties[UNKNOWN_PENALTIES - 1] = (model->ocv_v[0] - model->cutoff_v) / EMPTY_SPREAD_V;
}

double unknowns_for_ohm_ratio(double ratio)
{
    return log(ratio) / ALL_OHMS_SPREAD;
}

double unknowns_for_capacity_ratio(double ratio)
{
    double most = log(MOST_CAPACITY_RATIO);
    return most * atanh(clamp(log(ratio) / most, -0.99, 0.99)) / CAPACITY_SPREAD;
}
