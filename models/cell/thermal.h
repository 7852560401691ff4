/* The cell as one thermal mass, tied to the ambient. Exact for steady heat and a ramp. */
#pragma once

#include <math.h>

#include "models/cell/cell.h"

/* The shares that the cell follows in one step: of a lasting difference, and of a ramp. */
struct thermal_decay {
    double of_step, of_ramp;
};

static inline struct thermal_decay thermal_decay_over(const struct cell_model *model, double dt_s)
{
    double taus = dt_s / (model->heat_capacity_j_per_k * model->thermal_k_per_w);
    double covered = 1 - exp(-taus);
    return (struct thermal_decay){covered, covered > 0 ? 1 - covered / taus : 0};
}

/* The temperature after a step in which the ambient starts at ambient_c and rises by rise_k. */
static inline double thermal_advance(const struct cell_model *model,
                                     const struct thermal_decay *decay, double temp_c,
                                     double heat_w, double ambient_c, double rise_k)
{
    double steady_c = ambient_c + heat_w * model->thermal_k_per_w;
    return temp_c + decay->of_step * (steady_c - temp_c) + decay->of_ramp * rise_k;
}
