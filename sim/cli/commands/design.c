#include "sim/cli/values/design.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/chips/design.h"
#include "sim/base/names/part_names.h"
#include "sim/base/support/output_file.h"
#include "sim/base/support/print.h"
#include "sim/base/units/units.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/commands/table.h"
#include "sim/cli/values/value_text.h"
#include "sim/run/report/json_report.h"
#include "sim/run/report/run_folder.h"
#include "sim/scenario/reader/gg_export.h"

static const char *const scenario_keys[][2] = {
    {"--cell", "cell.model"}, {"--capacity", "cell.capacity"}, {"--sense", "chip.sense"}};

/* KEY='VALUE', so that YAML takes it for a text. NULL when memory runs out. */
static const char *assignment(const char *key, const char *value, struct arena *memory)
{
    char *text = arena_array(memory, strlen(key) + 2 * strlen(value) + sizeof "=''", 1);
    if (!text)
        return NULL;
    char *end = stpcpy(stpcpy(text, key), "='");
    for (; *value; value++) {
        if (*value == '\'')
            *end++ = '\'';
        *end++ = *value;
    }
    *end = '\'';
    return text;
}

/* The scenario's reader names the assignment, and the user typed an option. */
static bool name_option(struct error *error)
{
    const struct error cause = *error;
    const char *rest = strstr(cause.text, "':1:");
    rest = rest ? strchr(rest, ' ') : NULL;
    for (size_t i = 0; rest && i < COUNT_OF(scenario_keys); i++) {
        const char *key = strstr(cause.text, scenario_keys[i][1]);
        if (key == cause.text + strlen("--set "))
            return fail(error, "%s:%s", scenario_keys[i][0], rest);
    }
    return false;
}

static bool read_pack(const struct arguments *arguments, struct design *design, struct error *error)
{
    const struct part *part = find_part(arguments->operands[0], (struct location){0}, error);
    if (!part)
        return false;
    const char **overrides =
        arena_array(&design->memory, COUNT_OF(scenario_keys) + 1, sizeof *overrides);
    if (!overrides)
        return fail(error, "out of memory");
    overrides[design->override_count++] = assignment("chip.part", part->name, &design->memory);
    for (size_t i = 0; i < COUNT_OF(scenario_keys); i++)
        if (arguments_has(arguments, scenario_keys[i][0]))
            overrides[design->override_count++] =
                assignment(scenario_keys[i][1], arguments_value(arguments, scenario_keys[i][0]),
                           &design->memory);
    for (size_t i = 0; i < design->override_count; i++)
        if (!overrides[i])
            return fail(error, "out of memory");
    design->overrides = overrides;
    design->empty_voltage = arguments_value(arguments, "--empty-voltage");
    return (!design->empty_voltage ||
            units_parse_between(design->empty_voltage, DIMENSION_VOLTAGE, 2, 4, &design->empty_v,
                                (struct location){"--empty-voltage"}, error)) &&
           (design_begin(design, error) || name_option(error));
}

/* Two values are a range, and get the one between them too. */
static bool read_list(const char *option, const char *given, const struct quantity_limits *limits,
                      double *values, size_t *count, struct error *error)
{
    char text[256];
    if (snprintf(text, sizeof text, "%s", given) >= (int)sizeof text)
        return fail(error, "%s is longer than %zu bytes", option, sizeof text - 1);
    for (char *rest = text; rest; (*count)++) {
        if (*count == DESIGN_MOST_VALUES)
            return fail(error, "%s: give at most %d values", option, DESIGN_MOST_VALUES);
        if (!units_parse_within(strsep(&rest, ","), limits, &values[*count],
                                (struct location){option}, error))
            return false;
    }
    if (*count == 2 && values[0] != values[1]) {
        values[(*count)++] = values[1];
        values[1] = limits->dimension == DIMENSION_CURRENT ? sqrt(values[0] * values[2])
                                                           : (values[0] + values[2]) / 2;
    }
    return true;
}

static bool read_use(const struct arguments *arguments, struct design *design, struct error *error)
{
    const double rated_ah = design->base->rated_ah;
    const struct quantity_limits load = {DIMENSION_CURRENT, rated_ah / 100, 10 * rated_ah,
                                         .rated_ah = rated_ah};
    const struct quantity_limits temp = {DIMENSION_TEMPERATURE, -40, 85};
    const char *loads = arguments_value(arguments, "--load");
    const char *temps = arguments_value(arguments, "--temperature");
    return read_list("--load", loads ? loads : "C/5,1C", &load, design->loads_a,
                     &design->load_count, error) &&
           read_list("--temperature", temps ? temps : "0degC,40degC", &temp, design->temps_c,
                     &design->temp_count, error);
}

