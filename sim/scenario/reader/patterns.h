/*
 * Regular expressions for what the reader takes, in the dialect of JSON Schema. They may let a
 * wrong text pass, but never refuse an ordinary right one.
 */
#pragma once

#include <stddef.h>

#include "models/core/dimension.h"
#include "sim/base/support/buffer.h"

/* The spellings that names_equal() takes for this name. It has no anchors. */
void pattern_of_name(struct buffer *pattern, const char *name);
/* Any of these names, in a group. Entries may be NULL. */
void pattern_of_names(struct buffer *pattern, const char *const *names, size_t count);
/* A whole text: a number and a unit of that dimension. */
void pattern_of_quantity(struct buffer *pattern, enum dimension dimension, bool may_be_negative);
/* A whole text: a whole number that is not negative. */
#define PATTERN_OF_INTEGER "^\\s*\\+?(0[xX][0-9a-fA-F_]+|0[bB][01_]+|[0-9.]+([eE]\\+?[0-9]+)?)\\s*$"
