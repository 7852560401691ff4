/* The cell that a fit starts from, and falls back on wherever the logs say nothing. */
#pragma once

#include "sim/cells/fit/fit.h"
#include "sim/cells/fit/record.h"

struct typical {
    struct cell_model model; /* of the size and voltage limits that the logs suggest */
    double ohm_ratio;        /* of the logs' resistance to the model's, roughly */
    bool sees_full, sees_empty;
    bool sees_fast_knee;         /* some log runs into empty under a heavy, lasting load */
    bool sees_both_ways;         /* the logs have a long charge and a long discharge */
    double coldest_c, warmest_c; /* under load */
};

bool typical_for(const struct fit_request *request, const struct record *records,
                 struct typical *typical, struct error *error);

/* A first guess of the charge at a row, as a share of the capacity. */
double typical_soc_at(const struct typical *typical, const struct record_point *point);
bool typical_is_full_at(const struct typical *typical, const struct record_point *point);
/* Sets the rated capacity, and the protector's limits that follow from it and the voltages. */
void typical_set_rating(struct cell_model *model, double rated_ah);
