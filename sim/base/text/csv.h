/* Writes CSV (RFC 4180, with LF line ends) a field at a time, whatever the locale. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Start with {.stream = stream}. Errors stay on the stream. */
struct csv {
    FILE *stream;
    bool in_row;
};

/*
 * Quoted if need be. What a spreadsheet would run as a formula gets a leading apostrophe, and what
 * is not printable, tabs and line breaks aside, becomes '?'.
 */
void csv_text(struct csv *csv, const char *text);
/* Text too, but a decimal number, bare or with a unit, stays as it is, whatever its sign. */
void csv_text_or_number(struct csv *csv, const char *text);
void csv_integer(struct csv *csv, int64_t value);
/* Rounded to 0 to 9 decimals, without trailing zeros. NaN and infinity give an empty field. */
void csv_number(struct csv *csv, double value, int decimals);
/* A time in seconds, exact to the nanosecond. */
void csv_seconds(struct csv *csv, int64_t ns);
void csv_end_row(struct csv *csv);
