#include "viewer/timeline/raster.h"

struct raster raster_begin(struct window_ns window, struct column *columns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        columns[i] = EMPTY_COLUMN;
    return (struct raster){.window = window,
                           .columns = columns,
                           .count = (ptrdiff_t)count,
                           .column_ns = (double)(window.max - window.min) / (double)count,
                           .value = NAN};
}

/* -1 before the window, and the count after it. */
static ptrdiff_t column_at(const struct raster *raster, int64_t time_ns)
{
    if (time_ns < raster->window.min)
        return -1;
    if (time_ns >= raster->window.max)
        return raster->count - (time_ns == raster->window.max);
    ptrdiff_t column = (ptrdiff_t)((double)(time_ns - raster->window.min) / raster->column_ns);
    return column < raster->count ? column : raster->count - 1;
}

bool raster_takes_whole(const struct raster *raster, int64_t from_ns, int64_t to_ns)
{
    return to_ns < raster->window.min || from_ns > raster->window.max ||
           (from_ns >= raster->window.min && to_ns <= raster->window.max &&
            (double)(to_ns - from_ns) <= raster->column_ns);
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

size_t raster_run_end(const struct raster *raster, const int64_t *times, size_t from, size_t end)
{
    ptrdiff_t column = column_at(raster, times[from]);
    if (column == raster->count)
        return end;
    int64_t last_ns = raster->window.max;
    if (column + 1 < raster->count)
        last_ns = raster->window.min + (int64_t)ceil((double)(column + 1) * raster->column_ns) - 1;
    return first_time_after(times, from + 1, end, last_ns);
}

static void touch(struct raster *raster, ptrdiff_t index, double value)
{
    if (index < 0 || index >= raster->count || isnan(value))
        return;
    struct column *column = &raster->columns[index];
    if (isnan(column->first))
        column->first = value;
    column->last = value;
    column_widen(column, value);
}

static void move_to(struct raster *raster, int64_t time_ns, double value)
{
    ptrdiff_t column = column_at(raster, time_ns);
    if (column > raster->column && !isnan(raster->value)) {
        double rise = raster->slopes && !isnan(value) ? value - raster->value : 0;
        double slope = rise / (double)(time_ns - raster->time_ns);
        double lead_ns = (double)(raster->window.min - raster->time_ns);
        for (ptrdiff_t next = raster->column + 1; next <= column; next++) {
            double crossing = raster->value + slope * (lead_ns + (double)next * raster->column_ns);
            touch(raster, next - 1, crossing);
            touch(raster, next, crossing);
        }
    }
    touch(raster, column, value);
    raster->time_ns = time_ns;
    raster->value = value;
    raster->column = column;
}

void raster_add(struct raster *raster, int64_t from_ns, int64_t to_ns, struct column piece)
{
    move_to(raster, from_ns, piece.first);
    if (piece.low < piece.high || isnan(piece.first)) {
        /* The extremes go to the column that has most of the piece. */
        ptrdiff_t middle = column_at(raster, from_ns + (to_ns - from_ns) / 2);
        if (middle > raster->column)
            move_to(raster, to_ns, piece.last);
        touch(raster, middle, piece.low);
        touch(raster, middle, piece.high);
    }
    move_to(raster, to_ns, piece.last);
}

void raster_break(struct raster *raster)
{
    raster->value = NAN;
}
