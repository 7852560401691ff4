/* What use and time have done to a cell. Both causes act in proportion, and add up. */
#pragma once

#include "models/cell/cell.h"

struct ageing {
    double cycles; /* equivalent full ones: half of all the charge moved, in capacities */
    double years;  /* at 25 °C, or fewer at a higher temperature */
};

static inline double ageing_capacity_ratio(const struct ageing *age, const struct cell_model *model)
{
    const double least = 0.05;
    double fade_pct =
        age->cycles * model->per_cycle.fade_pct + age->years * model->per_year.fade_pct;
    double ratio = 1 - fade_pct / 100;
    return ratio > least ? ratio : least;
}

static inline double ageing_resistance_ratio(const struct ageing *age,
                                             const struct cell_model *model)
{
    double growth_pct =
        age->cycles * model->per_cycle.resistance_pct + age->years * model->per_year.resistance_pct;
    return 1 + growth_pct / 100;
}
