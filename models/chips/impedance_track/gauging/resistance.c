/* Measures the resistance in discharge, learns the Ra table, and scales it near empty. */
#include "models/chips/impedance_track/gauging/internal.h"

#define SHORTEST_WAIT_S 100.0
#define LEAST_LOAD_C 0.1
#define MIDWAY_DOD 0.4
#define MEMORY_DOD 0.015 /* a measurement fades over this much discharge */
#define LEAST_OHM 1e-3
#define MOST_OHM 30.0

static double table_ohm(const struct gauging *gauging, const double ra_ohm[RA_POINTS], double dod,
                        double temp_c, double load_a)
{
    const struct gauging_state *state = &gauging->state;
    double ohm = profile_ohm(&state->profile, ra_ohm, dod, temp_c, load_a);
    return larger(ohm + gauging->settings.trace_ohm, LEAST_OHM / 10);
}

double resistance_ohm(const struct gauging *gauging, double dod, double temp_c, double load_a)
{
    return table_ohm(gauging, gauging->learned.ra_ohm, dod, temp_c, load_a);
}

/* The share of the resistance that a load meets: a part at once, and all after ResRelax Time. */
double resistance_built_up(const struct gauging *gauging, double loaded_s)
{
    const double taus = 3;
    double relax_s = gauging->settings.res_relax_s;
    if (loaded_s >= relax_s || relax_s <= 0)
        return 1;
    double at_once = bounded(gauging->settings.transient_discharge / 256, 0.1, 1);
    return at_once + (1 - at_once) * share_covered(taus * loaded_s / relax_s);
}

double gauging_impedance_ratio(const struct gauging *gauging, const double ra_ohm[RA_POINTS])
{
    const struct resistance_state *last = &gauging->state.resistance;
    return last->ohm / table_ohm(gauging, ra_ohm, last->dod, last->temp_c, last->load_a);
}

void resistance_begin(struct gauging *gauging)
{
    struct resistance_state *resistance = &gauging->state.resistance;
    resistance->measured_v = resistance->predicted_v = 0;
    resistance->midway.valid = false;
    resistance->point = profile_ra_place(gauging->state.dod).index;
    resistance->next_point = resistance->point + (resistance->point > 0);
}

static double filtered_ratio(const struct gauging *gauging, double ratio, double ra_ohm)
{
    const struct gauging_settings *settings = &gauging->settings;
    bool first_pass = gauging->state.resistance.first_pass;
    if (!first_pass)
        ratio += bounded(settings->ra_filter / 1000, 0, 1) * (1 - ratio);
    if (settings->ra_step_limit)
        ratio = bounded(ratio, settings->min_res_factor / 10, settings->max_res_factor / 10);
    double step = first_pass ? INFINITY : larger(settings->ra_max_delta_ohm, 0) / ra_ohm;
    return bounded(ratio, 1 - step, 1 + step);
}

/* The table takes the chemistry's shape, and changes by that ratio at that DOD. */
static void replace_table(struct gauging *gauging, double dod, double ratio)
{
    struct learned *learned = &gauging->learned;
    const float *shape = gauging->state.profile.ra_shape;
    struct grid_place place = profile_ra_place(dod);
    double unit_ohm = ratio * profile_ra_ohm(learned->ra_ohm, place) / grid_value(shape, place);
    for (int i = 0; i < RA_POINTS; i++)
        learned->ra_ohm[i] = bounded(unit_ohm * shape[i], LEAST_OHM, MOST_OHM);
}

/* What was learned with a wrong Qmax took the error in the OCV for resistance. */
unsigned resistance_revise(struct gauging *gauging, const struct qmax_point *known, double qmax_ah)
{
    struct gauging_state *state = &gauging->state;
    struct loaded_point *point = &state->resistance.midway;
    state->resistance.suspect = true;
    if (!point->valid || gauging->identifying)
        return 0;
    point->valid = false;
    double dod = known->dod + (known->counted_ah - point->counted_ah) / qmax_ah;
    double drop_v = profile_ocv_v(&state->profile, dod + point->lead_dod) - point->voltage_v;
    if (drop_v <= 0)
        return 0;
    double ohm = resistance_ohm(gauging, dod, point->temp_c, point->load_a);
    replace_table(gauging, dod, drop_v / (point->load_a * ohm * point->built_up));
    state->resistance.scale = 1;
    return GAUGING_RA_UPDATED;
}

/* Updates a point, those that were passed unmeasured, and all deeper ones by the same ratio. */
static unsigned learn_point(struct gauging *gauging, int point)
{
    struct resistance_state *resistance = &gauging->state.resistance;
    struct learned *learned = &gauging->learned;
    if (resistance->predicted_v <= 0 || gauging->report.ra_disabled || gauging->identifying ||
        learned->stage == LEARNED_NOTHING || point < resistance->next_point)
        return 0;
    if (resistance->measured_v <= 0) {
        gauging->report.ra_disabled = true; /* the DOD must be wrong */
        return 0;
    }
    double ratio = resistance->measured_v / resistance->predicted_v;
    if (learned->stage == LEARNED_QMAX || resistance->suspect) {
        /* The first measurement replaces the whole table, which is that of some other cell. */
        replace_table(gauging, resistance->dod - MEMORY_DOD, ratio);
        learned->stage = LEARNED_RA;
        resistance->suspect = false;
        resistance->first_pass = true;
    } else {
        ratio = filtered_ratio(gauging, ratio, larger(learned->ra_ohm[point], LEAST_OHM));
        for (int i = resistance->next_point; i < RA_POINTS; i++)
            learned->ra_ohm[i] = bounded(learned->ra_ohm[i] * ratio, LEAST_OHM, MOST_OHM);
    }
    resistance->predicted_v *= ratio;
    resistance->next_point = point + 1;
    return GAUGING_RA_UPDATED;
}

