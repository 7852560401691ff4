/* How the parts of the algorithm call each other. An `unsigned` result is enum gauging_event. */
#pragma once

#include "models/chips/impedance_track/gauging/gauging.h"
#include "models/core/numbers.h"

/* Events that stay in this folder: all predictions are out of date, or that for the load. */
enum { GAUGING_STALE = 1 << 14, GAUGING_LOAD_STALE = 1 << 15 };

/* The Ra points lie far apart up to this one, and close together after it. */
enum { LAST_COARSE_POINT = 7 };
#define COARSE_STEP_DOD 0.111
#define FINE_STEP_DOD 0.033

#define SECONDS_PER_HOUR 3600.0
#define ROOM_C 25.0
#define RA_WAIT_S 500.0   /* under load, before the voltage is trusted to show the resistance */
#define STEADY_SHARE 0.01 /* a load that changes by less is the same load */

/* The means of one load_window. */
struct load_sample {
    double length_s, voltage_v, load_a;
    double drop_v; /* below the OCV of the surface */
};

/* A constant current and a constant power, drawn together. */
struct simulated_load {
    double current_a, power_w;
};

struct simulation {
    struct simulated_load load;
    bool from_full; /* of a rested cell at 25 C, in place of the present state */
    bool heats;
    double qmax_ah, ra_scale, end_v;
};

struct simulation_result {
    double end_dod, mean_v;
};

/* gauging.c */
void gauging_set_dod0(struct gauging *gauging, double dod);
void gauging_adopt_qmax(struct gauging *gauging);

/* modes.c */
unsigned modes_update(struct gauging *gauging, const struct gauging_reading *reading);

/* rest.c */
void rest_begin(struct gauging *gauging);
unsigned rest_update(struct gauging *gauging, const struct gauging_reading *reading);
void rest_take_first_reading(struct gauging *gauging, const struct gauging_reading *reading);
bool rest_began_under_load(const struct gauging *gauging, const struct gauging_reading *reading);

/* qmax.c */
unsigned qmax_take_ocv(struct gauging *gauging, double dod, double ocv_v);
void qmax_sample_near_empty(struct gauging *gauging, const struct load_sample *sample);
void qmax_weigh_count(struct gauging *gauging, const struct load_sample *sample);
unsigned qmax_take_full(struct gauging *gauging);
unsigned qmax_take_unrested(struct gauging *gauging);
void qmax_begin_flow(struct gauging *gauging);

/* discharge.c */
unsigned discharge_begin(struct gauging *gauging);
unsigned discharge_update(struct gauging *gauging, const struct gauging_reading *reading);
unsigned discharge_end(struct gauging *gauging);

/* heating.c */
double heating_k_per_w(const struct gauging *gauging);
double heating_tau_s(const struct gauging *gauging);
void heating_follow(struct gauging *gauging, double heat_w, double length_s);
void heating_learn(struct gauging *gauging, double heat_w, double length_s);

/* resistance.c */
double resistance_ohm(const struct gauging *gauging, double dod, double temp_c, double load_a);
double resistance_built_up(const struct gauging *gauging, double loaded_s);
void resistance_begin(struct gauging *gauging);
unsigned resistance_measure(struct gauging *gauging, const struct load_sample *sample);
/* For a Qmax that has proved wrong; `qmax_ah` is the measured one. */
unsigned resistance_revise(struct gauging *gauging, const struct qmax_point *known, double qmax_ah);
unsigned resistance_end(struct gauging *gauging);

/* simulation.c */
struct simulation_result simulation_run(const struct gauging *gauging,
                                        const struct simulation *simulation);

/* prediction.c */
void prediction_run(struct gauging *gauging);
void prediction_run_for_load(struct gauging *gauging);
bool prediction_is_outdated(const struct gauging *gauging);
void prediction_find_health(struct gauging *gauging);
void prediction_follow_temperature(struct gauging *gauging);

/* termination.c */
void termination_find_full_dod(struct gauging *gauging, double temp_c);
void termination_review_settings(struct gauging *gauging);
void termination_forget_windows(struct taper_state *taper);
unsigned termination_begin_charge(struct gauging *gauging);
unsigned termination_update(struct gauging *gauging, const struct gauging_reading *reading);

/* smoothing.c */
void smoothing_update(struct gauging *gauging, double passed_ah, double elapsed_s);

/* Close to 1 - exp(-taus), and cheaper. */
static inline double share_covered(double taus)
{
    return 1 - 1 / (1 + taus * (1 + taus * (0.5 + taus * 0.25)));
}

_Static_assert(CHEMISTRY_LAGS == 2, "the sums of the lags are written out");

static inline double surface_lead_dod(const struct gauging_state *state)
{
    return state->lag_dod[0] + state->lag_dod[1];
}

/* Of the time under load, which must not be 0. */
static inline double discharge_mean_a(const struct discharge_run *run)
{
    return run->sum_as / run->loaded_s;
}

static inline double discharge_mean_w(const struct discharge_run *run)
{
    return run->sum_ws / run->loaded_s;
}

static inline double sample_drawn_dod(const struct gauging_state *state,
                                      const struct load_sample *sample)
{
    return sample->load_a * sample->length_s * state->per_qmax_ah / SECONDS_PER_HOUR;
}

/* Whether the load has been steady at this level of late. */
static inline bool load_is_near(const struct gauging_state *state, double load_a)
{
    double off_a = larger(fabs(state->load_a - load_a), fabs(state->filtered_load_a - load_a));
    return off_a < STEADY_SHARE * load_a;
}

static inline double simulated_current_a(struct simulated_load load, double voltage_v)
{
    const double least_v = 0.5;
    return load.current_a + load.power_w / larger(voltage_v, least_v);
}

static inline struct qmax_point point_here(const struct gauging_state *state, double dod)
{
    return (struct qmax_point){true, dod, state->counted_ah, state->now_s};
}

/* The current that empties Design Capacity in so many hours. No hours mean no limit. */
static inline double hour_rate_a(const struct gauging_state *state, double hours)
{
    return hours > 0 ? state->design_ah / hours : INFINITY;
}

/* The firmware counts whole updates, whatever its oscillator makes of a second. */
static inline bool lasted(double elapsed_s, double wanted_s)
{
    return elapsed_s + 0.25 >= wanted_s;
}
