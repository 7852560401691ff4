#include "viewer/timeline/sweep.h"

struct sweep sweep_begin(struct window_ns window, struct column *columns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        columns[i] = EMPTY_COLUMN;
    return (struct sweep){.window = window,
                          .columns = columns,
                          .count = (ptrdiff_t)count,
                          .column_ns = (double)(window.max - window.min) / (double)count,
                          .value = NAN};
}

/* -1 before the window, and the count after it. */
static ptrdiff_t column_at(const struct sweep *sweep, int64_t time_ns)
{
    if (time_ns < sweep->window.min)
        return -1;
    if (time_ns >= sweep->window.max)
        return sweep->count - (time_ns == sweep->window.max);
    ptrdiff_t column = (ptrdiff_t)((double)(time_ns - sweep->window.min) / sweep->column_ns);
    return column < sweep->count ? column : sweep->count - 1;
}

bool sweep_takes_whole(const struct sweep *sweep, int64_t from_ns, int64_t to_ns)
{
    return to_ns < sweep->window.min || from_ns > sweep->window.max ||
           (from_ns >= sweep->window.min && to_ns <= sweep->window.max &&
            (double)(to_ns - from_ns) <= sweep->column_ns);
}

size_t first_time_after(const int64_t *times, size_t from, size_t end, int64_t time_ns)
{
    while (from < end) {
        size_t middle = from + (end - from) / 2;
        if (times[middle] > time_ns)
            end = middle;
        else
            from = middle + 1;
    }
    return from;
}

size_t sweep_run_end(const struct sweep *sweep, const int64_t *times, size_t from, size_t end)
{
    ptrdiff_t column = column_at(sweep, times[from]);
    if (column == sweep->count)
        return end;
    int64_t last_ns = sweep->window.max;
    if (column + 1 < sweep->count)
        last_ns = sweep->window.min + (int64_t)ceil((double)(column + 1) * sweep->column_ns) - 1;
    return first_time_after(times, from + 1, end, last_ns);
}

static void touch(struct sweep *sweep, ptrdiff_t index, double value)
{
    if (index < 0 || index >= sweep->count || isnan(value))
        return;
    struct column *column = &sweep->columns[index];
    if (isnan(column->first))
        column->first = value;
    column->last = value;
    column_widen(column, value);
}

static void move_to(struct sweep *sweep, int64_t time_ns, double value)
{
    ptrdiff_t column = column_at(sweep, time_ns);
    if (column > sweep->column && !isnan(sweep->value)) {
        double rise = sweep->slopes && !isnan(value) ? value - sweep->value : 0;
        double slope = rise / (double)(time_ns - sweep->time_ns);
        double lead_ns = (double)(sweep->window.min - sweep->time_ns);
        for (ptrdiff_t next = sweep->column + 1; next <= column; next++) {
            double crossing = sweep->value + slope * (lead_ns + (double)next * sweep->column_ns);
            touch(sweep, next - 1, crossing);
            touch(sweep, next, crossing);
        }
    }
    touch(sweep, column, value);
    sweep->time_ns = time_ns;
    sweep->value = value;
    sweep->column = column;
}

void sweep_add(struct sweep *sweep, int64_t from_ns, int64_t to_ns, struct column piece)
{
    move_to(sweep, from_ns, piece.first);
    if (piece.low < piece.high || isnan(piece.first)) {
        /* The extremes go to the column that has most of the piece. */
        ptrdiff_t middle = column_at(sweep, from_ns + (to_ns - from_ns) / 2);
        if (middle > sweep->column)
            move_to(sweep, to_ns, piece.last);
        touch(sweep, middle, piece.low);
        touch(sweep, middle, piece.high);
    }
    move_to(sweep, to_ns, piece.last);
}

void sweep_break(struct sweep *sweep)
{
    sweep->value = NAN;
}
