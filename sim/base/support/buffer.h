/* Builds UTF-8 text in a fixed array. What does not fit is cut off, between characters. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

struct buffer {
    char *text;
    size_t size, length;
    bool full;
};

struct buffer buffer_over(char *text, size_t size);
#define BUFFER_OVER(array) buffer_over(array, sizeof(array))

void buffer_add(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_add_list(struct buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Replaces control characters, which could steer a terminal, and broken UTF-8 with '?'. */
void make_printable(char *text);
