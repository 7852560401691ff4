/* Rectangles in a picture. Units are points. */
#pragma once

#include "models/bus/port.h"

struct box {
    double x, y, width, height;
};

struct point {
    double x, y;
};

bool box_holds(struct box box, struct point point);
struct box box_inset(struct box box, double x, double y);
/* Each takes a strip off one side of the box. */
struct box box_cut_top(struct box *box, double height);
struct box box_cut_bottom(struct box *box, double height);
struct box box_cut_left(struct box *box, double width);
struct box box_cut_right(struct box *box, double width);
/* For a box that spans the window. Times are kept within the window. */
double box_x_of(struct box box, struct window_ns window, int64_t time_ns);
int64_t box_time_at(struct box box, struct window_ns window, double x);
