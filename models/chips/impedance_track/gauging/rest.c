/* Open-circuit readings, which give DOD0, and the self-discharge that they reveal. */
#include "models/chips/impedance_track/gauging/internal.h"

#define READING_S 100.0
#define FORCED_S (5 * SECONDS_PER_HOUR)
#define RESOLUTION_V 1e-3
#define LONGEST_WATCH_S 1000.0
#define INCONSISTENT_V 5e-3
#define PLAIN_LEAK_SHARE 0.25
#define LFP_BELOW_V 3.7

void rest_begin(struct gauging *gauging)
{
    double now_s = gauging->state.now_s;
    gauging->state.rest = (struct rest_state){.began_s = now_s, .steady_since_s = now_s};
}

/* What a current adds to the voltage, if it has built up that share of the resistance. */
static double current_effect_v(const struct gauging *gauging, double dod, double current_a,
                               double share)
{
    if (fabs(current_a) <= gauging->settings.deadband_a)
        return 0;
    double ohm = resistance_ohm(gauging, dod, gauging->state.temp_c, current_a);
    return smaller(current_a * ohm * share, gauging->settings.max_ir_correct_v);
}

/* Nothing says how long the current has flowed, so the transient factors stand for that. */
static double first_effect_v(const struct gauging *gauging, double dod, double current_a)
{
    const struct gauging_settings *settings = &gauging->settings;
    double factor = current_a > 0 ? settings->transient_charge : settings->transient_discharge;
    return current_effect_v(gauging, dod, current_a, factor / 256);
}

void rest_take_first_reading(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct gauging_state *state = &gauging->state;
    bool quiet = fabs(reading->current_a) <= gauging->settings.quit_a;
    double dod = 0, ocv_v = reading->voltage_v;
    /* The resistance depends on the DOD, and the DOD on the resistance. */
    for (int pass = 0; pass < 3; pass++) {
        ocv_v = reading->voltage_v - first_effect_v(gauging, dod, reading->current_a);
        dod = profile_dod(&state->profile, ocv_v, dod);
    }
    if (!quiet)
        dod = larger(dod, smaller(state->full_dod, 0));
    gauging_set_dod0(gauging, dod);
    state->full_dod = smaller(state->full_dod, dod);
    gauging->report.rested = true;
    gauging->report.ra_disabled = !gauging->settings.learns;
    if (quiet)
        qmax_take_ocv(gauging, dod, ocv_v);
}

/* The first current has come without its step in voltage, so it flowed at the start as well. */
bool rest_began_under_load(const struct gauging *gauging, const struct gauging_reading *reading)
{
    const double least_share = 0.25;
    const struct gauging_state *state = &gauging->state;
    if (state->load_a != 0 || fabs(reading->current_a) <= gauging->settings.quit_a ||
        gauging->learned.stage != LEARNED_RA)
        return false;
    double expected_v = first_effect_v(gauging, state->dod, reading->current_a);
    double step_v = reading->voltage_v - state->voltage_v;
    return step_v * expected_v < least_share * expected_v * expected_v;
}

/* A short can empty the cell within hours, and no relaxation looks like that. */
static bool plainly_leaks(const struct gauging_state *state)
{
    return state->rest.leaked_ah > PLAIN_LEAK_SHARE * state->qmax_ah;
}

/* Slopes of microvolts a second show only as the time that a millivolt takes. */
static bool has_settled(struct gauging *gauging, double voltage_v)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct rest_state *rest = &gauging->state.rest;
    double now_s = gauging->state.now_s, limit = larger(settings->settled_v_per_s, 1e-9);
    double watch_s = bounded(RESOLUTION_V / limit, READING_S, LONGEST_WATCH_S);
    double watched_s = now_s - rest->steady_since_s;
    if (fabs(voltage_v - rest->steady_v) >= limit * larger(watch_s, watched_s)) {
        rest->steady_v = voltage_v;
        rest->steady_since_s = now_s;
        watched_s = 0;
    }
    double rested_s = now_s - rest->began_s;
    return lasted(rested_s, FORCED_S) || plainly_leaks(&gauging->state) ||
           (lasted(watched_s, watch_s) && lasted(rested_s, settings->first_ocv_s));
}

