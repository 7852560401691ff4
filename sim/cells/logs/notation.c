#include "sim/cells/logs/notation.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"

/* A column's own numbers tell its decimal mark, or else those of the others do. */
bool log_choose_decimal_marks(const struct log_detection *detection)
{
    struct log_layout *layout = detection->layout;
    char shared = detection->options->decimal_mark;
    bool possible_comma = false, possible_point = false;
    for (int i = 0; i < (int)detection->table->width && !shared; i++) {
        struct log_sample sample = log_sample_column(detection->table, i, 0);
        shared = sample.certain_mark;
        possible_comma |= sample.possible_mark == ',';
        possible_point |= sample.possible_mark == '.';
    }
    if (!shared && possible_comma && (possible_point || layout->delimiter == ','))
        return fail_at(detection->error, log_at_header(detection),
                       "a comma in these numbers may mark decimals or thousands; give the decimal "
                       "mark with %s or %s",
                       log_spell(detection, LOG_OPTION_DECIMAL, "comma").text,
                       log_spell(detection, LOG_OPTION_DECIMAL, "point").text);
    if (!shared && layout->delimiter == ',')
        shared = '.';
    for (enum log_quantity quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
        struct log_column *column = &layout->column[quantity];
        char own = log_sample_of(detection, column).certain_mark;
        column->decimal_mark = (char)(own && !detection->options->decimal_mark ? own : shared);
    }
    layout->discharge.decimal_mark = layout->column[LOG_CURRENT].decimal_mark;
    return true;
}

const char *log_temperature_unit_by_size(double size)
{
    return size > 2200 && size < 3600 ? "dk" : size > 220 && size < 360 ? "k" : "c";
}

static bool is_unix_time(double seconds)
{
    return seconds > 9e8 && seconds < 4e9;
}

/* How long the sampled rows last by a column of dates or of Unix seconds; 0 without one. */
static double stamped_span_s(const struct log_detection *detection)
{
    for (int i = 0; i < (int)detection->table->width; i++) {
        if (!detection->table->heading[i].dated || i == detection->layout->column[LOG_TIME].index)
            continue;
        struct log_sample sample = log_sample_column(detection->table, i, 0);
        if (is_unix_time(sample.first))
            return sample.last - sample.first;
    }
    struct log_sample stamp = log_sample_of(detection, &detection->layout->stamp);
    return (stamp.last_timestamp.days - stamp.first_timestamp.days) * SECONDS_PER_DAY +
           stamp.last_timestamp.seconds - stamp.first_timestamp.seconds;
}

static const char *guess_time_unit(const struct log_detection *detection,
                                   const struct log_sample *time)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "min", "h", "d"};
    double stamped_s = stamped_span_s(detection), span = time->last - time->first;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        double scale = log_word_unit(units[i])->scale;
        bool unix_time = scale <= 1 && is_unix_time(time->first * scale);
        if (unix_time || (stamped_s >= 3 && fabs(span * scale / stamped_s - 1) < 0.5))
            return units[i];
    }
    /* A spreadsheet's date is a count of days. Steps this long or short suggest ms or hours. */
    double step = time->numbers > 1 ? fabs(span) / (double)(time->numbers - 1) : 1;
    if (detection->layout->column[LOG_TIME].heading.dated && time->first > 3e4 && time->first < 7e4)
        return step < 0.1 ? "d" : NULL;
    return step < 0.05 || (step >= 100 && time->numbers >= 20) ? NULL : "s";
}

