#include "sim/cells/logs/rows.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/cells/logs/options.h"

#define ROUNDING_JITTER_S 1e-3
#define LONGEST_SUMMARY_LINES 100
/* Above this, a load with no unit is as likely to be in mA or mW. */
#define LARGEST_ASSUMED_LOAD 30
#define SENSOR_OFFSET_A 0.01

enum verdict { ROW, SKIPPED, DOUBTFUL, BAD };

static const struct {
    double low, high;
    const char *text;
} ranges[LOG_QUANTITIES] = {
    [LOG_CURRENT] = {-1000, 1000, "-1000 to 1000 A"},
    [LOG_VOLTAGE] = {-1, 100, "-1 to 100 V"},
    [LOG_TEMPERATURE] = {LOG_COLDEST_C, LOG_HOTTEST_C, "-100 to 200 °C"},
    [LOG_POWER] = {-5000, 5000, "-5000 to 5000 W"},
};

struct log_rows *log_rows_open(const struct log_layout *layout, struct error *error)
{
    struct log_rows *rows = calloc(1, sizeof *rows);
    if (!rows) {
        fail(error, "out of memory");
        return NULL;
    }
    rows->layout = layout;
    rows->mode_sign = 1;
    rows->records.path = layout->path;
    rows->records.lines = text_open_table(layout->path, layout->sheet, error);
    if (rows->records.lines)
        return rows;
    free(rows);
    return NULL;
}

void log_rows_close(struct log_rows *rows)
{
    if (rows)
        text_close(rows->records.lines);
    free(rows);
}

static const char *field_of(const struct log_rows *rows, enum log_quantity quantity)
{
    return text_field(&rows->fields, rows->layout->column[quantity].index);
}

static struct location at_field(const struct log_rows *rows, unsigned line,
                                enum log_quantity quantity)
{
    const struct log_layout *layout = rows->layout;
    return (struct location){layout->path, line, (unsigned)layout->column[quantity].index + 1};
}

static enum verdict omit(struct log_omission *omission, unsigned line)
{
    if (omission->count++ == 0)
        omission->first_line = line;
    return SKIPPED;
}

static bool read_number(const struct log_rows *rows, const struct log_column *column, double *value)
{
    const struct log_unit *unit = column->unit;
    if (column->heading.unit_beside)
        unit = log_unit_named(text_field(&rows->fields, column->index + 1), LOG_QUANTITIES);
    if (!log_field_number(text_field(&rows->fields, column->index), column->decimal_mark, value,
                          &unit) ||
        !unit || unit->quantity != column->unit->quantity)
        return false;
    if (fabs(*value) >= LOG_OVER_RANGE &&
        log_field_is_failure(text_field(&rows->fields, column->index)))
        return false;
    *value = *value * unit->scale + unit->offset;
    return true;
}

static bool read_timestamp(struct log_rows *rows, struct log_timestamp *timestamp)
{
    const struct log_layout *layout = rows->layout;
    if (layout->column[LOG_TIME].unit) {
        *timestamp = (struct log_timestamp){0};
        return read_number(rows, &layout->column[LOG_TIME], &timestamp->seconds);
    }
    bool read = log_timestamp_read(field_of(rows, LOG_TIME), layout->dates, timestamp);
    rows->ambiguous_order |= timestamp->ambiguous_order;
    if (timestamp->two_fields && layout->hours_and_minutes)
        timestamp->seconds *= 60;
    if (!read || layout->date.index == LOG_NO_COLUMN)
        return read && (!rows->started || timestamp->has_date == rows->previous.has_date);
    struct log_timestamp date;
    read = log_timestamp_read(text_field(&rows->fields, layout->date.index), layout->dates, &date);
    rows->ambiguous_order |= date.ambiguous_order;
    timestamp->days = date.days;
    timestamp->has_date = true;
    return read;
}

