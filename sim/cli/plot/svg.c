#include "sim/cli/plot/svg.h"

#include <string.h>

#include "sim/base/support/utf8.h"

/* For paper, and for colour-blind readers. */
static const char *const colours[INK_COUNT] = {
    [INK_TEXT] = "#1b1f24", [INK_FAINT] = "#59636e",  [INK_GRID] = "#e3e6ea",
    [INK_BLUE] = "#0072b2", [INK_ORANGE] = "#e69f00", [INK_GREEN] = "#009e73",
    [INK_RED] = "#c43c00"};

struct svg {
    FILE *stream;
    bool in_path;
    struct stroke last;
};

void markup_text(FILE *stream, const char *text)
{
    while (text && *text) {
        size_t length = *text == '\n' ? 1 : utf8_printable_length(text);
        uint32_t code;
        if (strchr("<>&\"'", *text))
            fprintf(stream, "&#%d;", *text);
        else if (length)
            fwrite(text, 1, length, stream);
        else
            fputc('?', stream);
        length = length ? length : utf8_decode(text, &code);
        text += length ? length : 1;
    }
}

static void end_path(struct svg *svg)
{
    if (svg->in_path)
        fputs("\"/>\n", svg->stream);
    svg->in_path = false;
}

/* A dot is a line of no length, with round ends. */
static void add_to_path(struct svg *svg, const struct stroke *stroke)
{
    bool is_dot = stroke->kind == STROKE_DOT;
    if (stroke->kind != svg->last.kind || stroke->ink != svg->last.ink)
        end_path(svg);
    if (!svg->in_path)
        fprintf(svg->stream, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%g\" d=\"",
                colours[stroke->ink], is_dot ? 2 * STROKE_DOT_RADIUS : stroke_width(stroke));
    if (is_dot || !svg->in_path || stroke->x0 != svg->last.x1 || stroke->y0 != svg->last.y1)
        fprintf(svg->stream, "M%.1f %.1f", stroke->x0, stroke->y0);
    if (is_dot)
        fputs("h0", svg->stream);
    else
        fprintf(svg->stream, " %.1f %.1f", stroke->x1, stroke->y1);
    svg->in_path = true;
    svg->last = *stroke;
}

static void draw(void *context, const struct stroke *stroke)
{
    struct svg *svg = context;
    if (stroke->kind == STROKE_LINE || stroke->kind == STROKE_DOT) {
        add_to_path(svg, stroke);
        return;
    }
    end_path(svg);
    bool is_centred = stroke->kind == STROKE_CENTRE, is_right = stroke->kind == STROKE_RIGHT;
    fprintf(svg->stream, "<text x=\"%.1f\" y=\"%.1f\" fill=\"%s\"%s>",
            is_centred ? (stroke->x0 + stroke->x1) / 2
            : is_right ? stroke->x1
                       : stroke->x0,
            stroke->y0 + 4, colours[stroke->ink],
            is_centred                     ? " text-anchor=\"middle\""
            : is_right                     ? " text-anchor=\"end\""
            : stroke->kind == STROKE_TITLE ? " font-weight=\"bold\""
                                           : "");
    markup_text(svg->stream, stroke->text);
    fputs("</text>\n", svg->stream);
}

void svg_write(FILE *stream, const struct plot *plot)
{
    fprintf(stream,
            "<svg viewBox=\"0 0 %d %d\" font-size=\"12\" stroke-linecap=\"round\" "
            "stroke-linejoin=\"round\" role=\"img\" aria-label=\"",
            PLOT_WIDTH, PLOT_HEIGHT);
    markup_text(stream, plot->title);
    fputs("\">\n", stream);
    struct svg svg = {stream};
    plot_draw(plot, 0, (struct pen){draw, &svg});
    end_path(&svg);
    fputs("</svg>\n", stream);
}
