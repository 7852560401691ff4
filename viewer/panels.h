/* The lists around and over the lanes. */
#pragma once

#include "viewer/layout.h"

struct scene {
    const struct view *view;
    const struct layout *layout;
    struct canvas *canvas;
    int64_t reading_ns;    /* the time that values are shown for */
    int64_t resolution_ns; /* of one point */
};

/* Takes the text's width, and a gap, off the left of the box. */
void panel_write(struct canvas *canvas, struct box *box, enum font font, enum colour colour,
                 const char *text);
/* Along the right of `box`, if `total` does not fit it. */
void panel_scrollbar(struct canvas *canvas, struct box box, double total, double scroll);

void panel_problems(const struct scene *scene);
void panel_registers(const struct scene *scene);
/* How far the registers can be scrolled. */
double panel_registers_overflow(const struct view *view, const struct layout *layout);
void panel_finder(const struct scene *scene);
void panel_keys(const struct scene *scene);
