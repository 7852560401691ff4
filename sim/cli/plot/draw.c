/* A plot's axes, legend and series, as strokes. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/utf8.h"
#include "sim/base/units/units.h"
#include "sim/cli/plot/plot.h"

enum { LEFT = 62, RIGHT = PLOT_WIDTH - 24, ABOVE = 30, BELOW = 42, LONGEST_NAME = 30 };

/* Fonts differ, so this errs on the wide side. */
#define LETTER_WIDTH 7.0

struct axis {
    double low, high, step;
};

struct drawing {
    const struct plot *plot;
    struct pen pen;
    double top, bottom, x_unit;
    struct axis x, y;
};

static size_t letter_count(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += !utf8_is_continuation(*text);
    return count;
}

static void put_text(const struct drawing *drawing, enum stroke_kind kind, enum ink ink, double x0,
                     double x1, double y, const char *text)
{
    struct stroke stroke = {kind, ink, x0, y, x1, y};
    struct buffer buffer = buffer_over(stroke.text, sizeof stroke.text - strlen("…"));
    buffer_add(&buffer, "%s", text);
    make_printable(stroke.text);
    size_t room = (size_t)fmax((x1 - x0) / LETTER_WIDTH + 0.5, 2);
    if (letter_count(stroke.text) > room || buffer.full) {
        char *end = stroke.text;
        for (size_t kept = 0; *end && (kept < room - 1 || utf8_is_continuation(*end)); end++)
            kept += !utf8_is_continuation(*end);
        memcpy(end, "…", sizeof "…");
    }
    drawing->pen.draw(drawing->pen.context, &stroke);
}

static void put(const struct drawing *drawing, enum stroke_kind kind, enum ink ink, double x0,
                double y0, double x1, double y1)
{
    drawing->pen.draw(drawing->pen.context, &(struct stroke){kind, ink, x0, y0, x1, y1});
}

/* Ticks fall on 1, 2 or 5 times a power of ten. */
static struct axis axis_over(double low, double high, double least_span, double most_ticks)
{
    least_span = fmax(least_span, fmax(1e-5 * fmax(fabs(low), fabs(high)), 1e-9));
    double margin = fmax(least_span - (high - low), 0) / 2;
    struct axis axis = {low - margin, high + margin};
    double rough = (axis.high - axis.low) / most_ticks, power = pow(10, floor(log10(rough)));
    axis.step = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    return axis;
}

static void choose_axes(struct drawing *drawing)
{
    const struct plot *plot = drawing->plot;
    struct plot_point low = {INFINITY, plot->shows_zero ? 0 : INFINITY}, high = {-low.x, -low.y};
    for (size_t i = 0; i < plot->series_count; i++) {
        for (size_t j = 0; j < plot->series[i].count; j++) {
            struct plot_point point = plot->series[i].points[j];
            low = (struct plot_point){fmin(low.x, point.x), fmin(low.y, point.y)};
            high = (struct plot_point){fmax(high.x, point.x), fmax(high.y, point.y)};
        }
    }
    if (low.y > high.y)
        low.y = high.y = 0;
    if (low.x > high.x)
        low.x = high.x = 0;
    double margin = 0.04 * (high.y - low.y);
    drawing->y = axis_over(low.y - margin, high.y + margin, plot->least_y_span, 7);
    drawing->x = plot->labels ? (struct axis){-0.5, (double)plot->label_count - 0.5, 1}
                              : axis_over(low.x / drawing->x_unit, high.x / drawing->x_unit, 0, 12);
}

static double x_of(const struct drawing *drawing, double value)
{
    return LEFT + (RIGHT - LEFT) * (value - drawing->x.low) / (drawing->x.high - drawing->x.low);
}

static double y_of(const struct drawing *drawing, double value)
{
    return drawing->bottom - (drawing->bottom - drawing->top) * (value - drawing->y.low) /
                                 (drawing->y.high - drawing->y.low);
}

static struct units_text tick_text(double value)
{
    struct units_text tick;
    struct buffer text = BUFFER_OVER(tick.text);
    units_format_number(&text, value, 8);
    return tick;
}

