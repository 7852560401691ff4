/* What a plot is drawn with. Units are points, from the top left. */
#pragma once

enum ink { INK_TEXT, INK_FAINT, INK_GRID, INK_BLUE, INK_ORANGE, INK_GREEN, INK_RED, INK_COUNT };

/* A text lies between x0 and x1, and y0 is its middle. */
enum stroke_kind {
    STROKE_LINE,
    STROKE_DOT,
    STROKE_LEFT,
    STROKE_CENTRE,
    STROKE_RIGHT,
    STROKE_TITLE
};

#define STROKE_DOT_RADIUS 2.5

struct stroke {
    enum stroke_kind kind;
    enum ink ink;
    double x0, y0, x1, y1;
    char text[160]; /* printable */
};

static inline double stroke_width(const struct stroke *stroke)
{
    return stroke->ink >= INK_BLUE ? 1.5 : 1;
}
