/* Qmax: the charge that passed between two known DODs, over their difference. */
#include "models/chips/impedance_track/gauging/internal.h"

#define COLDEST_C 10.0
#define HOTTEST_C 40.0
#define LEAST_SHARE 0.37
#define FIRST_SHARE 0.9
#define LEAST_DOD_SPAN 0.1
#define SAME_PLACE_SHARE 0.01
#define WRONG_SHARE 0.04
#define UNRESTED_ERROR 0.025
#define LIGHT_LOAD_HOURS 10.0
#define MOST_SURPLUS_DOD 0.04
/* The counter's possible offset, as a share of Design Capacity each hour. */
#define OFFSET_PER_HOUR 5e-4

static bool temperature_suits(const struct gauging_state *state)
{
    return state->temp_c >= COLDEST_C && state->temp_c <= HOTTEST_C;
}

static bool anchor_holds(const struct gauging *gauging, double at_s)
{
    const struct qmax_point *anchor = &gauging->state.qmax.anchor;
    double error_pct = (at_s - anchor->at_s) * (100 * OFFSET_PER_HOUR / SECONDS_PER_HOUR);
    return anchor->valid && error_pct <= gauging->settings.qmax_capacity_error_pct;
}

/* 0 if the point and the anchor are too close to tell. */
static double measure_ah(const struct gauging *gauging, const struct qmax_point *point)
{
    const struct gauging_state *state = &gauging->state;
    const struct qmax_point *anchor = &state->qmax.anchor;
    double drawn_ah = anchor->counted_ah - point->counted_ah, span = point->dod - anchor->dod;
    if (fabs(drawn_ah) < LEAST_SHARE * state->design_ah || fabs(span) < LEAST_DOD_SPAN ||
        !anchor_holds(gauging, point->at_s))
        return 0;
    /* A worn cell never passes 90 % of Design Capacity, so 90 % of its own will do. */
    if (gauging->learned.stage == LEARNED_NOTHING && fabs(span) < FIRST_SHARE &&
        fabs(drawn_ah) < FIRST_SHARE * state->design_ah)
        return 0;
    return larger(drawn_ah / span, 0);
}

static unsigned learn_qmax(struct gauging *gauging, const struct qmax_point *point,
                           double measured_ah)
{
    const struct gauging_settings *settings = &gauging->settings;
    struct gauging_state *state = &gauging->state;
    struct learned *learned = &gauging->learned;
    double qmax_ah = measured_ah, change_ah = measured_ah - state->qmax_ah;
    state->qmax.measured_ah = measured_ah;
    if (learned->stage == LEARNED_NOTHING) {
        learned->stage = LEARNED_QMAX;
    } else {
        if (!gauging->unlimited_qmax_change &&
            fabs(change_ah) > state->qmax_ah * settings->max_qmax_change_pct / 100)
            return GAUGING_HEALTH_UPDATED;
        double weight = smaller(fabs(point->dod - state->qmax.anchor.dod) / FIRST_SHARE, 1);
        double step_ah = gauging->unlimited_qmax_change
                             ? INFINITY
                             : state->design_ah * settings->qmax_max_delta_pct / 100;
        qmax_ah = state->qmax_ah + bounded(weight * change_ah, -step_ah, step_ah);
    }
    learned->qmax_ah = smaller(qmax_ah, state->design_ah * settings->qmax_bound_pct / 100);
    gauging_adopt_qmax(gauging);
    unsigned events = GAUGING_QMAX_UPDATED | GAUGING_HEALTH_UPDATED;
    state->resistance.first_pass |= gauging->unlimited_qmax_change;
    if (fabs(change_ah) > WRONG_SHARE * measured_ah)
        events |= resistance_revise(gauging, point, measured_ah);
    return events;
}

unsigned qmax_take_ocv(struct gauging *gauging, double dod, double ocv_v)
{
    struct gauging_state *state = &gauging->state;
    struct qmax_point *anchor = &state->qmax.anchor;
    double shift_v = state->qmax.after_charge ? gauging->settings.charge_hysteresis_v : 0;
    bool flat = ocv_v >= state->profile.flat_low_v && ocv_v <= state->profile.flat_high_v + shift_v;
    /* VOK tells of a measurement under way: IT_ENABLE or a current begins it, a reading ends it. */
    gauging->report.voltage_ok = false;
    if (!gauging->settings.learns || flat || !temperature_suits(state))
        return 0;
    gauging->report.voltage_ok = state->first_update;

    struct qmax_point point = point_here(state, dod);
    state->qmax.unrested.valid = false;
    /* An anchor in mid-charge can be too near both ends of a full swing. */
    const struct qmax_point *latest = &state->qmax.latest;
    if (latest->valid && latest->at_s > anchor->at_s &&
        fabs(point.counted_ah - latest->counted_ah) > fabs(point.counted_ah - anchor->counted_ah))
        *anchor = *latest;
    state->qmax.latest = point;
    double measured_ah = measure_ah(gauging, &point);
    unsigned events = measured_ah > 0 ? learn_qmax(gauging, &point, measured_ah) : 0;
    /* Otherwise the anchor stays, so that short discharges add up. */
    if (events || !anchor_holds(gauging, point.at_s) ||
        fabs(point.counted_ah - anchor->counted_ah) < SAME_PLACE_SHARE * state->design_ah)
        *anchor = point;
    return events;
}

