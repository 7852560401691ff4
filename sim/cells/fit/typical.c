#include "sim/cells/fit/typical.h"

#include <math.h>

#include "models/core/numbers.h"
#include "sim/base/units/units.h"
#include "sim/cells/files/ocv_curve.h"

#define HIGHEST_CELL_V 5.0
#define LIMIT_STEP_V 0.05 /* makers' limits are multiples of this */
#define FULL_WITHIN_V 0.05
#define LEAST_SOC_SPAN 0.05

/* At 1 Ah. The tables are filled in later. */
static const struct cell_model unit_cell = {
    .rated_ah = 1,
    .capacity_ah = 1,
    .past_empty_v_per_pct = 0.3,
    .past_full_v_per_pct = 0.015,
    .lags = {{.lead_s = 25, .tau_s = 60, .cold = {32, 40}},
             {.lead_s = 60, .tau_s = 700, .cold = {32, 40}}},
    .depletion = {.current_a = 4, .tau_s = 120, .polarisation_v = 0.025, .cold = {5, 0}},
    .series = {.ohm = {0.045}, .cold = {10, 8}},
    .transfer = {.ohm = {0.03}, .cold = {52, 8}},
    .transfer_v = 0.0514, /* 2RT/F */
    .branches = {{{.ohm = {0.012}, .cold = {28, 0}}, .tau_s = 1.5},
                 {{.ohm = {0.015}, .cold = {25, 0}}, .tau_s = 20},
                 {{.ohm = {0.025}, .cold = {22, 0}}, .tau_s = 150}},
    .heat_capacity_j_per_k = 19,
    .thermal_k_per_w = 20,
    .self_discharge_pct_per_day = 0.07,
    .self_discharge_doubling_k = 10,
    .per_cycle = {.fade_pct = 0.04, .resistance_pct = 0.1},
    .per_year = {.fade_pct = 2, .resistance_pct = 5},
    .calendar_doubling_k = 12,
};

/* What a step of current shows of unit_cell within a few seconds. */
#define UNIT_STEP_OHM 0.09

struct extent {
    double lowest_v, highest_v, mean_v;
    double fullest_v; /* with the drop under load taken out */
    double step_ohm;  /* NAN if no log shows it */
    const struct record *widest;
};

static struct extent extent_of(const struct record *records, size_t count)
{
    struct extent extent = {.lowest_v = INFINITY, .step_ohm = NAN, .widest = records};
    for (const struct record *record = records; record < records + count; record++) {
        extent.lowest_v = fmin(extent.lowest_v, record->lowest_v);
        extent.highest_v = fmax(extent.highest_v, record->highest_v);
        extent.step_ohm = fmin(extent.step_ohm, record->step_ohm);
        if (record_swing_ah(record) > record_swing_ah(extent.widest))
            extent.widest = record;
    }
    extent.mean_v = extent.widest->mean_v;
    double ohm = isnan(extent.step_ohm) ? 0 : extent.step_ohm;
    for (const struct record *record = records; record < records + count; record++)
        extent.fullest_v =
            fmax(extent.fullest_v, fmin(record->fullest.voltage_v - ohm * record->fullest.current_a,
                                        record->highest_v));
    return extent;
}

static double round_limit_v(double voltage_v)
{
    return round(voltage_v / LIMIT_STEP_V) * LIMIT_STEP_V;
}

static struct ocv_curve curve_for(const struct extent *extent, double charge_v)
{
    double highest_v = charge_v > 0 ? charge_v : extent->highest_v;
    if (highest_v > 3.75 || (charge_v == 0 && extent->mean_v > 3.45))
        return ocv_curve_oxide;
    if (highest_v > 3.1)
        return ocv_curve_phosphate;
    /* Titanate and the like: all that is known is that the voltages are lower. */
    struct ocv_curve curve = ocv_curve_oxide;
    double ratio = fmax(round_limit_v(highest_v), 1) / ocv_curve_oxide.charge_v;
    curve.charge_v *= ratio;
    curve.cutoff_v *= ratio;
    curve.knee_v *= ratio;
    for (size_t i = 0; i < OCV_CURVE_POINTS; i++)
        curve.ocv_v[i] *= ratio;
    return curve;
}

