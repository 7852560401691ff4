/* Nonlinear least squares: cminpack's Levenberg-Marquardt, with forward differences. */
#pragma once

#include "sim/base/support/error.h"

enum { LEAST_SQUARES_ALL = -1 };

/* An unknown that had a variance of 1 beforehand, and keeps this much, is mostly assumed. */
#define LEAST_SQUARES_UNDETERMINED 0.5

/* The unknowns should be scaled so that 1 is a plausible change of each. */
struct least_squares {
    int unknown_count, residual_count;
    int most_evaluations;
    void *context;
    /*
     * If `changed` names an unknown, `residuals` holds those of a point that differs in that one
     * alone, and the ones that do not depend on it may be left as they are.
     */
    void (*evaluate)(void *context, const double *x, int changed, double *residuals);
    void (*on_iteration)(void *context); /* may be NULL */
};

/* Improves `x`, and gives the variance of each unknown for residuals of unit variance. */
bool least_squares_solve(const struct least_squares *problem, double *x, double *variance,
                         struct error *error);
