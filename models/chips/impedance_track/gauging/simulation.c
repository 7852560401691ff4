/* Discharges the gauge's picture of the cell until its voltage reaches the end. */
#include "models/chips/impedance_track/gauging/internal.h"

#define FINEST_DOD 0.005
#define LEAST_LOAD_A 1e-6
/* T Rise counts this many K/W in a cell of 1 Ah, and fewer in a larger one. */
#define HEAT_RISE_UNIT 0.4

struct simulated_cell {
    double dod, temp_c, loaded_s;
    double load_a, voltage_v, heat_w;
};

/* The thermal model: the warming over the ambient, after heating for so long. */
static double warming_k(const struct gauging *gauging, double from_k, double heat_w,
                        double length_s)
{
    const struct gauging_settings *settings = &gauging->settings;
    double steady_k =
        larger(heat_w * settings->heat_rise, 0) * HEAT_RISE_UNIT / gauging->state.design_ah;
    return from_k +
           (steady_k - from_k) * share_covered(length_s / larger(settings->heat_time_s, 1));
}

void simulation_follow_heat(struct gauging *gauging, double heat_w, double length_s)
{
    double *heating_k = &gauging->state.heating_k;
    *heating_k =
        heat_w > 0 || *heating_k > 1e-3 ? warming_k(gauging, *heating_k, heat_w, length_s) : 0;
}

static void apply_load(const struct gauging *gauging, const struct simulation *simulation,
                       struct simulated_cell *cell)
{
    const struct gauging_settings *settings = &gauging->settings;
    double scale = simulation->from_full ? 1 : gauging->state.resistance.scale;
    double cell_ohm = profile_ohm(&gauging->state.profile, gauging->learned.ra_ohm, cell->dod,
                                  cell->temp_c - settings->ra_reference_c) *
                      scale * built_up(settings, cell->loaded_s);
    double ohm = cell_ohm + settings->trace_ohm + settings->downstream_ohm;
    double ocv_v = profile_ocv_v(&gauging->state.profile, cell->dod);
    cell->load_a = simulation->current_a;
    if (simulation->power_w > 0) {
        /* Past the most power that the cell can give, its voltage collapses. */
        double square = ocv_v * ocv_v - 4 * simulation->power_w * ohm;
        cell->load_a = simulation->power_w / larger((ocv_v + sqrt(larger(square, 0))) / 2, 0.1);
    }
    cell->load_a = larger(cell->load_a, LEAST_LOAD_A);
    cell->voltage_v = ocv_v - cell->load_a * ohm;
    cell->heat_w = cell->load_a * cell->load_a * cell_ohm;
}

static struct simulated_cell advance(const struct gauging *gauging,
                                     const struct simulation *simulation,
                                     struct simulated_cell cell, double step_dod)
{
    const struct gauging_settings *settings = &gauging->settings;
    const struct gauging_state *state = &gauging->state;
    double step_s = step_dod * SECONDS_PER_HOUR * state->qmax_ah / cell.load_a;
    if (!simulation->from_full && settings->heat_rise > 0 &&
        (!state->resistance.scaling || settings->fast_scaling_temperature))
        cell.temp_c = state->ambient_c +
                      warming_k(gauging, cell.temp_c - state->ambient_c, cell.heat_w, step_s);
    cell.dod += step_dod;
    cell.loaded_s += step_s;
    apply_load(gauging, simulation, &cell);
    return cell;
}

static struct simulated_cell first_cell(const struct gauging *gauging,
                                        const struct simulation *simulation)
{
    const struct gauging_state *state = &gauging->state;
    struct simulated_cell cell = {.dod = bounded(state->full_dod, 0, 1), .temp_c = ROOM_C};
    if (!simulation->from_full) {
        cell.dod = bounded(state->dod, 0, 1);
        cell.temp_c = state->temp_c;
        cell.loaded_s = gauging->report.mode == GAUGING_DISCHARGE ? time_in_mode_s(gauging) : 0;
    }
    apply_load(gauging, simulation, &cell);
    return cell;
}

struct simulation_result simulation_run(const struct gauging *gauging,
                                        const struct simulation *simulation)
{
    struct simulated_cell cell = first_cell(gauging, simulation);
    double from_dod = cell.dod, sum_v = 0, end_v = simulation->end_v;
    if (cell.voltage_v <= end_v) /* a cell that is past the end has a deficit to make good */
        return (struct simulation_result){
            smaller(from_dod, profile_dod(&gauging->state.profile, end_v, from_dod)),
            larger(end_v, 0)};
    double step_dod = COARSE_STEP_DOD; /* a third as much after each step too far */
    while (cell.dod < 1 - 1e-9) {
        step_dod = smaller(step_dod, 1 - cell.dod);
        struct simulated_cell next = advance(gauging, simulation, cell, step_dod);
        if (next.voltage_v > end_v) {
            sum_v += step_dod * (cell.voltage_v + next.voltage_v) / 2;
            cell = next;
        } else if (step_dod > FINEST_DOD) {
            step_dod /= 3;
        } else {
            step_dod *= bounded((cell.voltage_v - end_v) / (cell.voltage_v - next.voltage_v), 0, 1);
            sum_v += step_dod * cell.voltage_v;
            cell.dod += step_dod;
            break;
        }
    }
    double mean_v = cell.dod > from_dod ? sum_v / (cell.dod - from_dod) : end_v;
    return (struct simulation_result){cell.dod, larger(mean_v, 0)};
}
