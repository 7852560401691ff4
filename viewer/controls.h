/* What keys and the mouse do to a view. */
#pragma once

#include "viewer/layout.h"

enum drag {
    DRAG_NONE,
    DRAG_PAN,
    DRAG_RANGE,
    DRAG_CURSOR,
    DRAG_OVERVIEW,
    DRAG_SCROLLBAR,
    DRAG_LANE,
    DRAG_LANE_EDGE
};

/* Zero it, and set the view and the canvas. */
struct controls {
    struct view *view;
    struct canvas *canvas;
    struct layout layout;
    bool quits;

    enum drag drag;
    bool has_moved; /* too far for a click */
    int dragged;    /* a cursor or a lane */
    struct point press;
    struct window_ns window_at_press;
    double scroll_at_press;
};

/* Before each of the calls below, `layout` must be the view's. Positions are in points. */
void keys_text(struct controls *controls, const char *text);
void keys_press(struct controls *controls, SDL_Keycode key, unsigned modifiers);

void mouse_move(struct controls *controls, struct point point);
void mouse_press(struct controls *controls, int button, unsigned modifiers);
void mouse_release(struct controls *controls);
/* In notches, to the right and away from the user. */
void mouse_wheel(struct controls *controls, double right, double up, unsigned modifiers);
/* What a press of the left button would begin, and on which cursor or lane. */
enum drag mouse_target(const struct controls *controls, int *target);
/* Puts the cursor at the pointer, or on an edge that is close to it. */
void mouse_place_cursor(struct controls *controls, enum cursor cursor);

/* The first row of a list of `count` in that box, moved no further than needed to show `row`. */
int controls_reveal_row(struct box list, int count, int first, int row);
/* Each lays the view out again and scrolls to the lane, which may be NONE, or to the last wire. */
void controls_reveal_lane(struct controls *controls, int lane);
void controls_reveal_wires(struct controls *controls);
/* Goes to it, and scrolls the list and the lanes to it. */
void controls_choose_problem(struct controls *controls, int index);
