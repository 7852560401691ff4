/* A cell's parameters. Those that scaling leaves alone have the ranges of a cell file. */
#include "models/cell/cell.h"
#include "sim/base/support/buffer.h"
#include "sim/bench/snapshot/tables.h"

#define CELL_VOLTS RANGE(0.1, 10)
#define CAPACITY RANGE(1e-15, 1e13)
#define TAU RANGE(1e-6, 1e8)
#define DELAY RANGE(1e-6, 3600)
#define DOUBLING RANGE(2, 1000)
#define SLOPE RANGE(1e-4, 100)
#define SCALED RANGE(1e-20, 1e20)

#define T struct cell_arrhenius
static FIELD_TABLE(arrhenius_fields, T, NULL, FIELD(T, activation_kj_per_mol, RANGE(-100, 300)),
                   FIELD(T, curvature, RANGE(-300, 300)));
#undef T

#define T struct cell_resistance
static FIELD_TABLE(resistance_fields, T, NULL, FIELD_ARRAY(T, ohm, RANGE(0, 1e15)),
                   NESTED(T, cold, arrhenius_fields));
#undef T

#define T struct cell_branch
static FIELD_TABLE(branch_fields, T, NULL, NESTED(T, resistance, resistance_fields),
                   FIELD(T, tau_s, TAU));
#undef T

#define T struct cell_lag
static FIELD_TABLE(lag_fields, T, NULL, FIELD(T, lead_s, RANGE(0, 1e8)), FIELD(T, tau_s, TAU),
                   NESTED(T, cold, arrhenius_fields));
#undef T

#define T struct cell_hysteresis
static FIELD_TABLE(hysteresis_fields, T, NULL, FIELD(T, width_pct, RANGE(0, 100), ADDED(0)),
                   FIELD_ARRAY(T, gap_v, RANGE(0, 1), ADDED(0)));
#undef T

#define T struct cell_depletion
static bool depletes(const void *depletion)
{
    return ((const T *)depletion)->current_a > 0;
}

static FIELD_TABLE(depletion_fields, T, NULL, FIELD(T, current_a, RANGE(0, 1e20), ADDED(0)),
                   FIELD(T, tau_s, TAU, WHEN(depletes)),
                   FIELD(T, polarisation_v, RANGE(0, 1), WHEN(depletes)),
                   NESTED(T, cold, arrhenius_fields, WHEN(depletes)));
#undef T

#define T struct cell_wear
static FIELD_TABLE(wear_fields, T, NULL, FIELD(T, fade_pct, RANGE(0, 100)),
                   FIELD(T, resistance_pct, RANGE(0, 1000)));
#undef T

#define T struct cell_voltage_limit
static FIELD_TABLE(voltage_limit_fields, T, NULL, FIELD(T, trip_v, CELL_VOLTS),
                   FIELD(T, release_v, CELL_VOLTS), FIELD(T, delay_s, DELAY));
#undef T

#define T struct cell_current_limit
static FIELD_TABLE(current_limit_fields, T, NULL, FIELD(T, trip_a, SCALED),
                   FIELD(T, delay_s, DELAY));
#undef T

#define T struct cell_protector
static bool is_fitted(const void *protector)
{
    return ((const T *)protector)->fitted;
}

static const char *finish_protector(void *object, int64_t now_ns)
{
    (void)now_ns;
    const T *limits = object;
    bool chatters = limits->over_voltage.release_v > limits->over_voltage.trip_v ||
                    limits->under_voltage.release_v < limits->under_voltage.trip_v;
    return chatters ? "it would release beyond the voltage at which it trips" : NULL;
}

static FIELD_TABLE(protector_fields, T, finish_protector, FIELD(T, fitted),
                   NESTED(T, over_voltage, voltage_limit_fields, WHEN(is_fitted)),
                   NESTED(T, under_voltage, voltage_limit_fields, WHEN(is_fitted)),
                   NESTED(T, over_charge, current_limit_fields, WHEN(is_fitted)),
                   NESTED(T, over_discharge, current_limit_fields, WHEN(is_fitted)));
#undef T

#define T struct cell_model
static const char *finish_model(void *object, int64_t now_ns)
{
    (void)now_ns;
    T *model = object;
    model->name[CELL_NAME_SIZE - 1] = '\0';
    make_printable(model->name);
    for (int i = 1; i < CELL_OCV_POINTS; i++)
        if (model->ocv_v[i] < model->ocv_v[i - 1] - 1e-9)
            return "its open-circuit voltage falls with charge";
    return NULL;
}

FIELD_TABLE(cell_model_fields, T, finish_model, {FIELD_PLACE(T, name), FIELD_ELEMENT((uint8_t)0)},
            FIELD(T, rated_ah, CAPACITY), FIELD(T, capacity_ah, CAPACITY),
            FIELD(T, charge_v, CELL_VOLTS), FIELD(T, cutoff_v, CELL_VOLTS),
            FIELD_ARRAY(T, ocv_v, RANGE(0, 11)), FIELD(T, past_empty_v_per_pct, SLOPE),
            FIELD(T, past_full_v_per_pct, SLOPE),
            NESTED(T, hysteresis, hysteresis_fields, ADDED(0)), NESTED(T, lags, lag_fields),
            NESTED(T, depletion, depletion_fields, ADDED(0)), NESTED(T, series, resistance_fields),
            NESTED(T, branches, branch_fields), NESTED(T, transfer, resistance_fields),
            FIELD(T, transfer_v, RANGE(1e-6, 1e4)), FIELD(T, heat_capacity_j_per_k, SCALED),
            FIELD(T, thermal_k_per_w, SCALED), FIELD(T, self_discharge_pct_per_day, RANGE(0, 100)),
            FIELD(T, self_discharge_doubling_k, DOUBLING), NESTED(T, per_cycle, wear_fields),
            NESTED(T, per_year, wear_fields), FIELD(T, calendar_doubling_k, DOUBLING),
            NESTED(T, protector, protector_fields));
#undef T