/* A light load cannot make up for a wrong Qmax by its resistance, so the voltage has to tell. */
static double unseen_dod(const struct gauging *gauging, const struct load_sample *sample)
{
    const struct gauging_state *state = &gauging->state;
    const struct gauging_settings *settings = &gauging->settings;
    if (sample->voltage_v >= settings->terminate_v + settings->term_delta_v)
        return 0;
    double ohm = resistance_ohm(gauging, state->dod, state->temp_c, sample->load_a);
    /* The voltage falls fast here, and only under a changing load is the window's mean better. */
    double voltage_v = load_is_near(state, sample->load_a) ? state->voltage_v : sample->voltage_v;
    double ocv_v = voltage_v + sample->load_a * ohm * state->resistance.scale;
    double dod = profile_dod(&state->profile, ocv_v, state->dod) - surface_lead_dod(state);
    return larger(dod - state->dod, 0);
}

static unsigned scale_near_empty(struct gauging *gauging, const struct load_sample *sample)
{
    const struct gauging_settings *settings = &gauging->settings;
    const struct gauging_report *report = &gauging->report;
    struct resistance_state *resistance = &gauging->state.resistance;
    if (100 * report->remaining_ah <= settings->fast_scale_start_pct * report->full_ah ||
        sample->voltage_v < settings->terminate_v + settings->term_delta_v)
        resistance->scaling = true;
    resistance->scaling = resistance->scaling && settings->fast_scaling;
    if (!resistance->scaling || resistance->predicted_v <= 0)
        return 0;
    resistance->scale = bounded(resistance->measured_v / resistance->predicted_v,
                                settings->min_res_scale / 1000, settings->max_res_scale / 1000);
    resistance->unseen_dod = unseen_dod(gauging, sample);
    return GAUGING_LOAD_STALE;
}

static unsigned take_sample(struct gauging *gauging, const struct load_sample *sample)
{
    struct gauging_state *state = &gauging->state;
    struct resistance_state *resistance = &state->resistance;
    double run_s = state->now_s - state->run.began_s;
    double built_up = resistance_built_up(gauging, run_s);
    resistance->dod = state->dod;
    resistance->temp_c = state->temp_c;
    resistance->load_a = sample->load_a;
    double first_share = run_s < 1.5 * CHEMISTRY_FIRST_LOAD_S
                             ? profile_first_load_share(&state->profile, state->dod)
                             : 0;
    resistance->ohm =
        sample->drop_v / (sample->load_a * (first_share > 0 ? first_share : built_up));
    if (run_s >= resistance->wait_s) {
        double drawn = sample_drawn_dod(state, sample);
        double kept = MEMORY_DOD / (MEMORY_DOD + drawn);
        double ohm = resistance_ohm(gauging, state->dod - drawn / 2, state->temp_c, sample->load_a);
        resistance->measured_v = kept * resistance->measured_v + sample->drop_v;
        resistance->predicted_v = kept * resistance->predicted_v + sample->load_a * ohm * built_up;
        if (state->dod < MIDWAY_DOD || !resistance->midway.valid)
            resistance->midway = (struct loaded_point){
                .valid = true,
                .counted_ah = state->counted_ah + drawn / 2 * state->qmax_ah,
                .lead_dod = surface_lead_dod(state),
                .voltage_v = sample->voltage_v,
                .temp_c = state->temp_c,
                .load_a = sample->load_a,
                .built_up = built_up,
            };
    }
    return gauging->identifying ? GAUGING_IMPEDANCE_MEASURED : 0;
}

unsigned resistance_measure(struct gauging *gauging, const struct load_sample *sample)
{
    struct gauging_state *state = &gauging->state;
    bool measurable = sample->load_a > larger(gauging->settings.dsg_a, 0) &&
                      state->load_a > gauging->settings.quit_a &&
                      (sample->load_a > LEAST_LOAD_C * state->design_ah ||
                       sample->drop_v > gauging->settings.res_v_drop_v);
    unsigned events = measurable ? take_sample(gauging, sample) : 0;
    int point = profile_ra_place(state->dod).index;
    if (point > state->resistance.point) {
        state->resistance.point = point;
        events |= GAUGING_STALE | learn_point(gauging, point);
    }
    return measurable ? events | scale_near_empty(gauging, sample) : events;
}

unsigned resistance_end(struct gauging *gauging)
{
    struct gauging_state *state = &gauging->state;
    struct resistance_state *resistance = &state->resistance;
    unsigned events = learn_point(gauging, resistance->point + 1);
    resistance->first_pass = resistance->scaling = false;
    resistance->unseen_dod = 0;
    resistance->wait_s = bounded(state->run.loaded_s / 2, SHORTEST_WAIT_S, RA_WAIT_S);
    return events;
}
