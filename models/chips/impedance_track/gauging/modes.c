/* CHARGE, DISCHARGE and RELAX, and what begins and ends with each. */
#include "models/chips/impedance_track/gauging/internal.h"

static enum gauging_mode next_mode(struct gauging *gauging, const struct gauging_reading *reading)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct gauging_state *state = &gauging->state;
    enum gauging_mode mode = gauging->report.mode;
    enum gauging_mode flow = reading->current_a > settings->chg_a    ? GAUGING_CHARGE
                             : reading->current_a < -settings->dsg_a ? GAUGING_DISCHARGE
                                                                     : mode;
    if (flow != mode) {
        bool waits = flow == GAUGING_CHARGE && settings->charge_waits;
        state->quiet_s = 0;
        state->flowing_s += reading->elapsed_s;
        return lasted(state->flowing_s, waits ? settings->chg_relax_s : settings->quit_relax_s)
                   ? flow
                   : mode;
    }
    state->flowing_s = 0;
    if (mode == GAUGING_RELAX || fabs(reading->current_a) >= settings->quit_a) {
        state->quiet_s = 0;
        return mode;
    }
    state->quiet_s += reading->elapsed_s + (state->quiet_s > 0 ? reading->unmeasured_s : 0);
    double wait_s = mode == GAUGING_CHARGE ? settings->chg_relax_s : settings->dsg_relax_s;
    return lasted(state->quiet_s, wait_s) ? GAUGING_RELAX : mode;
}

static unsigned leave(struct gauging *gauging)
{
    if (gauging->report.mode == GAUGING_DISCHARGE)
        return discharge_end(gauging);
    if (gauging->report.mode == GAUGING_CHARGE) {
        termination_explain_end(gauging, true);
    } else {
        rest_explain_end(gauging);
        gauging->state.ambient_c = gauging->state.temp_c - gauging->state.heating_k;
    }
    return 0;
}

static unsigned enter(struct gauging *gauging, enum gauging_mode mode)
{
    struct gauging_state *state = &gauging->state;
    gauging->report.mode = mode;
    gauging->report.rested = false;
    state->flowing_s = state->quiet_s = 0;
    if (mode == GAUGING_RELAX) {
        state->rest = (struct rest_state){.began_s = state->now_s, .steady_since_s = state->now_s};
        return GAUGING_MODE_CHANGED;
    }
    state->taper.under_s = 0;
    unsigned events = qmax_begin_flow(gauging);
    if (mode == GAUGING_DISCHARGE)
        discharge_begin(gauging);
    else
        termination_begin_charge(gauging);
    return events | GAUGING_MODE_CHANGED | GAUGING_SIMULATE_LOAD;
}

unsigned modes_update(struct gauging *gauging, const struct gauging_reading *reading)
{
    enum gauging_mode mode = next_mode(gauging, reading);
    if (mode == gauging->report.mode)
        return 0;
    unsigned events = leave(gauging);
    return events | enter(gauging, mode);
}

void gauging_finish(struct gauging *gauging)
{
    const struct gauging_state before = gauging->state;
    if (gauging->report.mode == GAUGING_DISCHARGE)
        resistance_explain_end(gauging);
    else if (gauging->report.mode == GAUGING_CHARGE)
        termination_explain_end(gauging, false);
    else
        rest_explain_end(gauging);
    /* A learned gauge that is still under load has missed nothing yet. */
    if (gauging->report.mode == GAUGING_RELAX || gauging->learned.stage != LEARNED_RA)
        qmax_explain_no_rest(gauging);
    gauging->state = before;
}
