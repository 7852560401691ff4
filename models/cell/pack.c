#include "models/cell/pack.h"

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"

static double passed_as(const struct pack *pack, int64_t at_ns)
{
    const struct pack_span *span = &pack->span;
    double mean_a = span->current_a.period_ns
                        ? waveform_mean(&span->current_a, span->from_ns, at_ns)
                        : span->current_a.level;
    return pack->passed_as + mean_a * ns_to_s(at_ns - span->from_ns);
}

static int64_t next_corner_ns(const struct ramp *ramp, int64_t now_ns)
{
    return now_ns < ramp->from_ns ? ramp->from_ns : now_ns < ramp->to_ns ? ramp->to_ns : NEVER_NS;
}

/* When the ramp will have moved by `most`, or turns a corner. */
static int64_t ramp_stride_end_ns(const struct ramp *ramp, int64_t now_ns, double most)
{
    int64_t corner_ns = next_corner_ns(ramp, now_ns);
    double rise = fabs(ramp->to - ramp->from);
    if (now_ns < ramp->from_ns || now_ns >= ramp->to_ns || rise <= most)
        return corner_ns;
    int64_t stride_ns = s_to_ns(ns_to_s(ramp->to_ns - ramp->from_ns) * most / rise);
    return min_ns(corner_ns, now_ns + max_ns(stride_ns, NS_PER_US));
}

static void follow_ramps(struct pack *pack, const struct ramp *temp_c)
{
    struct pack_span *span = &pack->span;
    const int64_t ends_ns[2] = {span->from_ns, span->to_ns};
    for (int i = 0; i < 2; i++) {
        span->voltage_v[i] = ramp_at(&pack->ideal.voltage_v, ends_ns[i]);
        span->temp_c[i] = ramp_at(temp_c, ends_ns[i]);
    }
}

/* A supply takes any current: it never makes a charger taper, and a hold moves nothing. */
static struct waveform supply_current(const struct pack *pack, double voltage_v)
{
    const struct load *load = &pack->load;
    switch (load->kind) {
    case LOAD_PULSE:
        return pack->pulses_a;
    case LOAD_CURRENT:
        return (struct waveform){.level = load->current_a};
    case LOAD_CHARGER:
    case LOAD_POWER:
        if (load->kind == LOAD_CHARGER && load->current_a != 0)
            return (struct waveform){.level = load->current_a};
        return (struct waveform){.level = load_power_a(load->power_w, voltage_v)};
    case LOAD_RESISTANCE:
        return (struct waveform){.level = -voltage_v * load_siemens(load->resistance_ohm)};
    default:
        return (struct waveform){0};
    }
}

/* A supply's charge is only a count against its nominal capacity, which stops at either end. */
static void plan_supply(struct pack *pack, int64_t now_ns)
{
    struct pack_span *span = &pack->span;
    const struct ramp *voltage_v = &pack->ideal.voltage_v;
    span->from_ns = now_ns;
    span->to_ns = min_ns(ramp_stride_end_ns(voltage_v, now_ns, SPAN_MOST_V),
                         ramp_stride_end_ns(&pack->ambient_c, now_ns, SPAN_MOST_K));
    span->current_a = supply_current(pack, ramp_at(voltage_v, now_ns));

    const struct waveform *wave = &span->current_a;
    double soc_pct = pack->ideal.soc_pct, pct_per_as = 100 / (3600 * pack->model.rated_ah);
    double pct_per_s = pct_per_as * waveform_mean(wave, now_ns, now_ns + wave->period_ns);
    span->soc_pct[0] = span->soc_pct[1] = soc_pct;
    if ((pct_per_s < 0 && soc_pct > 0) || (pct_per_s > 0 && soc_pct < 100)) {
        double stride_s = clamp(SPAN_MOST_SOC_PCT / fabs(pct_per_s), 1, 86400);
        span->to_ns = min_ns(span->to_ns, now_ns + s_to_ns(stride_s));
        double moved_as = passed_as(pack, span->to_ns) - pack->passed_as;
        span->soc_pct[1] = clamp(soc_pct + pct_per_as * moved_as, 0, 100);
    }
    follow_ramps(pack, &pack->ambient_c);
}

/* Past the last row, the last readings stand and no current flows. */
static void plan_replay(struct pack *pack, int64_t now_ns)
{
    struct pack_span *span = &pack->span;
    const struct ramp *row = &pack->ideal.voltage_v;
    const struct ramp *temp_c =
        isnan(pack->ideal.temp_c.to) ? &pack->ambient_c : &pack->ideal.temp_c;
    span->from_ns = now_ns;
    span->to_ns = min_ns(next_corner_ns(row, now_ns), next_corner_ns(temp_c, now_ns));
    span->current_a = (struct waveform){.level = now_ns < row->to_ns ? pack->ideal.row_a : 0};
    span->soc_pct[0] = span->soc_pct[1] = NAN;
    follow_ramps(pack, temp_c);
}

static void measure_span(struct pack *pack)
{
    pack->span_per_ns = 1 / (double)(pack->span.to_ns - pack->span.from_ns);
}

static void plan(struct pack *pack, int64_t now_ns, bool changed)
{
    if (pack->source == SOURCE_CELL)
        pack_cell_plan(pack, now_ns, next_corner_ns(&pack->ambient_c, now_ns), changed);
    else if (pack->source == SOURCE_SUPPLY)
        plan_supply(pack, now_ns);
    else
        plan_replay(pack, now_ns);
    measure_span(pack);
}

static void commit(struct pack *pack, int64_t now_ns)
{
    pack->passed_as = passed_as(pack, now_ns);
    if (pack->source == SOURCE_CELL)
        pack_cell_commit(pack, now_ns);
    else
        pack->ideal.soc_pct = pack_along(pack, pack->span.soc_pct, now_ns);
}

