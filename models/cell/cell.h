/*
 * The parameters of one kind of cell, new and at 25 °C. docs/cells.md gives the equations.
 *
 * Tables are evenly spaced from 0 to 100 % of capacity_ah, and straight between their points.
 * Not modelled: reversible heat, plating and thermal runaway.
 */
#pragma once

#include <stdbool.h>

enum {
    CELL_OCV_POINTS = 201,
    CELL_OHM_POINTS = 41,
    CELL_BRANCHES = 3,
    CELL_LAGS = 2,
    CELL_NAME_SIZE = 64
};

#define CELL_REFERENCE_C 25.0
/* Beyond these, no law of temperature is extrapolated any further. */
#define CELL_COLDEST_C (-50.0)
#define CELL_HOTTEST_C 100.0

/* Growth with the cold: ln(factor) = activation / (R T25) u + curvature u^2, u = T25 / T - 1. */
struct cell_arrhenius {
    double activation_kj_per_mol;
    double curvature;
};

struct cell_resistance {
    double ohm[CELL_OHM_POINTS];
    struct cell_arrhenius cold;
};

/* A resistor and a capacitor in parallel. */
struct cell_branch {
    struct cell_resistance resistance;
    double tau_s;
};

/* Diffusion: under a steady current, the surface runs ahead of the bulk by lead_s of it. */
struct cell_lag {
    double lead_s;
    double tau_s;
    struct cell_arrhenius cold; /* of both */
};

/*
 * After a charge the cell rests above ocv_v, by up to gap_v. It crosses the gap in proportion to
 * the charge moved (Roscher and Sauer, 2011). Zeroed, there is none.
 */
struct cell_hysteresis {
    double width_pct; /* of the capacity, to cross the whole gap */
    double gap_v[CELL_OHM_POINTS];
};

/*
 * A lasting heavy discharge depletes the electrolyte, and puts part of the charge out of reach: a
 * generalised Peukert law, with Shepherd's polarisation towards that end. Zeroed, there is none.
 */
struct cell_depletion {
    double current_a; /* a magnitude, at which half is out of reach */
    double tau_s;
    double polarisation_v;
    struct cell_arrhenius cold; /* divides current_a */
};

/* What one cause of ageing does per unit of it: an equivalent full cycle, or a year at 25 °C. */
struct cell_wear {
    double fade_pct;
    double resistance_pct;
};

/* A limit trips once it has been passed for delay_s without a break. */
struct cell_voltage_limit {
    double trip_v, release_v, delay_s;
};

struct cell_current_limit {
    double trip_a; /* a magnitude */
    double delay_s;
};

struct cell_protector {
    bool fitted;
    struct cell_voltage_limit over_voltage, under_voltage;
    struct cell_current_limit over_charge, over_discharge;
};

struct cell_model {
    char name[CELL_NAME_SIZE];
    double rated_ah;    /* on the label: 1C */
    double capacity_ah; /* between 0 and 100 % of the tables */
    double charge_v, cutoff_v;

    double ocv_v[CELL_OCV_POINTS]; /* as discharged from full; never falls */
    double past_empty_v_per_pct, past_full_v_per_pct;
    struct cell_hysteresis hysteresis;
    struct cell_lag lags[CELL_LAGS];
    struct cell_depletion depletion;

    struct cell_resistance series;
    struct cell_branch branches[CELL_BRANCHES];
    /* Charge transfer drops transfer_v * asinh(current * transfer / transfer_v). */
    struct cell_resistance transfer;
    double transfer_v;

    double heat_capacity_j_per_k;
    double thermal_k_per_w; /* to the ambient */

    double self_discharge_pct_per_day; /* of the charge that is left */
    double self_discharge_doubling_k;
    struct cell_wear per_cycle, per_year;
    double calendar_doubling_k;

    struct cell_protector protector;
};

/* The same cell, built larger or smaller: at equal C-rates it has equal voltages and heating. */
void cell_scale(struct cell_model *model, double rated_ah);
void cell_scale_resistance(struct cell_model *model, double factor);

/* Charge is a share of the capacity here, and may lie beyond 0 or 1. */
static inline double cell_ocv_v(const struct cell_model *model, double soc)
{
    const int last = CELL_OCV_POINTS - 1;
    double position = soc * last;
    if (position > 0 && position < last) {
        int i = (int)position;
        return model->ocv_v[i] + (position - i) * (model->ocv_v[i + 1] - model->ocv_v[i]);
    }
    return soc <= 0 ? model->ocv_v[0] + 100 * soc * model->past_empty_v_per_pct
                    : model->ocv_v[last] + 100 * (soc - 1) * model->past_full_v_per_pct;
}

/* The lowest charge that has this open-circuit voltage. */
double cell_soc_at_ocv(const struct cell_model *model, double ocv_v);
double cell_arrhenius_factor(const struct cell_arrhenius *law, double temp_c);
