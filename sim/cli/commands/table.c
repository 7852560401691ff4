#include "sim/cli/commands/table.h"

#include <string.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/utf8.h"

struct table_row {
    struct table_row *next;
    const char *cells[TABLE_MAX_COLUMNS];
};

void table_add(struct table *table, const char *const cells[TABLE_MAX_COLUMNS])
{
    struct table_row *row = arena_array(&table->memory, 1, sizeof *row);
    for (size_t i = 0; row && i < TABLE_MAX_COLUMNS; i++) {
        char *text = arena_text(&table->memory, cells[i] ? cells[i] : "");
        row->cells[i] = text;
        if (text)
            make_printable(text);
        else
            row = NULL;
    }
    if (!row) {
        table->out_of_memory = true;
        return;
    }
    *(table->last ? &table->last->next : &table->first) = row;
    table->last = row;
}

static size_t character_count(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += !utf8_is_continuation(*text);
    return count;
}

/* 0 for a column that has nothing under its heading. */
static size_t column_width(const struct table *table, size_t column)
{
    size_t width = 0;
    for (const struct table_row *row = table->first->next; row; row = row->next)
        if (character_count(row->cells[column]) > width)
            width = character_count(row->cells[column]);
    size_t heading = character_count(table->first->cells[column]);
    return width && heading > width ? heading : width;
}

static void print_aligned(const struct table_row *row, const size_t *widths, size_t indent,
                          FILE *stream)
{
    size_t gap = indent;
    for (size_t i = 0; i < TABLE_MAX_COLUMNS; i++) {
        if (!widths[i])
            continue;
        if (row->cells[i][0]) {
            fprintf(stream, "%*s%s", (int)gap, "", row->cells[i]);
            gap = 0;
        }
        gap += widths[i] - character_count(row->cells[i]) + 2;
    }
    fputc('\n', stream);
}

/* A NULL row is the line under the headings. */
static void print_markdown(const struct table_row *row, const size_t *widths, FILE *stream)
{
    for (size_t i = 0; i < TABLE_MAX_COLUMNS; i++) {
        if (!widths[i])
            continue;
        fputs("| ", stream);
        for (const char *at = row ? row->cells[i] : "---"; *at; at++)
            fprintf(stream, "%s%c", strchr("|*<\\", *at) ? "\\" : "", *at);
        fputc(' ', stream);
    }
    fputs("|\n", stream);
}

static void print_rows(const struct table *table, const char *title, FILE *stream)
{
    size_t widths[TABLE_MAX_COLUMNS];
    for (size_t i = 0; i < TABLE_MAX_COLUMNS; i++)
        widths[i] = column_width(table, i);
    if (title)
        fprintf(stream, table->markdown ? "\n## %s\n\n" : "\n%s\n", title);
    for (const struct table_row *row = table->first; row; row = row->next) {
        if (table->markdown)
            print_markdown(row, widths, stream);
        else
            print_aligned(row, widths, title ? 2 : 0, stream);
        if (table->markdown && row == table->first)
            print_markdown(NULL, widths, stream);
    }
}

bool table_print(struct table *table, const char *title, FILE *stream, struct error *error)
{
    bool complete = !table->out_of_memory;
    if (complete && table->first != table->last)
        print_rows(table, title, stream);
    arena_free(&table->memory);
    *table = (struct table){.markdown = table->markdown};
    return complete || fail(error, "out of memory");
}
