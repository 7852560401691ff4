#include "models/cell/cell.h"

#include <math.h>

#include "models/core/numbers.h"

void cell_scale_resistance(struct cell_model *model, double factor)
{
    for (int i = 0; i < CELL_OHM_POINTS; i++) {
        model->series.ohm[i] *= factor;
        model->transfer.ohm[i] *= factor;
        for (int k = 0; k < CELL_BRANCHES; k++)
            model->branches[k].resistance.ohm[i] *= factor;
    }
}

void cell_scale(struct cell_model *model, double rated_ah)
{
    double size = rated_ah / model->rated_ah;
    model->rated_ah = rated_ah;
    model->capacity_ah *= size;
    cell_scale_resistance(model, 1 / size);
    model->depletion.current_a *= size;
    model->heat_capacity_j_per_k *= size;
    model->thermal_k_per_w /= size;
    model->protector.over_charge.trip_a *= size;
    model->protector.over_discharge.trip_a *= size;
}

double cell_soc_at_ocv(const struct cell_model *model, double ocv_v)
{
    const double *table = model->ocv_v;
    const int last = CELL_OCV_POINTS - 1;
    if (ocv_v <= table[0])
        return (ocv_v - table[0]) / (100 * model->past_empty_v_per_pct);
    for (int i = 0; i < last; i++)
        if (ocv_v <= table[i + 1])
            return (i + (ocv_v - table[i]) / (table[i + 1] - table[i])) / last;
    return 1 + (ocv_v - table[last]) / (100 * model->past_full_v_per_pct);
}

double cell_arrhenius_factor(const struct cell_arrhenius *law, double temp_c)
{
    const double gas_kj_per_mol_k = 8.314462618e-3;
    const double reference_k = CELL_REFERENCE_C + ZERO_CELSIUS_K;
    double u = reference_k / (clamp(temp_c, CELL_COLDEST_C, CELL_HOTTEST_C) + ZERO_CELSIUS_K) - 1;
    double slope = law->activation_kj_per_mol * (1 / (gas_kj_per_mol_k * reference_k));
    /* Past the parabola's vertex, cold would help or heat would hinder: stay at the vertex. */
    if (slope > 0 && slope + 2 * law->curvature * u < 0)
        u = -slope / (2 * law->curvature);
    return exp((slope + law->curvature * u) * u);
}
