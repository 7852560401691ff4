#include "sim/run/explain/logged.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/support/names.h"
#include "sim/base/units/units.h"

enum { NOTATION_ROWS = 2000 };

/* A discharge of this much shows the unit of a register that counts it. */
#define TELLING_AH 0.02

static bool is_bits(const struct logged_column *column)
{
    enum value_type type = column->named.reg->type;
    return !column->named.bit && (type == TYPE_H1 || type == TYPE_H2 || type == TYPE_H4);
}

static bool read_number(const struct logged_column *column, const struct log_reader *reader,
                        double *number)
{
    const char *field = log_field(reader, column->index);
    if (column->is_hex || (field[0] == '0' && (field[1] | 0x20) == 'x')) {
        char *end;
        *number = (double)strtoul(field, &end, 16);
        return end != field && !*end && *field != '-';
    }
    if (log_number(reader, column->index, number))
        return true;
    bool is_set;
    struct error ignored;
    if (!column->named.bit || !units_parse_boolean(field, &is_set, (struct location){0}, &ignored))
        return false;
    *number = is_set;
    return true;
}

static double raw_of_quantity(const struct logged *logged, const struct logged_column *column,
                              const struct log_row *row)
{
    const struct chip_register *reg = column->named.reg;
    double value = column->quantity == LOG_VOLTAGE ? row->voltage_v : row->temp_c;
    if (column->quantity == LOG_CURRENT)
        value = reg->type != TYPE_I2                 ? fabs(row->current_a)
                : logged->log->discharge_is_positive ? -row->current_a
                                                     : row->current_a;
    return scale_to_raw(&reg->scale, value, logged->sense_ohm);
}

static double read_raw(const struct logged *logged, struct logged_column *column,
                       const struct log_reader *reader, const struct log_row *row)
{
    const struct chip_register *reg = column->named.reg;
    const char *field = log_field(reader, column->index);
    struct error ignored;
    double raw, low, high;
    if (column->quantity != LOG_QUANTITIES)
        return raw_of_quantity(logged, column, row);
    if (!*field)
        return NAN;
    if (read_number(column, reader, &raw))
        raw = raw * column->factor + column->offset;
    else if (reg->scale.dimension &&
             units_parse(field, reg->scale.dimension, &raw, (struct location){0}, &ignored))
        raw = scale_to_raw(&reg->scale, raw, logged->sense_ohm);
    else
        raw = NAN;
    value_type_range(reg->type, &low, &high);
    if (low < 0 && raw > high) /* printed as unsigned */
        raw -= high - low + 1;
    if (raw >= low && raw <= high)
        return raw;
    if (column->unreadable++ == 0)
        column->first_unreadable_line = row->line;
    return NAN;
}

void logged_read(struct logged *logged, const struct log_reader *reader, const struct log_row *row)
{
    for (struct logged_column *at = logged->columns; at < logged->columns + logged->count; at++)
        at->raw = at->index != DERIVED_COLUMN ? read_raw(logged, at, reader, row)
                                              : 100 * logged->remaining->raw / logged->full->raw;
    if ((logged->full && logged->full->raw == 0) || (logged->voltage && logged->voltage->raw == 0))
        for (size_t i = 0; i < logged->count; i++)
            logged->columns[i].raw = NAN;
}

static struct logged_column *column_for(struct logged *logged, const struct chip_register *reg,
                                        const struct chip_bit *bit)
{
    for (size_t i = 0; i < logged->count; i++)
        if (logged->columns[i].named.reg == reg && logged->columns[i].named.bit == bit)
            return &logged->columns[i];
    return NULL;
}

static void add_column(struct logged *logged, struct named_register named, int index)
{
    if (logged->count == MOST_LOGGED || column_for(logged, named.reg, named.bit))
        return;
    struct logged_column *column = &logged->columns[logged->count++];
    *column = (struct logged_column){
        .named = named, .index = index, .quantity = LOG_QUANTITIES, .factor = 1, .first = NAN};
    snprintf(column->name, sizeof column->name, "%s%s%s",
             named.reg->long_name && !named.bit ? named.reg->long_name : named.reg->name,
             named.bit ? "." : "", named.bit ? named.bit->name : "");
    for (enum log_quantity quantity = LOG_CURRENT; quantity <= LOG_TEMPERATURE; quantity++)
        if (index != DERIVED_COLUMN && logged->log->column[quantity] == index)
            column->quantity = quantity;
}

/* The logged number is in this unit. False if it is none of the register's dimension. */
static bool take_unit(const struct logged *logged, struct logged_column *column, const char *unit)
{
    static const char *const spellings[][2] = {{"pct", "%"}, {"percent", "%"}, {"c", "degC"}};
    const struct scale *scale = &column->named.reg->scale;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        unit = names_equal(unit, spellings[i][0]) ? spellings[i][1] : unit;
    double raw[2];
    for (int i = 0; i < 2; i++) {
        char text[64];
        struct error ignored;
        snprintf(text, sizeof text, "%d %s", i, unit);
        if (!*unit || !units_parse(text, scale->dimension, &raw[i], (struct location){0}, &ignored))
            return false;
        raw[i] = scale_to_raw(scale, raw[i], logged->sense_ohm);
    }
    column->offset = raw[0];
    column->factor = raw[1] - raw[0];
    return true;
}

