/* Chooses the loads to simulate, and turns the results into ends of discharge, health and Imax. */
#include "models/chips/impedance_track/gauging/internal.h"

#define NOMINAL_HOURS 20.0
#define LOAD_CHANGE 0.1
#define DELTA_V_CHANGE 0.03

/* A load in both of its meanings, and the share of it that is simulated as a constant power. */
struct selected_load {
    double current_a, power_w, power_share;
};

/*
 * What needs a discharge falls back on the last one. What follows this one also follows the kind of
 * load that it has shown, in place of Load Mode.
 */
static struct selected_load select_load(const struct gauging *gauging)
{
    const struct gauging_settings *settings = &gauging->settings;
    const struct gauging_state *state = &gauging->state;
    const struct discharge_run *run = &state->run;
    double share = settings->constant_power;
    struct selected_load last_run = {gauging->learned.last_run_a, gauging->learned.last_run_w,
                                     share};
    /* Under pulses a moment's load would count the spikes on top of Delta Voltage. */
    bool steady = run->spike_v < DELTA_V_CHANGE;
    enum load_select select = state->resistance.scaling && steady ? settings->fast_scale_load_select
                                                                  : settings->load_select;
    double load_a = 0;
    switch (select) {
    case LOAD_LAST_RUN:
        return last_run;
    case LOAD_PRESENT:
        load_a = state->load_a;
        break;
    case LOAD_FILTERED:
        load_a = state->filtered_load_a;
        break;
    case LOAD_FIFTH_OF_DESIGN:
        return (struct selected_load){settings->design_ah / 5, settings->design_wh / 5, share};
    case LOAD_AT_RATE:
        return (struct selected_load){state->prediction.at_rate_a, state->prediction.at_rate_w,
                                      share};
    case LOAD_USER_RATE:
        return (struct selected_load){settings->user_rate_a, settings->user_rate_w, share};
    default:
        break;
    }
    if (!run->active || run->loaded_s <= 0)
        return last_run;
    if (run->kind.known)
        share = run->kind.power_share;
    if (load_a > settings->dsg_a)
        return (struct selected_load){load_a, load_a * state->voltage_v, share};
    return (struct selected_load){discharge_mean_a(run), discharge_mean_w(run), share};
}

static struct simulated_load simulated_load(const struct gauging *gauging)
{
    const struct gauging_settings *settings = &gauging->settings;
    const struct gauging_state *state = &gauging->state;
    struct selected_load load = select_load(gauging);
    double middle_v = larger(state->profile.ocv_v[CHEMISTRY_POINTS / 2], 1);
    double least_a = settings->min_sim_hours > 0 ? hour_rate_a(state, settings->min_sim_hours) : 0;
    double most_a = hour_rate_a(state, settings->max_sim_hours);
    return (struct simulated_load){
        (1 - load.power_share) * bounded(fabs(load.current_a), least_a, most_a),
        load.power_share * bounded(fabs(load.power_w), least_a * middle_v, most_a * middle_v),
    };
}

static double final_current_a(const struct gauging *gauging, struct simulated_load load)
{
    return simulated_current_a(load, gauging->settings.terminate_v);
}

static double reserve_dod(const struct gauging *gauging)
{
    const struct gauging_settings *settings = &gauging->settings;
    double reserve_ah = settings->reserve_ah;
    if (settings->constant_power && settings->reserve_wh > 0)
        reserve_ah = settings->reserve_wh / larger(settings->terminate_v, 1);
    return larger(reserve_ah, 0) * gauging->state.per_qmax_ah;
}

static double less_reserve(const struct gauging *gauging, double end_dod)
{
    if (gauging->settings.reserve_at_no_load)
        return smaller(end_dod, gauging->state.prediction.nominal_dod);
    return end_dod - reserve_dod(gauging);
}

/* The largest load that lasts for the pulse without reaching Terminate Voltage. */
static double imax_a(const struct gauging *gauging)
{
    const struct gauging_settings *settings = &gauging->settings;
    const struct gauging_state *state = &gauging->state;
    double dod = state->dod + (settings->imax_reserve ? reserve_dod(gauging) : 0);
    double spare_v =
        profile_ocv_v(&state->profile, dod + surface_lead_dod(state)) - settings->terminate_v;
    double share = state->resistance.scale * resistance_built_up(gauging, settings->pulse_s);
    /* The resistance depends on the load, so the last result is the first guess. */
    double load_a = gauging->report.imax_a, guess_a;
    int passes = 0;
    do {
        guess_a = load_a;
        double ohm = share * resistance_ohm(gauging, dod, state->temp_c, guess_a);
        load_a = bounded(spare_v / larger(ohm + settings->downstream_ohm, 1e-6), 0,
                         settings->max_allowed_a);
    } while (fabs(load_a - guess_a) > 0.02 * load_a && ++passes < 4);
    return load_a;
}

