#include "models/cell/pack_cell.h"

#include "models/cell/pack.h"
#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"

#define SHORTEST_STRIDE_NS NS_PER_S
#define LONGEST_STRIDE_NS (1024 * NS_PER_S)
/* Slower pulses are followed edge by edge; faster ones are one waveform around their mean. */
#define FASTEST_FOLLOWED_PERIOD_NS (500 * NS_PER_MS)
/* Under half, so that twice the stride is likely to pass too. */
#define SMALL_CHANGE_RATIO 0.48

static double doubled_by(double temp_c, double doubling_k)
{
    return exp2((clamp(temp_c, CELL_COLDEST_C, CELL_HOTTEST_C) - CELL_REFERENCE_C) / doubling_k);
}

static void fill_cache(struct pack *pack)
{
    struct pack_cell *cell = &pack->cell;
    const struct cell_model *model = &pack->model;
    double capacity_ratio = ageing_capacity_ratio(&cell->cached.age, model) * cell->attached_share;
    double resistance_ratio =
        ageing_resistance_ratio(&cell->cached.age, model) / cell->attached_share;
    cell->cached.capacity_ah = model->capacity_ah * capacity_ratio;
    cell->cached.factors =
        circuit_factors_at(model, cell->cached.temp_c, capacity_ratio, resistance_ratio);
    /* Fade is lost lithium, and leaves the electrolyte as it is; lost tabs take their part of it.
     */
    cell->cached.factors.depletion_per_a /= cell->attached_share;
    cell->cached.self_discharge_per_s =
        model->self_discharge_pct_per_day / (100 * 86400) *
        doubled_by(cell->cached.temp_c, model->self_discharge_doubling_k);
    cell->cached.years_per_s =
        doubled_by(cell->cached.temp_c, model->calendar_doubling_k) / (365 * 86400.0);
    cell->cached.whole.dt_ns = cell->cached.part.dt_ns = 0;
}

static void refresh_cache(struct pack *pack)
{
    pack->cell.cached.temp_c = pack->cell.temp_c;
    pack->cell.cached.age = pack->cell.age;
    fill_cache(pack);
}

static bool cache_is_stale(const struct pack_cell *cell)
{
    const double most_k = 0.05, most_cycles = 0.02, most_years = 0.001;
    return fabs(cell->temp_c - cell->cached.temp_c) > most_k ||
           cell->age.cycles - cell->cached.age.cycles > most_cycles ||
           cell->age.years - cell->cached.age.years > most_years;
}

static const struct pack_decay *decay_over(const struct pack *pack, struct pack_decay *decay,
                                           int64_t dt_ns)
{
    if (decay->dt_ns != dt_ns) {
        decay->dt_ns = dt_ns;
        decay->circuit =
            circuit_decay_over(&pack->model, &pack->cell.cached.factors, ns_to_s(dt_ns));
        decay->thermal = thermal_decay_over(&pack->model, ns_to_s(dt_ns));
    }
    return decay;
}

static double duty_of(const struct waveform *wave)
{
    return (double)wave->width_ns / (double)wave->period_ns;
}

static double long_run_mean(const struct waveform *wave)
{
    return wave->level + duty_of(wave) * (wave->pulse_level - wave->level);
}

/* The charge at the span's start, with what will bypass the circuit while the decay lasts. */
static inline double soc_after_leaks(const struct pack *pack, const struct pack_decay *decay)
{
    const struct pack_cell *cell = &pack->cell;
    const struct pack_span *span = &pack->span;
    double current_a = -cell->drain.planned_a;
    /* The circuit sees the mean of the pulses, but a span need not hold whole periods. */
    if (span->current_a.period_ns)
        current_a += waveform_mean(&span->current_a, span->from_ns, span->from_ns + decay->dt_ns) -
                     long_run_mean(&span->current_a);
    double dt_s = decay->circuit.dt_s, soc = cell->state.soc;
    double lost_share = clamp(cell->cached.self_discharge_per_s * dt_s, 0, 1);
    return soc + (current_a * dt_s * cell->cached.factors.soc_per_as - lost_share * larger(soc, 0));
}

static inline double temp_after(const struct pack *pack, const struct pack_decay *decay)
{
    int64_t from_ns = pack->span.from_ns;
    double ambient_c = ramp_at(&pack->ambient_c, from_ns);
    double rise_k = ramp_at(&pack->ambient_c, from_ns + decay->dt_ns) - ambient_c;
    return thermal_advance(&pack->model, &decay->thermal, pack->cell.temp_c, pack->cell.heat_w,
                           ambient_c, rise_k);
}

static unsigned flow_of(double current_a)
{
    return current_a > 0 ? FLOW_CHARGE : current_a < 0 ? FLOW_DISCHARGE : 0U;
}

