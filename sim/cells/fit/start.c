#include "sim/cells/fit/start.h"

#include <math.h>

#include "models/cell/circuit.h"
#include "sim/cells/fit/heating.h"

enum { MOST_OBSERVED = 400 };

/* Sizes, not squares: a knee that is slightly misplaced must not outweigh the rest of the log. */
static double misfit_v(const struct cell_model *model, struct record *record, double ambient_c,
                       double soc_pct)
{
    const struct fit_log log = {.start_soc_pct = soc_pct, .capacity_ah = model->capacity_ah};
    if (!record->source->has[LOG_TEMPERATURE])
        heating_fill_in(record, model, &log, ambient_c);
    struct circuit_state state = {.soc = soc_pct / 100};
    double sum_v = 0;
    for (size_t i = 0; i < record->step_count; i++) {
        const struct record_step *step = &record->steps[i];
        double voltage_v = circuit_step(model, &state, step->current_a, step->temp_c, step->dt_s);
        if (step->observed)
            sum_v += fabs(fmax(voltage_v, 0) - step->voltage_v);
    }
    return sum_v;
}

/* A flat curve has several minima, so the whole range is scanned before the best is refined. */
static double scan_pct(const struct cell_model *model, struct record *record, double ambient_c)
{
    enum { FULL = 10000, REFINEMENT = 10 }; /* in hundredths of a percent */
    int best = FULL;
    double least_v = INFINITY;
    for (int reach = FULL, stride = 100; stride > 0; reach = stride, stride /= REFINEMENT) {
        int low = best > reach ? best - reach : 0, high = best + reach < FULL ? best + reach : FULL;
        for (int start = high; start >= low; start -= stride) {
            double sum_v = misfit_v(model, record, ambient_c, start / 100.0);
            if (sum_v < least_v) {
                least_v = sum_v;
                best = start;
            }
        }
    }
    return best / 100.0;
}

bool start_find(const struct cell_model *model, const struct log_source *source, double ambient_c,
                double *soc_pct, struct error *error)
{
    struct arena memory = {0};
    struct record record;
    bool ok = record_read(&record, source, MOST_OBSERVED, &memory, error);
    if (ok)
        *soc_pct = scan_pct(model, &record, ambient_c);
    arena_free(&memory);
    return ok;
}
