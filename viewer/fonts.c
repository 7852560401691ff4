#include "viewer/fonts.h"

#include <SDL_ttf.h>
#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"

enum { CACHE_SIZE = 4096 };

static const double sizes[FONT_COUNT] = {
    [FONT_PLAIN] = 12, [FONT_BOLD] = 12, [FONT_SMALL] = 10, [FONT_MONO] = 12};

/* In order of preference. */
static const char *const files[][FONT_COUNT] = {
    {"DejaVuSans", "DejaVuSans-Bold", "DejaVuSans", "DejaVuSansMono"},
    {"LiberationSans-Regular", "LiberationSans-Bold", "LiberationSans-Regular",
     "LiberationMono-Regular"},
    {"NotoSans-Regular", "NotoSans-Bold", "NotoSans-Regular", "NotoSansMono-Regular"},
    {"FreeSans", "FreeSansBold", "FreeSans", "FreeMono"},
};

struct line_of_text {
    char *text;
    size_t length;
    enum font font;
    int width_px;
    SDL_Surface *coverage; /* NULL until it is drawn */
};

struct fonts {
    TTF_Font *faces[FONT_COUNT];
    struct line_of_text cache[CACHE_SIZE];
};

static TTF_Font *open_installed(const char *name, int size_px)
{
    static const char *const folders[] = {"/usr/share/fonts", "/usr/local/share/fonts",
                                          "~/.local/share/fonts", "~/.fonts"};
    TTF_Font *face = NULL;
    for (size_t i = 0; i < COUNT_OF(folders) && !face; i++) {
        char pattern[128];
        snprintf(pattern, sizeof pattern, "%s/{,*/,*/*/}%s.ttf", folders[i], name);
        glob_t found = {0};
        if (glob(pattern, GLOB_BRACE | GLOB_TILDE, NULL, &found) == 0)
            face = TTF_OpenFont(found.gl_pathv[0], size_px);
        globfree(&found);
    }
    return face;
}

static TTF_Font *open_face(enum font font, double scale, struct error *error)
{
    int size_px = (int)fmax(1, round(sizes[font] * scale));
    const char *chosen = getenv("BQSIM_FONT");
    TTF_Font *face = NULL;
    if (chosen && *chosen) {
        face = TTF_OpenFont(chosen, size_px);
        if (!face)
            fail(error, "BQSIM_FONT: %s is not a font that can be read", chosen);
        return face;
    }
    for (size_t i = 0; i < COUNT_OF(files) && !face; i++)
        face = open_installed(files[i][font], size_px);
    if (!face)
        fail(error, "no font was found: install DejaVu (fonts-dejavu-core on Debian), or set "
                    "BQSIM_FONT to a TrueType file");
    return face;
}

struct fonts *fonts_open(double scale, struct error *error)
{
    struct fonts *fonts = calloc(1, sizeof *fonts);
    if (!fonts || TTF_Init() != 0) {
        fail(error, "cannot draw text: %s", fonts ? TTF_GetError() : "out of memory");
        free(fonts);
        return NULL;
    }
    for (enum font font = 0; font < FONT_COUNT; font++) {
        fonts->faces[font] = open_face(font, scale, error);
        if (!fonts->faces[font]) {
            fonts_close(fonts);
            return NULL;
        }
        TTF_SetFontHinting(fonts->faces[font], TTF_HINTING_LIGHT_SUBPIXEL);
    }
    return fonts;
}

static void forget(struct line_of_text *line)
{
    free(line->text);
    SDL_FreeSurface(line->coverage);
    *line = (struct line_of_text){0};
}

void fonts_close(struct fonts *fonts)
{
    if (!fonts)
        return;
    for (size_t i = 0; i < CACHE_SIZE; i++)
        forget(&fonts->cache[i]);
    for (size_t i = 0; i < FONT_COUNT; i++)
        if (fonts->faces[i])
            TTF_CloseFont(fonts->faces[i]);
    TTF_Quit();
    free(fonts);
}

/* Each line has one place in the cache, and takes it from whatever is there. */
static struct line_of_text *look_up(struct fonts *fonts, enum font font, const char *text,
                                    size_t length)
{
    struct line_of_text *line = &fonts->cache[SDL_crc32(font, text, length) % CACHE_SIZE];
    if (line->text && line->font == font && line->length == length &&
        memcmp(line->text, text, length) == 0)
        return line;
    forget(line);
    *line = (struct line_of_text){.text = strndup(text, length), .length = length, .font = font};
    if (line->text)
        TTF_SizeUTF8(fonts->faces[font], line->text, &line->width_px, NULL);
    return line;
}

int fonts_height_px(const struct fonts *fonts, enum font font)
{
    return TTF_FontHeight(fonts->faces[font]);
}

int fonts_width_px(struct fonts *fonts, enum font font, const char *text, size_t length)
{
    return look_up(fonts, font, text, length)->width_px;
}

const SDL_Surface *fonts_render(struct fonts *fonts, enum font font, const char *text,
                                size_t length)
{
    struct line_of_text *line = look_up(fonts, font, text, length);
    /* Shaded text is indices into a ramp from the background to the foreground. */
    if (!line->coverage && line->width_px > 0)
        line->coverage =
            TTF_RenderUTF8_Shaded(fonts->faces[font], line->text, (SDL_Color){255, 255, 255, 255},
                                  (SDL_Color){0, 0, 0, 255});
    return line->coverage;
}
