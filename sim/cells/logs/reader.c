#include <math.h>
#include <stdlib.h>

#include "sim/cells/logs/reader.h"

/* Below this a power says nothing about the current. */
#define SMALLEST_VOLTAGE_V 0.1

struct log_reader {
    const struct log_source *source;
    struct log_rows *rows;
    int64_t start_ns;
    double voltage_v, temp_c; /* the latest that were logged */
};

struct log_row log_row_from(const struct log_layout *layout, const struct log_reading *reading)
{
    double load = reading->value[layout->load], voltage_v = reading->value[LOG_VOLTAGE];
    /* Adding 0 turns -0 into 0. */
    load = (layout->sign_from_mode ? reading->mode_sign * fabs(load) : layout->sign * load) + 0.0;
    double divisor_v = voltage_v < SMALLEST_VOLTAGE_V ? INFINITY : voltage_v;
    return (struct log_row){
        .line = reading->line,
        .time_ns = reading->time_ns,
        .current_a = layout->load == LOG_CURRENT ? load : load / divisor_v,
        .power_w = layout->load == LOG_POWER ? load : load * voltage_v,
        .voltage_v = voltage_v,
        .temp_c = reading->value[LOG_TEMPERATURE],
    };
}

void log_reading_fill(struct log_reading *reading, double *voltage_v, double *temp_c)
{
    double *value = reading->value;
    value[LOG_VOLTAGE] = *voltage_v = isnan(value[LOG_VOLTAGE]) ? *voltage_v : value[LOG_VOLTAGE];
    value[LOG_TEMPERATURE] = *temp_c =
        isnan(value[LOG_TEMPERATURE]) ? *temp_c : value[LOG_TEMPERATURE];
}

struct log_reader *log_open(const struct log_source *source, struct error *error)
{
    const struct log_layout *layout = source->layout;
    struct log_reader *reader = malloc(sizeof *reader);
    if (!reader) {
        fail(error, "out of memory");
        return NULL;
    }
    *reader = (struct log_reader){source, log_rows_open(layout, error), 0, layout->first_voltage_v,
                                  layout->first_temp_c};
    if (reader->rows)
        return reader;
    free(reader);
    return NULL;
}

enum log_result log_next(struct log_reader *reader, struct log_row *row, struct error *error)
{
    const struct log_source *source = reader->source;
    /* A test that is still running may have added rows, which have not been checked. */
    if (reader->rows->count == source->rows)
        return LOG_END;
    struct log_reading reading;
    enum log_result result = log_rows_next(reader->rows, &reading, error);
    if (result == LOG_END)
        fail_at(error, (struct location){.file = source->path}, "the file changed while in use");
    if (result != LOG_ROW)
        return LOG_ERROR;
    if (reader->rows->count == 1)
        reader->start_ns = reading.time_ns;
    reading.time_ns -= reader->start_ns;
    log_reading_fill(&reading, &reader->voltage_v, &reader->temp_c);
    *row = log_row_from(source->layout, &reading);
    return LOG_ROW;
}

const char *log_field(const struct log_reader *reader, int column)
{
    return text_field(&reader->rows->fields, column);
}

bool log_number(const struct log_reader *reader, int column, double *value)
{
    const struct log_unit *unit = NULL;
    char mark = reader->source->layout->column[LOG_VOLTAGE].decimal_mark;
    return log_field_number(log_field(reader, column), mark, value, &unit) && !unit;
}

void log_close(struct log_reader *reader)
{
    if (reader)
        log_rows_close(reader->rows);
    free(reader);
}
