/* Tables of text, in aligned columns or as Markdown. */
#pragma once

#include <stdio.h>

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

enum { TABLE_MAX_COLUMNS = 10 };

/* Set `markdown` and zero the rest. The first row holds the headings. */
struct table {
    bool markdown;
    struct arena memory;
    struct table_row *first, *last;
    bool out_of_memory;
};

/* The cells are copied, and NULL is an empty one. A column that is all empty is left out. */
void table_add(struct table *table, const char *const cells[TABLE_MAX_COLUMNS]);
#define TABLE_ADD(table, ...) table_add(table, (const char *[TABLE_MAX_COLUMNS]){__VA_ARGS__})

/* Prints the table, if it has more than headings, and empties it. `title` may be NULL. */
bool table_print(struct table *table, const char *title, FILE *stream, struct error *error);
