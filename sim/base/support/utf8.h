/* Characters of UTF-8 text. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The length of the well-formed character at `text`, or 0. It reads nothing past a NUL. */
size_t utf8_decode(const char *text, uint32_t *code);
/* False for what steers a terminal, breaks or reorders a line, or cannot stand in XML. */
bool utf8_is_printable(uint32_t code);
/* The length of the character at `text` if it is well formed and printable, or 0. */
size_t utf8_printable_length(const char *text);

static inline bool utf8_is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}
