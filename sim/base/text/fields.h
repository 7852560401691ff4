/* The records of a table in text, such as CSV, and their fields. */
#pragma once

#include "sim/base/text/text.h"

#ifdef FUZZING
#define TEXT_MOST_FIELDS 24 /* within a small input's reach */
#else
#define TEXT_MOST_FIELDS 1024
#endif
/* Delimiters besides characters: any run of blanks, and a run of two or more. */
#define TEXT_BLANKS ' '
#define TEXT_WIDE_BLANKS '\1'

static inline bool text_is_blanks(char delimiter)
{
    return delimiter == TEXT_BLANKS || delimiter == TEXT_WIDE_BLANKS;
}

/* Lines, joined where a quoted field holds a line break. */
struct text_records {
    const char *path;
    struct text_reader *lines;
    char joined[1 << 16];
};

enum text_result text_records_next(struct text_records *records, struct text_line *record,
                                   struct error *error);

struct text_fields {
    size_t count;  /* up to the last that is not empty */
    size_t indent; /* empty ones before the first that is not */
    bool is_cut;   /* there were more than these, and not only empty ones */
    const char *field[TEXT_MOST_FIELDS];
};

/* Splits in place; fields are unquoted and trimmed. */
void text_fields_split(char *record, char delimiter, struct text_fields *fields);

/* False, with the error set, if they were cut. */
bool text_fields_check(const struct text_fields *fields, struct location where,
                       struct error *error);

/* "" for a column that is absent or negative. */
static inline const char *text_field(const struct text_fields *fields, int column)
{
    return (size_t)column < fields->count ? fields->field[column] : "";
}
