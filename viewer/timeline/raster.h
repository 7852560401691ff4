/* Fills pixel columns from pieces of a signal, which come in time order. */
#pragma once

#include <math.h>

#include "viewer/timeline.h"

struct raster {
    struct window_ns window;
    struct column *columns;
    ptrdiff_t count;
    double column_ns;
    bool slopes; /* between two pieces the signal runs straight; otherwise it holds */

    /* Where the last piece ended. */
    int64_t time_ns;
    double value;
    ptrdiff_t column;
};

struct raster raster_begin(struct window_ns window, struct column *columns, size_t count);
/* Whether a summary of these times will do: it lies outside the window, or is a column at most. */
bool raster_takes_whole(const struct raster *raster, int64_t from_ns, int64_t to_ns);
/* The end of the run of `times` that share a column with the one at `from`. */
size_t raster_run_end(const struct raster *raster, const int64_t *times, size_t from, size_t end);
/* `piece.first` is the value with which the signal arrives at `from_ns`. */
void raster_add(struct raster *raster, int64_t from_ns, int64_t to_ns, struct column piece);
/* Nothing is known from the last piece to the next. */
void raster_break(struct raster *raster);

/* NAN changes nothing. */
static inline void column_widen(struct column *column, double value)
{
    if (value < column->low || isnan(column->low))
        column->low = value;
    if (value > column->high || isnan(column->high))
        column->high = value;
}

/* The first index from `from` on whose time is later than `time_ns`, or `end`. */
size_t first_time_after(const int64_t *times, size_t from, size_t end, int64_t time_ns);
