/* Prints users' text so that it cannot steer a terminal. Errors stay on the stream. */
#pragma once

#include <stdarg.h>
#include <stdio.h>

#include "sim/base/support/error.h"

struct printable_text {
    char text[4096];
};

/* What is not printable becomes '?', and what does not fit is cut off. */
struct printable_text print_format_list(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));
/* The same, to a stream, with a line ending. */
void print_line(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Copies JSON, with \u escapes for the unprintable characters that JSON allows in a string. */
void print_json_text(FILE *stream, const char *json);
/* Whether all that was ever printed to the stream has been written. */
bool print_flush(FILE *stream, const char *name, struct error *error);
