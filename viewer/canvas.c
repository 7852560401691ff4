#include "viewer/canvas.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

#include "sim/base/support/output_file.h"

enum { OPAQUE = 256 };

/* The hues are Okabe and Ito's; the blue is lightened to stand out from the dark. */
static const uint32_t palette[COLOUR_COUNT] = {
    [COLOUR_BACKGROUND] = 0x14171C, [COLOUR_PANEL] = 0x1D2129,  [COLOUR_CHOSEN] = 0x283142,
    [COLOUR_GRID] = 0x262B34,       [COLOUR_BORDER] = 0x3A414E, [COLOUR_TEXT] = 0xE8EBF0,
    [COLOUR_FAINT_TEXT] = 0x98A2B3, [COLOUR_BLUE] = 0x2B87D1,   [COLOUR_ORANGE] = 0xE69F00,
    [COLOUR_SKY] = 0x56B4E9,        [COLOUR_GREEN] = 0x009E73,  [COLOUR_YELLOW] = 0xF0E442,
    [COLOUR_VERMILION] = 0xD55E00,  [COLOUR_PURPLE] = 0xCC79A7,
};

/* In pixels; the right and bottom are excluded. */
struct area {
    int left, top, right, bottom;
};

struct canvas {
    SDL_Surface *surface;
    struct fonts *fonts;
    double scale;
    struct area clip;
};

struct canvas *canvas_new(int width_px, int height_px, double scale, struct error *error)
{
    struct canvas *canvas = calloc(1, sizeof *canvas);
    if (canvas)
        canvas->surface =
            SDL_CreateRGBSurfaceWithFormat(0, width_px, height_px, 32, SDL_PIXELFORMAT_XRGB8888);
    if (canvas && canvas->surface)
        canvas->fonts = fonts_open(scale, error);
    else
        fail(error, "no memory for a picture of %d by %d pixels", width_px, height_px);
    if (!canvas || !canvas->fonts) {
        canvas_free(canvas);
        return NULL;
    }
    canvas->scale = scale;
    canvas_clip(canvas, NULL);
    canvas_fill(canvas, canvas_bounds(canvas), COLOUR_BACKGROUND, 1);
    return canvas;
}

void canvas_free(struct canvas *canvas)
{
    if (!canvas)
        return;
    fonts_close(canvas->fonts);
    SDL_FreeSurface(canvas->surface);
    free(canvas);
}

struct box canvas_bounds(const struct canvas *canvas)
{
    return (struct box){0, 0, canvas->surface->w / canvas->scale,
                        canvas->surface->h / canvas->scale};
}

double canvas_scale(const struct canvas *canvas)
{
    return canvas->scale;
}

struct fonts *canvas_fonts(const struct canvas *canvas)
{
    return canvas->fonts;
}

SDL_Surface *canvas_surface(struct canvas *canvas)
{
    return canvas->surface;
}

uint32_t canvas_rgb(enum colour colour)
{
    return palette[colour];
}

bool canvas_save_png(struct canvas *canvas, const char *path, struct error *error)
{
    SDL_Surface *rgb = SDL_ConvertSurfaceFormat(canvas->surface, SDL_PIXELFORMAT_RGB24, 0);
    if (!rgb)
        return fail(error, "%s: %s", path, SDL_GetError());
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)rgb->w,
                       .height = (png_uint_32)rgb->h,
                       .format = PNG_FORMAT_RGB};
    struct output_file file = {0};
    bool saved = output_file_open(&file, path, error);
    if (saved && !png_image_write_to_stdio(&image, file.stream, 0, rgb->pixels, rgb->pitch, NULL))
        saved = output_file_flush(&file, error) && fail(error, "%s: %s", path, image.message);
    saved = saved && output_file_commit(&file, error);
    output_file_discard(&file);
    SDL_FreeSurface(rgb);
    return saved;
}

/* NAN gives `low`. */
static int clamp_to_int(double value, int low, int high)
{
    return value > high ? high : value > low ? (int)value : low;
}

