#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/names/part_names.h"
#include "sim/base/support/print.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/commands/table.h"
#include "sim/cli/values/source.h"
#include "sim/cli/values/value_text.h"
#include "sim/run/report/json_report.h"
#include "sim/scenario/reader/gg_export.h"

enum { LONGEST_HEADING = 24 };

struct comparison {
    const struct part *part;
    struct value_source sides[2];
    json_t *differences;
    json_int_t compared, only_in[2];
};

static bool choose_part(const struct arguments *arguments, struct arena *memory,
                        const struct part **part, struct error *error)
{
    const char *chip = arguments_value(arguments, "--chip"), *const *paths = arguments->operands;
    if (chip)
        return (*part = find_part(chip, (struct location){.file = "--chip"}, error)) != NULL;
    const struct part *a, *b;
    if (!value_source_part(paths[0], memory, &a, error) ||
        !value_source_part(paths[1], memory, &b, error))
        return false;
    if (a && b && a != b &&
        (!a->identity.device_type || a->identity.device_type != b->identity.device_type))
        return fail(error, "%s is from the %s, and %s from another part, the %s", paths[0], a->name,
                    paths[1], b->name);
    /* Parts may share a Device Number, and a run knows its own. */
    struct stored_data run;
    struct error ignored;
    *part = !a || (b && a != b && stored_data_read(paths[1], memory, &run, &ignored)) ? b : a;
    return *part || fail(error, "neither file names a part that bqsim has; give --chip PART");
}

static void add(struct comparison *comparison, const char *subclass, const char *name,
                const char *a, const char *b, json_t *more)
{
    json_t *item =
        json_pack("{so so so so}", "subclass", json_report_text(subclass), "name",
                  json_report_text(name), "a", json_report_text(a), "b", json_report_text(b));
    json_object_update_new(item, more);
    comparison->differences = json_appended(comparison->differences, item);
}

static json_t *raw_json(const struct parameter *parameter, const uint8_t *bytes)
{
    double raw = parameter_decode(parameter, bytes);
    return parameter->text_size         ? json_null()
           : parameter->type == TYPE_F4 ? json_real(raw)
                                        : json_integer((json_int_t)raw);
}

static void compare_parameter(struct comparison *comparison, const struct subclass *subclass,
                              const struct parameter *parameter)
{
    unsigned at = parameter->offset - subclass->start, size = parameter_size(parameter);
    const uint8_t *bytes[2];
    bool given[2];
    for (size_t i = 0; i < 2; i++) {
        bytes[i] = comparison->sides[i].bytes[subclass->id] + at;
        given[i] = !memchr(comparison->sides[i].given[subclass->id] + at, false, size);
    }
    if (!given[0] || !given[1]) {
        comparison->only_in[0] += given[0];
        comparison->only_in[1] += given[1];
        return;
    }
    comparison->compared++;
    if (memcmp(bytes[0], bytes[1], size) == 0)
        return;
    struct value_text a = value_text(parameter, bytes[0], 0),
                      b = value_text(parameter, bytes[1], 0);
    if (strcmp(a.text, b.text) == 0) {
        a = value_bytes_text(parameter, bytes[0]);
        b = value_bytes_text(parameter, bytes[1]);
    }
    char names[256];
    struct buffer bits = BUFFER_OVER(names);
    for (const struct chip_bit *bit = parameter->bits; bit && bit->name; bit++) {
        unsigned before = chip_bit_value(bit, (int64_t)parameter_decode(parameter, bytes[0]));
        unsigned after = chip_bit_value(bit, (int64_t)parameter_decode(parameter, bytes[1]));
        if (before != after)
            buffer_add(&bits, "%s%s %u to %u", bits.length ? ", " : "", bit->name, before, after);
    }
    add(comparison, subclass->name, parameter->name, a.text, b.text,
        json_pack("{so so ss}", "a_raw", raw_json(parameter, bytes[0]), "b_raw",
                  raw_json(parameter, bytes[1]), "detail", names));
}

static void compare_subclass(struct comparison *comparison, const struct subclass *subclass)
{
    const struct part *part = comparison->part;
    const struct value_source *a = &comparison->sides[0], *b = &comparison->sides[1];
    bool named[UINT16_MAX + 1]; /* by offset */
    memset(&named[subclass->start], false, subclass->size);
    for (size_t i = 0; i < part->parameter_count; i++) {
        const struct parameter *parameter = &part->parameters[i];
        if (parameter->subclass != subclass->id || parameter_is_alias(part, parameter))
            continue;
        compare_parameter(comparison, subclass, parameter);
        memset(&named[parameter->offset], true, parameter_size(parameter));
    }
    unsigned count = 0, first = 0, id = subclass->id;
    for (unsigned i = subclass->size; i-- > 0;)
        if (!named[subclass->start + i] && a->given[id][i] && b->given[id][i] &&
            a->bytes[id][i] != b->bytes[id][i]) {
            count++;
            first = subclass->start + i;
        }
    if (count)
        add(comparison, subclass->name, "(unnamed bytes)", "", "",
            json_pack("{so}", "detail", json_sprintf("%u differ, from offset %u", count, first)));
}

