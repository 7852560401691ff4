/* The Arduino cores that the adapter has, and the macros that their builds define. */
#pragma once

#include "sim/cosim/plugin_builder/build.h"

struct board {
    const char *title;
    const char
        *pattern; /* in a board's name, its FQBN, or its PlatformIO board, mcu and platform */
    const char *flags;
    const char *clock_hz;
    const char *sdk;   /* matches names that the core gives every file, and the adapter may lack */
    const char *signs; /* matches headers and names that show that code is for it; may be NULL */
};

/* For code that names no board: an Uno's behaviour, without its macros. */
extern const struct board no_board;

/* Any board of another core gets a row that has none of the macros. */
const struct board *board_named(const char *name);
/* NULL if the header or the name shows nothing. */
const struct board *board_shown_by(const char *name);
bool board_add_flags(const struct board *board, struct build *build);