static void level(struct cell_resistance *resistance)
{
    for (int i = 1; i < CELL_OHM_POINTS; i++)
        resistance->ohm[i] = resistance->ohm[0];
}

static void find_temperatures(const struct fit_request *request, const struct record *records,
                              struct typical *typical)
{
    typical->coldest_c = typical->warmest_c = NAN;
    for (const struct record *record = records; record < records + request->log_count; record++)
        for (size_t i = 0; i < record->step_count; i++)
            if (record->steps[i].current_a != 0) {
                typical->coldest_c = fmin(typical->coldest_c, record->steps[i].temp_c);
                typical->warmest_c = fmax(typical->warmest_c, record->steps[i].temp_c);
            }
}

static double rested_v(const struct typical *typical, const struct record_point *point)
{
    double ohm = typical->ohm_ratio * UNIT_STEP_OHM / typical->model.rated_ah;
    return point->voltage_v - ohm * point->current_a;
}

double typical_soc_at(const struct typical *typical, const struct record_point *point)
{
    return clamp(cell_soc_at_ocv(&typical->model, rested_v(typical, point)), 0, 1);
}

bool typical_is_full_at(const struct typical *typical, const struct record_point *point)
{
    return rested_v(typical, point) > typical->model.ocv_v[CELL_OCV_POINTS - 1] - FULL_WITHIN_V ||
           typical_soc_at(typical, point) > 0.98;
}

static bool has_fast_knee(const struct typical *typical, const struct record *record)
{
    const double knee_soc = 0.15, last_share = 0.05, heavy_c = 0.4;
    double capacity_ah = typical->model.capacity_ah, emptiest_ah = record->emptiest.charge_ah;
    if (typical_soc_at(typical, &record->first) + emptiest_ah / capacity_ah > knee_soc)
        return false;
    double charge_ah = 0, last_ah = 0, last_s = 0;
    for (size_t i = 0; i < record->step_count; i++) {
        double moved_ah = record->steps[i].current_a * record->steps[i].dt_s / 3600;
        charge_ah += moved_ah;
        if (charge_ah > emptiest_ah + last_share * capacity_ah) {
            last_ah = last_s = 0;
            continue;
        }
        last_ah -= moved_ah;
        last_s += record->steps[i].dt_s;
        if (last_ah > last_share * capacity_ah / 2 &&
            3600 * last_ah / last_s > heavy_c * capacity_ah)
            return true;
    }
    return false;
}

/* Only a charge shows the gap. Phosphate is known to have one, so it gets one regardless. */
static void find_hysteresis(const struct fit_request *request, const struct record *records,
                            bool is_phosphate, struct typical *typical)
{
    const double long_share = 0.2, width_pct = 10, phosphate_v = 0.03, oxide_v = 0.015;
    double rise_ah = 0, fall_ah = 0;
    for (const struct record *record = records; record < records + request->log_count; record++) {
        double above_ah = 0, below_ah = 0;
        for (size_t i = 0; i < record->step_count; i++) {
            double moved_ah = record->steps[i].current_a * record->steps[i].dt_s / 3600;
            above_ah = fmax(above_ah + moved_ah, 0);
            below_ah = fmax(below_ah - moved_ah, 0);
            rise_ah = fmax(rise_ah, above_ah);
            fall_ah = fmax(fall_ah, below_ah);
        }
    }
    typical->sees_both_ways = fmin(rise_ah, fall_ah) > long_share * typical->model.capacity_ah;
    if (!typical->sees_both_ways && !is_phosphate)
        return;
    typical->model.hysteresis.width_pct = width_pct;
    for (int i = 0; i < CELL_OHM_POINTS; i++)
        typical->model.hysteresis.gap_v[i] =
            is_phosphate ? phosphate_v : oxide_v * (1 - i / (CELL_OHM_POINTS - 1.0));
}

static void resize(struct typical *typical, double capacity_ah, double step_ohm)
{
    cell_scale(&typical->model, capacity_ah);
    typical->ohm_ratio =
        isnan(step_ohm) ? 1 : clamp(step_ohm * capacity_ah / UNIT_STEP_OHM, 0.02, 50);
}