static bool is_same_row(const struct gg_row *a, const struct gg_row *b)
{
    return strcasecmp(a->name, b->name) == 0 && strcasecmp(a->subclass, b->subclass) == 0;
}

/* A real pack's export has rows that the model lacks. They are compared as text. */
static void compare_other_rows(struct comparison *comparison)
{
    const struct gg_import *a = &comparison->sides[0].import, *b = &comparison->sides[1].import;
    static const struct parameter paired;
    for (size_t i = 0; i < a->file.count; i++) {
        const struct gg_row *row = &a->file.rows[i];
        size_t j = 0;
        if (a->meant[i])
            continue;
        while (j < b->file.count && (b->meant[j] || !is_same_row(row, &b->file.rows[j])))
            j++;
        if (j == b->file.count) {
            comparison->only_in[0]++;
            continue;
        }
        b->meant[j] = &paired;
        comparison->compared++;
        if (strcasecmp(row->value, b->file.rows[j].value) != 0)
            add(comparison, row->subclass, row->name, row->value, b->file.rows[j].value,
                json_pack("{ss}", "detail", "not in the model; compared as text"));
    }
    for (size_t j = 0; j < b->file.count; j++)
        comparison->only_in[1] += !b->meant[j];
}

static bool print_json(const struct comparison *comparison, struct error *error)
{
    json_t *report =
        json_pack("{si ss sI sI sI sO}", "format", 1, "part", comparison->part->name, "compared",
                  comparison->compared, "only_in_a", comparison->only_in[0], "only_in_b",
                  comparison->only_in[1], "differences", comparison->differences);
    char *text = json_dumps(report, JSON_REAL_PRECISION(9));
    json_decref(report);
    if (!text)
        return fail(error, "out of memory");
    print_json_text(stdout, text);
    putchar('\n');
    free(text);
    return true;
}

static bool print_text(const struct comparison *comparison, struct error *error)
{
    static const char *const keys[] = {"subclass", "name", "a", "b", "detail"};
    size_t count = json_array_size(comparison->differences);
    struct table table = {0};
    const char *a = comparison->sides[0].path, *b = comparison->sides[1].path;
    bool fits = strlen(a) <= LONGEST_HEADING && strlen(b) <= LONGEST_HEADING;
    TABLE_ADD(&table, "Subclass", "Name", fits ? a : "First", fits ? b : "Second");
    for (size_t i = 0; i < count; i++) {
        const char *cells[TABLE_MAX_COLUMNS] = {0};
        for (size_t j = 0; j < COUNT_OF(keys); j++)
            cells[j] = json_string_value(
                json_object_get(json_array_get(comparison->differences, i), keys[j]));
        table_add(&table, cells);
    }
    if (!table_print(&table, NULL, stdout, error))
        return false;
    printf("%zu difference%s in %lld values of the %s\n", count, count == 1 ? "" : "s",
           comparison->compared, comparison->part->name);
    for (size_t i = 0; i < 2; i++)
        if (comparison->only_in[i])
            print_line(stdout, "Not compared: %lld that only %s gives", comparison->only_in[i],
                       comparison->sides[i].path);
    return true;
}

static bool compare(const struct arguments *arguments, struct comparison *comparison,
                    struct arena *memory, struct error *error)
{
    if (!choose_part(arguments, memory, &comparison->part, error))
        return false;
    for (size_t i = 0; i < 2; i++)
        if (!value_source_read(arguments->operands[i], comparison->part, memory,
                               &comparison->sides[i], error))
            return false;
    for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
        struct subclass subclass = stored_data_subclass(comparison->part, id);
        if (subclass.size)
            compare_subclass(comparison, &subclass);
    }
    compare_other_rows(comparison);
    if (!comparison->differences)
        return fail(error, "out of memory");
    if (!comparison->compared && !json_array_size(comparison->differences))
        return fail(error, "%s and %s have no value in common", arguments->operands[0],
                    arguments->operands[1]);
    return (arguments_has(arguments, "--json") ? print_json : print_text)(comparison, error);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct arena memory = {0};
    struct comparison comparison = {.differences = json_array()};
    bool ok = compare(arguments, &comparison, &memory, error);
    size_t count = json_array_size(comparison.differences);
    json_decref(comparison.differences);
    arena_free(&memory);
    return !ok ? STATUS_BAD_INPUT : count ? STATUS_FAILED : STATUS_PASSED;
}

static const struct command_option options[] = {
    {.name = "--chip", .value = "PART", .help = "the gauge, if neither file names it"},
    {.name = "--json", .help = "print the differences as one line of JSON"},
    {0},
};

const struct command diff_command = {
    .name = "diff",
    .usage = "FILE FILE [--chip PART] [--json]",
    .summary = "List the stored values that differ, by name and in units",
    .details = "Each FILE is a run's folder, a .gg.csv or .gg file, or a FlashStream file.\n"
               "Exit status: 0 none differs, 1 some do, 2 bad input.\n",
    .example = "diff out out",
    .options = options,
    .operand = "two runs' folders, .gg.csv or FlashStream files",
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
