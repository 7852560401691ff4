/* Typical open-circuit curves, for cells whose own has not been measured. */
#pragma once

#include "sim/cells/files/cells.h"

#define CELL_FAMILY_POINTS 14

struct cell_family {
    double charge_v, cutoff_v;
    double knee_v; /* a log that falls below this has reached empty */
    double ocv_v[CELL_FAMILY_POINTS];
};

/* Graphite against cobalt, nickel or manganese oxides, and against iron phosphate. */
extern const struct cell_family cell_family_oxide, cell_family_phosphate;

/* Gives the model the family's curve, with its ends moved to the model's limits. */
void cell_family_draw_curve(struct cell_model *model, const struct cell_family *family);
