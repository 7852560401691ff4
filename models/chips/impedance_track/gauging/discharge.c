/* One discharge: its average load, its spikes, and the windows in which the cell is measured. */
#include "models/chips/impedance_track/gauging/internal.h"

#define WINDOW_S 30.0
#define LEAST_SPIKE_C 0.1
#define SPIKE_KEPT 0.99 /* from one window to the next */
#define ONSET_S 3.5     /* the first readings may hold a part of the load only */
#define TELLING_SWING 0.01
#define TELLING_DOD 0.03

static void open_window(struct discharge_run *run)
{
    run->window = (struct load_window){.lowest_v = INFINITY};
}

unsigned discharge_begin(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    state->run = (struct discharge_run){
        .active = true,
        .began_s = state->now_s,
        .heat = {.ambient_c = state->temp_c - state->heating_k},
    };
    open_window(&state->run);
    state->taper.full = false;
    qmax_begin_flow(gauging);
    resistance_begin(gauging);
    return GAUGING_STALE;
}

static void weigh_spike(struct gauging *gauging, const struct load_sample *sample)
{
    struct gauging_state *state = &gauging->state;
    struct discharge_run *run = &state->run;
    double ohm = resistance_ohm(gauging, state->dod, state->temp_c, discharge_mean_a(run));
    double dip_v = sample->voltage_v - run->window.lowest_v;
    run->heaviest_a = larger(run->heaviest_a, sample->load_a + dip_v / ohm);
}

/* Delta Voltage: how far spikes pull the voltage below that of the average load. */
static void follow_spikes(struct gauging *gauging, const struct load_sample *sample)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct discharge_run *run = &gauging->state.run;
    double peak_a = run->window.peak_a, swing_a = peak_a - sample->load_a;
    run->spike_v = run->spike_v > 1e-6 ? run->spike_v * SPIKE_KEPT : 0;
    if (swing_a > LEAST_SPIKE_C * gauging->state.design_ah && run->loaded_s > 0) {
        double ohm = (sample->voltage_v - run->window.lowest_v) / swing_a;
        run->spike_v = larger(run->spike_v, ohm * (peak_a - discharge_mean_a(run)));
        weigh_spike(gauging, sample);
    }
    if (!settings->learns || sample->load_a <= settings->dsg_a)
        return;
    double *delta_v = &gauging->learned.delta_v;
    double wanted_v = bounded(run->spike_v, settings->min_delta_v, settings->max_delta_v);
    *delta_v += bounded(wanted_v - *delta_v, -settings->delta_v_step_v, settings->delta_v_step_v);
}

static void forget_kind(struct gauging_state *state)
{
    state->run.kind = (struct load_evidence){
        .from_v = state->voltage_v, .from_a = state->load_a, .from_as = state->run.sum_as};
}

/* A constant power raises its current as much as the voltage falls; a constant current does not. */
static unsigned follow_kind(struct gauging_state *state)
{
    struct load_evidence *kind = &state->run.kind;
    double rise = kind->from_a > 0 ? state->load_a / kind->from_a - 1 : INFINITY;
    double fall = kind->from_v / larger(state->voltage_v, 1) - 1;
    double power_share = fall != 0 ? bounded(rise / fall, 0, 1) : 0;
    if (fabs(rise - power_share * fall) >= STEADY_SHARE) {
        forget_kind(state);
        return 0;
    }
    if (fabs(fall) > kind->swing) {
        kind->swing = fabs(fall);
        kind->power_share = power_share;
    }
    if (kind->known || kind->swing < TELLING_SWING ||
        state->run.sum_as - kind->from_as < TELLING_DOD * SECONDS_PER_HOUR * state->qmax_ah)
        return 0;
    kind->known = true;
    return GAUGING_LOAD_STALE;
}

static unsigned close_window(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    const struct load_window *window = &state->run.window;
    double per_s = 1 / window->length_s;
    struct load_sample sample = {
        .length_s = window->length_s,
        .voltage_v = window->sum_vs * per_s,
        .load_a = window->sum_as * per_s,
    };
    sample.drop_v = profile_ocv_v(&state->profile, window->sum_dod_s * per_s) - sample.voltage_v;
    double heat_w =
        profile_ocv_v(&state->profile, state->dod) * sample.load_a - window->sum_ws * per_s;

    heating_follow(gauging, heat_w, sample.length_s);
    heating_learn(gauging, heat_w, sample.length_s);
    follow_spikes(gauging, &sample);
    qmax_sample_near_empty(gauging, &sample);
    qmax_weigh_count(gauging, &sample);
    unsigned events = resistance_measure(gauging, &sample);
    events |= follow_kind(state);
    open_window(&state->run);
    prediction_follow_temperature(gauging);
    return prediction_is_outdated(gauging) ? events | GAUGING_LOAD_STALE : events;
}

static void watch_for_empty(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct gauging_state *state = &gauging->state;
    if (reading->voltage_v > gauging->settings.terminate_v) {
        state->under_s = 0;
        return;
    }
    state->under_s += reading->elapsed_s;
    if (gauging->settings.simulates && lasted(state->under_s, gauging->settings.term_valid_s))
        state->empty = true;
}

unsigned discharge_update(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct gauging_state *state = &gauging->state;
    struct discharge_run *run = &state->run;
    struct load_window *window = &run->window;
    double elapsed_s = reading->elapsed_s, drawn_as = state->load_a * elapsed_s;
    if (state->load_a > gauging->settings.dsg_a) {
        run->loaded_s += elapsed_s;
        run->sum_as += drawn_as;
        run->sum_ws += drawn_as * reading->voltage_v;
        if (run->loaded_s < ONSET_S)
            forget_kind(state);
    }
    window->length_s += elapsed_s;
    window->sum_vs += reading->voltage_v * elapsed_s;
    window->sum_as += drawn_as;
    window->sum_ws += drawn_as * reading->voltage_v;
    window->sum_dod_s += (state->dod + surface_lead_dod(state)) * elapsed_s;
    window->lowest_v = smaller(window->lowest_v, reading->voltage_v);
    window->peak_a = larger(window->peak_a, state->load_a);
    watch_for_empty(gauging, reading);
    return lasted(window->length_s, WINDOW_S) ? close_window(gauging) : 0;
}

unsigned discharge_end(struct gauging *gauging)
{
    struct discharge_run *run = &gauging->state.run;
    unsigned events = resistance_end(gauging);
    events |= qmax_take_unrested(gauging);
    run->active = false;
    gauging->state.under_s = 0;
    /* A moment's load says nothing of the next discharge, and is not worth a flash write. */
    if (run->loaded_s < WINDOW_S || !gauging->settings.learns)
        return events;
    gauging->learned.last_run_a = -discharge_mean_a(run);
    gauging->learned.last_run_w = -discharge_mean_w(run);
    return events | GAUGING_DISCHARGE_ENDED | GAUGING_HEALTH_UPDATED;
}
