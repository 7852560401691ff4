#include "sim/cells/fit/least_squares.h"

#include <cminpack.h>
#include <string.h>

#include "sim/base/support/arena.h"

#define DIFFERENCE_STEP 1e-5
#define COST_TOLERANCE 2e-4
#define STEP_TOLERANCE 1e-6
#define FIRST_STEP_BOUND 1.0

struct solver {
    const struct least_squares *problem;
    double *moved;
};

static void differentiate(const struct solver *solver, const double *x, const double *residuals,
                          double *jacobian)
{
    const struct least_squares *problem = solver->problem;
    size_t rows = (size_t)problem->residual_count;
    memcpy(solver->moved, x, (size_t)problem->unknown_count * sizeof *x);
    for (int k = 0; k < problem->unknown_count; k++) {
        double *column = jacobian + (size_t)k * rows;
        memcpy(column, residuals, rows * sizeof *column);
        solver->moved[k] += DIFFERENCE_STEP;
        problem->evaluate(problem->context, solver->moved, k, column);
        solver->moved[k] = x[k];
        for (size_t i = 0; i < rows; i++)
            column[i] = (column[i] - residuals[i]) * (1 / DIFFERENCE_STEP);
    }
}

static int lmder_callback(void *context, int rows, int columns, const double *x, double *residuals,
                          double *jacobian, int stride, int request)
{
    (void)rows, (void)columns, (void)stride;
    const int wants_jacobian = 2;
    const struct solver *solver = context;
    const struct least_squares *problem = solver->problem;
    if (request != wants_jacobian) {
        problem->evaluate(problem->context, x, LEAST_SQUARES_ALL, residuals);
        return 0;
    }
    if (problem->on_iteration)
        problem->on_iteration(problem->context);
    differentiate(solver, x, residuals, jacobian);
    return 0;
}

bool least_squares_solve(const struct least_squares *problem, double *x, double *variance,
                         struct error *error)
{
    const int given_scales = 2;
    int m = problem->residual_count, n = problem->unknown_count, evaluations, iterations;
    size_t rows = (size_t)m, columns = (size_t)n;
    struct arena memory = {0};
    double *jacobian = arena_array(&memory, rows * columns, sizeof *jacobian);
    double *tall = arena_array(&memory, 2 * rows, sizeof *tall);
    double *wide = arena_array(&memory, 6 * columns, sizeof *wide);
    int *pivots = arena_array(&memory, columns, sizeof *pivots);
    if (!jacobian || !tall || !wide || !pivots) {
        arena_free(&memory);
        return fail(error, "out of memory");
    }
    double *scales = wide, *work = wide + 2 * columns;
    struct solver solver = {problem, wide + columns};
    for (size_t k = 0; k < columns; k++)
        scales[k] = 1;

    int outcome = lmder(lmder_callback, &solver, m, n, x, tall, jacobian, m, COST_TOLERANCE,
                        STEP_TOLERANCE, 0, problem->most_evaluations, scales, given_scales,
                        FIRST_STEP_BOUND, 0, &evaluations, &iterations, pivots, work,
                        work + columns, work + 2 * columns, work + 3 * columns, tall + rows);
    if (outcome > 0) {
        covar(n, jacobian, m, pivots, 0, work);
        for (size_t k = 0; k < columns; k++)
            variance[k] = jacobian[k * rows + k];
    }
    arena_free(&memory);
    return outcome > 0 || fail(error, "there are fewer readings than unknowns");
}
