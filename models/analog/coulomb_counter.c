#include "models/analog/coulomb_counter.h"

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"

static double draw_gain(const struct counter_spec *spec, double clock_ratio,
                        enum tolerance tolerance, struct random *random)
{
    struct spread gain = spec->gain;
    if (spec->kind == COUNTER_DSCC) {
        gain.min = fmax(gain.min, (1 + spec->charge_error_min) / clock_ratio - 1);
        gain.max = fmin(gain.max, (1 + spec->charge_error_max) / clock_ratio - 1);
    }
    return 1 + spread_draw(&gain, tolerance, random);
}

void counter_init(struct coulomb_counter *counter, const struct counter_spec *spec,
                  const struct oscillator *oscillator, struct counter_setup setup,
                  struct random *random)
{
    enum tolerance tolerance = setup.tolerance;
    double nominal = (spec->kind == COUNTER_DSCC ? oscillator->ratio : 1) * 1e-9 / spec->count_vs;
    *counter = (struct coulomb_counter){
        .kind = spec->kind,
        .by_cycle = setup.by_cycle,
        .cycle_ns = oscillator->cycle_ns,
        .full_scale_per_ns = nominal * spec->full_scale_v,
    };
    counter->counts_per_v_ns = nominal * draw_gain(spec, oscillator->ratio, tolerance, random);
    counter->offset_at_25c_v = spread_draw(&spec->internal_offset_v, tolerance, random);
    counter->drift_v_per_k = spread_draw(&spec->drift_v_per_k, tolerance, random);
    counter->input_offset_v =
        setup.board_offset_v + spread_draw(&spec->input_offset_v, tolerance, random);
    counter->internal_offset_v = counter->offset_at_25c_v;
    counter->noise = noise_of(spec->noise_counts, tolerance, random, 1);
}

static double rate_per_ns(const struct coulomb_counter *counter, double input_v)
{
    double outside_v = counter->shorted ? 0 : input_v + counter->input_offset_v;
    return clamp((outside_v + counter->internal_offset_v) * counter->counts_per_v_ns,
                 -counter->full_scale_per_ns, counter->full_scale_per_ns);
}

static void update_rate(struct coulomb_counter *counter)
{
    counter->counts_per_ns = counter->input_v;
    counter->counts_per_ns.level = rate_per_ns(counter, counter->input_v.level);
    if (counter->input_v.period_ns)
        counter->counts_per_ns.pulse_level = rate_per_ns(counter, counter->input_v.pulse_level);
}

void counter_rebuild(struct coulomb_counter *counter, const struct oscillator *oscillator)
{
    counter->cycle_ns = oscillator->cycle_ns;
    update_rate(counter);
}

/* Returns what went into the integrator. */
static inline double integrate(struct coulomb_counter *counter, int64_t to_ns)
{
    const struct waveform *rate = &counter->counts_per_ns;
    double mean = rate->period_ns ? waveform_mean(rate, counter->at_ns, to_ns) : rate->level;
    double added = mean * (double)(to_ns - counter->at_ns);
    counter->integrator += added;
    counter->at_ns = to_ns;
    return added;
}

static void feed_back(struct coulomb_counter *counter, int64_t half_counts)
{
    counter->half_counts += half_counts;
    counter->integrator -= 0.5 * (double)half_counts;
}

static void step_clocks(struct coulomb_counter *counter, int64_t now_ns)
{
    for (; counter->next_clock_ns <= now_ns; counter->next_clock_ns += counter->cycle_ns) {
        integrate(counter, counter->next_clock_ns);
        int64_t direction = counter->integrator >= 0 ? 1 : -1;
        if (counter->kind == COUNTER_DSCC) {
            feed_back(counter, direction);
        } else if (fabs(counter->integrator) >= 1) {
            feed_back(counter, 2 * direction);
            counter->pulse_ns = counter->next_clock_ns;
        }
    }
    integrate(counter, now_ns);
}

static inline void advance(struct coulomb_counter *counter, int64_t now_ns)
{
    if (!counter->running)
        return;
    if (counter->by_cycle) {
        step_clocks(counter, now_ns);
        return;
    }
    double span_ns = (double)(now_ns - counter->at_ns);
    double added = integrate(counter, now_ns);
    if (counter->kind == COUNTER_DSCC) {
        /* The loop holds the integrator within half a count of zero. */
        feed_back(counter, 2 * (int64_t)(counter->integrator + copysign(0.5, counter->integrator)));
    } else if (fabs(counter->integrator) >= 1) {
        feed_back(counter, 2 * (int64_t)counter->integrator);
        /* What is left has come in since the last pulse. */
        counter->pulse_ns = now_ns - (int64_t)(span_ns * counter->integrator / added);
    }
}

void counter_start(struct coulomb_counter *counter, int64_t now_ns, bool shorted)
{
    counter->running = true;
    counter->shorted = shorted;
    counter->at_ns = now_ns;
    counter->next_clock_ns = now_ns + counter->cycle_ns;
    counter->integrator = 0;
    counter->half_counts = 0;
    update_rate(counter);
}

void counter_stop(struct coulomb_counter *counter)
{
    counter->running = false;
}

void counter_set_input(struct coulomb_counter *counter, int64_t now_ns,
                       const struct waveform *input_v)
{
    advance(counter, now_ns);
    counter->input_v = *input_v;
    update_rate(counter);
}

void counter_set_temperature(struct coulomb_counter *counter, int64_t now_ns, double temp_c)
{
    advance(counter, now_ns);
    counter->internal_offset_v = counter->offset_at_25c_v + counter->drift_v_per_k * (temp_c - 25);
    update_rate(counter);
}

int64_t counter_take(struct coulomb_counter *counter, int64_t now_ns)
{
    if (counter->running)
        counter->integrator += noise_at(&counter->noise, now_ns);
    advance(counter, now_ns);
    int64_t counts = counter->half_counts / 2;
    counter->half_counts -= 2 * counts;
    return counts;
}
