#include "sim/cli/plot/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/buffer.h"

enum { STEPS_OVER_TIME = 800, KEPT_IN_STEP = 4 };

struct plot plot_over_time(double span_s, double least_y_span, const char *title, ...)
{
    static const struct {
        const char *name;
        double size_s, from_s;
    } units[] = {{"d", 86400, 4 * 86400},
                 {"h", 3600, 7200},
                 {"min", 60, 300},
                 {"s", 1, 1},
                 {"ms", 1e-3, -INFINITY}};
    size_t unit = 0;
    while (span_s < units[unit].from_s)
        unit++;
    struct plot plot = {
        .x_unit = units[unit].size_s, .x_span = span_s, .least_y_span = least_y_span};
    struct buffer text = BUFFER_OVER(plot.title);
    va_list arguments;
    va_start(arguments, title);
    buffer_add_list(&text, title, arguments);
    va_end(arguments);
    text = BUFFER_OVER(plot.x_title);
    buffer_add(&text, "Time (%s)", units[unit].name);
    return plot;
}

struct series *plot_series(struct plot *plot, const char *name, enum ink ink, bool dots)
{
    if (plot->series_count == PLOT_MOST_SERIES)
        return NULL;
    struct series *series = &plot->series[plot->series_count++];
    *series = (struct series){.ink = ink, .dots = dots, .thin_x = plot->x_span / STEPS_OVER_TIME};
    struct buffer text = BUFFER_OVER(series->name);
    buffer_add(&text, "%s", name);
    return series;
}

/* Of five points in one step, an inner one is neither the highest nor the lowest. */
static void thin(struct series *series)
{
    if (series->thin_x <= 0 || series->count <= KEPT_IN_STEP)
        return;
    struct plot_point *last = &series->points[series->count - 1], *first = last - KEPT_IN_STEP;
    if (floor(first->x / series->thin_x) != floor(last->x / series->thin_x))
        return;
    struct plot_point *lowest = first, *highest = first, *spare = first + 1;
    for (struct plot_point *point = first; point <= last; point++) {
        lowest = point->y < lowest->y || isnan(lowest->y) ? point : lowest;
        highest = point->y > highest->y || isnan(highest->y) ? point : highest;
    }
    while (spare == lowest || spare == highest)
        spare++;
    memmove(spare, spare + 1, (size_t)(last - spare) * sizeof *spare);
    series->count--;
}

void series_add(struct series *series, double x, double y)
{
    if (!series)
        return;
    if (series->count == series->room) {
        size_t room = 2 * series->room + 256;
        struct plot_point *points = reallocarray(series->points, room, sizeof *points);
        series->out_of_memory |= !points;
        if (!points)
            return;
        series->points = points;
        series->room = room;
    }
    series->points[series->count++] = (struct plot_point){x, fabs(y) < 1e18 ? y : NAN};
    thin(series);
}

bool series_has_points(const struct series *series)
{
    for (size_t i = 0; i < series->count; i++)
        if (!isnan(series->points[i].y))
            return true;
    return false;
}

bool plot_has_points(const struct plot *plot)
{
    for (size_t i = 0; i < plot->series_count; i++)
        if (series_has_points(&plot->series[i]))
            return true;
    return false;
}

bool plot_is_whole(const struct plot *plot)
{
    for (size_t i = 0; i < plot->series_count; i++)
        if (plot->series[i].out_of_memory)
            return false;
    return true;
}

void plot_free(struct plot *plot)
{
    for (size_t i = 0; i < plot->series_count; i++)
        free(plot->series[i].points);
    plot->series_count = 0;
}
