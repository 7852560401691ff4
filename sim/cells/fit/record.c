#include "sim/cells/fit/record.h"

#include <math.h>
#include <string.h>

#include "models/core/nanoseconds.h"

/* What is kept of the current between two observed rows. */
enum { MOST_PENDING = 10 };

/*
 * Observed rows are spread by charge, by time and by the voltage's movement, in these shares, so
 * that how densely the cycler happened to log does not matter.
 */
#define SHARE_BY_CHARGE 0.5
#define SHARE_BY_TIME 0.15
#define SHARE_BY_VOLTAGE 0.35
#define MOST_COUNTED_MOVE_V 0.01
/* A reading that jumps by this much, such as a dropout to 0 V, says nothing of the limits. */
#define GLITCH_SHARE 0.25

struct totals {
    struct record *record;
    double charge_ah, moved_v, volt_ah;
    double step_va, step_aa;
};

struct thinning {
    struct record *record;
    size_t most_observed;
    double per_ah, per_s, per_v; /* observations earned */
    double credit;
    struct record_step pending[MOST_PENDING + 1];
    size_t pending_count;
};

typedef void row_visitor(void *context, const struct log_row *before, const struct log_row *row);

/* Visits every row but the first. */
static bool visit_rows(const struct log_source *source, row_visitor *visit, void *context,
                       struct error *error)
{
    struct log_reader *reader = log_open(source, error);
    if (!reader)
        return false;
    struct log_row before, row;
    enum log_result result = log_next(reader, &before, error);
    while (result == LOG_ROW && (result = log_next(reader, &row, error)) == LOG_ROW) {
        visit(context, &before, &row);
        before = row;
    }
    log_close(reader);
    return result == LOG_END;
}

static double counted_move_v(const struct log_row *before, const struct log_row *row)
{
    return fmin(fabs(row->voltage_v - before->voltage_v), MOST_COUNTED_MOVE_V);
}

static void add_to_totals(void *context, const struct log_row *before, const struct log_row *row)
{
    struct totals *totals = context;
    struct record *record = totals->record;
    double moved_ah = row->current_a * ns_to_s(row->time_ns - before->time_ns) / 3600;
    *(moved_ah > 0 ? &record->in_ah : &record->out_ah) += fabs(moved_ah);
    totals->charge_ah += moved_ah;
    totals->volt_ah += fabs(moved_ah) * row->voltage_v;
    totals->moved_v += counted_move_v(before, row);

    struct record_point point = {totals->charge_ah, row->current_a, row->voltage_v};
    if (point.charge_ah > record->fullest.charge_ah)
        record->fullest = point;
    if (point.charge_ah < record->emptiest.charge_ah)
        record->emptiest = point;
    record->peak_a = fmax(record->peak_a, fabs(row->current_a));
    if (fabs(row->voltage_v - before->voltage_v) < GLITCH_SHARE * before->voltage_v) {
        record->lowest_v = fmin(record->lowest_v, row->voltage_v);
        record->highest_v = fmax(record->highest_v, row->voltage_v);
    }

    double change_a = row->current_a - before->current_a;
    record->change_count += fabs(change_a) > record->peak_a / 25;
    if (fabs(change_a) > record->peak_a / 10) {
        totals->step_va += change_a * (row->voltage_v - before->voltage_v);
        totals->step_aa += change_a * change_a;
    }
}

static void absorb(struct record_step *step, const struct record_step *next)
{
    struct record_step joined = *next;
    joined.dt_s += step->dt_s;
    if (joined.dt_s > 0)
        joined.current_a += (step->current_a - next->current_a) * step->dt_s / joined.dt_s;
    *step = joined;
}

