/* What a file's bytes say about its format and encoding. Private to sim/base/text. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define WINDOWS_1252_GROWTH 3

/* What the file is and what to do about it, or NULL if no known signature starts it. */
const char *encoding_foreign_format(const char *path, const char *start, size_t size);
/* The iconv name of a UTF-16 or UTF-32 encoding, or NULL. `mark_size` is that of any BOM. */
const char *encoding_wide_name(const char *start, size_t size, size_t *mark_size);
bool encoding_is_binary(const char *start, size_t size);
bool encoding_is_utf8(const char *text);
/* `utf8` needs room for WINDOWS_1252_GROWTH * size + 1 bytes. Returns its length. */
size_t encoding_from_windows_1252(const char *text, size_t size, char *utf8);