static void draw_x_axis(const struct drawing *drawing)
{
    const struct plot *plot = drawing->plot;
    struct axis axis = drawing->x;
    if (plot->labels) {
        size_t longest = 1;
        for (size_t i = 0; i < plot->label_count; i++)
            longest =
                letter_count(plot->labels[i]) > longest ? letter_count(plot->labels[i]) : longest;
        double width = LETTER_WIDTH * fmin((double)longest + 1, 12);
        axis.step = ceil(width * (double)plot->label_count / (RIGHT - LEFT));
    }
    double half = (x_of(drawing, axis.step) - x_of(drawing, 0)) / 2;
    for (int64_t i = llround(ceil(axis.low / axis.step)); (double)i * axis.step <= axis.high; i++) {
        double value = (double)i * axis.step, x = x_of(drawing, value);
        put(drawing, STROKE_LINE, INK_GRID, x, drawing->top, x, drawing->bottom);
        put_text(drawing, STROKE_CENTRE, INK_FAINT, x - half, x + half, drawing->bottom + 12,
                 plot->labels ? plot->labels[(size_t)value] : tick_text(value).text);
    }
    put_text(drawing, STROKE_CENTRE, INK_FAINT, LEFT, RIGHT, drawing->bottom + 28, plot->x_title);
}

static void draw_y_axis(const struct drawing *drawing)
{
    struct axis axis = drawing->y;
    for (int64_t i = llround(ceil(axis.low / axis.step)); (double)i * axis.step <= axis.high; i++) {
        double value = (double)i * axis.step, y = y_of(drawing, value);
        put(drawing, STROKE_LINE, i == 0 && drawing->plot->shows_zero ? INK_FAINT : INK_GRID, LEFT,
            y, RIGHT, y);
        put_text(drawing, STROKE_RIGHT, INK_FAINT, 0, LEFT - 6, y, tick_text(value).text);
    }
    put(drawing, STROKE_LINE, INK_FAINT, LEFT, drawing->top, LEFT, drawing->bottom);
    put(drawing, STROKE_LINE, INK_FAINT, LEFT, drawing->bottom, RIGHT, drawing->bottom);
}

static void draw_heading(const struct drawing *drawing)
{
    const struct plot *plot = drawing->plot;
    double right = RIGHT, y = drawing->top - 13;
    for (size_t i = plot->series_count; i-- > 0;) {
        const struct series *series = &plot->series[i];
        if (!series_has_points(series) || !series->name[0])
            continue;
        double left = right - LETTER_WIDTH * fmin((double)letter_count(series->name), LONGEST_NAME);
        put_text(drawing, STROKE_LEFT, INK_TEXT, left, right + 8, y, series->name);
        put(drawing, series->dots ? STROKE_DOT : STROKE_LINE, series->ink,
            left - (series->dots ? 9 : 20), y, left - 5, y);
        right = left - 30;
    }
    put_text(drawing, STROKE_TITLE, INK_TEXT, LEFT, right, y, plot->title);
}

static void draw_series(const struct drawing *drawing, const struct series *series)
{
    bool is_dotted[PLOT_WIDTH / 2][PLOT_HEIGHT / 2] = {0}; /* so that many runs cost little */
    struct plot_point before = {0, NAN};
    for (size_t i = 0; i < series->count; i++) {
        struct plot_point at = {x_of(drawing, series->points[i].x / drawing->x_unit),
                                y_of(drawing, series->points[i].y)};
        if (series->dots && !isnan(at.y)) {
            bool *dotted = &is_dotted[(size_t)at.x / 2][(size_t)(at.y - drawing->top + 1) / 2];
            if (!*dotted)
                put(drawing, STROKE_DOT, series->ink, at.x, at.y, at.x, at.y);
            *dotted = true;
        } else if (!isnan(at.y) && !isnan(before.y)) {
            if (fabs(at.x - before.x) + fabs(at.y - before.y) < 0.5 && i + 1 < series->count)
                continue;
            put(drawing, STROKE_LINE, series->ink, before.x, before.y, at.x, at.y);
        }
        before = at;
    }
}

void plot_draw(const struct plot *plot, double top, struct pen pen)
{
    struct drawing drawing = {plot, pen, top + ABOVE, top + PLOT_HEIGHT - BELOW,
                              plot->x_unit > 0 ? plot->x_unit : 1};
    choose_axes(&drawing);
    draw_x_axis(&drawing);
    draw_y_axis(&drawing);
    draw_heading(&drawing);
    for (size_t i = 0; i < plot->series_count; i++)
        draw_series(&drawing, &plot->series[i]);
    if (!plot_has_points(plot))
        put_text(&drawing, STROKE_CENTRE, INK_TEXT, LEFT, RIGHT, drawing.top + 20, "No values");
}
