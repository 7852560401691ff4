/* What the kinds of lane share: a lane's place on the canvas, and the shapes that several draw. */
#pragma once

#include "sim/base/support/buffer.h"
#include "viewer/lanes.h"

struct plot {
    const struct lane *lane;
    struct timeline *timeline;
    struct canvas *canvas;
    struct window_ns window;
    struct box axis, box;
    /* The box's pixel columns, with room for each signal's values in them. */
    size_t count;
    double pixel;
    struct column *columns[LANE_SIGNALS];
    struct box outer_clip; /* the caller's */
};

/* Clips to the box, within the caller's clipping. */
void plot_clip(const struct plot *plot, struct box box);
/* Times far outside the window come to lie just outside the box. */
double plot_x(const struct plot *plot, int64_t time_ns);
int64_t plot_time(const struct plot *plot, double x);
double plot_column_x(const struct plot *plot, size_t column);
struct column *plot_sample(const struct plot *plot, size_t lane_signal);
/* The part of the box between two places, in a row of this height across its middle. */
struct box plot_band(const struct plot *plot, double left, double right, double height);

/* The end of the run of columns from `from`: all of one value, all changing, or all empty. */
size_t plot_run_end(const struct plot *plot, const struct column *columns, size_t from);
/* A tinted, rounded box with a bright rim; a narrow one is a solid tick. */
void plot_span(const struct plot *plot, struct box box, enum colour colour);
/* Changes too dense to tell apart. A short stretch of them is solid, so that it stands out. */
void plot_activity(const struct plot *plot, struct box box, enum colour colour);
/* Writes the first text that fits whole into what is seen of the box. False if none does. */
bool plot_label(const struct plot *plot, struct box box, enum align align, enum colour colour,
                const char *const *texts, size_t count);

void analog_draw(const struct plot *plot);
void analog_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     struct buffer *text);

void levels_draw_flag(const struct plot *plot);
void levels_draw_mode(const struct plot *plot);
void levels_draw_digital(const struct plot *plot);
void levels_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     struct buffer *text);

void marks_draw_steps(const struct plot *plot);
void marks_draw_markers(const struct plot *plot);
void marks_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                    struct buffer *text);
bool marks_next(const struct lane *lane, struct timeline *timeline, int64_t time_ns, int direction,
                int64_t *event_ns);

void traffic_draw(const struct plot *plot);
void traffic_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                      struct buffer *text);
