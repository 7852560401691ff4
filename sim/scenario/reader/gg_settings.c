#include "sim/scenario/reader/gg_settings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "models/chips/catalog.h"
#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/base/units/number.h"
#include "sim/base/units/units.h"
#include "sim/scenario/dataflash/hex.h"
#include "sim/scenario/dataflash/stored_data.h"
#include "sim/scenario/reader/sections.h"

enum { MOST_LISTED = 200, TEXT_SIZE = 200 };

/* As the tools for a part's siblings spell them, and as the datasheets do. */
static const char *const spellings[][2] = {
    {"Suspend Low Temp", "Suspend Temperature Low"},
    {"Suspend High Temp", "Suspend Temperature High"},
    {"Termination Voltage", "Terminate Voltage"},
    {"Term Voltage", "Terminate Voltage"},
    {"Term Voltage Delta", "Term V Delta"},
    {"Internal Temp Offset", "Int Temp Offset"},
    {"Capacity Gain", "CC Delta"},
};

static bool has_name(const struct parameter *parameter, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (names_equal(name, spellings[i][0]) && names_equal(parameter->name, spellings[i][1]))
            return true;
    const char *ra_point = strstr(parameter->name, "R_a "); /* as in "Ra 0" and "Ra Flag" */
    return names_equal(name, parameter->name) || (ra_point && names_equal(name, ra_point)) ||
           (parameter->long_name && names_equal(name, parameter->long_name));
}

/* Of the two Ra tables, TI's tools mark the second with an x in varying places, or not at all. */
static bool is_same_ra_point(const struct parameter *parameter, const char *name)
{
    const char *own = strstr(parameter->name, "R_a "), *given = strcasestr(name, "R_a ");
    return own && given && names_equal(own, given);
}

static bool is_in_subclass(const struct part *part, const struct parameter *parameter,
                           const char *name)
{
    const struct subclass *subclass = part_subclass(part, parameter->subclass);
    return subclass && names_equal(name, subclass->name);
}

/* A part without subclasses has "FD Set Voltage Threshold" for that name in the subclass FD. */
static bool has_joined_name(const struct parameter *parameter, const struct gg_row *row)
{
    size_t length = strlen(row->subclass);
    return strncasecmp(parameter->name, row->subclass, length) == 0 &&
           parameter->name[length] == ' ' && names_equal(parameter->name + length + 1, row->name);
}

static bool is_taken(const struct gg_import *import, const struct parameter *parameter)
{
    for (size_t i = 0; i < import->file.count; i++)
        if (import->meant[i] == parameter)
            return true;
    return false;
}

/*
 * Names recur in several subclasses, whose own names vary between TI's tools. So rows that name the
 * subclass as the part does go first, and the others take what is left, in order.
 */
static void match_rows(struct gg_import *import, bool by_subclass)
{
    const struct part *part = import->scope.part;
    for (size_t row = 0; row < import->file.count; row++) {
        const struct gg_row *given = &import->file.rows[row];
        for (size_t i = 0; i < part->parameter_count && !import->meant[row]; i++) {
            const struct parameter *parameter = &part->parameters[i];
            bool named = has_name(parameter, given->name) ||
                         (part->family->stores_by_address && has_joined_name(parameter, given));
            if (by_subclass ? (named || is_same_ra_point(parameter, given->name)) &&
                                  is_in_subclass(part, parameter, given->subclass)
                            : named && !is_taken(import, parameter))
                import->meant[row] = parameter;
        }
    }
}

static bool is_hex(const struct parameter *parameter, const char *unit)
{
    return names_equal(unit, "hex") || parameter->type == TYPE_H1 || parameter->type == TYPE_H2 ||
           parameter->type == TYPE_H4;
}

