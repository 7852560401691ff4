/* The algorithm's entry points: counts charge, calls the other parts, and fills the report. */
#include "models/chips/impedance_track/gauging/internal.h"

#define LEAST_AH 1e-3
#define RESIMULATE_K 5.0

static void follow_count(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    double counted_dod = state->dod0 - gauging->report.passed_ah * state->per_qmax_ah;
    state->dod = bounded(counted_dod - state->qmax.surplus_dod, -1, 2);
}

void gauging_set_dod0(struct gauging *gauging, double dod)
{
    gauging->state.dod0 = gauging->state.dod = dod;
    gauging->report.dod0 = bounded(dod, 0, 1);
    gauging->report.passed_ah = 0;
    gauging->state.qmax.surplus_dod = 0;
}

static void take_qmax(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    state->qmax_ah = larger(gauging->learned.qmax_ah, LEAST_AH);
    state->per_qmax_ah = 1 / state->qmax_ah;
}

void gauging_adopt_qmax(struct gauging *gauging)
{
    take_qmax(gauging);
    follow_count(gauging);
}

/* The depths between which capacities are counted. */
struct depths {
    double full_dod, top_dod, dod, end_dod, deepest_dod;
};

static inline struct depths find_depths(const struct gauging_state *state)
{
    const struct prediction *prediction = &state->prediction;
    double full_dod = prediction->simulated ? state->full_dod : 0;
    double dod = larger(state->dod, full_dod);
    double end_dod = state->empty ? dod : larger(prediction->end_dod, dod);
    if (prediction->spike_dod < end_dod) /* that spike may or may not come */
        end_dod += (larger(prediction->spike_dod, dod) - end_dod) / 2;
    return (struct depths){full_dod, full_dod - state->qmax.surplus_dod, dod, end_dod,
                           prediction->simulated ? INFINITY : 1};
}

static inline void report_capacities(struct gauging *gauging)
{
    struct depths at = find_depths(&gauging->state);
    double qmax_ah = gauging->state.qmax_ah;
    gauging->report.remaining_ah = (at.end_dod - at.dod) * qmax_ah;
    gauging->report.full_ah = (smaller(at.end_dod, at.deepest_dod) - at.top_dod) * qmax_ah;
}

struct gauging_outlook gauging_outlook(const struct gauging *gauging)
{
    const struct gauging_state *state = &gauging->state;
    const struct prediction *prediction = &state->prediction;
    struct depths at = find_depths(state);
    double nominal_dod = larger(prediction->nominal_dod, at.end_dod);
    double qmax_ah = state->qmax_ah;
    return (struct gauging_outlook){
        .nominal_remaining_ah = (nominal_dod - at.dod) * qmax_ah,
        .nominal_full_ah = (smaller(nominal_dod, at.deepest_dod) - at.top_dod) * qmax_ah,
        .remaining_wh = gauging->report.remaining_ah * prediction->mean_v,
        .at_rate_ah = larger(prediction->at_rate_dod - at.dod, 0) * qmax_ah,
        .max_load_ah = larger(prediction->max_load_dod - at.dod, 0) * qmax_ah,
        .qstart_ah = larger(state->dod0 - at.full_dod, 0) * qmax_ah,
        .dod_at_eoc = bounded(state->full_dod, 0, 1),
    };
}

void gauging_rebuild(struct gauging *gauging, const uint8_t table[CHEMISTRY_TABLE_BYTES])
{
    struct gauging_state *state = &gauging->state;
    profile_decode(&state->profile, table);
    state->design_ah = larger(gauging->settings.design_ah, LEAST_AH);
    state->per_design_ah = 1 / state->design_ah;
    take_qmax(gauging);
}

void gauging_configure(struct gauging *gauging, const uint8_t table[CHEMISTRY_TABLE_BYTES])
{
    gauging_rebuild(gauging, table);
    follow_count(gauging);
    if (!gauging->state.started)
        return;
    if (!gauging->settings.learns) {
        gauging->report.ra_disabled = true;
        gauging->report.voltage_ok = false;
    }
    termination_review_settings(gauging);
    prediction_run(gauging);
    prediction_find_health(gauging);
    report_capacities(gauging);
}

static bool take_host_loads(struct prediction *prediction, const struct gauging_reading *reading)
{
    if (reading->at_rate_a == prediction->at_rate_a &&
        reading->at_rate_w == prediction->at_rate_w &&
        reading->max_load_a == prediction->max_load_a)
        return false;
    prediction->at_rate_a = reading->at_rate_a;
    prediction->at_rate_w = reading->at_rate_w;
    prediction->max_load_a = reading->max_load_a;
    return true;
}