static bool read_value(struct log_rows *rows, unsigned line, enum log_quantity quantity,
                       const struct log_column *column, double *value, struct error *error)
{
    const struct log_layout *layout = rows->layout;
    const char *field = text_field(&rows->fields, column->index),
               *name = log_quantity_name(quantity);
    const struct location where = {layout->path, line, (unsigned)column->index + 1};
    if (!*field || !read_number(rows, column, value)) {
        *value = NAN;
        bool failed = *field && log_field_is_failure(field);
        if (failed && quantity != LOG_TEMPERATURE)
            omit(&rows->failed, line);
        return failed || log_field_is_missing(field) ||
               fail_at(error, where, "the %s '%.60s' is not a %s", name, field,
                       log_field_is_value(field) ? "number like those above it" : "finite number");
    }
    if (quantity == layout->load && column->unit_assumed && fabs(*value) > LARGEST_ASSUMED_LOAD)
        return fail_at(error, where,
                       "the %s has no unit, and %.60s is too large to take as %s; give it with %s",
                       name, field, column->unit->symbol,
                       log_option_text(layout->style, LOG_OPTION_UNIT + quantity, NULL).text);
    if (*value >= ranges[quantity].low && *value <= ranges[quantity].high)
        return true;
    return fail_at(error, where,
                   "the %s '%.60s', read as %s, is outside %s; correct it, or use %s or %s", name,
                   field, column->unit->symbol, ranges[quantity].text,
                   log_option_text(layout->style, LOG_OPTION_UNIT + quantity, NULL).text,
                   log_option_text(layout->style, LOG_OPTION_COLUMN + quantity,
                                   quantity == LOG_TEMPERATURE ? "none" : NULL)
                       .text);
}

/* Where each direction has a column, the idle one may be empty, and discharge has either sign. */
static bool subtract_discharge(struct log_rows *rows, unsigned line, double *current_a,
                               struct error *error)
{
    const struct log_layout *layout = rows->layout;
    double discharge_a;
    if (layout->discharge.index == LOG_NO_COLUMN)
        return true;
    if (!read_value(rows, line, LOG_CURRENT, &layout->discharge, &discharge_a, error))
        return false;
    if (*current_a < -SENSOR_OFFSET_A)
        return fail_at(error, at_field(rows, line, LOG_CURRENT),
                       "'%s' is negative, so it may include '%s'; choose one with %s",
                       layout->column[LOG_CURRENT].title, layout->discharge.title,
                       log_option_text(layout->style, LOG_OPTION_COLUMN + LOG_CURRENT, NULL).text);
    if (!isnan(discharge_a))
        *current_a = (isnan(*current_a) ? 0 : *current_a) - fabs(discharge_a);
    return true;
}

static bool text_changed(char kept[LOG_WORD_BYTES], const char *text)
{
    if (!*text || strncmp(kept, text, LOG_WORD_BYTES - 1) == 0)
        return false;
    snprintf(kept, LOG_WORD_BYTES, "%s", text);
    return true;
}

static void follow_step(struct log_rows *rows)
{
    const struct log_layout *layout = rows->layout;
    rows->new_step = text_changed(rows->step_text, text_field(&rows->fields, layout->step.index));
    if (!text_changed(rows->mode_text, text_field(&rows->fields, layout->mode.index)))
        return;
    rows->new_step |= layout->step.index == LOG_NO_COLUMN;
    rows->mode = log_field_mode(rows->mode_text);
    if (rows->mode == LOG_MODE_CHARGE || rows->mode == LOG_MODE_DISCHARGE)
        rows->mode_sign = rows->mode == LOG_MODE_CHARGE ? 1 : -1;
}

static double seconds_between(const struct log_timestamp *from, const struct log_timestamp *to)
{
    return (to->days - from->days) * SECONDS_PER_DAY + (to->seconds - from->seconds);
}

static bool passes_midnight(const struct log_rows *rows, const struct log_timestamp *now)
{
    const struct log_column *time = &rows->layout->column[LOG_TIME];
    double gap_s = seconds_between(&rows->previous, now) + SECONDS_PER_DAY;
    return now->has_clock && !now->has_date && !time->heading.per_step &&
           rows->previous.seconds < SECONDS_PER_DAY && gap_s >= 0 && gap_s <= 3600;
}

