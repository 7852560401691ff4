/*
 * The bare equivalent circuit: a current goes in and a voltage comes out. Each step is the exact
 * solution for a constant current, so it is stable at any length.
 *
 * circuit_step() is all that a simple caller needs. The exponentials cost more than the rest, so a
 * caller in a hurry keeps the factors and the decay while temperature and step length stay put.
 */
#pragma once

#include "models/cell/cell.h"

/* A cell that has rested after a discharge is {.soc = share}. */
struct circuit_state {
    double soc;            /* of the bulk, as a share of the capacity */
    double lag[CELL_LAGS]; /* their sum is the surface's charge less the bulk's */
    double branch_v[CELL_BRANCHES];
    double hysteresis; /* the share of the gap */
    double depletion;  /* the recent discharge current, over the model's depletion current */
};

/* What temperature and condition make of the model's parameters. */
struct circuit_factors {
    double series, branch[CELL_BRANCHES]; /* multiply the tables */
    double transfer_per_v;                /* the same, over transfer_v */
    double soc_per_as;
    double lag_per_a[CELL_LAGS], lag_tau_s[CELL_LAGS];
    double hysteresis_per_soc, depletion_per_a;
};

/* The share of the way to its steady value that each state covers in dt_s. */
struct circuit_decay {
    double dt_s;
    double branch[CELL_BRANCHES], lag[CELL_LAGS], depletion;
};

/* Advances a new cell by dt_s, which may be 0, and returns its voltage at the end. */
double circuit_step(const struct cell_model *model, struct circuit_state *state, double current_a,
                    double temp_c, double dt_s);

/* Both ratios are to the new cell's. */
struct circuit_factors circuit_factors_at(const struct cell_model *model, double temp_c,
                                          double capacity_ratio, double resistance_ratio);
struct circuit_decay circuit_decay_over(const struct cell_model *model,
                                        const struct circuit_factors *factors, double dt_s);
/* Returns the voltage at the end. `end` may be `start`. */
double circuit_advance(const struct cell_model *model, const struct circuit_factors *factors,
                       const struct circuit_decay *decay, const struct circuit_state *start,
                       double current_a, struct circuit_state *end);

/* The voltage at the instant that this current starts. */
double circuit_voltage_v(const struct cell_model *model, const struct circuit_factors *factors,
                         const struct circuit_state *state, double current_a);
/* The same for two currents, which share the look-ups. */
void circuit_voltage_pair(const struct cell_model *model, const struct circuit_factors *factors,
                          const struct circuit_state *state, const double currents_a[2],
                          double volts[2]);
/* The voltage on reaching this charge, after the current has flowed for a long time. */
double circuit_sustained_v(const struct cell_model *model, const struct circuit_factors *factors,
                           double soc, double current_a);
/* The resistance that the branches show to a change, if each follows that share of it. */
double circuit_branch_ohm(const struct cell_model *model, const struct circuit_factors *factors,
                          double soc, const double shares[CELL_BRANCHES]);

/* The share of the capacity that depletion has put out of reach. */
static inline double circuit_stranded_share(const struct circuit_state *state)
{
    double square = state->depletion * state->depletion, odds = square * square;
    return state->depletion > 0 ? odds / (1 + odds) : 0;
}

/* The power that is not stored, given the voltage that a step returned. */
static inline double circuit_heat_w(const struct cell_model *model,
                                    const struct circuit_state *state, double current_a,
                                    double voltage_v)
{
    return current_a * (voltage_v - cell_ocv_v(model, state->soc));
}
