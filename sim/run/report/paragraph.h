/* The summary's layout: text beside a label, in which items are joined by commas and wrapped. */
#pragma once

#include <stdio.h>

#include "sim/base/units/units.h"

struct paragraph {
    FILE *stream;
    const char *label;
    size_t column; /* 0 until there is an item */
};

void paragraph_add(struct paragraph *paragraph, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A paragraph with no item prints nothing. */
void paragraph_end(struct paragraph *paragraph);
/* A whole paragraph of sentences, wrapped at spaces. */
void paragraph_prose(FILE *stream, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* A whole paragraph of one item. */
void paragraph_line(FILE *stream, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* "4:16:07" or "15 d 01:02:03". */
struct units_text paragraph_clock(int64_t ns);
