/* bqsim-plot, the program behind --png: it draws the strokes on its standard input. */
#include <math.h>
#include <stdio.h>

#include "sim/base/support/print.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/plot/png.h"
#include "viewer/canvas.h"

#define SCALE 1.5

static void draw(struct canvas *canvas, const struct stroke *stroke)
{
    static const enum colour colours[INK_COUNT] = {
        [INK_TEXT] = COLOUR_TEXT,    [INK_FAINT] = COLOUR_FAINT_TEXT, [INK_GRID] = COLOUR_GRID,
        [INK_BLUE] = COLOUR_SKY,     [INK_ORANGE] = COLOUR_ORANGE,    [INK_GREEN] = COLOUR_GREEN,
        [INK_RED] = COLOUR_VERMILION};
    const double radius = STROKE_DOT_RADIUS, half_line = 10;
    enum colour colour = colours[stroke->ink];
    if (stroke->kind == STROKE_LINE)
        canvas_line(canvas, stroke->x0, stroke->y0, stroke->x1, stroke->y1, stroke_width(stroke),
                    colour);
    else if (stroke->kind == STROKE_DOT)
        canvas_rounded(
            canvas, (struct box){stroke->x0 - radius, stroke->y0 - radius, 2 * radius, 2 * radius},
            radius, colour, 1);
    else
        canvas_text(canvas,
                    (struct box){stroke->x0, stroke->y0 - half_line, stroke->x1 - stroke->x0,
                                 2 * half_line},
                    stroke->kind == STROKE_CENTRE  ? ALIGN_CENTRE
                    : stroke->kind == STROKE_RIGHT ? ALIGN_RIGHT
                                                   : ALIGN_LEFT,
                    stroke->kind == STROKE_TITLE ? FONT_BOLD : FONT_SMALL, colour, stroke->text);
}

static bool write_picture(const char *path, struct error *error)
{
    struct png_heading heading;
    if (!path || fread(&heading, sizeof heading, 1, stdin) != 1 || heading.width < 1 ||
        heading.width > 2 * PLOT_WIDTH || heading.height < 1 ||
        heading.height > PNG_MOST_PLOTS * PLOT_HEIGHT)
        return fail(error, "bqsim-plot is for bqsim's own use");
    double scale = heading.width > PLOT_WIDTH ? 1 : SCALE;
    struct canvas *canvas = canvas_new((int)lround(heading.width * scale),
                                       (int)lround(heading.height * scale), scale, error);
    if (!canvas)
        return false;
    canvas_fill(canvas, canvas_bounds(canvas), COLOUR_BACKGROUND, 1);
    for (struct stroke stroke;
         fread(&stroke, sizeof stroke, 1, stdin) == 1 && (unsigned)stroke.ink < INK_COUNT;) {
        stroke.text[sizeof stroke.text - 1] = '\0';
        draw(canvas, &stroke);
    }
    bool written = canvas_save_png(canvas, path, error);
    canvas_free(canvas);
    return written;
}

int main(int argc, char **argv)
{
    struct error error;
    if (write_picture(argc == 2 ? argv[1] : NULL, &error))
        return STATUS_PASSED;
    print_line(stderr, "%s", error.text);
    return STATUS_BAD_INPUT;
}
