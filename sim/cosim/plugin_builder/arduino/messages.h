/* The errors among a compiler's messages, in GCC's or Clang's words. */
#pragma once

#include <limits.h>
#include <stdbool.h>

struct compiler_error {
    char file[PATH_MAX];
    char text[1024]; /* what follows "error: " */
};

/* Moves `*messages` past the next error; false if there is none. */
bool messages_next_error(const char **messages, struct compiler_error *error);