void prediction_follow_temperature(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    for (int i = 0; i < CHEMISTRY_LAGS; i++) {
        const struct chemistry_lag *lag = &state->profile.lags[i];
        double slowing = profile_slowing(lag, state->temp_c);
        state->lag_dod_per_a[i] =
            slowing * lag->lead_s * state->per_qmax_ah * (1 / SECONDS_PER_HOUR);
        state->lag_per_s[i] = 1 / (slowing * lag->tau_s);
    }
    gauging->report.imax_a = gauging->settings.imax_enabled ? imax_a(gauging) : 0;
}

static struct simulation simulation_at(const struct gauging *gauging, double load_a)
{
    const struct gauging_state *state = &gauging->state;
    return (struct simulation){
        .load = {.current_a = load_a},
        .heats = !state->resistance.scaling || gauging->settings.fast_scaling_temperature,
        .qmax_ah = state->qmax_ah,
        .ra_scale = state->resistance.scale,
        .end_v = gauging->settings.terminate_v,
    };
}

static double end_at_current(const struct gauging *gauging, double current_a)
{
    if (current_a >= 0 || !gauging->settings.simulates)
        return gauging->state.prediction.nominal_dod;
    struct simulation simulation = simulation_at(gauging, -current_a);
    return less_reserve(gauging, simulation_run(gauging, &simulation).end_dod);
}

/* A spike digs deeper as the resistance rises towards empty, but meets only the quick share. */
static double end_at_spike(const struct gauging *gauging, double delta_v)
{
    const struct discharge_run *run = &gauging->state.run;
    if (!run->active || run->heaviest_a <= 0 || delta_v < DELTA_V_CHANGE ||
        !gauging->settings.simulates)
        return INFINITY;
    double mean_a = discharge_mean_a(run);
    struct simulation simulation = simulation_at(gauging, mean_a);
    simulation.ra_scale *=
        1 + resistance_built_up(gauging, 0) * larger(run->heaviest_a / mean_a - 1, 0);
    simulation.heats = false;
    return less_reserve(gauging, simulation_run(gauging, &simulation).end_dod);
}

void prediction_run_for_load(struct gauging *gauging)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct prediction *prediction = &gauging->state.prediction;
    prediction->delta_v = gauging->learned.delta_v;
    struct simulation simulation = simulation_at(gauging, 0);
    simulation.load = simulated_load(gauging);
    prediction->final_a = final_current_a(gauging, simulation.load);
    simulation.end_v += bounded(prediction->delta_v, settings->min_delta_v, settings->max_delta_v);
    struct simulation_result result = simulation_run(gauging, &simulation);
    prediction->end_dod = settings->simulates ? less_reserve(gauging, result.end_dod) : 1;
    prediction->spike_dod = end_at_spike(gauging, simulation.end_v - settings->terminate_v);
    prediction->mean_v = result.mean_v;
}

void prediction_run(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    struct prediction *prediction = &state->prediction;
    prediction_follow_temperature(gauging);
    prediction->simulated = gauging->settings.simulates;
    prediction->from_dod = state->dod;
    prediction->temp_c = state->temp_c;

    struct simulation nominal = simulation_at(gauging, hour_rate_a(state, NOMINAL_HOURS));
    prediction->nominal_dod = gauging->settings.simulates
                                  ? simulation_run(gauging, &nominal).end_dod - reserve_dod(gauging)
                                  : 1;
    prediction->at_rate_dod = end_at_current(gauging, prediction->at_rate_a);
    prediction->max_load_dod = end_at_current(gauging, prediction->max_load_a);
    prediction_run_for_load(gauging);
}

bool prediction_is_outdated(const struct gauging *gauging)
{
    const struct prediction *prediction = &gauging->state.prediction;
    double final_a = final_current_a(gauging, simulated_load(gauging));
    return fabs(final_a - prediction->final_a) > LOAD_CHANGE * prediction->final_a ||
           fabs(gauging->learned.delta_v - prediction->delta_v) > DELTA_V_CHANGE;
}

/* A loss of capacity shows here at once, though Qmax follows it in steps or refuses it. */
void prediction_find_health(struct gauging *gauging)
{
    const struct gauging_state *state = &gauging->state;
    double measured_ah = state->qmax.measured_ah;
    struct simulation simulation = {
        .load = {.current_a = fabs(gauging->settings.soh_load_a)},
        .from_full = true,
        .qmax_ah = measured_ah > 0 ? smaller(measured_ah, state->qmax_ah) : state->qmax_ah,
        .ra_scale = 1,
        .end_v = gauging->settings.terminate_v,
    };
    double span = simulation_run(gauging, &simulation).end_dod - state->full_dod;
    gauging->report.health_pct = 100 * larger(span, 0) * simulation.qmax_ah / state->design_ah;
}
