/* Typical open-circuit curves, for cells whose own has not been measured. */
#pragma once

#include "sim/cells/files/cells.h"

#define OCV_CURVE_POINTS 14

struct ocv_curve {
    double charge_v, cutoff_v;
    double knee_v; /* a log that falls below this has reached empty */
    double ocv_v[OCV_CURVE_POINTS];
};

/* Graphite against cobalt, nickel or manganese oxides, and against iron phosphate. */
extern const struct ocv_curve ocv_curve_oxide, ocv_curve_phosphate;

/* Gives the model the curve, with its ends moved to the model's limits. */
void ocv_curve_apply(struct cell_model *model, const struct ocv_curve *curve);
