#include "sim/cli/sweep/results_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "models/core/numbers.h"
#include "sim/base/support/output_file.h"
#include "sim/base/text/csv.h"
#include "sim/base/units/units.h"

enum { VALUE_DIGITS = 15, ERROR_DECIMALS = 3, TIME_DECIMALS = 3, COLUMNS_BEFORE_VALUES = 2 };

static const char *const own_columns[] = {
    "seed", "passed", "worst_charge_error", "error_time_s", "error_against", "failure",
};

bool results_file_prepare(struct results_file *file, const char *folder,
                          const struct preflight *preflight, struct error *error)
{
    *file = (struct results_file){0};
    struct buffer path = BUFFER_OVER(file->path);
    buffer_add(&path, "%s%sresults.csv", folder, strchr(folder, 0)[-1] == '/' ? "" : "/");
    if (inputs_include(&preflight->inputs, file->path))
        return fail(error, "%s: the results would replace this input; write them elsewhere",
                    file->path);
    struct output_file trial;
    bool ok = output_file_open_entry(&trial, file->path, error);
    output_file_discard(&trial);
    return ok;
}

struct column_name results_file_column(const struct plan *plan, const char *saved_name)
{
    bool is_taken = false;
    for (size_t i = 0; i < COUNT_OF(own_columns); i++)
        is_taken |= strcasecmp(saved_name, own_columns[i]) == 0;
    for (size_t i = 0; i < plan->axis_count; i++)
        is_taken |= strcasecmp(saved_name, plan->axes[i].key) == 0;
    struct column_name name;
    struct buffer text = BUFFER_OVER(name.text);
    buffer_add(&text, "%s%s", is_taken ? "values." : "", saved_name);
    return name;
}

static void write_heading(struct csv *csv, const struct rows *rows)
{
    const struct plan *plan = rows->plan;
    for (size_t i = 0; i < plan->axis_count; i++)
        if (!plan->axes[i].is_seed)
            csv_text(csv, plan->axes[i].key);
    for (size_t i = 0; i < COLUMNS_BEFORE_VALUES; i++)
        csv_text(csv, own_columns[i]);
    const char *name;
    const json_t *unused;
    json_object_foreach (rows->preflight->saved_names, name, unused) {
        csv_text(csv, results_file_column(plan, name).text);
    }
    for (size_t i = COLUMNS_BEFORE_VALUES; i < COUNT_OF(own_columns); i++)
        csv_text(csv, own_columns[i]);
    csv_end_row(csv);
}

static void write_value(struct csv *csv, const struct row_value *value)
{
    if (!value || isnan(value->number)) {
        csv_text(csv, value && value->text ? value->text : "");
        return;
    }
    char text[64];
    struct buffer number = BUFFER_OVER(text);
    units_format_number(&number, value->number, VALUE_DIGITS);
    csv_text_or_number(csv, text);
}

static void write_row(struct csv *csv, const struct rows *rows, size_t run)
{
    const struct plan *plan = rows->plan;
    const struct row *row = &rows->by_run[run];
    for (size_t i = 0; i < plan->axis_count; i++)
        if (!plan->axes[i].is_seed)
            csv_text_or_number(csv, plan_value(plan, plan_combination_of(plan, run), i)->text);
    char seed[24];
    snprintf(seed, sizeof seed, "%" PRIu64, preflight_seed(rows->preflight, plan, run));
    csv_text(csv, seed);
    csv_text(csv, row->state == ROW_PASSED ? "true" : "false");
    for (size_t i = 0; i < json_object_size(rows->preflight->saved_names); i++)
        write_value(csv, row->values ? &row->values[i] : NULL);
    csv_number(csv, row->error_points, ERROR_DECIMALS);
    csv_number(csv, row->error_time_s, TIME_DECIMALS);
    csv_text(csv, isnan(row->error_points) ? "" : row->against_delivered ? "delivered" : "stored");
    csv_text(csv, row->failure ? row->failure : "");
    csv_end_row(csv);
}

static void write_table(FILE *stream, const struct rows *rows)
{
    struct csv csv = {.stream = stream};
    write_heading(&csv, rows);
    for (size_t run = 0; run < rows->plan->run_count; run++)
        if (rows->by_run[run].state != ROW_MISSING)
            write_row(&csv, rows, run);
}

/* Whether the table has every line of the file, in order, as when a sweep has only gained rows. */
static bool covers(const char *table, const char *path)
{
    FILE *old = fopen(path, "re");
    if (!old)
        return false;
    char *line = NULL;
    size_t room = 0;
    for (ssize_t length; table && (length = getline(&line, &room, old)) > 0;) {
        while (*table && strncmp(table, line, (size_t)length) != 0)
            table = strchr(table, '\n') + 1;
        table = *table ? strchr(table, '\n') + 1 : NULL;
    }
    bool all_found = table && !ferror(old);
    free(line);
    fclose(old);
    return all_found;
}

static bool move_earlier_aside(struct results_file *file, const char *table, struct error *error)
{
    struct stat status;
    if (stat(file->path, &status) != 0 || !S_ISREG(status.st_mode) || covers(table, file->path))
        return true;
    return output_move_aside(file->path, file->moved_to, error);
}

bool results_file_write(struct results_file *file, const struct rows *rows, struct error *error)
{
    char *table = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&table, &size);
    if (!memory)
        return fail(error, "out of memory");
    write_table(memory, rows);
    bool ok = !ferror(memory);
    if (fclose(memory) != 0 || !ok)
        ok = fail(error, "out of memory");
    struct output_file output = {0};
    ok = ok && output_file_open_entry(&output, file->path, error);
    if (ok) {
        fwrite(table, 1, size, output.stream);
        ok = output_file_finish(&output, error) && move_earlier_aside(file, table, error) &&
             output_file_commit(&output, error);
    }
    output_file_discard(&output);
    if (!ok && file->moved_to[0] && rename(file->moved_to, file->path) == 0)
        file->moved_to[0] = '\0';
    free(table);
    return ok;
}