/* The pixels inside the clipping that lie between these pixel coordinates, rounded. */
static struct area area_between(const struct canvas *canvas, double left, double top, double right,
                                double bottom)
{
    struct area clip = canvas->clip;
    return (struct area){clamp_to_int(left + 0.5, clip.left, clip.right),
                         clamp_to_int(top + 0.5, clip.top, clip.bottom),
                         clamp_to_int(right + 0.5, clip.left, clip.right),
                         clamp_to_int(bottom + 0.5, clip.top, clip.bottom)};
}

/* A box that has any size covers at least one pixel. */
static struct area area_of(const struct canvas *canvas, struct box box)
{
    if (!(box.width > 0 && box.height > 0))
        return (struct area){0};
    double scale = canvas->scale;
    return area_between(canvas, box.x * scale, box.y * scale,
                        box.x * scale + fmax(1, box.width * scale),
                        box.y * scale + fmax(1, box.height * scale));
}

static uint32_t *row_of(struct canvas *canvas, int y)
{
    return (uint32_t *)canvas->surface->pixels + (ptrdiff_t)y * (canvas->surface->pitch / 4);
}

static uint32_t mix(uint32_t under, uint32_t over, uint32_t weight)
{
    uint32_t rest = OPAQUE - weight;
    return (((under & 0xFF00FF) * rest + (over & 0xFF00FF) * weight) >> 8 & 0xFF00FF) |
           (((under & 0x00FF00) * rest + (over & 0x00FF00) * weight) >> 8 & 0x00FF00);
}

static uint32_t weight_of(double opacity)
{
    return (uint32_t)clamp_to_int(opacity * OPAQUE, 0, OPAQUE);
}

void canvas_clip(struct canvas *canvas, const struct box *box)
{
    canvas->clip = (struct area){0, 0, canvas->surface->w, canvas->surface->h};
    if (box)
        canvas->clip = area_of(canvas, *box);
}

struct box canvas_clipping(const struct canvas *canvas)
{
    struct area clip = canvas->clip;
    double scale = canvas->scale;
    return (struct box){clip.left / scale, clip.top / scale, (clip.right - clip.left) / scale,
                        (clip.bottom - clip.top) / scale};
}

static void fill_area(struct canvas *canvas, struct area area, enum colour colour, double opacity)
{
    uint32_t weight = weight_of(opacity);
    uint32_t rgb = palette[colour];
    for (int y = area.top; y < area.bottom; y++) {
        uint32_t *row = row_of(canvas, y);
        for (int x = area.left; x < area.right; x++)
            row[x] = weight == OPAQUE ? rgb : mix(row[x], rgb, weight);
    }
}

void canvas_fill(struct canvas *canvas, struct box box, enum colour colour, double opacity)
{
    fill_area(canvas, area_of(canvas, box), colour, opacity);
}

void canvas_outline(struct canvas *canvas, struct box box, enum colour colour)
{
    double pen = fmax(1, round(canvas->scale)) / canvas->scale;
    canvas_fill(canvas, (struct box){box.x, box.y, box.width, pen}, colour, 1);
    canvas_fill(canvas, (struct box){box.x, box.y + box.height - pen, box.width, pen}, colour, 1);
    canvas_fill(canvas, (struct box){box.x, box.y, pen, box.height}, colour, 1);
    canvas_fill(canvas, (struct box){box.x + box.width - pen, box.y, pen, box.height}, colour, 1);
}

void canvas_line(struct canvas *canvas, double x0, double y0, double x1, double y1, double width,
                 enum colour colour)
{
    double scale = canvas->scale;
    if (x0 == x1 || y0 == y1) {
        double pen = fmax(1, round(width * scale)) / scale;
        struct box upright = {x0 - pen / 2, fmin(y0, y1), pen, fabs(y1 - y0)};
        struct box level = {fmin(x0, x1), y0 - pen / 2, fabs(x1 - x0), pen};
        canvas_fill(canvas, x0 == x1 ? upright : level, colour, 1);
        return;
    }
    double reach = width * scale / 2 + 0.5;
    double dx = (x1 - x0) * scale;
    double dy = (y1 - y0) * scale;
    double sideways = reach * hypot(dx, dy) / fabs(dy);
    struct area area =
        area_between(canvas, fmin(x0, x1) * scale - reach, fmin(y0, y1) * scale - reach,
                     fmax(x0, x1) * scale + reach, fmax(y0, y1) * scale + reach);
    for (int y = area.top; y < area.bottom; y++) {
        uint32_t *row = row_of(canvas, y);
        double down = y + 0.5 - y0 * scale;
        double middle = x0 * scale + down * dx / dy;
        int end = clamp_to_int(middle + sideways + 1, area.left, area.right);
        for (int x = clamp_to_int(middle - sideways, area.left, area.right); x < end; x++) {
            double across = x + 0.5 - x0 * scale;
            double along = fmin(1, fmax(0, (across * dx + down * dy) / (dx * dx + dy * dy)));
            double off_x = across - along * dx;
            double off_y = down - along * dy;
            row[x] = mix(row[x], palette[colour],
                         weight_of(reach - sqrt(off_x * off_x + off_y * off_y)));
        }
    }
}

