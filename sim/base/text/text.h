/*
 * Users' text files as UTF-8, however they were saved: UTF-8 or UTF-16 of either byte order, with
 * or without a byte order mark, or else Windows-1252; with LF, CRLF or CR line endings.
 * Errors start with the path, and name a missing file, a folder, a spreadsheet or a binary file.
 */
#pragma once

#include <stddef.h>

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

/* The whole file, with "\n" line endings and no NUL inside. NULL on error. `length` may be NULL. */
char *text_read_file(const char *path, size_t limit_bytes, size_t *length, struct arena *arena,
                     struct error *error);

/* Line by line, in flat memory. Stray NULs, which instruments write, are dropped. */
#define TEXT_LONGEST_LINE_BYTES (1 << 20)

struct text_reader;

struct text_line {
    char *text; /* without its ending; the caller may change it; valid until the next call */
    size_t length;
    unsigned number; /* from 1 */
    bool ended;      /* false for a last line that has no line ending */
};

enum text_result { TEXT_LINE, TEXT_END, TEXT_ERROR };

/* NULL on error. The path must outlive the reader. */
struct text_reader *text_open(const char *path, struct error *error);
/* The same, but it also takes an .xlsx file, as xlsx.h gives it. `sheet` may be NULL. */
struct text_reader *text_open_table(const char *path, const char *sheet, struct error *error);
/* "sheet 'Channel_1'" for an .xlsx file, and else NULL. */
const char *text_sheets(const struct text_reader *reader);
enum text_result text_next(struct text_reader *reader, struct text_line *line, struct error *error);
/* NULL is ignored. */
void text_close(struct text_reader *reader);

/*
 * The decimal number that `text` starts with ("-1.5e-3", "+.5", "7."), in any locale and correctly
 * rounded. `point` is the decimal mark, '.' or ','. Returns what follows the number, or NULL if
 * there is none or it overflows. It skips no space and reads no "nan", "inf" or hex.
 */
const char *text_number(const char *text, char point, double *value);

/* Cuts blanks and line ends off both ends, in place. */
char *text_trim(char *text);