/* Sets the span's current to the pulses that the protector lets by. Returns the flows asked for. */
static unsigned pass_pulses(struct pack *pack, unsigned blocked)
{
    struct waveform *wave = &pack->span.current_a;
    *wave = pack->pulses_a;
    if (wave->period_ns >= FASTEST_FOLLOWED_PERIOD_NS)
        *wave = (struct waveform){.level = waveform_at(wave, pack->span.from_ns)};
    unsigned asked = flow_of(wave->level) | flow_of(wave->pulse_level);
    if (flow_of(wave->level) & blocked)
        wave->level = 0;
    if (flow_of(wave->pulse_level) & blocked)
        wave->pulse_level = 0;
    if (wave->level == wave->pulse_level)
        *wave = (struct waveform){.level = wave->level};
    return asked;
}

/* The cell's current and voltage at the span's two levels, given where their mean takes it. */
static inline void pulse_levels(const struct pack *pack, const struct operating_point *mean,
                                double cell_a[2], double volts[2])
{
    const struct circuit_factors *factors = &pack->cell.cached.factors;
    const struct waveform *wave = &pack->span.current_a;
    double ripple_ohm =
        circuit_branch_ohm(&pack->model, factors, mean->end.soc, pack->cell.cached.ripple);
    double mean_a = long_run_mean(wave);
    const double extra_a[2] = {wave->level - mean_a, wave->pulse_level - mean_a};
    for (int i = 0; i < 2; i++)
        cell_a[i] = mean->cell_a + extra_a[i];
    circuit_voltage_pair(&pack->model, factors, &mean->end, cell_a, volts);
    for (int i = 0; i < 2; i++)
        volts[i] += ripple_ohm * extra_a[i];
}

/* Holds both levels to a discharge of limit_a. Returns whether the cell can then give them. */
static bool try_limit(struct pack *pack, const struct operating_cell *source,
                      const struct waveform *asked, double limit_a)
{
    struct waveform *wave = &pack->span.current_a;
    wave->level = larger(asked->level, -limit_a);
    wave->pulse_level = larger(asked->pulse_level, -limit_a);
    const struct load steady = {.kind = LOAD_CURRENT, .current_a = long_run_mean(wave)};
    struct operating_point mean;
    double cell_a[2], volts[2];
    operating_point_find(source, &steady, &mean);
    pulse_levels(pack, &mean, cell_a, volts);
    return !mean.held && volts[0] >= 0 && volts[1] >= 0;
}

/* No pulse draws more than a short circuit would. */
static void limit_pulses(struct pack *pack, const struct pack_decay *decay)
{
    enum { HALVINGS = 30 };
    const double far_from_short_v = 2;
    const struct pack_cell *cell = &pack->cell;
    const struct pack_span *span = &pack->span;
    if (cell->continues && span->voltage_v[0] + fmin(span->pulse_step_v, 0) > far_from_short_v)
        return;
    const struct waveform asked = span->current_a;
    const struct operating_cell source = {&pack->model, &cell->cached.factors, &decay->circuit,
                                          cell->state,  cell->short_siemens,   cell->hint};
    double low_a = 0, high_a = waveform_peak(&asked);
    if (try_limit(pack, &source, &asked, high_a))
        return;
    for (int i = 0; i < HALVINGS; i++) {
        double middle_a = (low_a + high_a) / 2;
        *(try_limit(pack, &source, &asked, middle_a) ? &low_a : &high_a) = middle_a;
    }
    try_limit(pack, &source, &asked, low_a);
}

/* Spreads a span that was planned at the mean current into its two levels. Returns their heat. */
static double spread_pulses(struct pack *pack, const struct operating_point *mean,
                            double *between_v)
{
    double duty = duty_of(&pack->span.current_a);
    const double shares[2] = {1 - duty, duty};
    double cell_a[2], volts[2], heat_w = 0;
    pulse_levels(pack, mean, cell_a, volts);
    for (int i = 0; i < 2; i++) {
        volts[i] = larger(volts[i], 0);
        heat_w += shares[i] * circuit_heat_w(&pack->model, &mean->end, cell_a[i], volts[i]);
    }
    *between_v = volts[0] - mean->voltage_v;
    pack->span.pulse_step_v = volts[1] - volts[0];
    return heat_w;
}

