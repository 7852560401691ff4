/* The system's fonts, and a cache of the lines of text that were last set in them. */
#pragma once

#include <SDL.h>

#include "sim/base/support/error.h"

enum font { FONT_PLAIN, FONT_BOLD, FONT_SMALL, FONT_MONO, FONT_COUNT };

/* Longer lines are wider than any screen. */
enum { FONTS_LONGEST_LINE = 1000 };

struct fonts;

/* NULL with the error set. */
struct fonts *fonts_open(double scale, struct error *error);
void fonts_close(struct fonts *fonts);

int fonts_height_px(const struct fonts *fonts, enum font font);
int fonts_width_px(struct fonts *fonts, enum font font, const char *text, size_t length);
/* A byte of coverage for each pixel, valid until the next call. NULL if there is nothing to see. */
const SDL_Surface *fonts_render(struct fonts *fonts, enum font font, const char *text,
                                size_t length);
