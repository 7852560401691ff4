#include "sim/cells/logs/table.h"

#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"

#define HEAD_LINES 5000
#define HEAD_BYTES (1 << 20)
#define LINES_BEFORE_VALUES 6
#define TITLE_BYTES 200
#define COMMENT_MARKS "#~%!*/; \t"

static const char delimiters[] = {'\t', ';', ',', '|', TEXT_WIDE_BLANKS, TEXT_BLANKS};

/* The file's first records that are not blank, and room to try them as a header. */
struct search {
    size_t count;
    struct text_line line[HEAD_LINES];
    char copy[2][1 << 16];
    struct text_fields fields[2];
    char title[TEXT_MOST_FIELDS][TITLE_BYTES];
    struct text_records records;
    struct log_table table;
    char delimiter;
    size_t body; /* the first record after the header */
};

static bool read_head(struct search *search, struct log_layout *layout, struct arena *arena,
                      struct error *error)
{
    struct text_records *records = &search->records;
    records->lines = text_open_table(records->path, layout->sheet, error);
    if (!records->lines)
        return false;
    if (text_sheets(records->lines))
        snprintf(layout->sheets_taken, sizeof layout->sheets_taken, "%s",
                 text_sheets(records->lines));
    enum text_result result = TEXT_LINE;
    for (size_t bytes = 0; search->count < HEAD_LINES && bytes < HEAD_BYTES;) {
        struct text_line line;
        if ((result = text_records_next(records, &line, error)) != TEXT_LINE)
            break;
        bytes += line.length + 1;
        if (!line.text[strspn(line.text, " \t,;|\"")] || line.length >= sizeof search->copy[0])
            continue;
        line.text = arena_text(arena, line.text);
        if (!line.text) {
            result = TEXT_ERROR;
            fail(error, "out of memory");
            break;
        }
        search->line[search->count++] = line;
    }
    text_close(records->lines);
    return result != TEXT_ERROR;
}

/* Valid until the same slot is used again. No fields beyond the last record. */
static const struct text_fields *split(struct search *search, size_t index, char delimiter,
                                       int slot)
{
    const char *text = index < search->count ? search->line[index].text : "";
    memcpy(search->copy[slot], text, strlen(text) + 1);
    text_fields_split(search->copy[slot], delimiter, &search->fields[slot]);
    return &search->fields[slot];
}

static size_t count_values(const struct text_fields *fields)
{
    size_t count = 0;
    for (size_t i = 0; i < fields->count; i++)
        count += log_field_is_value(fields->field[i]);
    return count;
}

static bool is_unit_row(const struct text_fields *fields)
{
    size_t units = 0, named = 0;
    for (size_t i = 0; i < fields->count; i++) {
        bool unit = log_unit_named(fields->field[i], LOG_QUANTITIES);
        units += unit;
        named += !unit && log_heading_read(fields->field[i]).quantity != LOG_QUANTITIES;
    }
    return units > named && count_values(fields) == 0;
}

static void take_header(struct search *search, size_t index, char delimiter)
{
    struct log_table *table = &search->table;
    struct text_fields *names = &search->fields[0];
    const struct text_fields *units = split(search, index + 1, delimiter, 1);
    bool has_units = is_unit_row(units);
    split(search, index, delimiter, 0);

    /* Between blanks, a comment mark would count as a column. */
    int skipped = text_is_blanks(delimiter) && names->count &&
                  !names->field[0][strspn(names->field[0], COMMENT_MARKS)];
    table->width = names->count - (size_t)skipped;
    for (int i = 0; i < (int)table->width; i++) {
        const char *name = names->field[i + skipped], *unit = has_units ? text_field(units, i) : "";
        name += i == 0 ? strspn(name, COMMENT_MARKS) : 0;
        snprintf(search->title[i], TITLE_BYTES,
                 !*unit                ? "%.120s%s"
                 : strchr("([", *unit) ? "%.120s %.60s"
                                       : "%.120s [%.60s]",
                 name, unit);
        table->title[i] = search->title[i];
        table->heading[i] = log_heading_read(table->title[i]);
    }
    table->header_line = search->line[index].number;
    search->delimiter = delimiter;
    search->body = index + 1 + has_units;
}

