/* Stored values for one cell and its range of use, found and judged by running the simulation. */
#pragma once

#include "sim/scenario/dataflash/stored_data.h"
#include "sim/scenario/reader/scenario.h"

enum { DESIGN_MOST_VALUES = 5, DESIGN_MOST_CORNERS = DESIGN_MOST_VALUES * DESIGN_MOST_VALUES };

struct corner {
    double load_a, temp_c;
    struct scenario *scenario;
    double delivered_ah;
    double error_points, preset_points; /* the worst of the discharge: designed, and before */
};

/* Set the first block, zero the rest, and end with design_free whatever happens. */
struct design {
    const char *const *overrides; /* of a scenario, as --set takes them; they name the part */
    size_t override_count;
    const char *empty_voltage; /* NULL: the preset's */
    double empty_v;            /* what that text says, if there is one */
    double loads_a[DESIGN_MOST_VALUES], temps_c[DESIGN_MOST_VALUES];
    size_t load_count, temp_count;

    struct arena memory;
    struct scenario *base;
    struct setting *settings;
    size_t setting_count, given_count;
    double learning_a, learning_c;
    struct corner corners[DESIGN_MOST_CORNERS];
    size_t corner_count;
    struct stored_data factory, designed;
    struct error warning; /* the first rule that the set-up breaks; may be empty */
};

/* Reads the part and the cell into `base`. The loads may be set after it, since 1C is then known.
 */
bool design_begin(struct design *design, struct error *error);
bool design_search(struct design *design, struct error *error);
void design_free(struct design *design);
