/* What the algorithm keeps in RAM. Private to this folder. Loads are magnitudes here. */
#pragma once

#include <stdbool.h>

#include "models/chips/impedance_track/gauging/profile.h"

/* T Rise counts this many K/W in a cell of 1 Ah, and fewer in a larger one. */
#define HEAT_RISE_UNIT 0.4

/* A known DOD, from which Qmax can be measured. */
struct qmax_point {
    bool valid;
    double dod;
    double counted_ah, at_s;
};

struct qmax_state {
    struct qmax_point anchor, latest; /* of the rested points */
    struct qmax_point unrested; /* Fast Qmax's; the next anchor unless a rest gives a better */
    double measured_ah;         /* before the filter and the limits; 0 for none */
    bool after_charge;
    double surplus_dod; /* by which the voltage has shown the count to be too deep */
};

struct rest_state {
    double began_s;
    double sum_vs, sum_as, sum_s; /* of the reading under way */
    double previous_v, previous_step_v;
    double steady_v, steady_since_s;
    bool settled;
    struct qmax_point leak_from;
    double leaked_ah;
};

/* The sums over half a minute of a discharge. */
struct load_window {
    double length_s, sum_vs, sum_as, sum_ws, sum_dod_s;
    double lowest_v, peak_a;
};

/* The normal equations of: rise = a x (heat so far) - b x (integral of the rise). */
struct heat_fit {
    double ambient_c, heat_j, rise_ks, last_rise_k;
    double hh, hr, rr, hy, ry, yy;
};

/* What a load has shown of its kind since it last changed. */
struct load_evidence {
    double from_v, from_a, from_as; /* the reading then, and the charge drawn until then */
    double swing;                   /* the farthest that the voltage has moved, as a share */
    double power_share;             /* 0 for a constant current, 1 for a constant power */
    bool known;
};

/* One discharge. Short pauses and bursts of charge do not end it. */
struct discharge_run {
    bool active;
    double began_s;
    double loaded_s, sum_as, sum_ws;
    double spike_v;
    double heaviest_a; /* the steady load that would pull the voltage as low as a spike has */
    struct load_evidence kind;
    struct load_window window;
    struct heat_fit heat;
};

/* A measurement without its DOD, which a better Qmax can supply later. */
struct loaded_point {
    bool valid;
    double counted_ah, lead_dod;
    double voltage_v, temp_c, load_a, built_up;
};

struct resistance_state {
    double measured_v, predicted_v;  /* sums of the drop, in which old windows fade */
    double dod, temp_c, load_a, ohm; /* of the last measurement */
    int point;                       /* the grid point last passed */
    int next_point;                  /* the first that this discharge has not updated */
    bool suspect;                    /* learned with a wrong Qmax, which puts the OCV wrong */
    struct loaded_point midway;      /* of the last discharge */
    bool first_pass;
    double wait_s;
    double scale;
    double unseen_dod; /* how much deeper the cell is than its count and that scale explain */
    bool scaling;
};

/* The ends of the last simulations, with the reserve taken off. */
struct prediction {
    bool simulated; /* or else the ends are those of Qmax */
    double end_dod, nominal_dod, at_rate_dod, max_load_dod;
    double spike_dod; /* if the heaviest spike came again; INFINITY without spikes */
    double mean_v;
    double from_dod, temp_c, final_a, delta_v; /* what they assumed */
    double at_rate_a, at_rate_w, max_load_a;
};

struct taper_state {
    double length_s, passed_ah;
    int windows;
    bool full;                      /* terminated, and not discharged since */
    double temp_c, full_v, taper_a; /* that full_dod is for */
};

struct gauging_state {
    struct profile profile;
    bool started, first_update;
    double qmax_ah, per_qmax_ah, design_ah, per_design_ah; /* never 0 */

    double now_s, counted_ah;
    double voltage_v, temp_c, load_a, filtered_load_a;
    double dod0, dod, full_dod;
    double lag_dod[CHEMISTRY_LAGS]; /* their sum is how far the surface is ahead */
    double lag_dod_per_a[CHEMISTRY_LAGS], lag_per_s[CHEMISTRY_LAGS];
    double heating_k;

    double flowing_s, quiet_s, charging_s, under_s;
    bool empty;

    struct rest_state rest;
    struct qmax_state qmax;
    struct discharge_run run;
    struct resistance_state resistance;
    struct prediction prediction;
    struct taper_state taper;
};