/* Fills in the span, but for its first voltage if it continues. Returns the flows asked for. */
static unsigned try_span(struct pack *pack, int64_t to_ns)
{
    struct pack_cell *cell = &pack->cell;
    struct pack_span *span = &pack->span;
    const struct cell_model *model = &pack->model;
    const struct pack_decay *decay = decay_over(pack, &cell->cached.whole, to_ns - span->from_ns);
    unsigned blocked = protector_blocked(&cell->protector), asked = 0;

    const struct load *load = &pack->load;
    struct load steady;
    span->current_a = (struct waveform){0};
    if (load->kind == LOAD_PULSE) {
        asked = pass_pulses(pack, blocked);
        const struct waveform *wave = &span->current_a;
        if (wave->period_ns)
            limit_pulses(pack, decay);
        steady = (struct load){.kind = LOAD_CURRENT,
                               .current_a = wave->period_ns ? long_run_mean(wave) : wave->level};
        load = &steady;
    }
    struct operating_cell source = {model,       &cell->cached.factors, &decay->circuit,
                                    cell->state, cell->short_siemens,   cell->hint};
    source.start.soc = soc_after_leaks(pack, decay);
    struct operating_point point;
    operating_point_find(&source, load, &point);
    asked |= flow_of(point.terminal_a);
    if (flow_of(point.terminal_a) & blocked)
        operating_point_find(&source, &(struct load){.kind = LOAD_NONE}, &point);
    cell->end = point.end;
    cell->cell_a = point.cell_a;
    cell->hint = (struct operating_hint){point.cell_a, point.slope, point.held};

    double between_v = 0;
    if (span->current_a.period_ns && point.terminal_a == load->current_a) {
        cell->heat_w = spread_pulses(pack, &point, &between_v);
    } else {
        span->current_a = (struct waveform){.level = point.terminal_a};
        span->pulse_step_v = 0;
        cell->heat_w = circuit_heat_w(model, &point.end, point.cell_a, point.voltage_v);
    }
    cell->heat_w += cell->short_siemens * point.voltage_v * point.voltage_v;

    if (!cell->continues) {
        double first_v = point.held
                             ? point.voltage_v
                             : circuit_voltage_v(model, source.factors, &cell->state, point.cell_a);
        span->voltage_v[0] = larger(first_v + between_v, 0);
    }
    span->to_ns = to_ns;
    span->voltage_v[1] = larger(point.voltage_v + between_v, 0);
    span->temp_c[1] = temp_after(pack, decay);
    span->soc_pct[1] = 100 * point.end.soc;
    span->cut_off = blocked & FLOW_DISCHARGE;
    return asked;
}

/* Above 1, more moves in the span than a straight line and a constant current can stand for. */
static double change_ratio_of(const struct pack *pack, double last_a)
{
    const struct pack_span *span = &pack->span;
    double change_ratio = fabs(span->voltage_v[1] - span->voltage_v[0]) * (1 / SPAN_MOST_V);
    change_ratio =
        larger(change_ratio, fabs(span->temp_c[1] - span->temp_c[0]) * (1 / SPAN_MOST_K));
    change_ratio =
        larger(change_ratio, fabs(span->soc_pct[1] - span->soc_pct[0]) * (1 / SPAN_MOST_SOC_PCT));
    if (pack->cell.cell_a == last_a || !pack->cell.continues)
        return change_ratio;
    double most_a = 0.01 * fabs(last_a) + 1e-5 * pack->model.rated_ah;
    return larger(change_ratio, fabs(pack->cell.cell_a - last_a) / most_a);
}

static int64_t next_edge_ns(const struct waveform *wave, int64_t now_ns)
{
    int64_t phase_ns = (now_ns - wave->origin_ns) % wave->period_ns;
    return now_ns - phase_ns + (phase_ns < wave->width_ns ? wave->width_ns : wave->period_ns);
}

static void restart_stepping(struct pack_cell *cell)
{
    cell->continues = false;
    cell->stride_ns = SHORTEST_STRIDE_NS;
    cell->cell_a = 0;
    cell->hint = (struct operating_hint){0};
}

void pack_cell_plan(struct pack *pack, int64_t now_ns, int64_t latest_ns, bool changed)
{
    struct pack_cell *cell = &pack->cell;
    struct pack_span *span = &pack->span;
    if (pack->load.kind == LOAD_PULSE && pack->pulses_a.period_ns >= FASTEST_FOLLOWED_PERIOD_NS) {
        changed = changed || next_edge_ns(&pack->pulses_a, now_ns - 1) == now_ns;
        latest_ns = min_ns(latest_ns, next_edge_ns(&pack->pulses_a, now_ns));
    }
    cell->continues = true;
    if (changed)
        restart_stepping(cell);
    if (cache_is_stale(cell))
        refresh_cache(pack);
    cell->drain.planned_a = cell->drain.now_a;
    span->from_ns = now_ns;
    span->voltage_v[0] = span->voltage_v[1];
    span->temp_c[0] = cell->temp_c;
    span->soc_pct[0] = 100 * cell->state.soc;

    double last_a = cell->cell_a;
    for (;;) {
        unsigned asked = try_span(pack, min_ns(now_ns + cell->stride_ns, latest_ns));
        double change_ratio = change_ratio_of(pack, last_a);
        if (change_ratio > 1 && cell->stride_ns > SHORTEST_STRIDE_NS) {
            cell->stride_ns /= 2;
            continue;
        }
        int64_t end_ns = protector_watch(&cell->protector, &pack->model.protector, span, asked);
        if (end_ns == now_ns) {
            restart_stepping(cell);
            last_a = 0;
            continue;
        }
        if (end_ns < span->to_ns)
            try_span(pack, end_ns);
        else if (change_ratio < SMALL_CHANGE_RATIO && span->to_ns < latest_ns &&
                 cell->stride_ns < LONGEST_STRIDE_NS)
            cell->stride_ns *= 2;
        if (cell->continues)
            cell->hint.cell_a += cell->cell_a - last_a;
        return;
    }
}

