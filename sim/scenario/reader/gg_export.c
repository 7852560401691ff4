#include "sim/scenario/reader/gg_export.h"

#include <math.h>
#include <string.h>

#include "sim/base/units/units.h"
#include "sim/scenario/reader/gg_settings.h"

enum { MOST_DIGITS = 12 };

struct shown {
    char value[UINT8_MAX + 1];
    const char *unit;
};

bool parameter_is_alias(const struct part *part, const struct parameter *parameter)
{
    for (const struct parameter *other = part->parameters; other < parameter; other++)
        if (other->subclass == parameter->subclass && other->offset == parameter->offset &&
            !other->mask)
            return true;
    return false;
}

/* The reader itself is the judge of each way to write a value. */
static bool reads_back(const struct part *part, const struct parameter *parameter,
                       const uint8_t *bytes, const struct shown *shown)
{
    struct error ignored;
    const struct gg_import import = {.scope = {part, part->sense_ohm, 1}, .error = &ignored};
    const struct gg_row row = {"", parameter->name, shown->value, shown->unit};
    struct setting setting = {.parameter = parameter};
    if (!gg_convert(&import, &row, &setting))
        return false;
    for (unsigned i = 0; i < parameter_size(parameter); i++)
        if (settings_applied(&setting, 1, parameter->subclass, parameter->offset + i, bytes[i]) !=
            bytes[i])
            return false;
    return true;
}

/* A text that a spreadsheet would run or change gets no row. */
static bool show_text(const struct parameter *parameter, const uint8_t *bytes, struct shown *shown)
{
    if (bytes[0] > parameter->text_size)
        return false;
    memcpy(shown->value, bytes + 1, bytes[0]);
    shown->value[bytes[0]] = '\0';
    shown->unit = "-";
    return bytes[0] && !strchr("=+-@ ", bytes[1]) && bytes[bytes[0]] != ' ' &&
           !strchr(shown->value, '"');
}

/* With the fewest digits that give the same bytes. */
static bool show_quantity(const struct part *part, const struct parameter *parameter,
                          const uint8_t *bytes, struct shown *shown)
{
    static const char *const units[DIMENSION_COUNT] = {
        [DIMENSION_TIME] = "s",       [DIMENSION_VOLTAGE] = "mV",
        [DIMENSION_CURRENT] = "mA",   [DIMENSION_CHARGE] = "mAh",
        [DIMENSION_POWER] = "mW",     [DIMENSION_ENERGY] = "mWh",
        [DIMENSION_FREQUENCY] = "Hz", [DIMENSION_TEMPERATURE] = "degC",
        [DIMENSION_PERCENT] = "%",    [DIMENSION_TEMPERATURE_STEP] = "degC"};
    bool is_shown = parameter->shown.dimension != DIMENSION_NONE;
    const struct scale *scale = is_shown ? &parameter->shown : &parameter->scale;
    bool is_plain_float = parameter->type == TYPE_F4 && scale->dimension == DIMENSION_NONE;
    shown->unit = is_plain_float ? "num"
                  : is_shown     ? gg_usual_unit(parameter)
                                 : units[scale->dimension];
    if (!shown->unit || scale->law == SCALE_PER_SENSE_OHM)
        return false;
    double raw = parameter_decode(parameter, bytes);
    if (parameter->type == TYPE_F4 && raw != 0) /* it is truncated, so aim between two values */
        raw += copysign(ldexp(1, ilogb(raw) - 24), raw);
    double quantity = scale_to_quantity(scale, raw, part->sense_ohm);
    quantity *= shown->unit[0] == 'm' ? 1e3 : shown->unit[0] == 'u' ? 1e6 : 1;
    for (int digits = parameter->type == TYPE_F4 ? 4 : 7; digits <= MOST_DIGITS; digits++) {
        struct buffer text = BUFFER_OVER(shown->value);
        units_format_number(&text, quantity, digits);
        if (reads_back(part, parameter, bytes, shown))
            return true;
    }
    return false;
}

static bool show(const struct part *part, const struct parameter *parameter, const uint8_t *bytes,
                 struct shown *shown)
{
    double raw = parameter_decode(parameter, bytes);
    struct buffer text = BUFFER_OVER(shown->value);
    if (parameter->text_size)
        return show_text(parameter, bytes, shown) && reads_back(part, parameter, bytes, shown);
    if (parameter_is_hex(parameter)) {
        /* With its 0x, a spreadsheet cannot take 01E4 for a number. */
        buffer_add(&text, "0x%0*X", 2 * (int)value_type_size(parameter->type), (unsigned)raw);
        shown->unit = "hex";
    } else if (!show_quantity(part, parameter, bytes, shown)) {
        units_format_number(&text, raw, MOST_DIGITS);
        shown->unit = "num";
    }
    return reads_back(part, parameter, bytes, shown);
}

static void write_rows(FILE *stream, const struct stored_data *data,
                       const struct subclass *subclass, bool *has_row)
{
    const struct part *part = data->part;
    for (size_t i = 0; i < part->parameter_count; i++) {
        const struct parameter *parameter = &part->parameters[i];
        struct shown shown;
        if (parameter->subclass != subclass->id || parameter_is_alias(part, parameter) ||
            !show(part, parameter, stored_data_bytes(data, parameter), &shown))
            continue;
        fprintf(stream, "\"Data Memory\",\"%s\",\"%s\",\"%s\",\"%s\"\n", subclass->name,
                parameter->name, shown.value, shown.unit);
        if (!parameter->mask)
            memset(&has_row[parameter->offset], true, parameter_size(parameter));
    }
}

static void write_bytes(FILE *stream, const struct subclass *subclass, const uint8_t *bytes,
                        const bool *has_row)
{
    for (unsigned i = 0; i < subclass->size; i++) {
        if (has_row[i])
            continue;
        fprintf(stream, "* " GG_BYTES "%u at %u:", subclass->id, subclass->start + i);
        for (unsigned end = i + GG_BYTES_IN_LINE; i < end && i < subclass->size && !has_row[i]; i++)
            fprintf(stream, " %02X", bytes[i]);
        fputc('\n', stream);
        i--;
    }
}

void gg_export(FILE *stream, const struct stored_data *data)
{
    const struct part *part = data->part;
    fprintf(stream, "* Texas Instruments Data Flash File\n* " GG_ORIGIN "%d for the %s\n*\n",
            STORED_DATA_FORMAT, part->name);
    if (data->device_type)
        fprintf(stream, "* Device Number %X\n* Firmware Version %X.%02X\n*\n", data->device_type,
                data->firmware >> 8U, data->firmware & 0xFFU);
    fputs("* Field Order: Class name, Subclass name, Parameter name, Parameter Value, Display "
          "Units\n",
          stream);
    bool has_row[UINT16_MAX + 1]; /* by offset */
    for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
        struct subclass subclass = stored_data_subclass(part, id);
        if (!data->subclasses[id])
            continue;
        memset(&has_row[subclass.start], false, subclass.size);
        write_rows(stream, data, &subclass, has_row);
        write_bytes(stream, &subclass, data->subclasses[id], &has_row[subclass.start]);
    }
}
