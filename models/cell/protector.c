#include "models/cell/protector.h"

#include "models/core/nanoseconds.h"

/* One limit's view of a span, turned so that a positive excess is a fault. */
struct watch {
    double excess[2];  /* at both ends, between pulses */
    double pulse_step; /* added during a pulse */
    double hysteresis; /* how far below 0 the excess must be to release */
    double delay_s;
    unsigned flow;
};

static struct watch watch_voltage(const struct cell_voltage_limit *limit, double sign,
                                  const struct pack_span *span)
{
    return (struct watch){
        .excess = {sign * (span->voltage_v[0] - limit->trip_v),
                   sign * (span->voltage_v[1] - limit->trip_v)},
        .pulse_step = sign * span->pulse_step_v,
        .hysteresis = sign * (limit->trip_v - limit->release_v),
        .delay_s = limit->delay_s,
        .flow = sign > 0 ? FLOW_CHARGE : FLOW_DISCHARGE,
    };
}

static struct watch watch_current(const struct cell_current_limit *limit, double sign,
                                  const struct waveform *current_a)
{
    double excess_a = sign * current_a->level - limit->trip_a;
    return (struct watch){
        .excess = {excess_a, excess_a},
        .pulse_step = current_a->period_ns ? sign * (current_a->pulse_level - current_a->level) : 0,
        .delay_s = limit->delay_s,
        .flow = sign > 0 ? FLOW_CHARGE : FLOW_DISCHARGE,
    };
}

/* Under pulses, the worse level counts only if it outlasts the delay. */
static double lasting_step(const struct watch *watch, const struct waveform *wave)
{
    int64_t delay_ns = s_to_ns(watch->delay_s);
    bool pulse_counts = watch->pulse_step > 0 ? wave->width_ns >= delay_ns
                                              : wave->period_ns - wave->width_ns < delay_ns;
    return pulse_counts ? watch->pulse_step : 0;
}

static int64_t check_limit(struct protector *protector, enum protector_limit limit,
                           const struct watch *watch, const struct pack_span *span, unsigned asked)
{
    unsigned bit = 1U << limit;
    double step = span->current_a.period_ns ? lasting_step(watch, &span->current_a) : 0;
    double first = watch->excess[0] + step, last = watch->excess[1] + step;
    int64_t now_ns = span->from_ns, *trips_ns = &protector->trips_ns[limit];

    if (protector->tripped & bit) {
        if (asked & watch->flow || first > -watch->hysteresis)
            return NEVER_NS;
        protector->tripped &= ~bit;
        return now_ns;
    }
    if (first <= 0 && last <= 0) {
        protector->timing &= ~bit;
        return NEVER_NS;
    }
    int64_t delay_ns = s_to_ns(watch->delay_s);
    if (first <= 0) {
        double until_crossing_s = ns_to_s(span->to_ns - now_ns) * first / (first - last);
        *trips_ns = now_ns + max_ns(s_to_ns(until_crossing_s) + delay_ns, NS_PER_US);
    } else if (!(protector->timing & bit) || *trips_ns > now_ns + delay_ns) {
        *trips_ns = now_ns + delay_ns;
    }
    protector->timing |= bit;
    if (*trips_ns > now_ns)
        return *trips_ns;
    protector->timing &= ~bit;
    protector->tripped |= bit;
    return now_ns;
}

static bool well_within(const struct cell_protector *limits, const struct pack_span *span)
{
    double swing_v = fabs(span->voltage_v[1] - span->voltage_v[0]) + fabs(span->pulse_step_v);
    double peak_a = fabs(span->current_a.level) + fabs(span->current_a.pulse_level);
    return span->voltage_v[0] + swing_v < limits->over_voltage.trip_v &&
           span->voltage_v[0] - swing_v > limits->under_voltage.trip_v &&
           peak_a < limits->over_charge.trip_a && peak_a < limits->over_discharge.trip_a;
}

int64_t protector_watch(struct protector *protector, const struct cell_protector *limits,
                        const struct pack_span *span, unsigned asked)
{
    if (!limits->fitted || (!protector->tripped && !protector->timing && well_within(limits, span)))
        return NEVER_NS;
    const struct watch watches[PROTECTOR_LIMITS] = {
        [PROTECTOR_OVER_VOLTAGE] = watch_voltage(&limits->over_voltage, 1, span),
        [PROTECTOR_OVER_CHARGE] = watch_current(&limits->over_charge, 1, &span->current_a),
        [PROTECTOR_UNDER_VOLTAGE] = watch_voltage(&limits->under_voltage, -1, span),
        [PROTECTOR_OVER_DISCHARGE] = watch_current(&limits->over_discharge, -1, &span->current_a),
    };
    int64_t end_ns = NEVER_NS;
    for (enum protector_limit limit = 0; limit < PROTECTOR_LIMITS; limit++)
        end_ns = min_ns(end_ns, check_limit(protector, limit, &watches[limit], span, asked));
    return end_ns;
}
