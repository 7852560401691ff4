/* Draws into pixels in memory, for the window and for PNG files alike. Units are points. */
#pragma once

#include <SDL.h>

#include "sim/base/support/error.h"
#include "viewer/box.h"
#include "viewer/fonts.h"

/* One palette, which colour-blind users can tell apart. */
enum colour {
    COLOUR_BACKGROUND,
    COLOUR_PANEL,
    COLOUR_CHOSEN,
    COLOUR_GRID,
    COLOUR_BORDER,
    COLOUR_TEXT,
    COLOUR_FAINT_TEXT,
    COLOUR_BLUE,
    COLOUR_ORANGE,
    COLOUR_SKY,
    COLOUR_GREEN,
    COLOUR_YELLOW,
    COLOUR_VERMILION,
    COLOUR_PURPLE,
    COLOUR_COUNT
};

enum align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

struct canvas;

/* `scale` is pixels per point. NULL with the error set, as when no font is found. */
struct canvas *canvas_new(int width_px, int height_px, double scale, struct error *error);
void canvas_free(struct canvas *canvas);
struct box canvas_bounds(const struct canvas *canvas);
double canvas_scale(const struct canvas *canvas);
struct fonts *canvas_fonts(const struct canvas *canvas);
SDL_Surface *canvas_surface(struct canvas *canvas);
/* 0xRRGGBB, as the surface holds it. */
uint32_t canvas_rgb(enum colour colour);
bool canvas_save_png(struct canvas *canvas, const char *path, struct error *error);

/* NULL lifts the clipping. */
void canvas_clip(struct canvas *canvas, const struct box *box);
struct box canvas_clipping(const struct canvas *canvas);
/* `opacity` is 0 to 1. */
void canvas_fill(struct canvas *canvas, struct box box, enum colour colour, double opacity);
void canvas_outline(struct canvas *canvas, struct box box, enum colour colour);
void canvas_rounded(struct canvas *canvas, struct box box, double radius, enum colour colour,
                    double opacity);
/* Convex, with its corners in clockwise order. */
void canvas_polygon(struct canvas *canvas, const struct point *corners, size_t count,
                    enum colour colour);
/* Anti-aliased; a level or upright one lies on whole pixels. */
void canvas_line(struct canvas *canvas, double x0, double y0, double x1, double y1, double width,
                 enum colour colour);
/* Paints through a byte of coverage for each pixel, with its corner at that whole pixel. */
void canvas_stamp(struct canvas *canvas, const SDL_Surface *coverage, double left_px, double top_px,
                  enum colour colour);

double canvas_text_width(struct canvas *canvas, enum font font, const char *text);
double canvas_line_height(const struct canvas *canvas, enum font font);
/* One line, centred in the box's height. What does not fit gives way to an ellipsis. */
void canvas_text(struct canvas *canvas, struct box box, enum align align, enum font font,
                 enum colour colour, const char *text);
/* Wraps at spaces, and returns the height that it needs. It draws nothing in a box of no height. */
double canvas_paragraph(struct canvas *canvas, struct box box, enum font font, enum colour colour,
                        const char *text);
