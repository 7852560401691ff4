#include "viewer/box.h"

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"

bool box_holds(struct box box, struct point point)
{
    return point.x >= box.x && point.x < box.x + box.width && point.y >= box.y &&
           point.y < box.y + box.height;
}

struct box box_inset(struct box box, double x, double y)
{
    return (struct box){box.x + x, box.y + y, fmax(0, box.width - 2 * x),
                        fmax(0, box.height - 2 * y)};
}

struct box box_cut_top(struct box *box, double height)
{
    struct box strip = {box->x, box->y, box->width, fmin(height, box->height)};
    box->y += strip.height;
    box->height -= strip.height;
    return strip;
}

struct box box_cut_bottom(struct box *box, double height)
{
    height = fmin(height, box->height);
    box->height -= height;
    return (struct box){box->x, box->y + box->height, box->width, height};
}

struct box box_cut_left(struct box *box, double width)
{
    struct box strip = {box->x, box->y, fmin(width, box->width), box->height};
    box->x += strip.width;
    box->width -= strip.width;
    return strip;
}

struct box box_cut_right(struct box *box, double width)
{
    width = fmin(width, box->width);
    box->width -= width;
    return (struct box){box->x + box->width, box->y, width, box->height};
}

double box_x_of(struct box box, struct window_ns window, int64_t time_ns)
{
    return box.x + box.width * (double)(time_ns - window.min) / (double)(window.max - window.min);
}

int64_t box_time_at(struct box box, struct window_ns window, double x)
{
    double fraction = clamp((x - box.x) / box.width, 0, 1);
    return min_ns(window.min + llround(fraction * (double)(window.max - window.min)), window.max);
}
