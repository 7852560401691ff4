/* The scenario that stands in for the real gauge: golden for a chemistry, then the user's config.
 */
#pragma once

#include "models/chips/beliefs.h"
#include "sim/run/explain/logged.h"
#include "sim/scenario/reader/scenario.h"

struct explain_request {
    const struct log_source *log;
    const struct part *part;
    const char *config, *chemistry; /* each may be NULL */
    const char *const *overrides;   /* KEY=VALUE, of a scenario or a stored value */
    size_t override_count;
};

/* The settings by which a log is judged. Those that the part lacks are NAN. */
struct gauge_limits {
    double design_ah, empty_v, low_v;
    double quit_a; /* never NAN */
    double taper_a, taper_v;
    bool learns_at_rest; /* the rest is for such a gauge */
    struct learning_rules rules;
    bool has_chemistry;
    double ocv_v[CHEMISTRY_POINTS];
};

/* It points into itself, so it must stay where it is. */
struct model {
    struct log_source replay;  /* the log, with the voltage that the gauge wakes to */
    struct scenario *scenario; /* its cell is the log */
    struct gauge_limits limits;
    char description[1024]; /* how it was set up, and from what */
};

/* Surveys the log too. Whatever happens, end with model_free. */
bool model_build(struct model *model, struct logged *logged, const struct explain_request *request,
                 struct error *error);
void model_free(struct model *model);