static bool convert_hex(const struct gg_import *import, const struct gg_row *row,
                        struct setting *setting)
{
    struct error *error = import->error;
    uint32_t most = UINT32_MAX >> 8 * (sizeof most - value_type_size(setting->parameter->type));
    uint32_t value;
    if (!hex_parse(row->value, strlen(row->value), most, &value))
        return fail_at(error, row->where, "%s must be hex, from 0 to %X, not '%.40s'%s", row->name,
                       most, row->value,
                       strstr(row->value, "E+") ? "; a spreadsheet has taken it for a number" : "");
    char text[16];
    snprintf(text, sizeof text, "0x%X", value);
    return setting_parse_value(&import->scope, text, row->where, setting, error);
}

static bool read_number(const struct gg_row *row, const struct parameter *parameter, double *number,
                        struct error *error)
{
    const char *comma = strchr(row->value, ',');
    const char *end = text_number(row->value, comma ? ',' : '.', number);
    if (!end || *end)
        return fail_at(error, row->where, "%s must be a number, not '%.40s'", row->name,
                       row->value);
    /* Only the calibration is shown with three decimals; "3.100" V is plain, but not so in mV. */
    const char *mark = comma || (*row->unit && *row->unit != 'm') ? comma : strchr(row->value, '.');
    if (mark && strlen(mark + 1) == 3 && fabs(*number) >= 1 && parameter->type != TYPE_F4 &&
        parameter->shown.dimension == DIMENSION_NONE)
        return fail_at(error, row->where,
                       "the %s in '%s' may mark decimals or thousands; write %s without it",
                       comma ? "comma" : "point", row->value, row->name);
    return true;
}

static bool read_in_unit(double number, const char *unit, const struct scale *scale,
                         double *quantity)
{
    char text[TEXT_SIZE];
    struct buffer joined = BUFFER_OVER(text);
    struct error ignored;
    units_format_number(&joined, number, 15);
    buffer_add(&joined, " %s", unit);
    return scale->dimension != DIMENSION_NONE && !number_is_digit(*unit) && *unit != '.' &&
           units_parse(text, scale->dimension, quantity, (struct location){0}, &ignored);
}

const char *gg_usual_unit(const struct parameter *parameter)
{
    static const char *const shown[DIMENSION_COUNT] = {
        [DIMENSION_RESISTANCE] = "mOhm", [DIMENSION_VOLTAGE] = "mV", [DIMENSION_CURRENT] = "mA"};
    static const char *const scaled[DIMENSION_COUNT] = {[DIMENSION_TEMPERATURE] = "degC",
                                                        [DIMENSION_TEMPERATURE_STEP] = "K",
                                                        [DIMENSION_PERCENT] = "%"};
    const struct scale *display = &parameter->shown;
    if (parameter->scale.dimension == DIMENSION_TEMPERATURE && parameter->scale.offset != 0)
        return "K";
    if (parameter->mislabelled && parameter->scale.dimension == DIMENSION_CHARGE)
        return "mAh";
    /* Board Offset is a single byte, whose whole range is less than a thousandth. */
    if (display->dimension != DIMENSION_NONE && value_type_size(parameter->type) == 1)
        return display->dimension == DIMENSION_VOLTAGE ? "uV" : "uA";
    if (shown[display->dimension])
        return shown[display->dimension];
    return scaled[parameter->scale.dimension] ? scaled[parameter->scale.dimension] : "";
}

/* NULL if the unit is of neither scale's kind. */
static const struct scale *read_quantity(const struct parameter *parameter, double number,
                                         const char *unit, double *quantity)
{
    /* The ROM gauges' manuals label CC Cal Temp's tenths of a kelvin as kelvins. */
    const struct scale *own = &parameter->scale;
    if (own->dimension == DIMENSION_TEMPERATURE && own->offset != 0 && number > 2000 &&
        number < 4000 && number == floor(number))
        return NULL;
    /* bqStudio writes "1degC" for degrees. */
    unit += unit[0] == '1' && !number_is_digit(unit[1]) && unit[1] != '.';
    if (read_in_unit(number, unit, &parameter->shown, quantity))
        return &parameter->shown;
    return read_in_unit(number, unit, &parameter->scale, quantity) ? &parameter->scale : NULL;
}