static bool advance_time(struct log_rows *rows, const struct log_timestamp *now, unsigned line,
                         struct error *error)
{
    const struct log_layout *layout = rows->layout;
    if (!rows->started)
        rows->origin = rows->previous = *now;
    bool fell = seconds_between(&rows->previous, now) < -ROUNDING_JITTER_S;
    bool per_step = layout->column[LOG_TIME].heading.per_step;
    bool restarted = per_step ? rows->new_step || fell
                              : rows->new_step && now->seconds < rows->previous.seconds / 2;
    if (layout->time_restarts && rows->started && restarted) {
        rows->origin = (struct log_timestamp){0};
        rows->origin_ns = rows->time_ns;
    } else if (fell && passes_midnight(rows, now)) {
        rows->origin.days--;
    } else if (fell) {
        rows->ran_backwards = true;
        return fail_at(error, at_field(rows, line, LOG_TIME),
                       "time runs backwards, to '%.60s'; sort or split the log, or choose another "
                       "column with %s",
                       field_of(rows, LOG_TIME),
                       log_option_text(layout->style, LOG_OPTION_COLUMN, NULL).text);
    }
    double elapsed_s = seconds_between(&rows->origin, now);
    if (!(fabs(elapsed_s) <= ns_to_s(LONGEST_RUN_NS - rows->origin_ns)))
        return fail_at(error, at_field(rows, line, LOG_TIME),
                       "the time '%.60s' is over 100 years from the start; check it, or use %s",
                       field_of(rows, LOG_TIME),
                       log_option_text(layout->style, LOG_OPTION_UNIT, NULL).text);
    rows->time_ns = max_ns(rows->time_ns, rows->origin_ns + s_to_ns(elapsed_s));
    rows->date_changed |= now->days != rows->previous.days;
    rows->previous = *now;
    rows->started = true;
    return true;
}

/* A line with no time: a remark, the header once more, a summary, or a damaged row. */
static enum verdict classify_untimed_line(struct log_rows *rows, unsigned line, struct error *error)
{
    const struct log_layout *layout = rows->layout;
    const char *time = field_of(rows, LOG_TIME), *load = field_of(rows, layout->load);
    const struct log_column *column = &layout->column[layout->load];
    bool has_load = log_field_is_value(load);
    if (has_load && log_field_is_missing(time))
        return omit(&rows->incomplete, line);
    if (log_field_is_failure(time))
        return omit(&rows->failed, line);
    bool header = *load && (strncmp(column->title, load, strlen(load)) == 0 ||
                            log_unit_named(load, layout->load) == column->unit);
    if (header || (!has_load && !rows->started))
        return SKIPPED;
    if (log_field_is_missing(load) && !log_field_is_value(time))
        return omit(&rows->non_data, line);
    fail_at(error, at_field(rows, line, LOG_TIME), "'%.60s' %s", time,
            *time && strcmp(time, layout->column[LOG_TIME].title) == 0
                ? "starts a header with other columns or units; split the log here"
                : "is not a time like those in the other rows");
    return log_field_is_value(time) && has_load ? BAD : DOUBTFUL;
}

/* A row that lacks only its voltage is left out, but its charge is not lost. */
static enum verdict merge_incomplete(struct log_rows *rows, struct log_reading *reading,
                                     int64_t interval_ns)
{
    const struct log_layout *layout = rows->layout;
    double *load = &reading->value[layout->load];
    if (layout->needs == LOG_NEEDS_CURRENT_AND_VOLTAGE && isnan(reading->value[LOG_VOLTAGE])) {
        rows->carried_ns += interval_ns;
        rows->carried_load_ns += *load * (double)interval_ns;
        return omit(&rows->incomplete, reading->line);
    }
    if (rows->carried_ns && rows->count)
        *load = (rows->carried_load_ns + *load * (double)interval_ns) /
                (double)(rows->carried_ns + interval_ns);
    rows->carried_ns = 0;
    rows->carried_load_ns = 0;
    return ROW;
}

/* A short row may lack only its last fields; if another quantity is in the voltage's place, not. */
static bool has_shifted(const struct log_rows *rows, const struct log_reading *reading)
{
    return rows->fields.count < rows->previous_width &&
           fabs(reading->value[LOG_VOLTAGE] - rows->previous_v) > 0.5 * fabs(rows->previous_v);
}