/* What a stored number stands for: its fields, or the design values that share its bytes. */
static struct value_text meaning_of(const struct design *design, const struct parameter *parameter)
{
    const struct part *part = design->designed.part;
    const uint8_t *bytes = stored_data_bytes(&design->designed, parameter);
    struct value_text meaning;
    struct buffer text = BUFFER_OVER(meaning.text);
    for (const struct parameter *other = parameter + 1;
         other < part->parameters + part->parameter_count; other++)
        if (other->subclass == parameter->subclass && other->offset == parameter->offset)
            buffer_add(&text, "%s%s%s%s", text.length ? ", " : "", other->name,
                       other->mask ? " " : "",
                       other->mask
                           ? value_text(other, bytes, design->base->bench.chip.board.sense_ohm).text
                           : "");
    bool has_aliases = text.length > 0;
    for (const struct chip_bit *bit = parameter->bits; !has_aliases && bit && bit->name; bit++) {
        unsigned value = chip_bit_value(bit, (int64_t)parameter_decode(parameter, bytes));
        if (value || bit->width > 1)
            buffer_add(&text, "%s%s %u", text.length ? ", " : "", bit->name, value);
    }
    return meaning;
}

/* All of an EEPROM, and of data memory what differs from the factory's. */
static json_t *values_json(const struct design *design)
{
    const struct part *part = design->designed.part;
    json_t *values = json_array();
    for (size_t i = 0; i < part->parameter_count; i++) {
        const struct parameter *parameter = &part->parameters[i];
        const uint8_t *bytes = stored_data_bytes(&design->designed, parameter);
        if (!bytes || parameter_is_alias(part, parameter) ||
            (part->subclass_count && memcmp(bytes, stored_data_bytes(&design->factory, parameter),
                                            parameter_size(parameter)) == 0))
            continue;
        values = json_appended(
            values,
            json_pack("{si ss ss ss ss}", "address", parameter->offset, "name", parameter->name,
                      "bytes", value_bytes_text(parameter, bytes).text, "value",
                      value_text(parameter, bytes, design->base->bench.chip.board.sense_ohm).text,
                      "meaning", meaning_of(design, parameter).text));
    }
    return values;
}

static double worst_points(const struct design *design, bool of_preset)
{
    double worst = 0;
    for (size_t i = 0; i < design->corner_count; i++) {
        const struct corner *corner = &design->corners[i];
        double points = of_preset ? corner->preset_points : corner->error_points;
        worst = fabs(points) > fabs(worst) ? points : worst;
    }
    return worst;
}

static bool print_json(const struct design *design, json_t *values, struct error *error)
{
    json_t *corners = json_array();
    for (size_t i = 0; i < design->corner_count; i++) {
        const struct corner *corner = &design->corners[i];
        corners =
            json_appended(corners, json_pack("{sf sf sf sf}", "load_a", corner->load_a, "temp_c",
                                             corner->temp_c, "error_points", corner->error_points,
                                             "preset_error_points", corner->preset_points));
    }
    json_t *report =
        json_pack("{si ss so sf sf sO so sf}", "format", 1, "part", design->designed.part->name,
                  "cell", json_report_text(design->base->cell_name), "sense_ohm",
                  design->base->bench.chip.board.sense_ohm, "empty_v", design->empty_v, "values",
                  values, "corners", corners, "worst_error_points", worst_points(design, false));
    char *text = json_dumps(report, JSON_REAL_PRECISION(6));
    json_decref(report);
    if (!text)
        return fail(error, "out of memory");
    print_json_text(stdout, text);
    putchar('\n');
    free(text);
    return true;
}

static bool print_errors(const struct design *design, struct error *error)
{
    struct table table = {0};
    for (size_t row = 0; row <= design->load_count; row++) {
        struct units_text texts[1 + DESIGN_MOST_VALUES] = {{"Load"}};
        const char *cells[TABLE_MAX_COLUMNS] = {texts[0].text};
        if (row)
            texts[0] = units_text(design->loads_a[row - 1], DIMENSION_CURRENT);
        for (size_t j = 0; j < design->temp_count; j++) {
            texts[1 + j] = units_text(design->temps_c[j], DIMENSION_TEMPERATURE);
            if (row)
                snprintf(texts[1 + j].text, sizeof texts->text, "%+.1f",
                         design->corners[(row - 1) * design->temp_count + j].error_points);
            cells[1 + j] = texts[1 + j].text;
        }
        table_add(&table, cells);
    }
    if (!table_print(&table, "Worst error of a discharge, in points of the charge delivered",
                     stdout, error))
        return false;
    printf("\nThe worst is %+.1f points; before the search it was %+.1f.\n"
           "Each follows a cycle at %s and %s, with a new cell and an ideal chip.\n",
           worst_points(design, false), worst_points(design, true),
           units_text(design->learning_a, DIMENSION_CURRENT).text,
           units_text(design->learning_c, DIMENSION_TEMPERATURE).text);
    return true;
}

