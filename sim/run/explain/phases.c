#include "sim/run/explain/phases.h"

#include "models/core/nanoseconds.h"

/* A shorter pause, or a smaller charge the other way, is a part of the phase that it is in. */
#define LEAST_REST_NS (5 * NS_PER_MIN)
#define LEAST_TURN_SHARE 0.02
#define SLOPE_NS (10 * NS_PER_MIN)

const char *phase_kind_name(enum phase_kind kind)
{
    static const char *const names[] = {"rest", "charge", "discharge"};
    return names[kind];
}

static struct phase phase_of_row(const struct phases *phases, const struct log_row *row,
                                 const struct logged *logged)
{
    const struct gauge_limits *limits = phases->limits;
    const struct log_row *mark = &phases->marks[0];
    double length_s = ns_to_s(row->time_ns - phases->last.time_ns), size_a = fabs(row->current_a);
    bool tapers = row->current_a > 0 && row->current_a < limits->taper_a &&
                  !(row->voltage_v <= limits->taper_v);
    bool is_full = logged_flag_value(logged->full_flag) == 1;
    return (struct phase){.kind = size_a <= limits->quit_a ? PHASE_REST
                                  : row->current_a > 0     ? PHASE_CHARGE
                                                           : PHASE_DISCHARGE,
                          .from_ns = phases->last.time_ns,
                          .to_ns = row->time_ns,
                          .from_v = phases->last.voltage_v,
                          .to_v = row->voltage_v,
                          .lowest_v = row->voltage_v,
                          .highest_v = row->voltage_v,
                          .coldest_c = row->temp_c,
                          .hottest_c = row->temp_c,
                          .end_c = row->temp_c,
                          .passed_ah = row->current_a * length_s / 3600,
                          .peak_a = size_a,
                          .end_a = size_a,
                          .tapered_s = tapers ? length_s : 0,
                          .slope_v_per_s = (row->voltage_v - mark->voltage_v) /
                                           ns_to_s(row->time_ns - mark->time_ns),
                          .end_soc_pct = logged_value(logged, logged->soc),
                          .was_full = is_full};
}

static void extend(struct phase *phase, const struct phase *more)
{
    phase->to_ns = more->to_ns;
    phase->to_v = more->to_v;
    phase->lowest_v = fmin(phase->lowest_v, more->lowest_v);
    phase->highest_v = fmax(phase->highest_v, more->highest_v);
    phase->coldest_c = fmin(phase->coldest_c, more->coldest_c);
    phase->hottest_c = fmax(phase->hottest_c, more->hottest_c);
    phase->end_c = more->end_c;
    phase->passed_ah += more->passed_ah;
    phase->tapered_s += more->tapered_s;
    phase->slope_v_per_s = more->slope_v_per_s;
    phase->end_soc_pct = isnan(more->end_soc_pct) ? phase->end_soc_pct : more->end_soc_pct;
    phase->was_full |= more->was_full;
    if (more->kind == phase->kind) {
        phase->peak_a = fmax(phase->peak_a, more->peak_a);
        phase->end_a = more->end_a;
    }
}

/* Any load ends a rest, since it ends the gauge's too. */
static bool is_a_phase(const struct phases *phases, const struct phase *turn)
{
    if (turn->kind == PHASE_REST)
        return turn->to_ns - turn->from_ns >= LEAST_REST_NS;
    return phases->present.kind == PHASE_REST ||
           fabs(turn->passed_ah) >= LEAST_TURN_SHARE * phases->limits->design_ah;
}

static void begin_turn(struct phases *phases)
{
    phases->present.was_full |= phases->present.kind == PHASE_CHARGE && phases->turn.was_full;
    phases->take(phases->context, &phases->present);
    phases->present = phases->turn;
    phases->has_turn = false;
}

static void add_phase_of_row(struct phases *phases, const struct phase *row)
{
    if (!phases->has_present) {
        phases->present = *row;
        phases->has_present = true;
        return;
    }
    if (phases->has_turn && row->kind != phases->turn.kind) {
        extend(&phases->present, &phases->turn);
        phases->has_turn = false;
    }
    if (row->kind == phases->present.kind) {
        extend(&phases->present, row);
        return;
    }
    if (phases->has_turn)
        extend(&phases->turn, row);
    else
        phases->turn = *row;
    phases->has_turn = true;
    if (is_a_phase(phases, &phases->turn))
        begin_turn(phases);
}

void phases_add(struct phases *phases, const struct log_row *row, const struct logged *logged)
{
    if (phases->has_rows && row->time_ns > phases->last.time_ns) {
        struct phase part = phase_of_row(phases, row, logged);
        add_phase_of_row(phases, &part);
    }
    if (!phases->has_rows || fabs(row->current_a) > phases->limits->quit_a) {
        phases->marks[0] = phases->marks[1] = *row;
    } else if (row->time_ns - phases->marks[1].time_ns >= SLOPE_NS) {
        phases->marks[0] = phases->marks[1];
        phases->marks[1] = *row;
    }
    phases->has_rows = true;
    phases->last = *row;
}

void phases_finish(struct phases *phases)
{
    if (phases->has_turn)
        begin_turn(phases);
    if (phases->has_present)
        phases->take(phases->context, &phases->present);
}