/* NULL where the values leave a doubt. */
static const char *guess_unit(const struct log_detection *detection, enum log_quantity quantity,
                              const struct log_sample *sample)
{
    const struct log_column *voltage = &detection->layout->column[LOG_VOLTAGE];
    double size = sample->largest;
    if (quantity == LOG_TIME)
        return guess_time_unit(detection, sample);
    if (quantity == LOG_VOLTAGE)
        return size > 1e5 ? "uv" : size > 100 ? "mv" : "v";
    if (quantity == LOG_TEMPERATURE) {
        const char *unit = log_temperature_unit_by_size(size);
        /* A whole 253 is as likely to be tenths of a degree Celsius. */
        return strcmp(unit, "k") == 0 && !sample->fractions ? NULL : unit;
    }
    if (!voltage->unit || voltage->unit->scale == 1)
        return quantity == LOG_CURRENT ? "a" : "w";
    /* A gauge's log has whole millivolts and whole milliamps. */
    if (sample->fractions || voltage->unit != log_word_unit("mv"))
        return NULL;
    return quantity == LOG_CURRENT ? "ma" : "mw";
}

static struct log_doubt likeliest_unit(enum log_quantity quantity, const struct log_sample *sample)
{
    static const char *const units[][2] = {
        {"s", "ms"}, {"A", "mA"}, {"V", "mV"}, {"C", "decicelsius"}, {"W", "mW"}};
    double size = quantity == LOG_TIME
                      ? (sample->last - sample->first) / fmax((double)sample->numbers - 1, 1)
                      : sample->largest;
    struct log_doubt doubt = {LOG_OPTION_UNIT + quantity};
    snprintf(doubt.guess, sizeof doubt.guess, "%s", units[quantity][size >= 100]);
    return doubt;
}

static bool choose_unit(const struct log_detection *detection, enum log_quantity quantity,
                        struct log_column *column)
{
    const char *given = detection->options->unit[quantity];
    if (column->index == LOG_NO_COLUMN)
        return true;
    struct log_sample sample = log_sample_of(detection, column);
    const struct log_unit *unit = given ? log_unit_named(given, quantity) : column->heading.unit;
    if (quantity == LOG_TIME && sample.timestamps > sample.numbers) {
        detection->layout->hours_and_minutes =
            unit == log_word_unit("h") || strstr(column->title, "hh");
        if (!sample.first_timestamp.two_fields || unit || strstr(column->title, "mm"))
            return true;
        return fail_at(detection->error, log_at_header(detection),
                       "'%s' may be hours:minutes or minutes:seconds; say which with %s or %s",
                       column->title, log_spell(detection, LOG_OPTION_UNIT, "h").text,
                       log_spell(detection, LOG_OPTION_UNIT, "min").text);
    }
    bool unclear = !given && column->heading.unit_unclear;
    unit = unit ? unit : sample.unit;
    if (!unit && !given && (!unclear || quantity == LOG_VOLTAGE || quantity == LOG_TEMPERATURE)) {
        const char *guess = guess_unit(detection, quantity, &sample);
        unit = guess ? log_word_unit(guess) : NULL;
        column->unit_assumed = true;
        unclear = false;
    }
    column->unit = unit;
    if (unit && unit->quantity == quantity && !unclear)
        return true;
    detection->layout->doubt = likeliest_unit(quantity, &sample);
    return fail_at(detection->error, log_at_header(detection),
                   "cannot tell the unit of the %s in '%s' (column %d); give it with %s: %s",
                   log_quantity_name(quantity), column->title, column->index + 1,
                   log_spell(detection, LOG_OPTION_UNIT + quantity, NULL).text,
                   log_option_help(LOG_OPTION_UNIT + quantity));
}

bool log_choose_units(const struct log_detection *detection)
{
    struct log_layout *layout = detection->layout;
    struct log_column *column = layout->column;
    return choose_unit(detection, LOG_TIME, &column[LOG_TIME]) &&
           choose_unit(detection, LOG_VOLTAGE, &column[LOG_VOLTAGE]) &&
           choose_unit(detection, layout->load, &column[layout->load]) &&
           choose_unit(detection, LOG_CURRENT, &layout->discharge) &&
           choose_unit(detection, LOG_TEMPERATURE, &column[LOG_TEMPERATURE]);
}
