/* Hex as TI's files have it, with no need of a prefix. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/base/support/buffer.h"

/* Whether all `length` characters are one number, with or without 0x, of at most `most`. */
bool hex_parse(const char *text, size_t length, uint32_t most, uint32_t *value);
/* " 0E D8": a space before each byte. */
void hex_add_bytes(struct buffer *text, const uint8_t *bytes, size_t count);
