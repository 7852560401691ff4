/* Plots, one above the other, laid out as strokes that svg.h or png.h then draws. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "sim/cli/plot/stroke.h"

enum { PLOT_MOST_SERIES = 5, PLOT_WIDTH = 900, PLOT_HEIGHT = 230, PLOT_TEXT_SIZE = 256 };

struct plot_point {
    double x, y; /* a y that is not finite breaks the line */
};

struct series {
    char name[PLOT_TEXT_SIZE];
    enum ink ink;
    bool dots;
    double thin_x; /* not 0: within each step of this size, only the ends and extremes are kept */
    struct plot_point *points;
    size_t count, room;
    bool out_of_memory;
};

/* Start from zero, or from plot_over_time. */
struct plot {
    char title[PLOT_TEXT_SIZE], x_title[PLOT_TEXT_SIZE];
    double x_unit, x_span; /* of a plot over time, in s */
    double least_y_span;   /* keeps noise from filling the plot */
    bool shows_zero;
    char *const *labels; /* not NULL: x counts these from 0 */
    size_t label_count;
    struct series series[PLOT_MOST_SERIES];
    size_t series_count;
};

/* Its points have x in seconds, rising, and take constant memory. */
struct plot plot_over_time(double span_s, double least_y_span, const char *title, ...)
    __attribute__((format(printf, 3, 4)));
/* NULL if the plot is full, which series_add ignores. */
struct series *plot_series(struct plot *plot, const char *name, enum ink ink, bool dots);
void series_add(struct series *series, double x, double y);
bool series_has_points(const struct series *series);
bool plot_has_points(const struct plot *plot);
/* Whether memory sufficed for all the points. */
bool plot_is_whole(const struct plot *plot);
void plot_free(struct plot *plot);

struct pen {
    void (*draw)(void *context, const struct stroke *stroke);
    void *context;
};

/* In a box of PLOT_WIDTH by PLOT_HEIGHT that begins at `top`. */
void plot_draw(const struct plot *plot, double top, struct pen pen);