static bool read_notation(struct logged *logged, struct error *error)
{
    struct log_reader *reader = log_open(logged->log, error);
    struct log_row row;
    enum log_result result = reader ? LOG_ROW : LOG_ERROR;
    for (int i = 0; reader && i < NOTATION_ROWS; i++) {
        if ((result = log_next(reader, &row, error)) != LOG_ROW)
            break;
        for (struct logged_column *at = logged->columns; at < logged->columns + logged->count;
             at++) {
            const char *field = log_field(reader, at->index);
            double number;
            at->is_hex |= is_bits(at) && field[0] && field[1] &&
                          !field[strspn(field, "0123456789abcdefABCDEF")] &&
                          (field[0] == '0' || field[strspn(field, "0123456789")]);
            if (!(at->first > 0) && read_number(at, reader, &number))
                at->first = number;
        }
    }
    log_close(reader);
    return result != LOG_ERROR;
}

/* bqStudio writes temperatures in °C, and all else in the registers' units. */
static void choose_units(struct logged *logged)
{
    static const char *const usual[DIMENSION_COUNT] = {[DIMENSION_CURRENT] = "mA",
                                                       [DIMENSION_CHARGE] = "mAh",
                                                       [DIMENSION_POWER] = "mW",
                                                       [DIMENSION_ENERGY] = "mWh"};
    for (struct logged_column *at = logged->columns; at < logged->columns + logged->count; at++) {
        const struct scale *scale = &at->named.reg->scale;
        if (at->named.bit || !scale->dimension || take_unit(logged, at, at->named.unit))
            continue;
        if (scale->dimension == DIMENSION_TEMPERATURE && at->first < 400)
            take_unit(logged, at, at->first < 200 ? "degC" : "K");
        else if (scale->law == SCALE_PER_SENSE_OHM && !logged->in_counts && usual[scale->dimension])
            take_unit(logged, at, usual[scale->dimension]);
    }
}

/* Counts of the sense resistor's voltage, or mAh: whichever follows the logged current better. */
static bool find_whether_in_counts(struct logged *logged, struct error *error)
{
    struct logged_column *column = logged->remaining;
    logged->in_counts = !logged->current || logged->current->quantity != LOG_CURRENT;
    if (!column || column->named.reg->scale.law != SCALE_PER_SENSE_OHM)
        return true;
    struct log_reader *reader = log_open(logged->log, error);
    struct log_row row, last = {0};
    enum log_result result = LOG_ERROR;
    double drawn_ah = 0, fall = 0, before = NAN, number;
    while (reader && (result = log_next(reader, &row, error)) == LOG_ROW && drawn_ah < TELLING_AH) {
        number = read_number(column, reader, &number) ? number : NAN;
        if (row.current_a < 0 && before >= number && number > 0) {
            drawn_ah -= row.current_a * ns_to_s(row.time_ns - last.time_ns) / 3600;
            fall += before - number;
        }
        before = number;
        last = row;
    }
    log_close(reader);
    if (fall > 0)
        logged->in_counts = fabs(log(logged_quantity(logged, column, fall) / drawn_ah)) <
                            fabs(log(1e-3 * fall / drawn_ah));
    return result != LOG_ERROR;
}

/* NAN if the row does not tell. */
static double is_enabled(const struct logged *logged)
{
    const struct logged_column *status = logged->update_status;
    if (logged->enabled_flag.column)
        return logged_flag_value(logged->enabled_flag);
    return status && status->raw > 0 ? 1 : NAN;
}

static bool read_start(struct logged *logged, struct error *error)
{
    struct log_reader *reader = log_open(logged->log, error);
    struct log_row row;
    enum log_result result = LOG_ERROR;
    int64_t before_ns = 0;
    bool tells = logged->enabled_flag.column || logged->update_status;
    for (size_t i = 0; i < logged->count; i++)
        logged->columns[i].first = NAN;
    for (int rows = 0; reader && (result = log_next(reader, &row, error)) == LOG_ROW; rows++) {
        if (rows >= NOTATION_ROWS && (!tells || logged->enabled_ns != NEVER_NS))
            break;
        logged_read(logged, reader, &row);
        for (struct logged_column *at = logged->columns; at < logged->columns + logged->count; at++)
            at->first = isnan(at->first) ? at->raw : at->first;
        if (logged->enabled_ns == NEVER_NS && is_enabled(logged) == 1)
            logged->enabled_ns = before_ns;
        logged->starts_disabled |= logged->enabled_ns == NEVER_NS && is_enabled(logged) == 0;
        before_ns = row.time_ns;
    }
    log_close(reader);
    for (size_t i = 0; i < logged->count; i++)
        logged->columns[i].unreadable = 0;
    return result != LOG_ERROR;
}

