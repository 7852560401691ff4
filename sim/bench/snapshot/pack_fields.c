/* The pack: its load, its span, and the state of its cell, supply or replay. */
#include "models/cell/pack.h"
#include "models/core/nanoseconds.h"
#include "sim/bench/snapshot/tables.h"

#define NOT_NEGATIVE RANGE(0, 1e30)
#define LENGTH RANGE(0, LONGEST_RUN_NS)
#define LIMIT_BITS BELOW(1 << PROTECTOR_LIMITS)

static const char *const loads[] = {[LOAD_NONE] = "none",   [LOAD_CURRENT] = "current",
                                    [LOAD_POWER] = "power", [LOAD_RESISTANCE] = "resistance",
                                    [LOAD_PULSE] = "pulse", [LOAD_CHARGER] = "charger",
                                    [LOAD_HOLD] = "hold"};
static const char *const sources[] = {
    [SOURCE_CELL] = "cell", [SOURCE_SUPPLY] = "supply", [SOURCE_REPLAY] = "replay"};

#define T struct load
FIELD_TABLE(load_fields, T, NULL, FIELD(T, kind, NAMED(loads)), FIELD(T, current_a, PHYSICAL),
            FIELD(T, power_w, PHYSICAL), FIELD(T, resistance_ohm, NOT_NEGATIVE),
            FIELD(T, voltage_v, RANGE(0, 100)), FIELD(T, pulse_a, PHYSICAL),
            FIELD(T, width_ns, LENGTH), FIELD(T, period_ns, LENGTH));
#undef T

#define T struct pack_span
static FIELD_TABLE(span_fields, T, NULL, FIELD(T, from_ns, PAST, LENGTH), FIELD(T, to_ns, DEADLINE),
                   NESTED(T, current_a, waveform_fields), FIELD_ARRAY(T, voltage_v, PHYSICAL),
                   FIELD(T, pulse_step_v, PHYSICAL), FIELD_ARRAY(T, temp_c, PHYSICAL),
                   FIELD_ARRAY(T, soc_pct, PHYSICAL, OR_NAN), FIELD(T, cut_off));
#undef T

#define T struct circuit_state
static FIELD_TABLE(circuit_fields, T, NULL, FIELD(T, soc, PHYSICAL), FIELD_ARRAY(T, lag, PHYSICAL),
                   FIELD_ARRAY(T, branch_v, PHYSICAL), FIELD(T, hysteresis, RANGE(0, 1), ADDED(0)),
                   FIELD(T, depletion, PHYSICAL, ADDED(0)));
#undef T

#define T struct ageing
static FIELD_TABLE(ageing_fields, T, NULL, FIELD(T, cycles, NOT_NEGATIVE),
                   FIELD(T, years, NOT_NEGATIVE));
#undef T

#define T struct protector
static FIELD_TABLE(protector_fields, T, NULL, FIELD(T, tripped, LIMIT_BITS),
                   FIELD(T, timing, LIMIT_BITS), FIELD_ARRAY(T, trips_ns, ANY_TIME));
#undef T

#define T struct operating_hint
static FIELD_TABLE(hint_fields, T, NULL, FIELD(T, cell_a, PHYSICAL), FIELD(T, slope),
                   FIELD(T, held));
#undef T

/* The cache lags the cell, so the temperature and the age that it was made for are state. */
#define T struct pack_cell
static FIELD_TABLE(pack_cell_fields, T, NULL, NESTED(T, state, circuit_fields),
                   FIELD(T, temp_c, PHYSICAL), NESTED(T, age, ageing_fields),
                   NESTED(T, protector, protector_fields), FIELD(T, short_siemens, NOT_NEGATIVE),
                   FIELD(T, attached_share, RANGE(1e-3, 1)), NESTED(T, end, circuit_fields),
                   FIELD(T, cell_a, PHYSICAL), FIELD(T, heat_w, PHYSICAL),
                   NESTED(T, hint, hint_fields), FIELD(T, stride_ns, RANGE(NS_PER_S, NS_PER_DAY)),
                   FIELD(T, continues), FIELD(T, drain.now_a, RANGE(0, 1)),
                   FIELD(T, drain.planned_a, RANGE(0, 1)), FIELD(T, drain.unplanned_as, PHYSICAL),
                   FIELD(T, drain.since_ns, PAST, LENGTH), FIELD(T, cached.temp_c, PHYSICAL),
                   NESTED(T, cached.age, ageing_fields), DERIVED(T, cached.capacity_ah),
                   DERIVED(T, cached.dead_soc), DERIVED(T, cached.self_discharge_per_s),
                   DERIVED(T, cached.years_per_s), DERIVED(T, cached.factors),
                   DERIVED(T, cached.whole), DERIVED(T, cached.part), DERIVED(T, cached.ripple));
#undef T

#define T struct pack
static bool has_cell(const void *pack)
{
    return ((const T *)pack)->source == SOURCE_CELL;
}

/* A span ends whenever a ramp has moved a little, so a huge one would stall the run. */
bool ramp_is_modest(const struct ramp *ramp)
{
    const double most = 1000;
    return fabs(ramp->from) <= most && fabs(ramp->to) <= most;
}

static const char *finish_pack(void *object, int64_t now_ns)
{
    (void)now_ns;
    T *pack = object;
    const struct waveform *pulses = &pack->pulses_a;
    if (pack->load.kind == LOAD_PULSE &&
        !(pulses->width_ns > 0 && pulses->width_ns < pulses->period_ns &&
          pulses->width_ns == pack->load.width_ns && pulses->period_ns == pack->load.period_ns &&
          pulses->origin_ns <= pack->span.from_ns))
        return "its pulses are not those of its load";
    if (!ramp_is_modest(&pack->ambient_c) ||
        (pack->source == SOURCE_SUPPLY && !ramp_is_modest(&pack->ideal.voltage_v)))
        return "its ambient or its supply is out of range";
    if (has_cell(pack) && pack->span.to_ns - pack->span.from_ns > NS_PER_DAY)
        return "its span is too long";
    pack_resume(pack);
    return NULL;
}

FIELD_TABLE(pack_fields, T, finish_pack, FIELD(T, source, NAMED(sources)),
            NESTED(T, span, span_fields), DERIVED(T, span_per_ns), FIELD(T, passed_as, PHYSICAL),
            NESTED(T, load, load_fields), NESTED(T, pulses_a, waveform_fields),
            NESTED(T, ambient_c, ramp_fields), NESTED(T, ideal.voltage_v, ramp_fields),
            FIELD(T, ideal.temp_c.from, PHYSICAL), FIELD(T, ideal.temp_c.to, PHYSICAL, OR_NAN),
            FIELD(T, ideal.temp_c.from_ns, PAST, LENGTH),
            FIELD(T, ideal.temp_c.to_ns, ANY_TIME, RANGE(0, NEVER_NS)),
            FIELD(T, ideal.row_a, PHYSICAL), FIELD(T, ideal.soc_pct, PHYSICAL, OR_NAN),
            FIELD(T, ideal.replaying), NESTED(T, cell, pack_cell_fields, WHEN(has_cell)),
            NESTED(T, model, cell_model_fields));
#undef T
