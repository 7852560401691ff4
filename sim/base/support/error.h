/* Errors for people: where, and what is wrong. */
#pragma once

#include <stdbool.h>

/* Lines and columns count from 1; 0, or no file, leaves that part out of a message. */
struct location {
    const char *file;
    unsigned line, column;
};

struct error {
    char text[1024];
};

/* Both return false, for `return fail(...)`. Control characters in the text are made harmless. */
bool fail(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool fail_at(struct error *error, struct location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
