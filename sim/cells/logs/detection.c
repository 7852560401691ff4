#include "sim/cells/logs/detection.h"

#include <math.h>

struct log_sample log_sample_column(const struct log_table *table, int column, char mark)
{
    struct log_sample sample = {.lowest = INFINITY, .highest = -INFINITY};
    for (size_t i = 0; i < table->rows; i++) {
        const char *field = text_field(&table->row[i], column);
        if (log_field_is_failure(field))
            continue;
        double value;
        bool certain;
        char own_mark = log_field_decimal_mark(field, &certain);
        struct log_timestamp timestamp;
        if (!log_timestamp_read_packed(field, &timestamp) &&
            log_field_number(field, (char)(own_mark && certain ? own_mark : mark), &value,
                             &sample.unit)) {
            sample.first = sample.numbers++ ? sample.first : value;
            sample.last = value;
            sample.sum += value;
            sample.largest = fmax(sample.largest, fabs(value));
            sample.lowest = fmin(sample.lowest, value);
            sample.highest = fmax(sample.highest, value);
            sample.fractions |= value != floor(value);
            if (own_mark && !certain)
                sample.possible_mark = own_mark;
            else if (own_mark && !sample.certain_mark)
                sample.certain_mark = own_mark;
        } else if (log_timestamp_read(field, LOG_DATES_DETECT, &timestamp)) {
            sample.repeated_timestamps +=
                sample.timestamps && timestamp.seconds == sample.last_timestamp.seconds;
            sample.first_timestamp = sample.timestamps++ ? sample.first_timestamp : timestamp;
            sample.last_timestamp = timestamp;
        } else if (!log_field_is_missing(field)) {
            sample.words++;
            sample.modes += log_field_mode(field) != LOG_MODE_UNKNOWN;
        }
    }
    return sample;
}

struct log_sample log_sample_of(const struct log_detection *detection,
                                const struct log_column *column)
{
    return log_sample_column(detection->table, column->index, column->decimal_mark);
}

struct location log_at_header(const struct log_detection *detection)
{
    return (struct location){detection->layout->path, detection->table->header_line, 0};
}

struct log_option_text log_spell(const struct log_detection *detection, size_t index,
                                 const char *value)
{
    return log_option_text(detection->layout->style, index, value);
}
