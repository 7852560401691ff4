/* Where everything is, for drawing and for the pointer alike. It follows from the view alone. */
#pragma once

#include "viewer/view.h"

enum { ROW_HEIGHT = 22, MARGIN = 10, LEAST_WIDTH = 320, LEAST_HEIGHT = 200, BUTTON_COUNT = 7 };

struct button {
    struct box box;
    const char *label;
    char key; /* that does the same */
};

/* A box of no width or height is absent. */
struct layout {
    struct box header, title, damage, overview, ruler, status;
    struct button buttons[BUTTON_COUNT];
    struct box lanes; /* the next three, side by side */
    struct box names, scales, plot;
    struct box problems, problem_list, problem_message;
    struct box registers;
    struct box finder, finder_list;
    /* The width of `lanes`, by the view's index; scrolled. */
    struct box rows[MAX_LANES];
    double lanes_height, lane_scroll;
};

void layout_make(struct layout *layout, const struct view *view);
/* NONE if there is no lane at that height. */
int layout_lane_at(const struct layout *layout, const struct view *view, double y);
/* The cross that hides a lane. */
struct box layout_hide_button(const struct layout *layout, int lane);
/* The time that values are shown for: cursor A's, else the pointer's, else the right edge's. */
int64_t layout_reading_time(const struct layout *layout, const struct view *view);
