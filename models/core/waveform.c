#include "models/core/waveform.h"

#include "models/core/nanoseconds.h"

/* Pulse time between the origin and at_ns; negative before the origin. */
static int64_t pulse_ns_until(const struct waveform *wave, int64_t at_ns)
{
    int64_t periods = (at_ns - wave->origin_ns) / wave->period_ns;
    int64_t phase_ns = (at_ns - wave->origin_ns) % wave->period_ns;
    if (phase_ns < 0) {
        periods--;
        phase_ns += wave->period_ns;
    }
    return periods * wave->width_ns + min_ns(phase_ns, wave->width_ns);
}

bool waveform_in_pulse(const struct waveform *wave, int64_t at_ns)
{
    if (!wave->period_ns)
        return false;
    int64_t phase_ns = (at_ns - wave->origin_ns) % wave->period_ns;
    return (phase_ns < 0 ? phase_ns + wave->period_ns : phase_ns) < wave->width_ns;
}

double waveform_mean(const struct waveform *wave, int64_t from_ns, int64_t to_ns)
{
    if (!wave->period_ns)
        return wave->level;
    if (to_ns <= from_ns)
        return waveform_at(wave, from_ns);
    int64_t pulse_ns = pulse_ns_until(wave, to_ns) - pulse_ns_until(wave, from_ns);
    double share = (double)pulse_ns / (double)(to_ns - from_ns);
    return wave->level + share * (wave->pulse_level - wave->level);
}

int64_t ramp_reaches_ns(const struct ramp *ramp, double level_v, bool rising)
{
    if (rising ? ramp->from >= level_v : ramp->from <= level_v)
        return ramp->from_ns;
    if (rising ? ramp->to < level_v : ramp->to > level_v)
        return NEVER_NS;
    double share = (level_v - ramp->from) / (ramp->to - ramp->from);
    return ramp->from_ns + llround(share * (double)(ramp->to_ns - ramp->from_ns));
}