void pack_init(struct pack *pack, const struct pack_setup *setup, double ambient_c, int64_t now_ns)
{
    *pack = (struct pack){
        .source = setup->source,
        .model = setup->model,
        .ambient_c = {.from = ambient_c, .to = ambient_c},
        .ideal = {.voltage_v = {.from = setup->supply_v, .to = setup->supply_v},
                  .temp_c.to = NAN,
                  .soc_pct = setup->soc_pct},
    };
    if (setup->source == SOURCE_CELL)
        pack_cell_init(pack, setup->soc_pct, setup->cycles, ambient_c);
    plan(pack, now_ns, true);
}

void pack_swap(struct pack *pack, int64_t now_ns, const struct pack_setup *setup)
{
    double so_far_as = passed_as(pack, now_ns);
    struct ramp ambient_c = pack->ambient_c;
    pack_init(pack, setup, ramp_at(&ambient_c, now_ns), now_ns);
    pack_set_ambient(pack, now_ns, &ambient_c);
    pack->passed_as = so_far_as;
}

void pack_resume(struct pack *pack)
{
    measure_span(pack);
    if (pack->source == SOURCE_CELL)
        pack_cell_resume(pack);
}

void pack_step(struct pack *pack)
{
    int64_t now_ns = pack->span.to_ns;
    commit(pack, now_ns);
    plan(pack, now_ns, false);
}

void pack_set_load(struct pack *pack, int64_t now_ns, const struct load *load)
{
    commit(pack, now_ns);
    pack->load = *load;
    if (load->kind == LOAD_PULSE) {
        pack->pulses_a = (struct waveform){load->current_a, load->pulse_a, load->width_ns,
                                           load->period_ns, now_ns};
        if (load->width_ns <= 0 || load->width_ns >= load->period_ns)
            pack->load = (struct load){
                .kind = LOAD_CURRENT,
                .current_a = load->width_ns > 0 ? load->pulse_a : load->current_a,
            };
        else if (pack->source == SOURCE_CELL)
            pack_cell_new_pulses(pack);
    }
    plan(pack, now_ns, true);
}

void pack_set_ambient(struct pack *pack, int64_t now_ns, const struct ramp *ambient_c)
{
    commit(pack, now_ns);
    pack->ambient_c = *ambient_c;
    plan(pack, now_ns, true);
}

void pack_set_supply(struct pack *pack, int64_t now_ns, const struct ramp *supply_v)
{
    if (pack->source != SOURCE_SUPPLY)
        return;
    commit(pack, now_ns);
    pack->ideal.voltage_v = *supply_v;
    plan(pack, now_ns, true);
}

void pack_set_drain(struct pack *pack, int64_t now_ns, double drain_a)
{
    if (pack->source != SOURCE_CELL || pack_cell_defer_drain(pack, now_ns, drain_a))
        return;
    commit(pack, now_ns);
    plan(pack, now_ns, true);
}

void pack_set_damage(struct pack *pack, int64_t now_ns, double short_ohm, double attached_share)
{
    if (pack->source != SOURCE_CELL)
        return;
    commit(pack, now_ns);
    pack_cell_damage(pack, short_ohm, attached_share);
    plan(pack, now_ns, true);
}

void pack_replay(struct pack *pack, int64_t now_ns, int64_t to_ns, double current_a,
                 double voltage_v, double temp_c)
{
    commit(pack, now_ns);
    /* Readings are taken at the end of their row, so each is approached from the one before. */
    double from_v = pack->ideal.replaying ? ramp_at(&pack->ideal.voltage_v, now_ns) : voltage_v;
    pack->ideal.voltage_v = (struct ramp){from_v, voltage_v, now_ns, to_ns};
    if (!isnan(temp_c)) {
        double from_c = ramp_at(&pack->ideal.temp_c, now_ns);
        pack->ideal.temp_c = (struct ramp){isnan(from_c) ? temp_c : from_c, temp_c, now_ns, to_ns};
    }
    pack->ideal.row_a = current_a;
    pack->ideal.replaying = true;
    plan(pack, now_ns, true);
}

double pack_voltage_v(const struct pack *pack, int64_t at_ns)
{
    const struct pack_span *span = &pack->span;
    double voltage_v = pack_level_v(pack, at_ns);
    if (span->current_a.period_ns && waveform_in_pulse(&span->current_a, at_ns))
        return fmax(voltage_v + span->pulse_step_v, 0);
    return voltage_v;
}

double pack_current_a(const struct pack *pack, int64_t at_ns)
{
    return waveform_at(&pack->span.current_a, at_ns);
}

double pack_soc_pct(const struct pack *pack, int64_t at_ns)
{
    return pack_along(pack, pack->span.soc_pct, at_ns) -
           100 * pack_cell_unplanned_soc(&pack->cell, at_ns);
}

double pack_passed_ah(const struct pack *pack, int64_t at_ns)
{
    return passed_as(pack, at_ns) / 3600;
}

double pack_capacity_ah(const struct pack *pack)
{
    return pack->source == SOURCE_CELL ? pack->cell.cached.capacity_ah : pack->model.rated_ah;
}

double pack_resistance_ohm(const struct pack *pack, int64_t at_ns, double load_a)
{
    if (pack->source != SOURCE_CELL)
        return NAN;
    double soc = pack_soc_pct(pack, at_ns) / 100;
    double loaded_v = circuit_sustained_v(&pack->model, &pack->cell.cached.factors, soc, -load_a);
    return (cell_ocv_v(&pack->model, soc) - fmax(loaded_v, 0)) / load_a;
}
