/* The charge: its termination by taper, and the DOD at which it ends. */
#include "models/chips/impedance_track/gauging/internal.h"

#define TAPER_WINDOWS 2

/* V at Chg Term is taken while the taper current still flows. */
void termination_find_full_dod(struct gauging *gauging, double temp_c)
{
    struct gauging_state *state = &gauging->state;
    struct taper_state *taper = &state->taper;
    taper->temp_c = temp_c;
    taper->full_v = gauging->learned.full_v;
    taper->taper_a = gauging->settings.taper_a;
    double ocv_v =
        taper->full_v - taper->taper_a * resistance_ohm(gauging, 0, temp_c, taper->taper_a);
    state->full_dod = bounded(profile_dod(&state->profile, ocv_v, 0), 0, 1);
}

/* What a rest has shown of the full cell outlasts a change to any other setting. */
void termination_review_settings(struct gauging *gauging)
{
    const double stored_to_v = 1e-3;
    const struct taper_state *taper = &gauging->state.taper;
    if (fabs(gauging->learned.full_v - taper->full_v) > stored_to_v ||
        gauging->settings.taper_a != taper->taper_a)
        termination_find_full_dod(gauging, taper->temp_c);
}

void termination_forget_windows(struct taper_state *taper)
{
    taper->windows = 0;
    taper->length_s = taper->passed_ah = 0;
}

unsigned termination_begin_charge(struct gauging *gauging)
{
    gauging->state.taper.full = false;
    gauging->state.empty = false;
    gauging->state.resistance.scale = 1;
    gauging->state.heating_k = 0;
    qmax_begin_flow(gauging);
    return GAUGING_STALE;
}

static unsigned terminate(struct gauging *gauging)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct gauging_state *state = &gauging->state;
    unsigned events = GAUGING_CHARGE_TERMINATED | GAUGING_STALE;
    state->taper.full = true;
    if (settings->learns) {
        gauging->learned.full_v = state->voltage_v;
        events |= GAUGING_FULL_V_UPDATED;
    }
    termination_find_full_dod(gauging, settings->dod_at_eoc ? state->temp_c : ROOM_C);
    state->full_dod = bounded(state->full_dod - surface_lead_dod(state), 0, 1);
    events |= qmax_take_full(gauging);
    if (settings->fill_at_termination)
        gauging_set_dod0(gauging, settings->simulates ? state->full_dod : 0);
    return events;
}

static bool has_tapered(struct gauging *gauging, const struct gauging_reading *reading)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct taper_state *taper = &gauging->state.taper;
    if (reading->current_a >= settings->taper_a ||
        reading->voltage_v <= settings->charging_v - settings->taper_v) {
        termination_forget_windows(taper);
        return false;
    }
    taper->length_s += reading->elapsed_s;
    taper->passed_ah += reading->passed_ah;
    if (!lasted(taper->length_s, settings->taper_window_s))
        return false;
    taper->windows = taper->passed_ah > settings->min_taper_ah ? taper->windows + 1 : 0;
    taper->length_s = taper->passed_ah = 0;
    return taper->windows >= TAPER_WINDOWS;
}

unsigned termination_update(struct gauging *gauging, const struct gauging_reading *reading)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct gauging_state *state = &gauging->state;
    if (state->taper.full) {
        /* The charger may go on for longer than the gauge waits. */
        state->full_dod = bounded(state->dod, SHALLOWEST_DOD, state->full_dod);
        return 0;
    }
    if (has_tapered(gauging, reading))
        return terminate(gauging);
    if (settings->dod_at_eoc && !state->run.active &&
        fabs(state->temp_c - state->taper.temp_c) > settings->dod_at_eoc_delta_k)
        termination_find_full_dod(gauging, state->temp_c);
    return state->prediction.from_dod - state->dod > COARSE_STEP_DOD ? GAUGING_STALE : 0;
}
