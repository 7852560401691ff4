#include "sim/cells/fit/score.h"

#include <math.h>

#include "models/cell/circuit.h"
#include "models/core/nanoseconds.h"
#include "sim/cells/fit/heating.h"

/* A cycler's last reading under load is often just short of its limit. */
#define CUTOFF_MARGIN_V 0.01

struct driven_cell {
    const struct cell_model *model;
    const struct score_setup *setup;
    struct circuit_state state;
    double temp_c, voltage_v;
    double delivered_ah; /* since it was fullest */
    double at_cutoff_ah; /* NAN until then */
};

static void drive(struct driven_cell *cell, const struct log_row *row, double dt_s)
{
    double before_v = cell->voltage_v, moved_ah = -row->current_a * dt_s / 3600;
    if (!isnan(row->temp_c))
        cell->temp_c = row->temp_c;
    cell->voltage_v =
        fmax(circuit_step(cell->model, &cell->state, row->current_a, cell->temp_c, dt_s), 0);
    cell->delivered_ah += moved_ah;
    if (cell->delivered_ah < 0) {
        cell->delivered_ah = 0;
        cell->at_cutoff_ah = NAN;
    }
    if (isnan(row->temp_c) && dt_s > 0) {
        double heat_w = circuit_heat_w(cell->model, &cell->state, row->current_a, cell->voltage_v);
        cell->temp_c =
            heating_warmed_c(cell->model, cell->temp_c, heat_w, cell->setup->ambient_c, dt_s);
    }

    double past_v = cell->setup->cutoff_v - cell->voltage_v;
    if (isnan(cell->at_cutoff_ah) && moved_ah > 0 && past_v >= 0) {
        double share_past =
            before_v > cell->setup->cutoff_v ? past_v / (before_v - cell->voltage_v) : 1;
        cell->at_cutoff_ah = cell->delivered_ah - share_past * moved_ah;
    }
}

/* Works on a copy, since the log may go on to a rest or a charge. */
static double delivered_if_continued_ah(struct driven_cell cell, const struct log_row *row)
{
    const int steps_per_capacity = 2000;
    double dt_s = 3600 * cell.model->capacity_ah / -row->current_a / steps_per_capacity;
    for (int i = 0; i < 2 * steps_per_capacity && isnan(cell.at_cutoff_ah); i++)
        drive(&cell, row, dt_s);
    return isnan(cell.at_cutoff_ah) ? cell.delivered_ah : cell.at_cutoff_ah;
}

static bool is_at_cutoff(const struct log_row *row, const struct score_setup *setup)
{
    bool is_dropout = row->voltage_v < setup->cutoff_v / 2;
    return row->current_a < 0 && row->voltage_v <= setup->cutoff_v + CUTOFF_MARGIN_V && !is_dropout;
}

bool score_log(const struct cell_model *model, const struct log_source *source,
               const struct score_setup *setup, struct score *score, struct error *error)
{
    struct log_reader *reader = log_open(source, error);
    if (!reader)
        return false;
    struct driven_cell cell = {
        .model = model,
        .setup = setup,
        .state.soc = setup->soc_pct / 100,
        .temp_c = setup->ambient_c,
        .at_cutoff_ah = NAN,
    };
    *score = (struct score){.log_delivered_ah = NAN, .cell_delivered_ah = NAN};
    double sum_v = 0, sum_vv = 0;
    int64_t before_ns = 0;
    struct log_row row;
    enum log_result result;
    while ((result = log_next(reader, &row, error)) == LOG_ROW) {
        drive(&cell, &row, ns_to_s(row.time_ns - before_ns));
        before_ns = row.time_ns;
        if (setup->on_row)
            setup->on_row(setup->context, &row, cell.voltage_v);
        double error_v = cell.voltage_v - row.voltage_v;
        sum_v += error_v;
        sum_vv += error_v * error_v;
        if (fabs(error_v) > score->worst_v) {
            score->worst_v = fabs(error_v);
            score->worst_at_s = ns_to_s(row.time_ns);
        }
        if (isnan(score->log_delivered_ah) && cell.delivered_ah > 0 && is_at_cutoff(&row, setup)) {
            score->log_delivered_ah = cell.delivered_ah;
            score->cell_delivered_ah = delivered_if_continued_ah(cell, &row);
        }
    }
    log_close(reader);
    score->mean_v = sum_v / (double)source->rows;
    score->rms_v = sqrt(sum_vv / (double)source->rows);
    return result == LOG_END;
}