static struct logged_flag find_flag(struct logged *logged, const char *name)
{
    const struct chip_register *reg;
    const struct chip_bit *bit = flag_named(logged->part, name, &reg);
    if (bit && column_for(logged, reg, bit))
        return (struct logged_flag){column_for(logged, reg, bit)};
    return (struct logged_flag){bit ? column_for(logged, reg, NULL) : NULL, bit};
}

static void find_roles(struct logged *logged)
{
    const struct part *part = logged->part;
    const struct chip_register *soc = part_register_for(part, ROLE_STATE_OF_CHARGE);
    logged->voltage = column_for(logged, part_register_for(part, ROLE_VOLTAGE), NULL);
    logged->current = column_for(logged, part_register_for(part, ROLE_CURRENT), NULL);
    logged->remaining = column_for(logged, part_register_for(part, ROLE_REMAINING_CAPACITY), NULL);
    logged->full = column_for(logged, part_register_for(part, ROLE_FULL_CAPACITY), NULL);
    if (soc && logged->remaining && logged->full)
        add_column(logged, (struct named_register){.reg = soc}, DERIVED_COLUMN);
    logged->soc = column_for(logged, soc, NULL);
    for (struct logged_column *at = logged->columns; at < logged->columns + logged->count; at++) {
        if (at->named.origin == ORIGIN_UPDATE_STATUS)
            logged->update_status = at;
        if (at->named.origin == ORIGIN_QMAX)
            logged->qmax = at;
    }
    const struct logged_column *current = logged->current;
    bool is_gauges = current && names_a_gauges_current(logged->log->titles[current->index]);
    logged->has_meter = is_gauges && current->quantity != LOG_CURRENT;
    logged->gain_is_negative = is_gauges && !logged->has_meter &&
                               logged->log->discharge_is_positive &&
                               current->named.reg->type == TYPE_I2;
    logged->full_flag = find_flag(logged, "FC");
    if (!logged->full_flag.column)
        logged->full_flag = find_flag(logged, "IMIN");
    logged->enabled_flag = find_flag(logged, "QEN");
}

bool logged_survey(struct logged *logged, const struct log_source *log, const struct part *part,
                   double sense_ohm, struct error *error)
{
    *logged =
        (struct logged){.log = log, .part = part, .sense_ohm = sense_ohm, .enabled_ns = NEVER_NS};
    /* Of two columns for one register, its very name comes first, and a meter's current last. */
    for (int turn = 0; turn < 3; turn++)
        for (int i = 0; i < (int)log->width; i++) {
            struct named_register named = register_named_by(part, log->titles[i]);
            int own_turn = named.is_exact ? 0 : i != log->column[LOG_CURRENT] ? 1 : 2;
            if (named.reg && own_turn == turn && i != log->column[LOG_TIME])
                add_column(logged, named, i);
        }
    if (!read_notation(logged, error))
        return false;
    find_roles(logged);
    if (!find_whether_in_counts(logged, error))
        return false;
    choose_units(logged);
    return read_start(logged, error);
}

const struct logged_column *logged_find(const struct logged *logged, const char *name)
{
    for (size_t i = 0; i < logged->count; i++)
        if (!logged->columns[i].named.bit && strcmp(logged->columns[i].named.reg->name, name) == 0)
            return &logged->columns[i];
    return NULL;
}

double logged_quantity(const struct logged *logged, const struct logged_column *column, double raw)
{
    const struct scale *scale = &column->named.reg->scale;
    return scale->dimension ? scale_to_quantity(scale, raw, logged->sense_ohm) : raw;
}

double logged_value(const struct logged *logged, const struct logged_column *column)
{
    return column ? logged_quantity(logged, column, column->raw) : NAN;
}

double logged_flag_value(struct logged_flag flag)
{
    if (!flag.column || isnan(flag.column->raw))
        return NAN;
    return flag.bit ? chip_bit_value(flag.bit, (int64_t)flag.column->raw) : flag.column->raw != 0;
}

double logged_model_raw(const struct logged_column *column, const struct chip *chip)
{
    const struct named_register *named = &column->named;
    struct beliefs beliefs;
    if (named->origin == ORIGIN_REGISTER) {
        int32_t raw = chip_peek(chip, named->reg);
        return named->bit ? (double)chip_bit_value(named->bit, raw) : raw;
    }
    if (named->origin == ORIGIN_UPDATE_STATUS)
        return chip_parameter(chip, update_status_of(chip->part));
    chip->part->family->beliefs->look(chip, &beliefs);
    return round(scale_to_raw(
        &named->reg->scale, named->origin == ORIGIN_QMAX ? beliefs.qmax_ah : 100 * beliefs.dod, 1));
}
