/* The cell's warming under load: one thermal resistance and one time constant. */
#include "models/chips/impedance_track/gauging/internal.h"

#define LEAST_RISE_K 1.0
#define LEAST_EXPLAINED 0.98
#define MOST_K_PER_W 500.0
#define SHORTEST_TAU_S 30.0
#define LONGEST_TAU_S 10000.0

double heating_k_per_w(const struct gauging *gauging)
{
    double set = gauging->settings.heat_rise, learned = gauging->learned.heat_rise;
    return set > 0 ? HEAT_RISE_UNIT * gauging->state.per_design_ah * (learned > 0 ? learned : set)
                   : 0;
}

double heating_tau_s(const struct gauging *gauging)
{
    double learned_s = gauging->learned.heat_time_s;
    return larger(learned_s > 0 ? learned_s : gauging->settings.heat_time_s, 1);
}

void heating_follow(struct gauging *gauging, double heat_w, double length_s)
{
    double *heating_k = &gauging->state.heating_k;
    if (heat_w <= 0 && *heating_k < 1e-3) {
        *heating_k = 0;
        return;
    }
    double steady_k = larger(heat_w, 0) * heating_k_per_w(gauging);
    *heating_k += (steady_k - *heating_k) * share_covered(length_s / heating_tau_s(gauging));
}

/* Least squares over the discharge so far. A change of the ambient fits badly, and is left out. */
void heating_learn(struct gauging *gauging, double heat_w, double length_s)
{
    struct heat_fit *fit = &gauging->state.run.heat;
    double rise_k = gauging->state.temp_c - fit->ambient_c;
    fit->heat_j += heat_w * length_s;
    fit->rise_ks += (rise_k + fit->last_rise_k) / 2 * length_s;
    fit->last_rise_k = rise_k;
    fit->hh += fit->heat_j * fit->heat_j;
    fit->hr += fit->heat_j * fit->rise_ks;
    fit->rr += fit->rise_ks * fit->rise_ks;
    fit->hy += fit->heat_j * rise_k;
    fit->ry += fit->rise_ks * rise_k;
    fit->yy += rise_k * rise_k;
    double determinant = fit->hh * fit->rr - fit->hr * fit->hr;
    if (rise_k < LEAST_RISE_K || !(determinant > 0) || !gauging->settings.learns ||
        gauging->settings.heat_rise <= 0)
        return;

    double k_per_j = (fit->hy * fit->rr - fit->ry * fit->hr) / determinant;
    double per_s = (fit->hy * fit->hr - fit->ry * fit->hh) / determinant;
    double run_s = gauging->state.now_s - gauging->state.run.began_s;
    bool plausible = per_s > 1 / smaller(LONGEST_TAU_S, 2 * run_s + 1) &&
                     per_s < 1 / SHORTEST_TAU_S && k_per_j > 0 && k_per_j < MOST_K_PER_W * per_s;
    if (!plausible || k_per_j * fit->hy - per_s * fit->ry < LEAST_EXPLAINED * fit->yy)
        return;
    gauging->learned.heat_rise = k_per_j / per_s * gauging->state.design_ah / HEAT_RISE_UNIT;
    gauging->learned.heat_time_s = 1 / per_s;
    gauging->state.heating_k = rise_k;
}