/* States that decay for months would end as denormal numbers, which are very slow. */
static void flush_settled(double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(values[i]) < 1e-15)
            values[i] = 0;
}

void pack_cell_commit(struct pack *pack, int64_t now_ns)
{
    struct pack_cell *cell = &pack->cell;
    int64_t dt_ns = now_ns - pack->span.from_ns;
    if (now_ns == pack->span.to_ns) {
        cell->state = cell->end;
        cell->temp_c = pack->span.temp_c[1];
    } else if (dt_ns > 0) {
        const struct pack_decay *decay = decay_over(pack, &cell->cached.part, dt_ns);
        cell->state.soc = soc_after_leaks(pack, decay);
        circuit_advance(&pack->model, &cell->cached.factors, &decay->circuit, &cell->state,
                        cell->cell_a, &cell->state);
        cell->temp_c = temp_after(pack, decay);
    }
    if (cell->cell_a == 0) {
        flush_settled(cell->state.lag, CELL_LAGS);
        flush_settled(cell->state.branch_v, CELL_BRANCHES);
        flush_settled(&cell->state.depletion, 1);
        flush_settled(&cell->temp_c, 1);
    }
    cell->state.soc =
        larger(cell->state.soc - pack_cell_unplanned_soc(cell, now_ns), cell->cached.dead_soc);
    cell->drain.unplanned_as = 0;
    cell->drain.since_ns = now_ns;
    double dt_s = ns_to_s(dt_ns);
    cell->age.cycles += fabs(cell->cell_a) * dt_s * cell->cached.factors.soc_per_as / 2;
    cell->age.years += dt_s * cell->cached.years_per_s;
}

void pack_cell_init(struct pack *pack, double soc_pct, double cycles, double temp_c)
{
    pack->cell = (struct pack_cell){
        .state.soc = soc_pct / 100,
        .temp_c = temp_c,
        .age.cycles = cycles,
        .attached_share = 1,
        .cached.dead_soc = cell_soc_at_ocv(&pack->model, 0),
    };
    refresh_cache(pack);
}

void pack_cell_resume(struct pack *pack)
{
    pack->cell.cached.dead_soc = cell_soc_at_ocv(&pack->model, 0);
    fill_cache(pack);
    if (pack->load.kind == LOAD_PULSE)
        pack_cell_new_pulses(pack);
}

void pack_cell_new_pulses(struct pack *pack)
{
    /* The peak-to-peak swing of an RC branch under a pulse train, over that of its resistor. */
    double width_s = ns_to_s(pack->load.width_ns), period_s = ns_to_s(pack->load.period_ns);
    for (int i = 0; i < CELL_BRANCHES; i++) {
        double tau_s = pack->model.branches[i].tau_s;
        pack->cell.cached.ripple[i] = -expm1(-width_s / tau_s) *
                                      expm1(-(period_s - width_s) / tau_s) /
                                      expm1(-period_s / tau_s);
    }
}

void pack_cell_damage(struct pack *pack, double short_ohm, double attached_share)
{
    const double least_share = 1e-3;
    pack->cell.short_siemens = short_ohm > 0 ? load_siemens(short_ohm) : 0;
    pack->cell.attached_share = clamp(attached_share, least_share, 1);
    refresh_cache(pack);
}

static double unplanned_as(const struct pack_cell *cell, int64_t at_ns)
{
    return cell->drain.unplanned_as +
           (cell->drain.now_a - cell->drain.planned_a) * ns_to_s(at_ns - cell->drain.since_ns);
}

double pack_cell_unplanned_soc(const struct pack_cell *cell, int64_t at_ns)
{
    return unplanned_as(cell, at_ns) * cell->cached.factors.soc_per_as;
}

bool pack_cell_defer_drain(struct pack *pack, int64_t now_ns, double drain_a)
{
    struct pack_cell *cell = &pack->cell;
    cell->drain.unplanned_as = unplanned_as(cell, now_ns);
    cell->drain.since_ns = now_ns;
    cell->drain.now_a = drain_a;
    return fabs(pack_cell_unplanned_soc(cell, pack->span.to_ns)) < SPAN_MOST_SOC_PCT / 100;
}
