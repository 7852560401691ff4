#include "sim/cells/files/ocv_curve.h"

#include <math.h>

static const double curve_soc[OCV_CURVE_POINTS] = {0,    0.01, 0.02, 0.04, 0.07, 0.1,  0.2,
                                                   0.35, 0.5,  0.7,  0.9,  0.97, 0.99, 1};

const struct ocv_curve ocv_curve_oxide = {
    .charge_v = 4.2,
    .cutoff_v = 3.0,
    .knee_v = 3.32,
    .ocv_v = {3.0, 3.2, 3.31, 3.43, 3.52, 3.57, 3.65, 3.72, 3.79, 3.93, 4.09, 4.155, 4.175, 4.185},
};

const struct ocv_curve ocv_curve_phosphate = {
    .charge_v = 3.6,
    .cutoff_v = 2.5,
    .knee_v = 2.92,
    .ocv_v = {2.5, 2.75, 2.9, 3.06, 3.17, 3.2, 3.245, 3.28, 3.295, 3.315, 3.335, 3.35, 3.4, 3.52},
};

void ocv_curve_apply(struct cell_model *model, const struct ocv_curve *curve)
{
    size_t k = 0;
    for (int i = 0; i < CELL_OCV_POINTS; i++) {
        double soc = i / (CELL_OCV_POINTS - 1.0);
        while (curve_soc[k + 1] < soc)
            k++;
        double share = (soc - curve_soc[k]) / (curve_soc[k + 1] - curve_soc[k]);
        model->ocv_v[i] = curve->ocv_v[k] + share * (curve->ocv_v[k + 1] - curve->ocv_v[k]) +
                          (model->charge_v - curve->charge_v) * soc * soc +
                          (model->cutoff_v - curve->cutoff_v) * exp(-soc / 0.02);
        if (i > 0)
            model->ocv_v[i] = fmax(model->ocv_v[i], model->ocv_v[i - 1] + 1e-4);
    }
}
