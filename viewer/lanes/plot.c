#include "viewer/lanes/plot.h"

#include <math.h>

#include "models/core/numbers.h"

static const double overhang = 16;
static const double least_span = 4;

static double window_length_ns(const struct plot *plot)
{
    return (double)(plot->window.max - plot->window.min);
}

void plot_clip(const struct plot *plot, struct box box)
{
    struct box outer = plot->outer_clip;
    double left = fmax(box.x, outer.x);
    double top = fmax(box.y, outer.y);
    canvas_clip(plot->canvas,
                &(struct box){left, top, fmin(box.x + box.width, outer.x + outer.width) - left,
                              fmin(box.y + box.height, outer.y + outer.height) - top});
}

double plot_x(const struct plot *plot, int64_t time_ns)
{
    double offset = (double)(time_ns - plot->window.min) / window_length_ns(plot) * plot->box.width;
    return plot->box.x + clamp(offset, -overhang, plot->box.width + overhang);
}

int64_t plot_time(const struct plot *plot, double x)
{
    return plot->window.min + llround((x - plot->box.x) / plot->box.width * window_length_ns(plot));
}

double plot_column_x(const struct plot *plot, size_t column)
{
    return plot->box.x + (double)column * plot->pixel;
}

struct column *plot_sample(const struct plot *plot, size_t lane_signal)
{
    timeline_columns(plot->timeline, plot->lane->signals[lane_signal], plot->window,
                     plot->columns[lane_signal], plot->count);
    return plot->columns[lane_signal];
}

struct box plot_band(const struct plot *plot, double left, double right, double height)
{
    height = fmin(height, plot->box.height - 4);
    return (struct box){left, plot->box.y + (plot->box.height - height) / 2, right - left, height};
}

static bool alike(const struct column *a, const struct column *b)
{
    if (isnan(a->low) || isnan(b->low))
        return isnan(a->low) && isnan(b->low);
    if (column_changes(a) || column_changes(b))
        return column_changes(a) && column_changes(b);
    return a->low == b->low;
}

size_t plot_run_end(const struct plot *plot, const struct column *columns, size_t from)
{
    size_t end = from + 1;
    while (end < plot->count && alike(&columns[from], &columns[end]))
        end++;
    return end;
}

void plot_span(const struct plot *plot, struct box box, enum colour colour)
{
    if (box.width < least_span) {
        box.width = fmax(box.width, 1.5);
        double right = plot->box.x + plot->box.width;
        if (box.x <= right)
            box.x = fmin(box.x, right - 1.5);
        canvas_fill(plot->canvas, box, colour, 1);
        return;
    }
    struct box inside = {box.x + 1, box.y + 1, box.width - 2, box.height - 2};
    canvas_rounded(plot->canvas, box, 3, colour, 1);
    canvas_rounded(plot->canvas, inside, 2, COLOUR_BACKGROUND, 0.68);
}

void plot_activity(const struct plot *plot, struct box box, enum colour colour)
{
    if (box.width < least_span) {
        canvas_fill(plot->canvas, (struct box){box.x, box.y, fmax(box.width, 1), box.height},
                    colour, 1);
        return;
    }
    canvas_fill(plot->canvas, box, colour, 0.5);
    canvas_outline(plot->canvas, box, colour);
}

bool plot_label(const struct plot *plot, struct box box, enum align align, enum colour colour,
                const char *const *texts, size_t count)
{
    double padding = box.width < 20 ? 1 : 3;
    double left = fmax(box.x, plot->box.x) + padding;
    double right = fmin(box.x + box.width, plot->box.x + plot->box.width) - padding;
    if (right - left < 5 || box.height < canvas_line_height(plot->canvas, FONT_SMALL) - 1)
        return false;
    bool tall = box.height >= canvas_line_height(plot->canvas, FONT_PLAIN) + 4;
    for (size_t i = 0; i < count; i++)
        for (int small = !tall; small <= 1 && texts[i] && *texts[i]; small++) {
            enum font font = small ? FONT_SMALL : FONT_PLAIN;
            if (canvas_text_width(plot->canvas, font, texts[i]) > right - left)
                continue;
            canvas_text(plot->canvas, (struct box){left, box.y, right - left, box.height}, align,
                        font, colour, texts[i]);
            return true;
        }
    return false;
}
