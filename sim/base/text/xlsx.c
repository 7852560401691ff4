#include "sim/base/text/xlsx.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "sim/base/support/buffer.h"
#include "sim/base/text/text.h"
#include "sim/base/text/workbook.h"

enum { MOST_ROWS = 1 << 20, MOST_COLUMNS = 1 << 14, MS_PER_DAY = 86400000 };
/* Days from each system's day 0 until 1970, and until 2200. */
enum { UNIX_EPOCH_DAY = 25569, UNIX_EPOCH_DAY_1904 = 24107, LAST_DAY = 109575 };

struct xlsx {
    struct workbook book;
    bool is_taken[WORKBOOK_MOST_SHEETS];
    char taken[200];
    size_t next_sheet;
    bool in_sheet;

    unsigned long row, column; /* from 1; those that the text has reached */
    struct cell_text cell;
    unsigned long cell_column;
    char cell_type[12];
    enum cell_style cell_style;

    FILE *out; /* the text of the latest piece of XML */
    char *text;
    size_t size, given;
};

static void put_time(struct xlsx *xlsx, double days)
{
    long long ms = llround(days * MS_PER_DAY);
    if (xlsx->cell_style == STYLE_DATE && days >= 366) {
        time_t seconds =
            (time_t)(ms / MS_PER_DAY -
                     (xlsx->book.counts_from_1904 ? UNIX_EPOCH_DAY_1904 : UNIX_EPOCH_DAY)) *
            (MS_PER_DAY / 1000);
        struct tm day;
        gmtime_r(&seconds, &day);
        fprintf(xlsx->out, "%d-%02d-%02d", day.tm_year + 1900, day.tm_mon + 1, day.tm_mday);
        ms %= MS_PER_DAY;
        putc(' ', xlsx->out);
    }
    fprintf(xlsx->out, "%02lld:%02lld:%02lld.%03lld", ms / 3600000, ms / 60000 % 60, ms / 1000 % 60,
            ms % 1000);
}

static void put_quoted(FILE *out, const char *text)
{
    putc_unlocked('"', out);
    for (; *text; text++) {
        if (*text == '"')
            putc_unlocked('"', out);
        putc_unlocked((unsigned char)*text < ' ' ? ' ' : *text, out);
    }
    putc_unlocked('"', out);
}

static void put_cell(struct xlsx *xlsx)
{
    const char *text = xlsx->cell.text, *type = xlsx->cell_type;
    if (!*text)
        return;
    for (; xlsx->column < xlsx->cell_column; xlsx->column++)
        putc_unlocked('\t', xlsx->out);
    double number;
    const char *rest = text_number(text, '.', &number);
    bool is_number = rest && !*rest;
    if (strcmp(type, "s") == 0 && is_number && number >= 0 &&
        number < (double)xlsx->book.string_count)
        put_quoted(xlsx->out, xlsx->book.strings[(size_t)number]);
    else if (strcmp(type, "s") == 0)
        xml_refuse(&xlsx->book.xml, "a cell refers to a text that the file lacks");
    else if (!is_number || (*type && strcmp(type, "n") != 0))
        put_quoted(xlsx->out, text);
    else if (xlsx->cell_style != STYLE_NUMBER && number >= 0 && number < LAST_DAY)
        put_time(xlsx, number);
    else
        fputs_unlocked(text, xlsx->out);
}

/* Empty rows and cells are left out of the file, so each says where it is: "AB12". */
static void start_row(struct xlsx *xlsx, const char *place)
{
    unsigned long row = *place ? strtoul(place, NULL, 10) : xlsx->row;
    if (row < xlsx->row || row > MOST_ROWS)
        xml_refuse(&xlsx->book.xml, "its rows are out of order, or more than a sheet holds");
    for (; xlsx->row < row && row <= MOST_ROWS; xlsx->row++)
        putc_unlocked('\n', xlsx->out);
    xlsx->column = 1;
    xlsx->cell_column = 0;
}

static void start_cell(struct xlsx *xlsx, const char **attributes)
{
    unsigned long column = 0;
    for (const char *at = xml_attribute(attributes, "r"); *at >= 'A' && column <= MOST_COLUMNS;
         at++)
        column = 26 * column + (unsigned long)(*at & 0x1F);
    column = column ? column : xlsx->cell_column + 1;
    if (column <= xlsx->cell_column || column > MOST_COLUMNS)
        xml_refuse(&xlsx->book.xml, "a row's cells are out of order, or more than a sheet holds");
    xlsx->cell_column = column;
    snprintf(xlsx->cell_type, sizeof xlsx->cell_type, "%s", xml_attribute(attributes, "t"));
    xlsx->cell_style =
        xlsx->book.styles[strtoul(xml_attribute(attributes, "s"), NULL, 10) % WORKBOOK_MOST_STYLES];
    xlsx->cell.text[xlsx->cell.length = 0] = '\0';
}

static void start_element(void *context, const char *name, const char **attributes)
{
    struct xlsx *xlsx = context;
    if (strcmp(name, "c") == 0)
        start_cell(xlsx, attributes);
    else if (strcmp(name, "row") == 0)
        start_row(xlsx, xml_attribute(attributes, "r"));
    else
        cell_text_element(&xlsx->cell, name, true);
}

static void end_element(void *context, const char *name)
{
    struct xlsx *xlsx = context;
    if (strcmp(name, "c") == 0) {
        put_cell(xlsx);
    } else if (strcmp(name, "row") == 0) {
        putc_unlocked('\n', xlsx->out);
        xlsx->row++;
    } else {
        cell_text_element(&xlsx->cell, name, false);
    }
}