static void measure_self_discharge(struct gauging *gauging, double dod)
{
    struct gauging_state *state = &gauging->state;
    struct qmax_point *from = &state->rest.leak_from;
    double length_s = state->now_s - from->at_s;
    if (from->valid && !lasted(length_s, SECONDS_PER_HOUR))
        return;
    double lost_ah = (dod - from->dod) * state->qmax_ah + state->counted_ah - from->counted_ah;
    state->rest.leaked_ah += from->valid ? lost_ah : 0;
    if (from->valid && (lasted(state->now_s - state->rest.began_s, gauging->settings.min_isd_s) ||
                        plainly_leaks(state))) {
        double leak_a = smaller(-lost_ah * SECONDS_PER_HOUR / length_s, 0);
        double *filtered_a = &gauging->report.self_discharge_a;
        double kept = *filtered_a < -1e-9 ? bounded(gauging->settings.isd_filter / 256, 0, 1) : 0;
        *filtered_a = leak_a + kept * (*filtered_a - leak_a);
    }
    *from = point_here(state, dod);
}

/* The DOD to go on from, given the one that the table gives for this voltage. */
static double weighted_dod(const struct gauging *gauging, double dod, double ocv_v)
{
    const struct gauging_state *state = &gauging->state;
    const struct profile *profile = &state->profile;
    if (gauging->settings.lfp_relax && profile->ocv_v[0] < LFP_BELOW_V &&
        (state->taper.full || (ocv_v >= profile->flat_low_v && ocv_v <= profile->flat_high_v)))
        return state->dod;
    if (!gauging->settings.dod_weighting)
        return dod;
    /* The count stands as far as the reading cannot tell it wrong. */
    double off_v = profile_ocv_v(profile, state->dod) - ocv_v;
    if (fabs(off_v) <= RESOLUTION_V)
        return state->dod;
    return profile_dod(profile, ocv_v + copysign(RESOLUTION_V, off_v), dod);
}

static unsigned take_ocv(struct gauging *gauging, double dod, double ocv_v)
{
    const double moved_dod = 0.02;
    struct gauging_state *state = &gauging->state;
    bool first = !gauging->report.rested;
    gauging_set_dod0(gauging, weighted_dod(gauging, dod, ocv_v));
    if (state->dod < state->full_dod || (first && state->taper.full))
        state->full_dod = state->dod;
    if (state->temp_c > gauging->settings.scale_reset_c)
        state->resistance.scale = 1;
    state->empty = false;
    gauging->report.rested = true;
    gauging->report.ra_disabled = !gauging->settings.learns;
    unsigned events = GAUGING_OCV_TAKEN | qmax_take_ocv(gauging, dod, ocv_v);
    if (first || fabs(state->dod - state->prediction.from_dod) > moved_dod)
        events |= GAUGING_STALE;
    return events;
}

static unsigned finish_reading(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    struct rest_state *rest = &state->rest;
    double per_s = 1 / rest->sum_s, voltage_v = rest->sum_vs * per_s;
    double current_a = rest->sum_as * per_s;
    /* A steady fall, as from an internal short, is consistent however fast it is. */
    double step_v = voltage_v - rest->previous_v;
    bool jumped = smaller(fabs(step_v), fabs(step_v - rest->previous_step_v)) > INCONSISTENT_V;
    heating_follow(gauging, 0, rest->sum_s);
    rest->sum_vs = rest->sum_as = rest->sum_s = 0;
    rest->previous_v = voltage_v;
    rest->previous_step_v = step_v;

    double ocv_v = voltage_v - current_effect_v(gauging, state->dod, current_a, 1);
    double dod = profile_dod(&state->profile, ocv_v, state->dod) - surface_lead_dod(state);
    measure_self_discharge(gauging, dod);
    rest->settled = rest->settled || has_settled(gauging, voltage_v);
    if (!rest->settled || (jumped && gauging->settings.voltage_consistency))
        return 0;
    return take_ocv(gauging, dod, ocv_v);
}

unsigned rest_update(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct rest_state *rest = &gauging->state.rest;
    rest->sum_vs += reading->voltage_v * reading->elapsed_s;
    rest->sum_as += reading->current_a * reading->elapsed_s;
    rest->sum_s += reading->elapsed_s;
    return lasted(rest->sum_s, READING_S) ? finish_reading(gauging) : 0;
}
