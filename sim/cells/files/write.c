#include <math.h>
#include <string.h>

#include "sim/base/units/units.h"
#include "sim/cells/files/cells.h"
#include "sim/cells/files/schema.h"

enum { DIGITS = 6, LINE_WIDTH = 96, INDENT = 2 };

static void add_number(struct buffer *text, const struct cell_key *key, double value)
{
    units_format_digits(text, value, key->dimension, DIGITS);
    if (key->unit)
        buffer_add(text, " %s", key->unit);
}

static void write_number(FILE *stream, const struct cell_key *key, const double *value)
{
    char number[64];
    struct buffer text = BUFFER_OVER(number);
    add_number(&text, key, *value);
    fprintf(stream, " %s\n", number);
}

/* In double quotes, where YAML reads a line break between two words as one space. */
static void write_text(FILE *stream, const char *original, int column)
{
    char text[sizeof(((struct cell_file *)0)->notes)];
    snprintf(text, sizeof text, "%s", original);
    for (char *at = text; (at = strpbrk(at, "\r\n\t"));)
        *at = ' ';
    make_printable(text);
    column += fprintf(stream, " \"");
    for (const char *at = text; *at; at++, column++) {
        bool lone_space = *at == ' ' && at > text && at[-1] != ' ' && at[1] && at[1] != ' ';
        if (lone_space && column + (int)strcspn(at + 1, " ") >= LINE_WIDTH)
            column = fprintf(stream, "\n%*s", INDENT, "") - 2;
        else
            fprintf(stream, "%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
    }
    fputs("\"\n", stream);
}

/* Leaves out the points that lie on a straight line between their neighbours. */
static void write_table(FILE *stream, const struct cell_key *key, const double *table, int indent)
{
    size_t last = key->size - 1, level = 0;
    while (level < last && table[level + 1] == table[0])
        level++;
    if (level == last && key->kind == CELL_KEY_TABLE) {
        write_number(stream, key, table);
        return;
    }
    fputs(" {", stream);
    int column = LINE_WIDTH;
    for (size_t i = 0; i <= last; i++) {
        if (i > 0 && i < last &&
            fabs(table[i - 1] + table[i + 1] - 2 * table[i]) <= 1e-12 * table[i])
            continue;
        char entry[96];
        struct buffer text = BUFFER_OVER(entry);
        units_format_number(&text, 100.0 * (double)i / (double)last, DIGITS);
        buffer_add(&text, " %%: ");
        add_number(&text, key, table[i]);
        if (column + (int)text.length >= LINE_WIDTH)
            column = fprintf(stream, "\n%*s", indent + INDENT - 1, "");
        column += fprintf(stream, " %s%s", entry, i < last ? "," : "}\n");
    }
}

static void write_group(FILE *stream, const struct cell_key *group, const char *target, int indent,
                        bool is_item);

static void write_value(FILE *stream, const struct cell_key *key, const void *target, int indent)
{
    if (key->kind == CELL_KEY_NUMBER) {
        write_number(stream, key, target);
    } else if (key->kind == CELL_KEY_TEXT) {
        write_text(stream, target, indent + (int)strlen(key->name) + 1);
    } else if (key->kind == CELL_KEY_TABLE || key->kind == CELL_KEY_CURVE) {
        write_table(stream, key, target, indent);
    } else if ((key->kind == CELL_KEY_PROTECTOR &&
                !((const struct cell_protector *)target)->fitted) ||
               (key->kind == CELL_KEY_EFFECT && *(const double *)target == 0)) {
        fputs(" none\n", stream);
    } else if (key->kind == CELL_KEY_LIST) {
        fputc('\n', stream);
        for (size_t i = 0; i < key->most; i++)
            write_group(stream, key, (const char *)target + i * key->size, indent + 2 * INDENT,
                        true);
    } else {
        fputc('\n', stream);
        write_group(stream, key, target, indent + INDENT, false);
    }
}

static void write_group(FILE *stream, const struct cell_key *group, const char *target, int indent,
                        bool is_item)
{
    for (size_t i = 0; i < group->key_count; i++) {
        const struct cell_key *key = &group->keys[i];
        if (key->kind == CELL_KEY_UNSTORED || (key->kind == CELL_KEY_TEXT && !target[key->offset]))
            continue;
        fprintf(stream, "%*s%s:", indent, is_item && i == 0 ? "- " : "", key->name);
        write_value(stream, key, target + key->offset, indent);
    }
}

void cells_write(FILE *stream, const struct cell_file *file)
{
    fprintf(stream, "format: %d\n", CELL_FORMAT);
    write_group(stream, &cell_schema, (const char *)file, 0, false);
}