void canvas_polygon(struct canvas *canvas, const struct point *corners, size_t count,
                    enum colour colour)
{
    double scale = canvas->scale;
    struct point least = corners[0];
    struct point most = corners[0];
    for (size_t i = 1; i < count; i++) {
        least = (struct point){fmin(least.x, corners[i].x), fmin(least.y, corners[i].y)};
        most = (struct point){fmax(most.x, corners[i].x), fmax(most.y, corners[i].y)};
    }
    struct area area = area_between(canvas, least.x * scale - 1, least.y * scale - 1,
                                    most.x * scale + 1, most.y * scale + 1);
    for (int y = area.top; y < area.bottom; y++)
        for (int x = area.left; x < area.right; x++) {
            double depth = INFINITY;
            for (size_t i = 0; i < count; i++) {
                struct point from = corners[i];
                double dx = corners[(i + 1) % count].x - from.x;
                double dy = corners[(i + 1) % count].y - from.y;
                double cross = dx * (y + 0.5 - from.y * scale) - dy * (x + 0.5 - from.x * scale);
                depth = fmin(depth, cross / sqrt(dx * dx + dy * dy));
            }
            uint32_t *pixel = &row_of(canvas, y)[x];
            *pixel = mix(*pixel, palette[colour], weight_of(depth + 0.5));
        }
}

void canvas_rounded(struct canvas *canvas, struct box box, double radius, enum colour colour,
                    double opacity)
{
    double scale = canvas->scale;
    double left = floor(box.x * scale + 0.5);
    double top = floor(box.y * scale + 0.5);
    double right = fmax(left + 1, floor((box.x + box.width) * scale + 0.5));
    double bottom = floor((box.y + box.height) * scale + 0.5);
    double bend = floor(fmin(radius * scale, fmin(right - left, bottom - top) / 2));
    struct area area = area_between(canvas, left, top, right, bottom);
    struct area middle = area_between(canvas, left + bend, top, right - bend, bottom);
    fill_area(canvas, middle, colour, opacity);
    const struct area ends[] = {{area.left, area.top, middle.left, area.bottom},
                                {middle.right, area.top, area.right, area.bottom}};
    for (size_t i = 0; i < 2; i++)
        for (int y = area.top; y < area.bottom; y++)
            for (int x = ends[i].left; x < ends[i].right; x++) {
                double dx = i ? x + 0.5 - (right - bend) : left + bend - x - 0.5;
                double dy = fmax(0, fmax(top + bend - y - 0.5, y + 0.5 - (bottom - bend)));
                double cover = fmin(1, bend + 0.5 - sqrt(dx * dx + dy * dy));
                uint32_t *pixel = &row_of(canvas, y)[x];
                *pixel = mix(*pixel, palette[colour], weight_of(cover * opacity));
            }
}

void canvas_stamp(struct canvas *canvas, const SDL_Surface *coverage, double left_px, double top_px,
                  enum colour colour)
{
    struct area area =
        area_between(canvas, left_px, top_px, left_px + coverage->w, top_px + coverage->h);
    for (int y = area.top; y < area.bottom; y++) {
        const uint8_t *ink =
            (const uint8_t *)coverage->pixels + (ptrdiff_t)(y - top_px) * coverage->pitch;
        uint32_t *row = row_of(canvas, y);
        for (int x = area.left; x < area.right; x++) {
            uint32_t cover = ink[x - (int)left_px];
            if (cover)
                row[x] = mix(row[x], palette[colour], cover + cover / 128);
        }
    }
}
