#include "sim/cells/fit/assumptions.h"

#include <math.h>

#include "sim/base/units/units.h"
#include "sim/cells/fit/least_squares.h"

#define TEXT(value, dimension) rough_text(value, DIMENSION_##dimension).text

static struct units_text rough_text(double value, enum dimension dimension)
{
    struct units_text rough;
    struct buffer text = BUFFER_OVER(rough.text);
    units_format_digits(&text, value, dimension, 3);
    return rough;
}

static struct buffer next_line(struct fit_result *result)
{
    size_t index = result->assumption_count++;
    return BUFFER_OVER(result->assumptions[index]);
}

__attribute__((format(printf, 2, 3))) static void assume(struct fit_result *result,
                                                         const char *format, ...)
{
    struct buffer line = next_line(result);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&line, format, arguments);
    va_end(arguments);
}

static bool undetermined(const struct electrical *fit, int unknown)
{
    return fit->variance[unknown] > LEAST_SQUARES_UNDETERMINED;
}

static void list_range(const struct electrical *fit, struct fit_result *result)
{
    const struct cell_model *model = &result->model;
    double lowest_pct = 100, highest_pct = 0;
    for (size_t i = 0; i < fit->request->log_count; i++) {
        const struct record *record = fit->logs[i].record;
        double start_pct = result->logs[i].start_soc_pct,
               per_ah = 100 / result->logs[i].capacity_ah;
        lowest_pct = fmin(lowest_pct, start_pct + per_ah * record->emptiest.charge_ah);
        highest_pct = fmax(highest_pct, start_pct + per_ah * record->fullest.charge_ah);
    }
    if (!fit->typical->sees_full || !fit->typical->sees_empty || lowest_pct > 10)
        assume(result,
               "full-capacity, ocv: the logs cover only about %.0f to %.0f %%; a typical "
               "curve from %s to %s extends them to %s.",
               fmax(lowest_pct, 0), fmin(highest_pct, 100), TEXT(model->cutoff_v, VOLTAGE),
               TEXT(model->charge_v, VOLTAGE), TEXT(model->capacity_ah, CHARGE));
    if (fit->request->rated_ah == 0)
        assume(result, "capacity: the rating is taken as %s, from the measured charge.",
               TEXT(model->rated_ah, CHARGE));
}

static void list_resistors(const struct electrical *fit, struct fit_result *result)
{
    const struct cell_model *model = &result->model;
    const int middle = CELL_OHM_POINTS / 2;
    bool has_steps = false;
    for (size_t i = 0; i < fit->request->log_count; i++)
        has_steps |= !isnan(fit->logs[i].record->step_ohm);
    if (!has_steps)
        assume(result, "resistances: the current never steps, so they are hard to tell from the "
                       "ocv; they lean on typical values for the capacity.");

    char text[sizeof result->assumptions[0]];
    struct buffer list = BUFFER_OVER(text);
    for (int i = 0; i < UNKNOWN_RESISTORS; i++) {
        if (!undetermined(fit, UNKNOWN_OHM + i * UNKNOWN_SHAPES))
            continue;
        buffer_add(&list, "%s", list.length ? ", " : "");
        if (i >= 2)
            buffer_add(&list, "branch %d %s", i - 1,
                       TEXT(model->branches[i - 2].resistance.ohm[middle], RESISTANCE));
        else
            buffer_add(&list, "%s %s", i ? "transfer" : "series",
                       TEXT((i ? model->transfer : model->series).ohm[middle], RESISTANCE));
    }
    if (list.length)
        assume(result, "resistances, in typical proportions: %s.", text);
    if (undetermined(fit, UNKNOWN_TRANSFER_V))
        assume(
            result,
            "transfer voltage: the currents are too few or too small; it stays near theory, at %s.",
            TEXT(model->transfer_v, VOLTAGE));
}