int log_table_column(const struct log_table *table, const char *name)
{
    double number;
    const char *rest = text_number(name, '.', &number);
    if (rest && !*rest && !strchr(name, '.') && number >= 1 && number <= (double)table->width)
        return (int)number - 1;
    for (size_t i = 0; i < table->width; i++)
        if (strcmp(table->title[i], name) == 0)
            return (int)i;
    int found = names_find(name, table->title, table->width);
    for (size_t i = 0; i < table->width && found < 0; i++) {
        char bare[TITLE_BYTES];
        snprintf(bare, sizeof bare, "%.*s", (int)strcspn(table->title[i], "([/"), table->title[i]);
        if (*bare && names_equal(bare, name))
            found = (int)i;
    }
    return found;
}

/* Whether the header has a column for the quantity, and the row, if given, a value in it. */
static bool has_column(const struct log_table *table, const struct log_options *options,
                       enum log_quantity quantity, const struct text_fields *row)
{
    const char *name = options->column[quantity];
    int named = name && !log_field_is_value(name) ? log_table_column(table, name) : LOG_NO_COLUMN;
    for (int i = 0; i < (int)table->width; i++)
        if ((i == named || table->heading[i].quantity == quantity) &&
            (!row || log_field_is_value(text_field(row, i))))
            return true;
    return false;
}

static bool has_time_and_load(const struct log_table *table, const struct log_options *options,
                              const struct text_fields *row)
{
    return has_column(table, options, LOG_TIME, row) &&
           (has_column(table, options, LOG_CURRENT, row) ||
            has_column(table, options, LOG_POWER, row));
}

static bool values_follow(struct search *search, size_t index, char delimiter)
{
    for (size_t next = index + 1; next <= index + LINES_BEFORE_VALUES; next++)
        if (count_values(split(search, next, delimiter, 0)) >= 2)
            return true;
    return false;
}

static bool try_header(struct search *search, size_t index, const struct log_options *options)
{
    for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
        const struct text_fields *fields = split(search, index, delimiters[i], 1);
        if (fields->count < 2 || 2 * count_values(fields) >= fields->count ||
            !values_follow(search, index, delimiters[i]))
            continue;
        bool only_units = is_unit_row(fields);
        take_header(search, index, delimiters[i]);
        /* Words between blanks, or bare units, could be any line of a preamble. */
        const struct text_fields *row = split(search, search->body, delimiters[i], 0);
        if (has_time_and_load(&search->table, options, NULL) &&
            (!text_is_blanks(delimiters[i]) || row->count == search->table.width) &&
            (!only_units || log_field_is_value(text_field(row, 0))))
            return true;
    }
    return false;
}

/* Whether a row with a time and a load follows the header, before any other header does. */
static bool has_rows(struct search *search, size_t header, const struct log_options *options)
{
    char delimiter = search->delimiter;
    for (size_t row = search->body; row < search->count; row++) {
        const struct text_fields *fields = split(search, row, delimiter, 0);
        if (has_time_and_load(&search->table, options, fields))
            return true;
        if (count_values(fields) > 0)
            continue;
        if (try_header(search, row, options))
            return false;
        take_header(search, header, delimiter);
    }
    return false;
}

/* In a cycler's table of settings each line starts with a name of its own, and may pass for a
 * header. */
static bool lists_settings(struct search *search)
{
    const char *first = text_field(split(search, search->body, search->delimiter, 0), 0);
    const char *second = text_field(split(search, search->body + 1, search->delimiter, 1), 0);
    return *first && *second && !log_field_is_value(first) && !log_field_is_value(second) &&
           strcmp(first, second) != 0;
}

/* The first header that names a time, a load and a voltage, or else the first without a voltage. */
static bool find_by_names(struct search *search, const struct log_options *options)
{
    size_t first = search->count;
    bool first_lists_settings = true;
    for (size_t index = 0; index < search->count; index++) {
        bool is_repeated =
            first < index && strcmp(search->line[first].text, search->line[index].text) == 0;
        if (is_repeated || !try_header(search, index, options) || !has_rows(search, index, options))
            continue;
        bool is_settings = lists_settings(search);
        if (has_column(&search->table, options, LOG_VOLTAGE, NULL) && !is_settings)
            return true;
        if (first > index || (first_lists_settings && !is_settings)) {
            first = index;
            first_lists_settings = is_settings;
        }
    }
    return first < search->count && try_header(search, first, options);
}

