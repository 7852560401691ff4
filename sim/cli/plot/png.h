/* Plots as a PNG file. A program of the viewer's draws them, so that bqsim starts without SDL. */
#pragma once

#include "sim/base/support/error.h"
#include "sim/cli/plot/plot.h"

enum { PNG_MOST_PLOTS = 100 };

#define PNG_OPTION(what)                                                                           \
    {                                                                                              \
        .name = "--png", .value = "FILE.png", .help = "plot " what                                 \
    }

/* Finds what would stop the writing, before the work begins. */
bool png_prepare(const char *path, struct error *error);
/* One above the other; from the seventh on, in two columns. */
bool png_write(const char *path, const struct plot *plots, size_t count, struct error *error);

/* What that program reads: this, and then strokes. */
struct png_heading {
    int width, height;
};
