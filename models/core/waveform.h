/* Signals in closed form, so that nothing has to tick through them. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* A steady level, or a train of pulses that start at origin_ns + k * period_ns. */
struct waveform {
    double level;
    double pulse_level;
    int64_t width_ns;
    int64_t period_ns; /* 0 for a steady level */
    int64_t origin_ns;
};

/* The largest magnitude that it reaches. */
static inline double waveform_peak(const struct waveform *wave)
{
    bool in_pulse = wave->period_ns && fabs(wave->pulse_level) > fabs(wave->level);
    return fabs(in_pulse ? wave->pulse_level : wave->level);
}

/* The value at from_ns if the interval is empty. */
double waveform_mean(const struct waveform *wave, int64_t from_ns, int64_t to_ns);
bool waveform_in_pulse(const struct waveform *wave, int64_t at_ns);

static inline double waveform_at(const struct waveform *wave, int64_t at_ns)
{
    return wave->period_ns && waveform_in_pulse(wave, at_ns) ? wave->pulse_level : wave->level;
}

static inline bool waveform_equal(const struct waveform *a, const struct waveform *b)
{
    return a->level == b->level && a->period_ns == b->period_ns &&
           (!a->period_ns || (a->pulse_level == b->pulse_level && a->width_ns == b->width_ns &&
                              a->origin_ns == b->origin_ns));
}

/* A straight line between two times, and level outside them. */
struct ramp {
    double from, to;
    int64_t from_ns, to_ns;
};

static inline double ramp_at(const struct ramp *ramp, int64_t at_ns)
{
    if (at_ns >= ramp->to_ns)
        return ramp->to;
    if (at_ns <= ramp->from_ns)
        return ramp->from;
    double share = (double)(at_ns - ramp->from_ns) / (double)(ramp->to_ns - ramp->from_ns);
    return ramp->from + share * (ramp->to - ramp->from);
}

/* When a ramp reaches a level; its start if it begins beyond it, NEVER_NS if it ends short. */
int64_t ramp_reaches_ns(const struct ramp *ramp, double level_v, bool rising);
