/* One HTML page with no script and no other file. Every text that it is given stays text. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "sim/base/support/error.h"
#include "sim/base/units/units.h"

/* Start with {.stream = stream}. Errors stay on the stream. */
struct page {
    FILE *stream;
    const char *const *headings; /* of a table whose first row has yet to come */
    bool in_table;
    size_t section_rows;
};

enum verdict { VERDICT_PASSED, VERDICT_FAILED, VERDICT_NEITHER };

void page_begin(struct page *page, const char *title, const char *subtitle);
void page_verdict(struct page *page, enum verdict verdict, const char *word, const char *text);
void page_section(struct page *page, const char *title);
void page_paragraph(struct page *page, const char *text);
/* Ends a table. If the section has no row, this paragraph stands there, unless it is NULL. */
void page_end_table(struct page *page, const char *if_empty);
void page_end(struct page *page);

/* Lists end with NULL. A table appears with its first row. Without one, rows are a name and a
 * value. */
void page_table(struct page *page, const char *const *headings);
void page_row(struct page *page, const char *const *cells);
#define PAGE_TABLE(page, ...)                                                                      \
    do {                                                                                           \
        static const char *const headings_[] = {__VA_ARGS__, NULL};                                \
        page_table(page, headings_);                                                               \
    } while (0)
#define PAGE_ROW(page, ...) page_row(page, (const char *const[]){__VA_ARGS__, NULL})

struct page_text {
    char text[2048];
};

struct page_text page_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Members of a report, whatever it holds: "" or NAN for one that is absent or of another kind. */
const char *text_in(const json_t *object, const char *key);
double number_in(const json_t *object, const char *key);
struct units_text time_in(const json_t *object, const char *key);
/* Any value, with numbers to so many digits. */
struct page_text value_in(const json_t *object, const char *key, int digits);
/* NULL with the error set, unless it is an object of format 1. */
json_t *page_read_json(const char *path, struct error *error);

/* `folder` holds a run's report.json, or a sweep's results.csv. */
bool page_of_run(struct page *page, const char *folder, struct error *error);
bool page_of_sweep(struct page *page, const char *folder, struct error *error);