/* The degree sign seldom survives a change of encoding. */
static bool is_garbled_celsius(const char *unit)
{
    return *unit && unit[strlen(unit) - 1] == 'C' && !strpbrk(unit, ".,");
}

/* TI's labels are loose: an integer with decimals is not raw, nor is a gain in any kind of ohm. */
static bool is_in_usual_unit(const struct gg_row *row, const struct parameter *parameter)
{
    if (parameter->type == TYPE_F4)
        return !*row->unit || strcasestr(row->unit, "ohm") || strstr(row->unit, "\u03A9");
    return !*row->unit || strpbrk(row->value, ".,") || is_garbled_celsius(row->unit);
}

static bool note(const struct gg_import *import, const char *text)
{
    return !import->reader || reader_note(import->reader, text);
}

static bool note_raw(const struct gg_import *import, const struct gg_row *row,
                     const struct parameter *parameter)
{
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "%.40s %.40s", row->value, row->unit);
    if (parameter->scale.dimension != DIMENSION_NONE || !setting_is_current_or_charge(text))
        return true;
    struct error message;
    fail_at(&message, row->where, "the %s stores %s as a plain number, so '%s' was not converted",
            import->scope.part->name, parameter->name, text);
    return note(import, message.text);
}

/* A unit of another kind, such as "num" or "0.1degC", is that of the raw value. */
bool gg_convert(const struct gg_import *import, const struct gg_row *row, struct setting *setting)
{
    const struct parameter *parameter = setting->parameter;
    struct error *error = import->error;
    if (parameter->text_size)
        return setting_parse_value(&import->scope, row->value, row->where, setting, error);
    if (is_hex(parameter, row->unit))
        return convert_hex(import, row, setting);
    double number;
    if (!read_number(row, parameter, &number, error))
        return false;

    double quantity;
    const struct scale *scale = read_quantity(parameter, number, row->unit, &quantity);
    if (!scale && is_in_usual_unit(row, parameter))
        scale = read_quantity(parameter, number, gg_usual_unit(parameter), &quantity);
    if (scale)
        return setting_convert(&import->scope, parameter, scale, quantity, row->value,
                               &setting->raw, row->where, error);
    if (parameter->type != TYPE_F4 && number != floor(number))
        return fail_at(error, row->where, "%s must be a whole number, not '%.40s'%s%.40s",
                       row->name, row->value, *row->unit ? ", with the unit " : "", row->unit);
    return setting_convert(&import->scope, parameter, &(struct scale){0}, number, row->value,
                           &setting->raw, row->where, error) &&
           note_raw(import, row, parameter);
}

static bool note_unknown(const struct gg_import *import, const char *path, size_t unknown)
{
    char text[MOST_LISTED * 32];
    struct buffer list = BUFFER_OVER(text);
    buffer_add(&list, "%s: left out %zu of %zu parameters, which the %s model does not have", path,
               unknown, import->file.count, import->scope.part->name);
    for (size_t i = 0, listed = 0; i < import->file.count && listed < MOST_LISTED; i++)
        if (!import->meant[i])
            buffer_add(&list, "%s%.40s", listed++ ? ", " : ": ", import->file.rows[i].name);
    if (unknown > MOST_LISTED)
        buffer_add(&list, " and %zu more", unknown - MOST_LISTED);
    return note(import, text);
}

const struct part *gg_file_part(const struct gg_file *file)
{
    if (file->part)
        return part_named(file->part);
    for (size_t i = 0; file->device_type && i < part_count(); i++)
        if (part_at(i)->identity.device_type == file->device_type)
            return part_at(i);
    return NULL;
}

/* Whether the file says that it is another part's. If so, `message` says which. */
static bool is_foreign(const struct gg_import *import, const char *path, struct error *message)
{
    const struct part *part = import->scope.part, *other = gg_file_part(&import->file);
    uint32_t given = import->file.device_type;
    if (import->file.part
            ? other == part
            : !given || given == part->identity.device_type || given == import->device_type)
        return false;
    char text[TEXT_SIZE];
    struct buffer cause = BUFFER_OVER(text);
    if (other || import->file.part)
        buffer_add(&cause, ", the %.40s", other ? other->name : import->file.part);
    if (given && part->identity.device_type && given != part->identity.device_type)
        buffer_add(&cause, ": its Device Number is %X, and the %s's is %X", given, part->name,
                   part->identity.device_type);
    else
        buffer_add(&cause, ", not from the %s", part->name);
    fail(message, "%s: this file is from another part%s", path, text);
    return true;
}

