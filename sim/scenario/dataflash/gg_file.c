#include "sim/scenario/dataflash/gg_file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/text/fields.h"
#include "sim/base/text/text.h"
#include "sim/scenario/dataflash/hex.h"
#include "sim/scenario/dataflash/stored_data.h"

enum { LARGEST_FILE = 16 << 20, MOST_ROWS = 10000, SHORT_FORM = 5, ABSENT = -1 };
enum column { SUBCLASS, NAME, VALUE, UNIT, COLUMN_COUNT };

#define SEPARATORS ",;\t"

struct parser {
    struct gg_file *file;
    struct error *error;
    struct location where;
    const char *line;
    bool line_ended;
    int columns[COLUMN_COUNT], width;
    const char *section; /* the INI section's subclass; NULL in a CSV file */
};

static bool read_heading(struct parser *parser, char *list)
{
    static const char *const headings[COLUMN_COUNT][2] = {
        [SUBCLASS] = {"Subclass name", "Subclass"},
        [NAME] = {"Parameter name", "Parameter"},
        [VALUE] = {"Parameter Value", "Value"},
        [UNIT] = {"Display Units", "Units"},
    };
    /* A spreadsheet may have quoted the line as a whole, or each of its parts. */
    for (char *quote = list; (quote = strchr(quote, '"'));)
        *quote = ' ';
    int width = 0;
    for (enum column column = 0; column < COLUMN_COUNT; column++)
        parser->columns[column] = ABSENT;
    for (int i = 0; list; i++) {
        const char *heading = text_trim(strsep(&list, SEPARATORS));
        width = *heading ? i + 1 : width;
        for (enum column column = 0; column < COLUMN_COUNT; column++)
            if (names_find(heading, headings[column], 2) >= 0)
                parser->columns[column] = i;
    }
    parser->width = width;
    return (parser->columns[NAME] != ABSENT && parser->columns[VALUE] != ABSENT) ||
           fail_at(parser->error, parser->where,
                   "the field order lacks 'Parameter name' or 'Parameter Value'");
}

/* "542" and "0x0542", or the last three digits of "bq27542 v2.01" and "bq30z554". */
static void read_device(struct parser *parser, const char *text)
{
    text += strspn(text, " :=\t");
    if (strncasecmp(text, "bq", 2) == 0) {
        text += strnlen(text, 4);
        text += strspn(text, "zZ");
    }
    uint32_t type;
    if (!parser->file->device_type &&
        hex_parse(text, strspn(text, "0123456789abcdefABCDEFx"), UINT16_MAX, &type))
        parser->file->device_type = type;
}

static char *after(char *line, const char *words)
{
    char *found = strcasestr(line, words);
    return found ? found + strlen(words) : NULL;
}

/* "2 for the bq27500" */
static bool read_origin(struct parser *parser, char *text)
{
    unsigned long format = strtoul(text, &text, 10);
    if (format > STORED_DATA_FORMAT)
        return fail_at(
            parser->error, parser->where,
            "this file has format %lu, and needs a newer bqsim; this one reads format %d", format,
            STORED_DATA_FORMAT);
    char *part = after(text, "for the ");
    parser->file->part = part ? strsep(&part, SEPARATORS "\" ") : NULL;
    return true;
}

/* "83 at 32: 0A 1B" */
static bool read_bytes(struct parser *parser, char *text)
{
    struct gg_bytes run = {.where = parser->where};
    unsigned long subclass = strtoul(text, &text, 10), offset = ULONG_MAX;
    if (strncasecmp(text, " at ", strlen(" at ")) == 0)
        offset = strtoul(text + strlen(" at "), &text, 10);
    bool is_placed = subclass < SUBCLASS_IDS && offset <= UINT16_MAX && *text++ == ':';
    uint32_t byte;
    for (; is_placed && run.count < GG_BYTES_IN_LINE && *text == ' ' && strnlen(text, 3) == 3 &&
           hex_parse(text + 1, 2, UINT8_MAX, &byte);
         text += 3)
        run.bytes[run.count++] = (uint8_t)byte;
    if (!run.count || !strchr(SEPARATORS "\"", text[strspn(text, " ")]) ||
        parser->file->bytes_count == MOST_ROWS)
        return fail_at(parser->error, parser->where,
                       "expected '" GG_BYTES "SUBCLASS at OFFSET:' and up to %d bytes in hex",
                       GG_BYTES_IN_LINE);
    run.subclass = (unsigned)subclass;
    run.offset = (unsigned)offset;
    parser->file->bytes[parser->file->bytes_count++] = run;
    return true;
}

static bool read_comment(struct parser *parser, char *line)
{
    char *origin = after(line, GG_ORIGIN), *bytes = after(line, "* " GG_BYTES);
    if (origin || bytes)
        return origin ? read_origin(parser, origin) : read_bytes(parser, bytes);
    char *device = after(line, "Device Number");
    char *order = after(line, "Field Order:");
    if (device)
        read_device(parser, device);
    return !order || read_heading(parser, order);
}

