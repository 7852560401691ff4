#include "sim/base/text/fields.h"

#include <string.h>

static bool ends_inside_quotes(const char *text)
{
    for (const char *at = strchr(text, '"'); at; at = strchr(at + 1, '"')) {
        if (at != text && !strchr(",;\t", at[-1]))
            continue;
        while ((at = strchr(at + 1, '"')) && at[1] == '"')
            at++;
        if (!at)
            return true;
    }
    return false;
}

enum text_result text_records_next(struct text_records *records, struct text_line *record,
                                   struct error *error)
{
    enum text_result result = text_next(records->lines, record, error);
    if (result != TEXT_LINE || !ends_inside_quotes(record->text))
        return result;
    size_t length = 0;
    struct text_line line = *record;
    while (result == TEXT_LINE && length + line.length + 2 <= sizeof records->joined) {
        memcpy(records->joined + length, line.text, line.length + 1);
        length += line.length;
        if (!ends_inside_quotes(records->joined) || !line.ended) {
            *record = (struct text_line){records->joined, length, record->number, line.ended};
            return TEXT_LINE;
        }
        records->joined[length++] = ' ';
        result = text_next(records->lines, &line, error);
    }
    if (result != TEXT_ERROR)
        fail_at(error, (struct location){records->path, record->number, 0},
                "a quote opens here and is never closed");
    return TEXT_ERROR;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static char *find_delimiter(char *at, char delimiter)
{
    if (!text_is_blanks(delimiter)) {
        while (*at && *at != delimiter)
            at++;
        return at;
    }
    for (; *at; at++) {
        if (!is_blank(*at))
            continue;
        char next = at[strspn(at, " \t")];
        bool wide_enough = delimiter == TEXT_BLANKS || *at == '\t' || is_blank(at[1]);
        if (wide_enough && next != '(' && next != '[')
            break;
    }
    return at;
}

/* Moves the quoted text to `*end`, and returns what follows the closing quote. */
static char *unquote(char *at, char **end)
{
    for (at++; *at; at++) {
        if (*at == '"' && *++at != '"')
            break;
        *(*end)++ = *at;
    }
    return at;
}

static size_t padding_at(const char *at)
{
    return is_blank(*at) ? 1 : at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static char *trim(char *start, char *end)
{
    while (start < end && padding_at(start))
        start += padding_at(start);
    while (end > start && (is_blank(end[-1]) || (end - start > 1 && padding_at(end - 2) == 2)))
        end -= is_blank(end[-1]) ? 1 : 2;
    *end = '\0';
    return start;
}

static void split(char *record, char delimiter, struct text_fields *fields)
{
    fields->count = fields->indent = 0;
    fields->is_cut = false;
    char *at = record;
    for (size_t i = 0; i < TEXT_MOST_FIELDS; i++) {
        while (*at == ' ' || (*at == '\t' && delimiter != '\t'))
            at++;
        at += at[0] == '=' && at[1] == '"';
        char *start = at, *end = at;
        if (*at == '"') {
            char *after = unquote(at, &end);
            at = find_delimiter(after, delimiter);
            memmove(end, after, (size_t)(at - after));
            end += at - after;
        } else {
            end = at = find_delimiter(at, delimiter);
        }
        bool last = !*at++;
        fields->field[i] = trim(start, end);
        if (*fields->field[i]) {
            fields->indent = fields->count ? fields->indent : i;
            fields->count = i + 1;
        }
        if (last)
            return;
    }
    fields->is_cut = at[strspn(at, (char[]){' ', '\t', '"', delimiter, 0})];
}

void text_fields_split(char *record, char delimiter, struct text_fields *fields)
{
    bool quoted = *record == '"';
    split(record, delimiter, fields);
    if (!quoted || fields->count != 1 || text_is_blanks(delimiter))
        return;
    /* A spreadsheet that took a whole row for one field saves it in quotes. Prose has spaces. */
    char *row = record + (fields->field[0] - record);
    const char *first = strchr(row, delimiter);
    if (first && first[1] != ' ')
        split(row, delimiter, fields);
}

bool text_fields_check(const struct text_fields *fields, struct location where, struct error *error)
{
    return !fields->is_cut ||
           fail_at(error, where, "this row has more than %d columns; export fewer",
                   TEXT_MOST_FIELDS);
}