static bool find_size(const struct fit_request *request, const struct extent *extent,
                      struct typical *typical, struct error *error)
{
    const struct record *widest = extent->widest;
    struct location where = {.file = widest->source->path};
    if (record_swing_ah(widest) < 1e-6)
        return fail_at(error, where, "no charge flows in %s; a fit needs a charge or a discharge",
                       request->log_count > 1 ? "any of the logs" : "this log");
    resize(typical, record_swing_ah(widest), extent->step_ohm);
    double span =
        typical_soc_at(typical, &widest->fullest) - typical_soc_at(typical, &widest->emptiest);
    if (span < LEAST_SOC_SPAN && request->rated_ah == 0)
        return fail_at(error, where,
                       "the voltage moves too little over %s to tell the cell's size; "
                       "add a longer log, or give --capacity",
                       units_text(record_swing_ah(widest), DIMENSION_CHARGE).text);
    bool trusts_label = request->rated_ah > 0 && span < 0.8;
    double capacity_ah = trusts_label ? fmax(request->rated_ah, record_swing_ah(widest))
                                      : record_swing_ah(widest) / span;
    if (capacity_ah > 5000)
        return fail_at(error, where,
                       "%s is too much for one cell; check --current-unit and --time-unit",
                       units_text(capacity_ah, DIMENSION_CHARGE).text);
    resize(typical, capacity_ah, extent->step_ohm);
    /* Heat leaves through the surface, which grows more slowly than the capacity. */
    typical->model.thermal_k_per_w *= cbrt(capacity_ah);
    return true;
}

bool typical_for(const struct fit_request *request, const struct record *records,
                 struct typical *typical, struct error *error)
{
    for (const struct record *record = records; record < records + request->log_count; record++)
        if (record->highest_v > HIGHEST_CELL_V || record->highest_v < 1)
            return fail_at(error, (struct location){.file = record->source->path},
                           "the highest voltage is %s, but one cell has 1 to 5 V",
                           units_text(record->highest_v, DIMENSION_VOLTAGE).text);
    struct extent extent = extent_of(records, request->log_count);
    struct ocv_curve curve = curve_for(&extent, request->charge_v);
    *typical = (struct typical){.model = unit_cell, .sees_empty = extent.lowest_v < curve.knee_v};

    struct cell_model *model = &typical->model;
    model->charge_v = fmax(curve.charge_v, round_limit_v(extent.fullest_v + 0.01));
    model->cutoff_v = typical->sees_empty ? fmax(round_limit_v(extent.lowest_v), curve.cutoff_v / 2)
                                          : curve.cutoff_v;
    if (request->charge_v > 0)
        model->charge_v = request->charge_v;
    if (request->cutoff_v > 0)
        model->cutoff_v = request->cutoff_v;
    if (model->cutoff_v > model->charge_v - 0.5)
        return fail(error,
                    "the cutoff voltage (%s) must be 500 mV or more below the charge voltage (%s)",
                    units_text(model->cutoff_v, DIMENSION_VOLTAGE).text,
                    units_text(model->charge_v, DIMENSION_VOLTAGE).text);
    ocv_curve_apply(model, &curve);
    level(&model->series);
    level(&model->transfer);
    for (int i = 0; i < CELL_BRANCHES; i++)
        level(&model->branches[i].resistance);
    if (!find_size(request, &extent, typical, error))
        return false;
    for (size_t i = 0; i < request->log_count; i++) {
        typical->sees_full |= typical_is_full_at(typical, &records[i].fullest);
        typical->sees_fast_knee |= has_fast_knee(typical, &records[i]);
    }
    find_temperatures(request, records, typical);
    find_hysteresis(request, records, curve.charge_v == ocv_curve_phosphate.charge_v, typical);
    return true;
}

void typical_set_rating(struct cell_model *model, double rated_ah)
{
    double under_v = fmin(model->cutoff_v - 0.2, 2.5);
    model->rated_ah = rated_ah;
    model->protector = (struct cell_protector){
        .fitted = true,
        .over_voltage = {model->charge_v + 0.1, model->charge_v - 0.1, .delay_s = 1},
        .under_voltage = {under_v, under_v + 0.4, .delay_s = 0.125},
        .over_charge = {6 * rated_ah, .delay_s = 0.01},
        .over_discharge = {8 * rated_ah, .delay_s = 0.01},
    };
}