static void list_times(const struct electrical *fit, struct fit_result *result)
{
    const struct cell_model *model = &result->model;
    char text[sizeof result->assumptions[0]];
    struct buffer list = BUFFER_OVER(text);
    for (int i = 0; i < CELL_BRANCHES; i++)
        if (undetermined(fit, UNKNOWN_BRANCH_TAU + i))
            buffer_add(&list, ", branch %d tau %s s", i + 1, TEXT(model->branches[i].tau_s, NONE));
    if (!fit->typical->sees_fast_knee)
        assume(result,
               "diffusion leads: no log reaches empty under a lasting heavy load; they are held "
               "near typical values, at %s s and %s s.",
               TEXT(model->lags[0].lead_s, NONE), TEXT(model->lags[1].lead_s, NONE));
    for (int i = 0; i < CELL_LAGS; i++) {
        if (undetermined(fit, UNKNOWN_LEAD + i))
            buffer_add(&list, ", diffusion %d lead %s s", i + 1, TEXT(model->lags[i].lead_s, NONE));
        if (undetermined(fit, UNKNOWN_LAG_TAU + i))
            buffer_add(&list, ", diffusion %d tau %s s", i + 1, TEXT(model->lags[i].tau_s, NONE));
    }
    if (list.length)
        assume(result, "times, near typical values: %s.", text + 2);
}

static void list_laws(const struct electrical *fit, struct fit_result *result)
{
    const struct cell_model *model = &result->model;
    size_t unlogged = 0;
    double coldest_c = INFINITY, warmest_c = -INFINITY;
    for (size_t i = 0; i < fit->request->log_count; i++) {
        const struct fit_input *log = &fit->request->logs[i];
        if (log->source->has[LOG_TEMPERATURE])
            continue;
        unlogged++;
        coldest_c = fmin(coldest_c, log->ambient_c);
        warmest_c = fmax(warmest_c, log->ambient_c);
    }
    if (unlogged)
        assume(result, "temperature: not in %zu of %zu logs; the cell warms itself from %s there.",
               unlogged, fit->request->log_count,
               coldest_c < warmest_c ? "each one's ambient" : TEXT(coldest_c, TEMPERATURE));
    if (fit->shared_count == UNKNOWN_COUNT)
        return;
    struct buffer line = next_line(result);
    bool has_activation = fit->shared_count > UNKNOWN_ACTIVATION;
    buffer_add(&line, "%scurvature: the logs ", has_activation ? "" : "activation, ");
    if (fit->typical->warmest_c - fit->typical->coldest_c < 1)
        buffer_add(&line, "have one temperature; ");
    else
        buffer_add(&line, "span only %.0f to %.0f °C; ", fit->typical->coldest_c,
                   fit->typical->warmest_c);
    if (has_activation)
        buffer_add(&line, "typical curvatures are assumed.");
    else
        buffer_add(
            &line, "typical laws are assumed (series %.0f, transfer %.0f, diffusion %.0f kJ/mol).",
            model->series.cold.activation_kj_per_mol, model->transfer.cold.activation_kj_per_mol,
            model->lags[0].cold.activation_kj_per_mol);
}

static void list_effects(const struct electrical *fit, struct fit_result *result)
{
    if (!fit->typical->sees_both_ways)
        assume(result, "hysteresis: it takes both a long charge and a long discharge to show; %s.",
               result->model.hysteresis.width_pct > 0 ? "it stays near what is typical of LiFePO4"
                                                      : "none is assumed");
    if (!fit->depletes)
        assume(result, "depletion: no log ends early under a heavy load, so none is assumed; "
                       "heavier loads than these may.");
}

static void list_thermal(const char *key, double value, double typical, const char *unit,
                         struct fit_result *result)
{
    const double alike_share = 0.02;
    if (fabs(value / typical - 1) < alike_share)
        assume(result, "thermal %s: too little warming is logged; %s %s is typical of the size.",
               key, TEXT(value, NONE), unit);
    else
        assume(result,
               "thermal %s: the logged warming gives only a rough %s %s; %s %s would be typical of "
               "the size.",
               key, TEXT(value, NONE), unit, TEXT(typical, NONE), unit);
}

void assumptions_list(const struct electrical *fit, const struct heating_findings *heating,
                      struct fit_result *result)
{
    result->assumption_count = 0;
    list_range(fit, result);
    list_resistors(fit, result);
    list_times(fit, result);
    list_effects(fit, result);
    list_laws(fit, result);
    if (!heating->heat_capacity)
        list_thermal("heat-capacity", result->model.heat_capacity_j_per_k,
                     fit->typical->model.heat_capacity_j_per_k, "J/K", result);
    if (!heating->resistance)
        list_thermal("resistance", result->model.thermal_k_per_w,
                     fit->typical->model.thermal_k_per_w, "K/W", result);
    assume(
        result,
        "past-empty, past-full, self-discharge, ageing, protector: never fitted; typical figures.");
}