/* Failing that, the first two rows of values, under whatever header they have. */
static bool find_by_values(struct search *search)
{
    for (size_t index = 0; index < search->count; index++) {
        for (size_t i = 0; i < COUNT_OF(delimiters); i++) {
            const struct text_fields *row = split(search, index, delimiters[i], 0);
            const struct text_fields *next = split(search, index + 1, delimiters[i], 1);
            size_t width = row->count, values = count_values(row);
            if (values < 2 || 2 * values <= width || next->count != width ||
                count_values(next) != values)
                continue;
            bool has_units = index > 1 && is_unit_row(split(search, index - 1, delimiters[i], 0));
            size_t header = index - 1 - has_units;
            if (index > 0 && split(search, header, delimiters[i], 0)->count >= width) {
                take_header(search, header, delimiters[i]);
                return true;
            }
            search->table.header_line = search->line[index].number;
            search->table.width = width;
            for (size_t column = 0; column < width; column++) {
                search->table.title[column] = "";
                search->table.heading[column] = log_heading_read("");
            }
            search->delimiter = delimiters[i];
            search->body = index;
            return true;
        }
    }
    return false;
}

/* A layered export has a header each for cycles, steps and records, each indented by one more. */
static size_t find_indent(struct search *search)
{
    if (search->body < 3)
        return 0;
    size_t indent = split(search, search->body - 1, search->delimiter, 0)->indent;
    for (size_t above = 1; above <= 2; above++)
        if (split(search, search->body - 1 - above, search->delimiter, 0)->indent + above != indent)
            return 0;
    return indent;
}

/* A column headed "Units" completes the heading before it, which may be a mere "Aux #1". */
static void take_units_beside(struct search *search)
{
    struct log_table *table = &search->table;
    for (int i = 0; i + 1 < (int)table->width && table->rows; i++) {
        const char *unit = text_field(&table->row[0], i + 1);
        char next[LOG_WORD_BYTES];
        log_fold(table->title[i + 1], next, sizeof next);
        if (!log_word_in(next, " unit units einheit unite ") || !*table->title[i] ||
            table->heading[i].unit || !log_unit_named(unit, LOG_QUANTITIES))
            continue;
        size_t length = strlen(search->title[i]);
        snprintf(search->title[i] + length, TITLE_BYTES - length, " [%s]", unit);
        table->heading[i] = log_heading_read(table->title[i]);
        table->heading[i].unit_beside = true;
    }
}

const struct log_table *log_table_find(struct log_layout *layout, const struct log_options *options,
                                       struct arena *arena, struct error *error)
{
    struct search *search = arena_array(arena, 1, sizeof *search);
    if (!search) {
        fail(error, "out of memory");
        return NULL;
    }
    search->records.path = layout->path;
    if (!read_head(search, layout, arena, error))
        return NULL;
    if (!find_by_names(search, options) && !find_by_values(search)) {
        fail_at(error, (struct location){.file = layout->path}, "%s",
                search->count ? "found no table: expected a header such as "
                                "time_s,current_a,voltage_v and then rows of numbers"
                              : "the file is empty");
        return NULL;
    }
    /* The header and the first row, since a column that is needed may be among those cut. */
    for (size_t i = search->body ? search->body - 1 : 0; i <= search->body && i < search->count;
         i++)
        if (!text_fields_check(split(search, i, search->delimiter, 0),
                               (struct location){layout->path, search->line[i].number}, error))
            return NULL;
    struct log_table *table = &search->table;
    layout->delimiter = search->delimiter;
    layout->first_line = search->line[search->body].number;
    layout->width = table->width;
    layout->indent = find_indent(search);
    for (size_t i = search->body; i < search->count && table->rows < LOG_SAMPLE_ROWS; i++) {
        struct text_fields *row = &table->row[table->rows];
        text_fields_split(search->line[i].text, layout->delimiter, row);
        table->rows += row->indent >= layout->indent && count_values(row) >= 2;
    }
    take_units_beside(search);
    layout->starts_with_value = table->rows > 0;
    for (size_t i = 0; i < table->rows && 2 * i < table->rows; i++)
        layout->starts_with_value &= log_field_is_value(text_field(&table->row[i], 0));
    return table;
}
