/* The lanes that a trace has, and how each is drawn. */
#pragma once

#include "viewer/canvas.h"
#include "viewer/timeline.h"

enum lane_kind {
    LANE_STEPS,
    LANE_MARKERS, /* broken rules, failed expectations and notes */
    LANE_DECISIONS,
    LANE_ANALOG, /* one signal, or several of one thing: true, reported, in pulses, logged */
    LANE_FLAG,
    LANE_MODE,    /* also a field of several bits, or a register that is read in hex */
    LANE_DIGITAL, /* a pin or a bus line */
    LANE_DECODE
};

enum { LANE_NAME_SIZE = 80, LANE_SIGNALS = 3, MAX_LANES = 512 };

struct lane {
    enum lane_kind kind;
    char name[LANE_NAME_SIZE];      /* unique; it finds the lane again after a reload */
    char long_name[LANE_NAME_SIZE]; /* also searched; may be empty */
    struct signal signals[LANE_SIGNALS];
    size_t signal_count;
    enum colour colour;
    double height, least_height;
    bool shown;
};

/* In their default order. Those shown suit the part, the window and a picture of that height. */
size_t lanes_list(struct timeline *timeline, struct window_ns window, double height,
                  struct lane lanes[MAX_LANES]);
/* `axis` is a strip to the left of `plot`, for a scale with its unit. */
void lane_draw(const struct lane *lane, struct timeline *timeline, struct canvas *canvas,
               struct window_ns window, struct box axis, struct box plot);
/* What stands beside its name: "3.812 V", "set", "read Voltage = 3812 mV". */
void lane_value_text(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     char *text, size_t size);
/* Its nearest edge or event after the time if `direction` is positive, else before. */
bool lane_next_event(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     int direction, enum reach reach, int64_t *event_ns);
/* Of a mark's shape and name. */
enum colour mark_colour(const struct mark *mark);
/* The whole run in a thin strip. */
void lanes_draw_overview(struct timeline *timeline, struct canvas *canvas, struct box box);
