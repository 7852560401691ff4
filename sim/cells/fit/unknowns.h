/*
 * The unknowns of the circuit's fit. Each is a departure from the typical cell, in units of the
 * spread that is expected among cells, so all zeros is the typical cell.
 */
#pragma once

#include "models/cell/cell.h"

enum {
    UNKNOWN_SLOPES = 35,                   /* of the open-circuit voltage, at fixed charges */
    UNKNOWN_RESISTORS = 2 + CELL_BRANCHES, /* series, transfer, then the branches */
    UNKNOWN_SHAPES = 5,                    /* a level, then four ways to vary with charge */
    UNKNOWN_GAP_SHAPES = 3,                /* a level, then two ways to widen towards empty */
    UNKNOWN_LAWS = UNKNOWN_RESISTORS + CELL_LAGS + 1 /* the last is of depletion */
};

/* Where each group starts. Those that narrow logs cannot show come last, so they can be cut off. */
enum unknown {
    UNKNOWN_CAPACITY,
    UNKNOWN_FULL_V,
    UNKNOWN_ALL_OHMS,
    UNKNOWN_TRANSFER_V,
    UNKNOWN_SLOPE,
    UNKNOWN_OHM = UNKNOWN_SLOPE + UNKNOWN_SLOPES,
    UNKNOWN_BRANCH_TAU = UNKNOWN_OHM + UNKNOWN_RESISTORS * UNKNOWN_SHAPES,
    UNKNOWN_LEAD = UNKNOWN_BRANCH_TAU + CELL_BRANCHES,
    UNKNOWN_LAG_TAU = UNKNOWN_LEAD + CELL_LAGS,
    UNKNOWN_GAP = UNKNOWN_LAG_TAU + CELL_LAGS,
    UNKNOWN_GAP_WIDTH = UNKNOWN_GAP + UNKNOWN_GAP_SHAPES,
    UNKNOWN_DEPLETION_CURRENT,
    UNKNOWN_DEPLETION_TAU,
    UNKNOWN_DEPLETION_V,
    UNKNOWN_ACTIVATION,
    UNKNOWN_CURVATURE = UNKNOWN_ACTIVATION + UNKNOWN_LAWS,
    UNKNOWN_COUNT = UNKNOWN_CURVATURE + UNKNOWN_LAWS
};

/* Besides the unknowns themselves: the curve's bends, and its voltage at 0 %. */
enum { UNKNOWN_PENALTIES = UNKNOWN_SLOPES - 2 + 1 };

/* Any values give a usable cell: a rising curve, positive resistances, bounded time constants. */
void unknowns_to_model(const double x[UNKNOWN_COUNT], const struct cell_model *typical,
                       struct cell_model *model);
void unknowns_penalties(const double x[UNKNOWN_COUNT], const struct cell_model *model,
                        double penalties[UNKNOWN_PENALTIES]);
/* The value of UNKNOWN_ALL_OHMS that multiplies all resistances by this. */
double unknowns_for_ohm_ratio(double ratio);
/* Likewise of UNKNOWN_CAPACITY. */
double unknowns_for_capacity_ratio(double ratio);