static enum verdict read_row(struct log_rows *rows, const struct text_line *record,
                             struct log_reading *reading, struct error *error)
{
    const struct log_layout *layout = rows->layout;
    const struct text_fields *fields = &rows->fields;
    unsigned line = reading->line = record->number;
    if (!record->ended && fields->count < rows->previous_width && fields->count + 1 < layout->width)
        return omit(&rows->non_data, line); /* cut off while being written */
    struct log_timestamp now;
    if (!read_timestamp(rows, &now))
        return classify_untimed_line(rows, line, error);
    const char *label = fields->field[0];
    if (layout->starts_with_value && layout->column[LOG_TIME].index > 0 && *label > '9' &&
        !log_field_is_value(label) && !log_field_is_missing(label)) {
        fail_at(error, (struct location){layout->path, line, 1},
                "'%.60s' starts a line that is not like the other rows", label);
        return DOUBTFUL;
    }
    if (fields->count > layout->width) {
        fail_at(error, (struct location){layout->path, line, 0},
                "this row has %zu fields but the table has %zu columns%s", fields->count,
                layout->width,
                layout->delimiter == ',' ? "; decimal commas need quotes or semicolons" : "");
        return BAD;
    }
    for (enum log_quantity quantity = LOG_CURRENT; quantity < LOG_QUANTITIES; quantity++)
        if (!read_value(rows, line, quantity, &layout->column[quantity], &reading->value[quantity],
                        error))
            return fields->count < rows->previous_width ? DOUBTFUL : BAD;
    if (!subtract_discharge(rows, line, &reading->value[LOG_CURRENT], error))
        return BAD;
    if (isnan(reading->value[layout->load]))
        return omit(&rows->incomplete, line);
    if (has_shifted(rows, reading)) {
        fail_at(error, (struct location){layout->path, line, 0},
                "a field seems to be missing from this row");
        return DOUBTFUL;
    }
    int64_t before_ns = rows->time_ns;
    follow_step(rows);
    if (!advance_time(rows, &now, line, error))
        return BAD;
    reading->time_ns = rows->time_ns;
    reading->mode = rows->mode;
    reading->mode_sign = rows->mode_sign;
    rows->previous_width = fields->count;
    rows->previous_v = reading->value[LOG_VOLTAGE];
    return merge_incomplete(rows, reading, rows->time_ns - before_ns);
}

/* "#N/A", "#DIV/0!" and "#NAME?" are a spreadsheet's errors. */
static bool is_comment(const char *text)
{
    if (text[0] != '#')
        return text[0] == '/' && text[1] == '/';
    char after = text[strspn(text, "#/0ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
    return after != '!' && after != '?' && strncmp(text, "#N/A", 4) != 0;
}

enum log_result log_rows_next(struct log_rows *rows, struct log_reading *reading,
                              struct error *error)
{
    const struct log_layout *layout = rows->layout;
    struct error cause;
    struct text_line record;
    enum text_result result;
    while ((result = text_records_next(&rows->records, &record, error)) == TEXT_LINE) {
        if (record.number < layout->first_line || is_comment(record.text))
            continue;
        text_fields_split(record.text, layout->delimiter, &rows->fields);
        if (!text_fields_check(&rows->fields, (struct location){layout->path, record.number},
                               error))
            return LOG_ERROR;
        if (rows->fields.count == 0 || rows->fields.indent < layout->indent)
            continue;
        enum verdict verdict = read_row(rows, &record, reading, &cause);
        if (verdict == DOUBTFUL) {
            omit(&rows->non_data, record.number);
            if (rows->doubtful_lines++ == 0)
                rows->doubt = cause;
        }
        if (verdict == BAD || rows->doubtful_lines > (verdict == ROW ? 0 : LONGEST_SUMMARY_LINES)) {
            *error = rows->doubtful_lines ? rows->doubt : cause;
            return LOG_ERROR;
        }
        if (verdict == ROW) {
            rows->count++;
            return LOG_ROW;
        }
    }
    return result == TEXT_END ? LOG_END : LOG_ERROR;
}
