/*
 * The converters that integrate the voltage across the sense resistor.
 *
 * The delta-sigma coulomb counter (DSCC) is a first-order modulator: at each clock it feeds half a
 * count back, one way or the other, so its counts follow the oscillator. The voltage-to-frequency
 * converter (VFC) gives a pulse, up or down, whenever its integrator holds a whole count.
 *
 * Neither loses what it has not yet counted, so each has a closed form, which is the default.
 * Stepping them clock by clock is the reference for it.
 */
#pragma once

#include "models/analog/noise.h"
#include "models/analog/oscillator.h"
#include "models/core/waveform.h"

enum counter_kind { COUNTER_DSCC, COUNTER_VFC };

struct counter_spec {
    enum counter_kind kind;
    double count_vs;     /* one count, in volt-seconds */
    double full_scale_v; /* the input clips here; for a DSCC, at most half a count per clock */
    struct spread gain;  /* as a fraction */
    /* DSCC: the limits on the errors of gain and clock together, which is that of charge. */
    double charge_error_min, charge_error_max;
    struct spread internal_offset_v; /* at 25 C; it shows with the inputs shorted */
    struct spread drift_v_per_k;     /* of the internal offset */
    struct spread input_offset_v;    /* ahead of the short, so no calibration finds it */
    double noise_counts;             /* DSCC: its peak, in each result that is taken */
};

struct counter_setup {
    enum tolerance tolerance;
    bool by_cycle;
    double board_offset_v;
};

struct coulomb_counter {
    /* Fixed when the chip is made. */
    enum counter_kind kind;
    bool by_cycle;
    int64_t cycle_ns;
    double counts_per_v_ns, full_scale_per_ns;
    double offset_at_25c_v, drift_v_per_k, input_offset_v;
    struct noise noise;

    struct waveform input_v;
    double internal_offset_v;
    bool running, shorted;
    struct waveform counts_per_ns; /* what all of the above drive into the integrator */

    int64_t at_ns;         /* integrated up to here */
    int64_t next_clock_ns; /* when stepping by cycle */
    double integrator;     /* in counts */
    int64_t half_counts;   /* not yet taken */
    int64_t pulse_ns;      /* VFC: when the latest pulse came */
};

/* Leaves it stopped. */
void counter_init(struct coulomb_counter *counter, const struct counter_spec *spec,
                  const struct oscillator *oscillator, struct counter_setup setup,
                  struct random *random);
/* Works out the fields that follow from the others. */
void counter_rebuild(struct coulomb_counter *counter, const struct oscillator *oscillator);
/* Counts from zero, with a clock edge at now_ns. A short across the inputs shows the offset. */
void counter_start(struct coulomb_counter *counter, int64_t now_ns, bool shorted);
void counter_stop(struct coulomb_counter *counter);

void counter_set_input(struct coulomb_counter *counter, int64_t now_ns,
                       const struct waveform *input_v);
void counter_set_temperature(struct coulomb_counter *counter, int64_t now_ns, double temp_c);

/* The net counts since the start or the last call; positive when charging. */
int64_t counter_take(struct coulomb_counter *counter, int64_t now_ns);
