/* What the sheets of an .xlsx file refer to (ECMA-376): their list, shared strings and styles. */
#pragma once

#include "sim/base/support/arena.h"
#include "sim/base/text/xml.h"

enum { WORKBOOK_MOST_SHEETS = 1000, WORKBOOK_MOST_STYLES = 65536 };

/* A date is a number of days, which only its style tells from any other. */
enum cell_style { STYLE_NUMBER, STYLE_DATE, STYLE_CLOCK };

struct sheet {
    const char *name, *id;
    const char *member; /* NULL for a chart */
};

/* A zeroed struct is closed. */
struct workbook {
    struct arena memory;
    struct xml xml;
    struct sheet sheets[WORKBOOK_MOST_SHEETS];
    size_t sheet_count;
    bool counts_from_1904;
    char **strings;
    size_t string_count;
    uint8_t styles[WORKBOOK_MOST_STYLES]; /* enum cell_style */
};

/* The path must outlive it. It needs closing even after a failure. */
bool workbook_open(struct workbook *book, const char *path, struct error *error);
void workbook_close(struct workbook *book);

/* Gathers a cell's text from its runs, without their phonetic guides. A long one is cut. */
struct cell_text {
    char text[512];
    size_t length;
    bool is_open, in_guide;
};

void cell_text_element(struct cell_text *cell, const char *name, bool starts);
void cell_text_add(struct cell_text *cell, const char *text, size_t length);
