/* Fits text to a box: measures, shortens and wraps it. */
#include <math.h>
#include <string.h>

#include "sim/base/support/utf8.h"
#include "viewer/canvas.h"

#define ELLIPSIS "\u2026"

/* A box that was sized for its text must hold it, whatever the rounding. */
static const double slack = 1e-6;

static double width_of(struct canvas *canvas, enum font font, const char *text, size_t length)
{
    return fonts_width_px(canvas_fonts(canvas), font, text, length) / canvas_scale(canvas);
}

static bool fits(struct canvas *canvas, enum font font, const char *text, size_t length,
                 double width)
{
    return length < FONTS_LONGEST_LINE && width_of(canvas, font, text, length) <= width + slack;
}

double canvas_text_width(struct canvas *canvas, enum font font, const char *text)
{
    return width_of(canvas, font, text, strnlen(text, FONTS_LONGEST_LINE));
}

double canvas_line_height(const struct canvas *canvas, enum font font)
{
    return fonts_height_px(canvas_fonts(canvas), font) / canvas_scale(canvas);
}

static size_t whole_characters(const char *text, size_t length)
{
    while (length && utf8_is_continuation(text[length]))
        length--;
    return length;
}

/* The length of the longest start of the text that fits. */
static size_t fitting_length(struct canvas *canvas, enum font font, const char *text, size_t length,
                             double width)
{
    size_t low = 0;
    while (low < length) {
        size_t middle = (low + length + 1) / 2;
        if (fits(canvas, font, text, whole_characters(text, middle), width))
            low = middle;
        else
            length = middle - 1;
    }
    return whole_characters(text, low);
}

static void draw_text(struct canvas *canvas, struct box box, enum align align, enum font font,
                      enum colour colour, const char *text, size_t length)
{
    const SDL_Surface *coverage = fonts_render(canvas_fonts(canvas), font, text, length);
    if (!coverage)
        return;
    double spare = box.width * canvas_scale(canvas) - coverage->w;
    double left = round(box.x * canvas_scale(canvas) + spare * (align == ALIGN_RIGHT    ? 1
                                                                : align == ALIGN_CENTRE ? 0.5
                                                                                        : 0));
    double top =
        round((box.y + (box.height - canvas_line_height(canvas, font)) / 2) * canvas_scale(canvas));
    canvas_stamp(canvas, coverage, left, top, colour);
}

void canvas_text(struct canvas *canvas, struct box box, enum align align, enum font font,
                 enum colour colour, const char *text)
{
    size_t length = strnlen(text, FONTS_LONGEST_LINE);
    if (fits(canvas, font, text, length, box.width)) {
        draw_text(canvas, box, align, font, colour, text, length);
        return;
    }
    length = fitting_length(canvas, font, text, length,
                            box.width - canvas_text_width(canvas, font, ELLIPSIS));
    while (length && text[length - 1] == ' ')
        length--;
    char shortened[FONTS_LONGEST_LINE + sizeof ELLIPSIS];
    snprintf(shortened, sizeof shortened, "%.*s" ELLIPSIS, (int)length, text);
    if (length)
        draw_text(canvas, box, align, font, colour, shortened, strlen(shortened));
}

/* At least one character, unless the line is empty. */
static size_t wrapped_length(struct canvas *canvas, enum font font, const char *text, double width)
{
    size_t whole = strcspn(text, "\n");
    if (!whole || fits(canvas, font, text, whole, width))
        return whole;
    size_t length = fitting_length(canvas, font, text, whole, width);
    for (size_t at = length; at > 0; at--)
        if (text[at] == ' ')
            return at;
    if (!length)
        do
            length++;
        while (utf8_is_continuation(text[length]));
    return length;
}

double canvas_paragraph(struct canvas *canvas, struct box box, enum font font, enum colour colour,
                        const char *text)
{
    double pitch = ceil(canvas_line_height(canvas, font) * 1.15);
    double height = 0;
    while (*text) {
        size_t length = wrapped_length(canvas, font, text, box.width);
        struct box line = {box.x, box.y + height, box.width, pitch};
        height += pitch;
        const char *next = text + length + strspn(text + length, " ");
        next += *next == '\n';
        if (height + pitch <= box.height + slack || (!*next && height <= box.height + slack))
            draw_text(canvas, line, ALIGN_LEFT, font, colour, text, length);
        else if (height <= box.height + slack)
            canvas_text(canvas, line, ALIGN_LEFT, font, colour, text);
        text = next;
    }
    return height;
}