static bool print_text(const struct design *design, const json_t *values, struct error *error)
{
    static const char *const keys[] = {"name", "bytes", "value", "meaning"};
    const struct part *part = design->designed.part;
    print_line(stdout, "A %s with %s (%s), a sense resistor of %s, and empty at %s", part->name,
               design->base->cell_name, units_text(design->base->rated_ah, DIMENSION_CHARGE).text,
               units_text(design->base->bench.chip.board.sense_ohm, DIMENSION_RESISTANCE).text,
               units_text(design->empty_v, DIMENSION_VOLTAGE).text);
    struct table table = {0};
    TABLE_ADD(&table, "Address", "Name", "Bytes", "Value", "Meaning");
    for (size_t i = 0; i < json_array_size(values); i++) {
        const json_t *value = json_array_get(values, i);
        char address[24];
        snprintf(address, sizeof address, "0x%02llX",
                 json_integer_value(json_object_get(value, "address")));
        const char *cells[TABLE_MAX_COLUMNS] = {address};
        for (size_t j = 0; j < COUNT_OF(keys); j++)
            cells[1 + j] = json_string_value(json_object_get(value, keys[j]));
        table_add(&table, cells);
    }
    if (!table_print(&table,
                     part->subclass_count ? "Values that differ from the factory's" : "Values",
                     stdout, error) ||
        !print_errors(design, error))
        return false;
    if (part->family->design->note)
        puts(part->family->design->note);
    return true;
}

static bool work_out(const struct arguments *arguments, struct design *design,
                     struct output_file *file, struct error *error)
{
    const char *output = arguments_value(arguments, "--output");
    const char *extension = output ? strrchr(output, '.') : NULL;
    if (output && (!extension || strcasecmp(extension, ".csv") != 0))
        return fail(error, "%s: the values are written as a .gg.csv file; name it so", output);
    if (!read_pack(arguments, design, error) || !read_use(arguments, design, error) ||
        (output && !(output_spares_inputs(output, design->base, error) &&
                     output_file_open(file, output, error))) ||
        !design_search(design, error))
        return false;
    if (design->warning.text[0])
        print_line(stderr, "warning: %s", design->warning.text);
    if (output) {
        gg_export(file->stream, &design->designed);
        if (!output_file_commit(file, error))
            return false;
    }
    json_t *values = values_json(design);
    bool ok = !values                              ? fail(error, "out of memory")
              : arguments_has(arguments, "--json") ? print_json(design, values, error)
                                                   : print_text(design, values, error);
    json_decref(values);
    return ok;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct design design = {0};
    struct output_file file = {0};
    bool ok = work_out(arguments, &design, &file, error);
    output_file_discard(&file);
    design_free(&design);
    return ok ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--cell", .value = "CELL", .help = "a built-in cell or a cell file"},
    {.name = "--capacity", .value = "Q", .help = "scales the cell to this rating"},
    {.name = "--sense", .value = "R", .help = "the sense resistor; the part's usual one"},
    {.name = "--load", .value = "A,B", .help = "the lightest and the heaviest; C/5,1C"},
    {.name = "--temperature", .value = "A,B", .help = "the coldest and the hottest; 0degC,40degC"},
    {.name = "--empty-voltage", .value = "V", .help = "where 0 % is; else chosen from the cell"},
    {.name = "--output", .letter = 'o', .value = "FILE.gg.csv", .help = "write the values"},
    {.name = "--json", .help = "print the result as one line of JSON"},
    {0},
};

const struct command design_command = {
    .name = "design",
    .usage = "PART [--cell CELL] [--load A,B] [--temperature A,B] [OPTION]...",
    .summary = "Work out a gauge's stored values for your cell, load and temperatures",
    .details = "It is for the parts that have no model of the cell. It searches by simulation,\n"
               "and prints the values, their bytes, and the error that they leave.\n",
    .example = "design bq27200 --cell lco-1100 --load 200mA,800mA --temperature 0degC,40degC",
    .options = options,
    .operand = "a part",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