static bool fast_qmax_applies(const struct gauging *gauging)
{
    return gauging->settings.fast_qmax && gauging->settings.learns &&
           gauging->learned.stage == LEARNED_RA && temperature_suits(&gauging->state);
}

static void keep_unrested(struct gauging *gauging, double dod)
{
    struct qmax_point *point = &gauging->state.qmax.unrested;
    *point = point_here(&gauging->state, dod);
    double measured_ah = measure_ah(gauging, point);
    if (measured_ah > 0)
        gauging->report.fast_qmax_ah = measured_ah;
}

/* Near empty the curve is so steep that a loaded voltage gives the DOD well enough. */
void qmax_sample_near_empty(struct gauging *gauging, const struct load_sample *sample)
{
    const struct gauging_settings *settings = &gauging->settings;
    const struct gauging_state *state = &gauging->state;
    bool near = 100 * state->dod > settings->fast_qmax_start_pct ||
                state->voltage_v < settings->terminate_v + settings->fast_qmax_delta_v;
    if (!near || !fast_qmax_applies(gauging) || state->load_a <= settings->dsg_a ||
        larger(sample->load_a, state->load_a) > hour_rate_a(state, settings->fast_qmax_hours))
        return;
    double ohm = resistance_ohm(gauging, state->dod, state->temp_c, state->load_a);
    double dod = profile_dod(&state->profile, state->voltage_v + state->load_a * ohm, state->dod) -
                 surface_lead_dod(state);
    if (100 * dod > settings->fast_qmax_end_pct)
        keep_unrested(gauging, dod);
}

unsigned qmax_take_unrested(struct gauging *gauging)
{
    const struct qmax_point *point = &gauging->state.qmax.unrested;
    double measured_ah = point->valid ? measure_ah(gauging, point) : 0;
    bool differs = fabs(measured_ah * gauging->state.per_qmax_ah - 1) > UNRESTED_ERROR;
    return measured_ah > 0 && differs ? learn_qmax(gauging, point, measured_ah) : 0;
}

unsigned qmax_take_full(struct gauging *gauging)
{
    if (!fast_qmax_applies(gauging))
        return 0;
    keep_unrested(gauging, gauging->state.full_dod);
    return qmax_take_unrested(gauging);
}

void qmax_begin_flow(struct gauging *gauging)
{
    struct qmax_state *qmax = &gauging->state.qmax;
    if (qmax->unrested.valid)
        qmax->anchor = qmax->unrested;
    qmax->unrested.valid = false;
    qmax->after_charge = gauging->report.mode == GAUGING_CHARGE;
    gauging->report.voltage_ok =
        gauging->settings.learns && anchor_holds(gauging, gauging->state.now_s);
}

/*
 * A load cannot raise the voltage over the OCV, so then more is left than was counted. The count
 * runs at half its pace until that is made good, and faster once the drop is over the table's.
 * The limit covers an offset or one cell's spread, and leaves a wrong set-up wrong.
 */
void qmax_weigh_count(struct gauging *gauging, const struct load_sample *sample)
{
    struct gauging_state *state = &gauging->state;
    double *surplus_dod = &state->qmax.surplus_dod;
    if ((sample->drop_v >= 0 && *surplus_dod == 0) || sample->load_a <= 0)
        return;
    double step_dod = sample_drawn_dod(state, sample) / 2;
    double ohm = resistance_ohm(gauging, state->dod, state->temp_c, sample->load_a);
    bool qualified = gauging->settings.simulates && gauging->learned.stage == LEARNED_RA &&
                     state->run.loaded_s >= RA_WAIT_S &&
                     sample->load_a <= hour_rate_a(state, LIGHT_LOAD_HOURS);
    if (sample->drop_v < 0 && qualified)
        *surplus_dod = smaller(*surplus_dod + step_dod, MOST_SURPLUS_DOD);
    else if (sample->drop_v > sample->load_a * ohm)
        *surplus_dod = larger(*surplus_dod - step_dod, 0);
}