static void add_text(void *context, const char *text, size_t length)
{
    cell_text_add(&((struct xlsx *)context)->cell, text, length);
}

static bool enter_sheet(struct xlsx *xlsx, size_t index, struct error *error)
{
    static const struct xml_handlers handlers = {start_element, end_element, add_text};
    xlsx->book.xml.handlers = &handlers;
    xlsx->book.xml.context = xlsx;
    xlsx->row = 1;
    xlsx->in_sheet = true;
    xlsx->given = xlsx->size;
    return xml_open(&xlsx->book.xml, xlsx->book.sheets[index].member, error);
}

static bool convert_piece(struct xlsx *xlsx, struct error *error)
{
    rewind(xlsx->out);
    enum xml_result result = xml_continue(&xlsx->book.xml, error);
    xlsx->in_sheet = result == XML_MORE;
    xlsx->given = 0;
    return (fflush(xlsx->out) == 0 || fail(error, "out of memory")) && result != XML_FAILED;
}

long xlsx_read(struct xlsx *xlsx, char *text, size_t room, struct error *error)
{
    size_t count = 0;
    while (count < room) {
        size_t ready = xlsx->size - xlsx->given,
               length = ready < room - count ? ready : room - count;
        bool ok = true;
        if (length)
            memcpy(text + count, xlsx->text + xlsx->given, length);
        else if (xlsx->in_sheet)
            ok = convert_piece(xlsx, error);
        else if (xlsx->next_sheet == xlsx->book.sheet_count)
            break;
        else if (xlsx->is_taken[xlsx->next_sheet++])
            ok = enter_sheet(xlsx, xlsx->next_sheet - 1, error);
        if (!ok)
            return -1;
        xlsx->given += length;
        count += length;
    }
    return (long)count;
}

struct first_row {
    char text[2048];
};

static bool read_first_row(struct xlsx *xlsx, size_t index, struct first_row *row,
                           struct error *error)
{
    xlsx->next_sheet = xlsx->book.sheet_count;
    long count = enter_sheet(xlsx, index, error)
                     ? xlsx_read(xlsx, row->text, sizeof row->text - 1, error)
                     : -1;
    row->text[count > 0 ? count : 0] = '\0';
    size_t blanks = strspn(row->text, "\n");
    row->text[blanks + strcspn(row->text + blanks, "\n")] = '\0';
    xlsx->in_sheet = false;
    xlsx->given = xlsx->size;
    xlsx->next_sheet = 0;
    return count >= 0;
}

static int64_t size_of_sheet(const struct workbook *book, size_t index)
{
    return book->sheets[index].member ? zip_size(book->xml.zip, book->sheets[index].member) : -1;
}

static bool take_largest(struct xlsx *xlsx, struct error *error)
{
    const struct workbook *book = &xlsx->book;
    size_t largest = 0;
    for (size_t i = 1; i < book->sheet_count; i++)
        largest = size_of_sheet(book, i) > size_of_sheet(book, largest) ? i : largest;
    if (size_of_sheet(book, largest) < 0)
        return fail_at(error, (struct location){.file = book->xml.path},
                       "it has no sheet of cells");
    struct first_row heading, other;
    if (!read_first_row(xlsx, largest, &heading, error))
        return false;
    for (size_t i = 0; i < book->sheet_count; i++) {
        if (i == largest || size_of_sheet(book, i) < 0)
            continue;
        if (!read_first_row(xlsx, i, &other, error))
            return false;
        xlsx->is_taken[i] = strchr(heading.text, '\t') && strcmp(heading.text, other.text) == 0;
    }
    return xlsx->is_taken[largest] = true;
}

static bool take_named(struct xlsx *xlsx, const char *name, struct error *error)
{
    const struct workbook *book = &xlsx->book;
    char names[400];
    struct buffer list = BUFFER_OVER(names);
    for (size_t i = 0; i < book->sheet_count; i++) {
        if (book->sheets[i].member && strcasecmp(book->sheets[i].name, name) == 0)
            return xlsx->is_taken[i] = true;
        buffer_add(&list, "%s'%s'", i ? ", " : "", book->sheets[i].name);
    }
    return fail_at(error, (struct location){.file = book->xml.path},
                   "there is no sheet '%.80s' among %s", name, names);
}

static void name_sheets_taken(struct xlsx *xlsx)
{
    struct buffer list = BUFFER_OVER(xlsx->taken);
    for (size_t i = 0; i < xlsx->book.sheet_count; i++)
        if (xlsx->is_taken[i])
            buffer_add(&list, "%s'%s'", list.length ? " and then " : "sheet ",
                       xlsx->book.sheets[i].name);
}

bool xlsx_open(const char *path, const char *sheet, struct xlsx **xlsx, struct error *error)
{
    struct xlsx *opened = *xlsx = calloc(1, sizeof *opened);
    if (!opened)
        return fail(error, "out of memory");
    opened->out = open_memstream(&opened->text, &opened->size);
    bool ok =
        opened->out ? workbook_open(&opened->book, path, error) : fail(error, "out of memory");
    if (ok && opened->book.sheet_count &&
        (ok = sheet ? take_named(opened, sheet, error) : take_largest(opened, error))) {
        name_sheets_taken(opened);
        return true;
    }
    xlsx_close(opened);
    *xlsx = NULL;
    return ok;
}

const char *xlsx_sheets_taken(const struct xlsx *xlsx)
{
    return xlsx->taken;
}

void xlsx_close(struct xlsx *xlsx)
{
    if (!xlsx)
        return;
    if (xlsx->out)
        fclose(xlsx->out);
    free(xlsx->text);
    workbook_close(&xlsx->book);
    free(xlsx);
}