static void take_measurements(struct gauging_state *state, const struct gauging_reading *reading)
{
    state->voltage_v = reading->voltage_v;
    state->temp_c = reading->temp_c;
    state->load_a = -reading->current_a;
}

void gauging_start(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct gauging_state *state = &gauging->state;
    *state = (struct gauging_state){
        .profile = state->profile,
        .design_ah = state->design_ah,
        .per_design_ah = state->per_design_ah,
        .started = true,
        .first_update = true,
        .filtered_load_a = -reading->current_a,
        .resistance = {.scale = 1, .wait_s = RA_WAIT_S},
    };
    gauging->report = (struct gauging_report){.mode = GAUGING_RELAX};
    gauging_adopt_qmax(gauging);
    take_measurements(state, reading);
    take_host_loads(&state->prediction, reading);
    termination_find_full_dod(gauging, ROOM_C);
    rest_take_first_reading(gauging, reading);
    prediction_run(gauging);
    prediction_find_health(gauging);
    report_capacities(gauging);
    gauging_synchronise(gauging);
}

/* Without SleepWkChg, a load that begins in a sleep counts only from the update that finds it. */
static double passed_charge_ah(const struct gauging *gauging, const struct gauging_reading *reading)
{
    const double longest_awake_s = 2;
    const struct gauging_settings *settings = &gauging->settings;
    bool missed = !settings->sleep_wake_charge && reading->elapsed_s > longest_awake_s &&
                  fabs(gauging->state.load_a) <= settings->quit_a &&
                  fabs(reading->current_a) > settings->quit_a;
    return missed ? 0 : reading->passed_ah;
}

/* A step of a first-order lag that needs no division, and is stable at any length. */
static double follow(double value, double target, double taus)
{
    const double negligible = 1e-9; /* subnormal numbers are slow */
    double gap = target - value;
    return fabs(gap) < negligible ? target : value + gap * (taus < 1 ? taus * (1 - taus / 2) : 1);
}

static void follow_load(struct gauging *gauging, double elapsed_s)
{
    struct gauging_state *state = &gauging->state;
    state->filtered_load_a = follow(state->filtered_load_a, state->load_a,
                                    elapsed_s * gauging->settings.load_filter_per_s);
    for (int i = 0; i < CHEMISTRY_LAGS; i++)
        state->lag_dod[i] = follow(state->lag_dod[i], state->load_a * state->lag_dod_per_a[i],
                                   elapsed_s * state->lag_per_s[i]);
}

unsigned gauging_update(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct gauging_state *state = &gauging->state;
    if (state->first_update && rest_began_under_load(gauging, reading))
        gauging_start(gauging, reading);
    state->first_update = false;

    double passed_ah = passed_charge_ah(gauging, reading);
    state->now_s += reading->unmeasured_s + reading->elapsed_s;
    state->counted_ah += passed_ah;
    gauging->report.passed_ah += passed_ah;
    follow_count(gauging);
    take_measurements(state, reading);
    follow_load(gauging, reading->elapsed_s);

    unsigned events = modes_update(gauging, reading);
    if (state->run.active)
        events |= discharge_update(gauging, reading);
    if (gauging->report.mode == GAUGING_RELAX)
        events |= rest_update(gauging, reading);
    else if (gauging->report.mode == GAUGING_CHARGE)
        events |= termination_update(gauging, reading);

    if (take_host_loads(&state->prediction, reading) ||
        fabs(state->temp_c - state->prediction.temp_c) > RESIMULATE_K)
        events |= GAUGING_STALE;
    if (events & (GAUGING_STALE | GAUGING_QMAX_UPDATED | GAUGING_RA_UPDATED))
        prediction_run(gauging);
    else if (events & GAUGING_LOAD_STALE)
        prediction_run_for_load(gauging);
    if (events & GAUGING_HEALTH_UPDATED)
        prediction_find_health(gauging);
    report_capacities(gauging);
    if (events & GAUGING_CHARGE_TERMINATED && gauging->settings.fill_at_termination)
        gauging_synchronise(gauging);
    else
        smoothing_update(gauging, passed_ah, reading->elapsed_s);
    return events & ~(unsigned)(GAUGING_STALE | GAUGING_LOAD_STALE);
}
