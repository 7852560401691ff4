/* The algorithm's inner state, for the trace and for explaining a log. */
#include "models/chips/beliefs.h"

#include "models/chips/impedance_track/firmware.h"

_Static_assert((int)RA_POINTS <= (int)MOST_RA_POINTS, "struct beliefs needs more room");

static const struct gauging *gauging_of(const struct chip *chip)
{
    return &((const struct it *)chip)->gauging;
}

static unsigned mode(const struct chip *chip)
{
    return gauging_of(chip)->report.mode;
}

static void look(const struct chip *chip, struct beliefs *beliefs)
{
    const struct gauging *gauging = gauging_of(chip);
    const struct gauging_state *state = &gauging->state;
    const double *ra_ohm = gauging->learned.ra_ohm;
    beliefs->dod = state->started ? state->dod : NAN;
    beliefs->qmax_ah = state->started ? state->qmax_ah : NAN;
    beliefs->ohm = state->started ? profile_ohm(&state->profile, ra_ohm, state->dod,
                                                state->temp_c - gauging->settings.ra_reference_c)
                                  : NAN;
    for (int i = 0; i < RA_POINTS; i++)
        beliefs->ra_ohm[i] = state->started ? ra_ohm[i] : NAN;
}

static struct learning_rules rules(const struct chip *chip)
{
    const struct gauging_settings *settings = &gauging_of(chip)->settings;
    return (struct learning_rules){.coldest_c = QMAX_COLDEST_C,
                                   .hottest_c = QMAX_HOTTEST_C,
                                   .first_span_pct = settings->first_qmax_pct,
                                   .span_pct = settings->least_qmax_pct,
                                   .shortest_rest_s = gauging_shortest_rest_s(settings),
                                   .settled_v_per_s = settings->settled_v_per_s,
                                   .rest_after_charge_s = 2 * 3600,
                                   .rest_after_discharge_s = 5 * 3600,
                                   .lightest_load_hours = RA_LEAST_LOAD_HOURS};
}

static const char *const modes[] = {
    [GAUGING_RELAX] = "RELAX", [GAUGING_CHARGE] = "CHARGE", [GAUGING_DISCHARGE] = "DISCHARGE"};

const struct belief_ops it_beliefs = {modes, COUNT_OF(modes), RA_POINTS, mode, look, rules};