/* Joins the two steps whose mean misplaces the least charge, for how long ago that was. */
static void shorten_pending(struct thinning *thinning)
{
    struct record_step *steps = thinning->pending;
    size_t last = --thinning->pending_count, best = 0;
    double age_s = steps[last].dt_s, least = INFINITY;
    for (size_t i = last - 1; i-- > 0;) {
        double both_s = steps[i].dt_s + steps[i + 1].dt_s;
        double misplaced =
            fabs(steps[i].current_a - steps[i + 1].current_a) * steps[i].dt_s * steps[i + 1].dt_s;
        double cost = misplaced > 0 ? misplaced / ((age_s + both_s) * (age_s + both_s)) : 0;
        if (cost < least) {
            least = cost;
            best = i;
        }
        age_s += steps[i + 1].dt_s;
    }
    absorb(&steps[best], &steps[best + 1]);
    memmove(&steps[best + 1], &steps[best + 2], (last - best - 1) * sizeof *steps);
}

static void add_pending(struct thinning *thinning, const struct record_step *step)
{
    if (thinning->pending_count) {
        struct record_step *last = &thinning->pending[thinning->pending_count - 1];
        double alike_a = 0.01 * fabs(step->current_a) + 1e-4 * thinning->record->peak_a;
        if (fabs(step->current_a - last->current_a) <= alike_a) {
            absorb(last, step);
            return;
        }
    }
    thinning->pending[thinning->pending_count++] = *step;
    if (thinning->pending_count > MOST_PENDING)
        shorten_pending(thinning);
}

static void thin_row(void *context, const struct log_row *before, const struct log_row *row)
{
    struct thinning *thinning = context;
    struct record *record = thinning->record;
    double dt_s = ns_to_s(row->time_ns - before->time_ns);
    add_pending(thinning,
                &(struct record_step){dt_s, row->current_a, row->voltage_v, row->temp_c, false});
    thinning->credit += dt_s * (thinning->per_s + thinning->per_ah * fabs(row->current_a) / 3600) +
                        thinning->per_v * counted_move_v(before, row);
    bool is_lowest =
        !record->lowest_reading && row->voltage_v == record->lowest_v && row->current_a < 0;
    if (is_lowest)
        record->lowest_reading = record->observed_count;
    else if (thinning->credit < 1 || record->observed_count >= thinning->most_observed)
        return;
    thinning->credit -= floor(thinning->credit);
    thinning->pending[thinning->pending_count - 1].observed = true;
    memcpy(record->steps + record->step_count, thinning->pending,
           thinning->pending_count * sizeof *record->steps);
    record->step_count += thinning->pending_count;
    record->observed_count++;
    thinning->pending_count = 0;
}

bool record_read(struct record *record, const struct log_source *source, size_t most_observed,
                 struct arena *arena, struct error *error)
{
    const struct log_row *row = &source->first;
    struct record_point first = {0, row->current_a, row->voltage_v};
    *record = (struct record){
        .source = source,
        .steps = arena_array(arena, (most_observed + 1) * MOST_PENDING, sizeof *record->steps),
        .step_count = 1,
        .observed_count = 1,
        .first = first,
        .fullest = first,
        .emptiest = first,
        .peak_a = fabs(row->current_a),
        .lowest_v = row->voltage_v,
        .highest_v = row->voltage_v,
    };
    if (!record->steps)
        return fail(error, "out of memory");
    record->steps[0] = (struct record_step){0, row->current_a, row->voltage_v, row->temp_c, true};

    struct totals totals = {.record = record};
    if (!visit_rows(source, add_to_totals, &totals, error))
        return false;
    double moved_ah = record->in_ah + record->out_ah, budget = (double)most_observed;
    record->mean_v = moved_ah > 0 ? totals.volt_ah / moved_ah : row->voltage_v;
    record->step_ohm = totals.step_va > 0 ? totals.step_va / totals.step_aa : NAN;

    struct thinning thinning = {
        .record = record,
        .most_observed = most_observed,
        .per_ah = moved_ah > 0 ? budget * SHARE_BY_CHARGE / moved_ah : 0,
        .per_s = budget * SHARE_BY_TIME / ns_to_s(source->duration_ns),
        .per_v = totals.moved_v > 0 ? budget * SHARE_BY_VOLTAGE / totals.moved_v : 0,
    };
    return visit_rows(source, thin_row, &thinning, error);
}