static bool add_row(struct parser *parser, struct gg_row row)
{
    if (parser->file->count == MOST_ROWS)
        return fail_at(parser->error, parser->where, "this file has more than %d parameters",
                       MOST_ROWS);
    row.where = parser->where;
    if (*row.value)
        row.where.column = (unsigned)(row.value - parser->line) + 1;
    parser->file->rows[parser->file->count++] = row;
    return true;
}

static bool read_ini_line(struct parser *parser, char *line)
{
    if (*line == '[') {
        line[strcspn(line, "(]")] = '\0';
        parser->section = text_trim(line + 1);
        return true;
    }
    if (*line == ';')
        return true;
    char *name = text_trim(strsep(&line, "="));
    if (!line)
        return fail_at(parser->error, parser->where, "expected 'Name = value', not '%.80s'", name);
    if (!names_equal(parser->section, "Header"))
        return add_row(parser, (struct gg_row){parser->section, name, text_trim(line), .unit = ""});
    if (names_equal(name, "DeviceName"))
        read_device(parser, line);
    return true;
}

/* What is left of a row's value may look like another value. */
static bool seems_cut(const struct parser *parser, const struct gg_row *row, char last_byte)
{
    const struct gg_file *file = parser->file;
    return !parser->line_ended && !*row->unit && !strchr(SEPARATORS "\"", last_byte) &&
           file->count && *file->rows[file->count - 1].unit;
}

static bool is_digits(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

/* bqStudio lists a RAM gauge's values again, in classes such as "Calibration (ROM Default)". */
static bool is_a_copy(const char *class_name)
{
    return strcasestr(class_name, "(ROM Default)") || strcasestr(class_name, "(Present OTP)");
}

static bool read_csv_line(struct parser *parser, char *line)
{
    if (strcasestr(line, "Parameter name"))
        return read_heading(parser, line);
    /* A class's name holds no separator, so the first one in a line is the file's. */
    const char *first = strpbrk(line, SEPARATORS);
    char separator = (char)(first ? *first : ',');
    char last_byte = strchr(line, 0)[-1];
    struct text_fields fields;
    text_fields_split(line, separator, &fields);
    const int *columns = parser->columns;
    struct gg_row row = {text_field(&fields, columns[SUBCLASS]), text_field(&fields, columns[NAME]),
                         text_field(&fields, columns[VALUE]),
                         .unit = text_field(&fields, columns[UNIT])};
    bool is_title = !parser->file->count && !*row.name;
    if (!fields.count || is_title || is_a_copy(text_field(&fields, 0)))
        return true;
    if (!*row.name || (!*row.value && !*row.unit))
        return fail_at(parser->error, parser->where,
                       "this row lacks a parameter or its value; the fields are class, subclass, "
                       "name, value and units");
    /* The long form has commas in its help texts, so its fields cannot be counted. */
    if (parser->width == SHORT_FORM && fields.count > SHORT_FORM)
        return fail_at(parser->error, parser->where,
                       "this row has %zu fields, not %d; quote a value that holds a decimal comma",
                       fields.count, SHORT_FORM);
    if (separator == ',' && is_digits(row.value + (*row.value == '-')) && is_digits(row.unit))
        return fail_at(parser->error, parser->where,
                       "'%.20s' is no unit; quote a value that holds a decimal comma", row.unit);
    if (seems_cut(parser, &row, last_byte))
        return fail_at(parser->error, parser->where,
                       "the file seems cut off in this row; if it is whole, end the line");
    return add_row(parser, row);
}

static bool read_line(struct parser *parser, char *line)
{
    parser->line = line;
    line += strspn(line, " ");
    if (!line[strspn(line, " \t")])
        return true;
    if (line[*line == '"'] == '*' || *line == '#')
        return read_comment(parser, line);
    return *line == '[' || parser->section ? read_ini_line(parser, line)
                                           : read_csv_line(parser, line);
}

bool gg_file_read(const char *path, struct arena *memory, struct gg_file *file, struct error *error)
{
    char *text = text_read_file(path, LARGEST_FILE, NULL, memory, error);
    if (!text)
        return false;
    size_t room = 1;
    for (const char *end = text; room < MOST_ROWS && (end = strchr(end, '\n')); end++)
        room++;
    *file = (struct gg_file){.rows = arena_array(memory, room, sizeof *file->rows),
                             .bytes = arena_array(memory, room, sizeof *file->bytes)};
    if (!file->rows || !file->bytes)
        return fail(error, "out of memory");
    struct parser parser = {.file = file,
                            .error = error,
                            .where = {path, 0, 1},
                            .columns = {1, 2, 3, 4},
                            .width = SHORT_FORM};
    while (text) {
        parser.where.line++;
        char *line = strsep(&text, "\n");
        parser.line_ended = text != NULL;
        if (!read_line(&parser, line))
            return false;
    }
    return file->count ||
           fail(error, "%s: this is not a .gg.csv or .gg file: it has no parameters", path);
}
