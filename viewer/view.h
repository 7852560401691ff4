/* What the user is looking at, and the ways to change it. It knows no window and no event. */
#pragma once

#include "sim/base/support/buffer.h"
#include "viewer/lanes.h"

#define NO_TIME INT64_MIN
enum { NONE = -1, TALLEST_LANE = 2000 };

enum cursor { CURSOR_A, CURSOR_B, CURSOR_COUNT };
enum overlay { OVERLAY_NONE, OVERLAY_FINDER, OVERLAY_KEYS };

struct view_lane {
    struct lane lane;
    bool sized; /* by the user; the others stretch to fill the picture */
};

/* What the pointer and the last key add to the picture. A saved picture leaves it out. */
struct transient {
    bool has_pointer, selecting;
    struct point pointer;
    double selection_x; /* where a right-drag began */
    enum overlay overlay;
    char notice[1024];
};

struct view {
    const char *path;
    struct capture_options capture;
    struct timeline *timeline;
    double width, height; /* in points */

    struct window_ns window;
    int64_t cursors[CURSOR_COUNT]; /* or NO_TIME */

    struct view_lane lanes[MAX_LANES];
    int lane_count, chosen_lane;
    double lane_scroll;

    /* Broken rules, failed expectations and failures, in time order; or else the decisions. */
    bool lists_decisions, has_problems;
    const struct mark **problems;
    int problem_count, chosen_problem, first_problem;
    bool shows_problems;

    bool shows_registers;
    double register_scroll;

    char query[LANE_NAME_SIZE]; /* the lane finder's */
    int chosen_match, first_match;

    struct transient transient;
};

/* It shows the whole trace, and has no lanes yet. `path` must outlive it. NULL on error. */
struct view *view_open(const char *path, const struct capture_options *capture,
                       struct error *error);
void view_close(struct view *view);
/* Reads the file again, and keeps the times and the lanes. Nothing changes on failure. */
bool view_reload(struct view *view, struct error *error);
const char *view_title(const struct view *view);

/* The trace's span, widened if it is too short to draw. */
struct window_ns view_limits(const struct view *view);
/* Whether the time is in the window. NO_TIME never is. */
bool view_holds(const struct view *view, int64_t time_ns);
/* Keeps the length if it can, and stays within the limits. */
void view_show(struct view *view, int64_t from_ns, int64_t length_ns);
/* With a margin. */
void view_frame(struct view *view, struct window_ns times);
/* A factor below 1 zooms in. The time at `fraction` of the window stays where it is. */
void view_zoom(struct view *view, double factor, double fraction);
/* By a fraction of the window. */
void view_pan(struct view *view, double fraction);
/* Puts cursor A on the chosen lane's next or previous event. False if there is none. */
bool view_step(struct view *view, int direction);
/* Zooms to the transaction that is nearest to the time. False if there is none. */
bool view_go_to_transaction(struct view *view, int64_t time_ns);
/* Makes the list that of the decisions, or of the problems. */
void view_choose_list(struct view *view, bool decisions);
/* Zooms to it, and puts cursor A on it. */
void view_go_to_problem(struct view *view, int index);

/* The default lanes for the present window and size. False if memory runs out. */
bool view_default_lanes(struct view *view, struct error *error);
/* "Voltage:120,SCL" shows just these, with a height in points; "+TTE" adds to those shown. */
bool view_pick_lanes(struct view *view, const char *list, struct error *error);
/* The nearest lane that is shown, below if `direction` is positive, else above; or NONE. */
int view_next_lane(const struct view *view, int from, int direction);
/* Makes the lane the chosen one, at that index. */
void view_move_lane(struct view *view, int from, int to);
void view_resize_lane(struct view *view, int index, double height);
/* Hides it; or shows and chooses it, below the lane that was chosen. */
void view_toggle_lane(struct view *view, int index);
/* The lanes that match the query, best first. */
int view_find_lanes(const struct view *view, int matches[MAX_LANES]);

/* The shell command that shows this view again. */
void view_write_command(const struct view *view, struct buffer *out);
