/* Charge, discharge and relax, and what begins and ends with each. */
#include "models/chips/impedance_track/gauging/internal.h"

/* Less charging than this is a burst within a discharge, such as a motor's braking. */
#define REAL_CHARGE_S 60.0

static enum gauging_mode next_mode(struct gauging *gauging, const struct gauging_reading *reading)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct gauging_state *state = &gauging->state;
    enum gauging_mode mode = gauging->report.mode;
    enum gauging_mode flow = reading->current_a > settings->chg_a    ? GAUGING_CHARGE
                             : reading->current_a < -settings->dsg_a ? GAUGING_DISCHARGE
                                                                     : mode;
    if (flow != mode) {
        state->quiet_s = 0;
        state->flowing_s += reading->elapsed_s;
        return lasted(state->flowing_s, settings->quit_relax_s) ? flow : mode;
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

static unsigned enter(struct gauging *gauging, enum gauging_mode mode)
{
    struct gauging_state *state = &gauging->state;
    unsigned events = GAUGING_MODE_CHANGED;
    gauging->report.mode = mode;
    gauging->report.rested = false;
    state->flowing_s = state->quiet_s = state->charging_s = 0;
    termination_forget_windows(&state->taper);
    if (mode == GAUGING_RELAX) {
        rest_begin(gauging);
        return state->run.active ? events | discharge_end(gauging) : events;
    }
    if (state->run.active)
        return events;
    if (mode == GAUGING_DISCHARGE)
        return events | discharge_begin(gauging);
    return events | termination_begin_charge(gauging);
}

unsigned modes_update(struct gauging *gauging, const struct gauging_reading *reading)
{
    struct gauging_state *state = &gauging->state;
    enum gauging_mode mode = next_mode(gauging, reading);
    if (mode != gauging->report.mode)
        return enter(gauging, mode);
    if (mode != GAUGING_CHARGE || !state->run.active)
        return 0;
    state->charging_s += reading->elapsed_s;
    if (state->charging_s < REAL_CHARGE_S)
        return 0;
    unsigned events = discharge_end(gauging);
    return events | termination_begin_charge(gauging);
}
