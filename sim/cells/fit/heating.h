/* The fit of the thermal constants to the logs' temperatures, once the circuit is known. */
#pragma once

#include "sim/cells/fit/fit.h"
#include "sim/cells/fit/record.h"

struct heating_findings {
    bool heat_capacity, resistance; /* whether the logs determine each */
};

/* Takes the circuit's heat from `result`, and replaces its typical thermal constants. */
bool heating_fit(const struct fit_request *request, const struct record *records,
                 struct fit_result *result, struct heating_findings *findings, struct error *error);
/* The temperature after dt_s of steady heat, in a steady ambient. */
double heating_warmed_c(const struct cell_model *model, double temp_c, double heat_w,
                        double ambient_c, double dt_s);
/* Gives each step of a log without temperatures the one that the cell would warm itself to. */
void heating_fill_in(struct record *record, const struct cell_model *model,
                     const struct fit_log *log, double ambient_c);