static bool take_bytes(struct gg_import *import, const struct gg_bytes *run)
{
    struct subclass subclass = stored_data_subclass(import->scope.part, run->subclass);
    if (run->offset < subclass.start || run->offset + run->count > subclass.start + subclass.size)
        return fail_at(import->error, run->where, "the %s stores no such bytes",
                       import->scope.part->name);
    struct parameter *bytes = arena_array(import->memory, run->count, sizeof *bytes);
    for (unsigned i = 0; bytes && i < run->count; i++) {
        bytes[i] = (struct parameter){.name = subclass.name,
                                      .subclass = subclass.id,
                                      .offset = (uint16_t)(run->offset + i),
                                      .type = TYPE_H1};
        import->settings[import->count++] = (struct setting){&bytes[i], run->bytes[i]};
    }
    return bytes || fail(import->error, "out of memory");
}

static bool take_rows(struct gg_import *import, const char *path, bool takes_bytes)
{
    const struct part *part = import->scope.part;
    size_t rows = import->file.count, runs = takes_bytes ? import->file.bytes_count : 0;
    import->meant = arena_array(import->memory, rows, sizeof(const struct parameter *));
    import->settings =
        arena_array(import->memory, rows + runs * GG_BYTES_IN_LINE, sizeof *import->settings);
    if (!import->meant || !import->settings)
        return fail(import->error, "out of memory");
    match_rows(import, true);
    match_rows(import, false);
    for (size_t i = 0; i < rows; i++) {
        if (!import->meant[i])
            continue;
        struct setting *setting = &import->settings[import->count++];
        setting->parameter = import->meant[i];
        if (!gg_convert(import, &import->file.rows[i], setting))
            return false;
    }
    size_t known = import->count;
    if (!known)
        return fail(import->error, "%s: the %s has none of this file's parameters, such as '%.40s'",
                    path, part->name, import->file.rows[0].name);
    for (size_t i = 0; i < runs; i++)
        if (!take_bytes(import, &import->file.bytes[i]))
            return false;
    return known == rows || note_unknown(import, path, rows - known);
}

bool gg_import_file(struct gg_import *import, const char *path)
{
    const struct part *part = import->scope.part;
    bool ok = gg_file_read(path, import->memory, &import->file, import->error);
    struct error origin, message;
    bool foreign = is_foreign(import, path, &origin);
    if (!part->subclass_count && (foreign || !import->file.part))
        ok = fail(import->error,
                  "the %s has no data flash for a .gg.csv file; give its EEPROM values by name, "
                  "or in a file that bqsim wrote for it",
                  part->name);
    if (ok && foreign) {
        fail(&message, "%s; parameters were taken by name", origin.text);
        ok = note(import, message.text);
    }
    if (ok && take_rows(import, path, import->file.part && !foreign))
        return true;
    message = *import->error;
    return foreign && fail(import->error, "%s. Then: %s", origin.text, message.text);
}

bool section_read_gg_file(struct reader *reader, const struct node *node, struct setting **settings,
                          size_t *count)
{
    struct gg_import import = {
        .scope = {reader->scope.part, reader->scope.sense_ohm, reader->scope.rated_ah},
        .device_type = reader->scenario->bench.chip.identity.device_type,
        .memory = reader->scope.memory,
        .error = reader->error,
        .reader = reader};
    const char *path = reader_path(reader, node);
    if (!path)
        return false;
    if (!gg_import_file(&import, path))
        return fail_at(reader->error, node->where, "%s", reader->error->text);
    *settings = import.settings;
    *count = import.count;
    return true;
}
