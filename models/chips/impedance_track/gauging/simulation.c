/* Discharges the gauge's picture of the cell until its voltage reaches the end. */
#include "models/chips/impedance_track/gauging/internal.h"

#define FINEST_DOD 0.005
#define LEAST_LOAD_A 1e-6

struct simulated_cell {
    double dod, lag_dod[CHEMISTRY_LAGS];
    double temp_c, loaded_s;
    double load_a, voltage_v;
};

struct surroundings {
    double ambient_c, k_per_w, per_tau_s;
};

static double current_at(const struct simulation *simulation, double voltage_v)
{
    return larger(simulated_current_a(simulation->load, larger(voltage_v, simulation->end_v)),
                  LEAST_LOAD_A);
}

static void apply_load(const struct gauging *gauging, const struct simulation *simulation,
                       struct simulated_cell *cell)
{
    cell->load_a = current_at(simulation, cell->voltage_v);
    double ohm = resistance_ohm(gauging, cell->dod, cell->temp_c, cell->load_a) *
                 simulation->ra_scale * resistance_built_up(gauging, cell->loaded_s);
    double surface_dod = cell->dod + cell->lag_dod[0] + cell->lag_dod[1];
    double ocv_v = profile_ocv_v(&gauging->state.profile, surface_dod);
    /* A power draws more at the new voltage than at that of the last step. */
    if (simulation->load.power_w > 0)
        cell->load_a = current_at(simulation, ocv_v - cell->load_a * ohm);
    cell->voltage_v = ocv_v - cell->load_a * ohm;
}

static struct simulated_cell advance(const struct gauging *gauging,
                                     const struct simulation *simulation,
                                     const struct surroundings *around, struct simulated_cell cell,
                                     double step_dod)
{
    const struct profile *profile = &gauging->state.profile;
    double dod_per_s = cell.load_a / (SECONDS_PER_HOUR * simulation->qmax_ah);
    double step_s = step_dod / dod_per_s;
    double heat_w = cell.load_a * (profile_ocv_v(profile, cell.dod) - cell.voltage_v);
    for (int i = 0; i < CHEMISTRY_LAGS; i++) {
        const struct chemistry_lag *lag = &profile->lags[i];
        double slowing = profile_slowing(lag, cell.temp_c);
        cell.lag_dod[i] += (slowing * lag->lead_s * dod_per_s - cell.lag_dod[i]) *
                           share_covered(step_s / (slowing * lag->tau_s));
    }
    cell.temp_c += (around->ambient_c + heat_w * around->k_per_w - cell.temp_c) *
                   share_covered(step_s * around->per_tau_s);
    cell.dod += step_dod;
    cell.loaded_s += step_s;
    apply_load(gauging, simulation, &cell);
    return cell;
}

static struct simulated_cell first_cell(const struct gauging *gauging,
                                        const struct simulation *simulation)
{
    const struct gauging_state *state = &gauging->state;
    struct simulated_cell cell = {.dod = larger(state->full_dod, -1), .temp_c = ROOM_C};
    if (!simulation->from_full) {
        cell.dod = larger(state->dod, SHALLOWEST_DOD);
        cell.temp_c = state->temp_c;
    }
    if (!simulation->from_full && state->run.active) {
        cell.loaded_s = state->now_s - state->run.began_s;
        for (int i = 0; i < CHEMISTRY_LAGS; i++)
            cell.lag_dod[i] = state->lag_dod[i];
    }
    cell.voltage_v = profile_ocv_v(&state->profile, cell.dod);
    apply_load(gauging, simulation, &cell);
    return cell;
}

struct simulation_result simulation_run(const struct gauging *gauging,
                                        const struct simulation *simulation)
{
    struct simulated_cell cell = first_cell(gauging, simulation);
    struct surroundings around = {0};
    if (simulation->heats)
        around = (struct surroundings){cell.temp_c - gauging->state.heating_k,
                                       heating_k_per_w(gauging), 1 / heating_tau_s(gauging)};
    double from_dod = cell.dod, sum_v = 0, end_v = simulation->end_v;
    double step_dod = COARSE_STEP_DOD; /* a third as much after each step too far */
    while (cell.voltage_v > end_v && cell.dod < DEEPEST_DOD) {
        struct simulated_cell next = advance(gauging, simulation, &around, cell, step_dod);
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
    return (struct simulation_result){smaller(cell.dod, DEEPEST_DOD), larger(mean_v, 0)};
}
