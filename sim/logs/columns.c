#include "sim/logs/columns.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/logs/moment.h"
#include "sim/logs/options.h"
#include "sim/support/buffer.h"
#include "sim/support/names.h"

#define RANK_UNCONNECTED (-50)
#define RANK_STAMP (-30)
#define RANK_COARSE_STAMP (-20)
/* A thermistor input with nothing on it reads about the bottom of its table. */
#define OPEN_THERMISTOR_C (-60)

/* What the first rows of a column hold. */
struct sample {
    size_t numbers, moments, repeated_moments, words, modes;
    double first, last, sum, largest, lowest, highest;
    bool fractions;
    const struct log_unit *unit;
    struct log_moment first_moment, last_moment;
    char certain_mark, possible_mark;
};

struct choice {
    struct log_layout *layout;
    const struct log_table *table;
    const struct log_options *options;
    struct error *error;
};

static struct sample sample_column(const struct log_table *table, int column, char mark)
{
    struct sample sample = {.lowest = INFINITY, .highest = -INFINITY};
    for (size_t i = 0; i < table->rows; i++) {
        const char *cell = log_cell(&table->row[i], column);
        double value;
        bool certain;
        char own_mark = log_cell_decimal_mark(cell, &certain);
        struct log_moment moment;
        if (!log_moment_read_packed(cell, &moment) &&
            log_cell_number(cell, (char)(own_mark && certain ? own_mark : mark), &value,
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
        } else if (log_moment_read(cell, LOG_DATES_DETECT, &moment)) {
            sample.repeated_moments +=
                sample.moments && moment.seconds == sample.last_moment.seconds;
            sample.first_moment = sample.moments++ ? sample.first_moment : moment;
            sample.last_moment = moment;
        } else if (!log_cell_is_missing(cell)) {
            sample.words++;
            sample.modes += log_cell_mode(cell) != LOG_MODE_UNKNOWN;
        }
    }
    return sample;
}

static struct sample sample_of(const struct choice *choice, const struct log_column *column)
{
    return sample_column(choice->table, column->index, column->decimal_mark);
}

static struct log_column column_at(const struct log_table *table, int index)
{
    if (index == LOG_NO_COLUMN)
        return (struct log_column){.index = index, .title = ""};
    return (struct log_column){
        .index = index, .title = table->title[index], .heading = table->heading[index]};
}

static struct location at_header(const struct choice *choice)
{
    return (struct location){choice->layout->path, choice->table->header_line, 0};
}

static struct log_option_text option(const struct choice *choice, size_t index, const char *value)
{
    return log_option_text(choice->layout->style, index, value);
}

static bool fail_no_column(const struct choice *choice, enum log_quantity quantity)
{
    char titles[500] = "";
    struct buffer list = BUFFER_OVER(titles);
    for (size_t i = 0; i < choice->table->width; i++)
        if (*choice->table->title[i])
            buffer_add(&list, "%s'%s'", list.length ? ", " : "", choice->table->title[i]);
    return fail_at(choice->error, at_header(choice),
                   "found no %s column %s%s; name it, by heading or number, with %s",
                   log_quantity_name(quantity),
                   list.length ? "among " : "in a table with no header", titles,
                   option(choice, LOG_OPTION_COLUMN + quantity, NULL).text);
}

/* A date and time that ticks more slowly than the rows come. */
static bool is_coarse(const struct sample *sample)
{
    return sample->first_moment.has_date && 2 * sample->repeated_moments > sample->moments;
}

static const char *temperature_unit_by_size(double size)
{
    return size > 2200 && size < 3600 ? "dk" : size > 220 && size < 360 ? "k" : "c";
}

/* Whether every sampled temperature is below `coldest_c`, or every one is too hot. */
static bool is_open_sensor(const struct log_heading *heading, const struct sample *sample,
                           double coldest_c)
{
    const struct log_unit *unit = heading->unit ? heading->unit : sample->unit;
    unit = unit ? unit : log_word_unit(temperature_unit_by_size(sample->highest));
    return sample->numbers && (sample->highest * unit->scale + unit->offset < coldest_c ||
                               sample->lowest * unit->scale + unit->offset > LOG_HOTTEST_C);
}

/* INT_MIN if the column cannot be the quantity. */
static int rank_column(const struct log_table *table, int index, enum log_quantity quantity)
{
    const struct log_heading *heading = &table->heading[index];
    if (heading->quantity != quantity)
        return INT_MIN;
    struct sample sample = sample_column(table, index, 0);
    if (quantity != LOG_TIME) {
        bool unconnected = quantity == LOG_CURRENT ? !sample.numbers : sample.largest == 0;
        unconnected |=
            quantity == LOG_TEMPERATURE && is_open_sensor(heading, &sample, OPEN_THERMISTOR_C);
        return sample.moments ? INT_MIN : heading->rank + RANK_UNCONNECTED * unconnected;
    }
    if (sample.moments ? !sample.first_moment.has_clock && !sample.last_moment.has_clock
                       : !sample.numbers)
        return INT_MIN;
    return heading->rank + RANK_STAMP * (sample.first_moment.has_date && !heading->dated) +
           RANK_COARSE_STAMP * is_coarse(&sample);
}

/* The same measurement in two units. */
static bool columns_agree(const struct log_table *table, int a, int b)
{
    const struct log_unit *unit_a = table->heading[a].unit, *unit_b = table->heading[b].unit;
    if (!unit_a || !unit_b || unit_a == unit_b)
        return false;
    double sum_a = sample_column(table, a, 0).sum * unit_a->scale;
    return fabs(sum_a - sample_column(table, b, 0).sum * unit_b->scale) <= 1e-3 * fabs(sum_a);
}

static bool find_named(const struct choice *choice, enum log_quantity quantity, int *found)
{
    const struct log_table *table = choice->table;
    const char *name = choice->options->column[quantity];
    *found = log_table_column(table, name);
    if (*found != LOG_NO_COLUMN || names_equal(name, "none"))
        return true;
    return fail_at(choice->error, at_header(choice), "%s: no such column among the %zu%s",
                   option(choice, LOG_OPTION_COLUMN + quantity, name).text, table->width,
                   names_hint(name, table->title, table->width).text);
}

/* The one current whose heading names this direction, or LOG_NO_COLUMN. */
static int find_directed_current(const struct log_table *table, int direction)
{
    int found = LOG_NO_COLUMN, count = 0;
    for (int i = 0; i < (int)table->width; i++) {
        if (table->heading[i].quantity == LOG_CURRENT && table->heading[i].direction == direction) {
            found = i;
            count++;
        }
    }
    return count == 1 ? found : LOG_NO_COLUMN;
}

/* Takes a current for each direction together, if the best one is of such a pair. */
static bool pair_currents(const struct choice *choice, int *best)
{
    int charge = find_directed_current(choice->table, 1);
    int discharge = find_directed_current(choice->table, -1);
    if (charge == LOG_NO_COLUMN || discharge == LOG_NO_COLUMN ||
        (*best != charge && *best != discharge))
        return false;
    *best = charge;
    choice->layout->discharge = column_at(choice->table, discharge);
    return true;
}

static bool find_best(const struct choice *choice, enum log_quantity quantity, int *found)
{
    const struct log_table *table = choice->table;
    int best = INT_MIN, rival = LOG_NO_COLUMN;
    for (int i = 0; i < (int)table->width; i++) {
        int rank = rank_column(table, i, quantity);
        if (rank > best) {
            best = rank;
            *found = i;
            rival = LOG_NO_COLUMN;
        } else if (rank == best && rank != INT_MIN && !columns_agree(table, *found, i)) {
            rival = i;
        }
    }
    if ((quantity == LOG_CURRENT && pair_currents(choice, found)) || rival == LOG_NO_COLUMN)
        return true;
    /*
     * Any sensor on the cell will do, and any clock but the parts of one in "Hour,Minute,Second".
     * Two currents or voltages are two cells.
     */
    if (quantity == LOG_TEMPERATURE || (quantity == LOG_TIME && !table->heading[rival].unit_alone))
        return true;
    return fail_at(choice->error, at_header(choice),
                   "both '%s' (column %d) and '%s' (column %d) could be the %s; choose with %s",
                   table->title[*found], *found + 1, table->title[rival], rival + 1,
                   log_quantity_name(quantity),
                   option(choice, LOG_OPTION_COLUMN + quantity, NULL).text);
}

static bool choose_column(const struct choice *choice, enum log_quantity quantity, bool wanted)
{
    int found = LOG_NO_COLUMN;
    bool named = choice->options->column[quantity];
    if (named ? !find_named(choice, quantity, &found)
              : wanted && !find_best(choice, quantity, &found))
        return false;
    choice->layout->column[quantity] = column_at(choice->table, found);
    return true;
}

static void pass_over_open_sensor(const struct choice *choice)
{
    struct log_column *column = &choice->layout->column[LOG_TEMPERATURE];
    struct sample sample = sample_of(choice, column);
    if (choice->options->column[LOG_TEMPERATURE] || choice->options->unit[LOG_TEMPERATURE] ||
        column->heading.native || !is_open_sensor(&column->heading, &sample, LOG_COLDEST_C))
        return;
    choice->layout->open_sensor = *column;
    *column = column_at(choice->table, LOG_NO_COLUMN);
}

/* In a hand-written profile, a duration is as likely to be each row's own. */
static bool check_time_is_elapsed(const struct choice *choice)
{
    const struct log_column *column = choice->layout->column;
    char folded[LOG_WORD_BYTES], *rest;
    log_fold(column[LOG_TIME].title, folded, sizeof folded);
    const char *word = strtok_r(folded, " ", &rest);
    if (choice->options->column[LOG_TIME] || column[LOG_VOLTAGE].index != LOG_NO_COLUMN || !word ||
        !log_word_in(word, " duration dauer duree "))
        return true;
    return fail_at(choice->error, at_header(choice),
                   "a log needs the time since its start, not each row's length; if '%s' is that "
                   "time, say so with %s",
                   column[LOG_TIME].title, option(choice, LOG_OPTION_COLUMN, NULL).text);
}

static bool choose_quantities(const struct choice *choice)
{
    struct log_layout *layout = choice->layout;
    struct log_column *column = layout->column;
    const char *const *named = choice->options->column;
    bool whole_cell = layout->needs == LOG_NEEDS_CURRENT_AND_VOLTAGE;
    bool by_power = named[LOG_POWER] && !names_equal(named[LOG_POWER], "none");
    if (!choose_column(choice, LOG_TIME, true) || !choose_column(choice, LOG_CURRENT, !by_power) ||
        !choose_column(choice, LOG_POWER, column[LOG_CURRENT].index == LOG_NO_COLUMN) ||
        !choose_column(choice, LOG_VOLTAGE, true) ||
        !choose_column(choice, LOG_TEMPERATURE, whole_cell))
        return false;
    layout->load = column[LOG_CURRENT].index == LOG_NO_COLUMN ? LOG_POWER : LOG_CURRENT;
    if (layout->load == LOG_CURRENT)
        column[LOG_POWER].index = LOG_NO_COLUMN;
    if (column[LOG_TIME].index == LOG_NO_COLUMN)
        return fail_no_column(choice, LOG_TIME);
    if (column[layout->load].index == LOG_NO_COLUMN)
        return fail_no_column(choice, LOG_CURRENT);
    if (whole_cell && column[LOG_VOLTAGE].index == LOG_NO_COLUMN)
        return fail_no_column(choice, LOG_VOLTAGE);
    for (enum log_quantity a = 0; a < LOG_QUANTITIES; a++)
        for (enum log_quantity b = 0; b < a; b++)
            if (column[a].index != LOG_NO_COLUMN && column[a].index == column[b].index)
                return fail_at(choice->error, at_header(choice),
                               "column %d cannot be both the %s and the %s", column[a].index + 1,
                               log_quantity_name(b), log_quantity_name(a));
    return true;
}

/* The columns that help to read the others: the mode, the step and the date. */
static void choose_companions(const struct choice *choice)
{
    struct log_layout *layout = choice->layout;
    const struct log_table *table = choice->table;
    const struct log_column *time = &layout->column[LOG_TIME];
    struct sample clock = sample_of(choice, time);
    bool time_of_day = clock.moments && !clock.first_moment.has_date && !time->heading.whole &&
                       !time->heading.per_step && clock.first_moment.days == 0;
    layout->mode = layout->step = layout->date = layout->stamp = column_at(table, LOG_NO_COLUMN);
    size_t most_modes = 0;
    for (int i = (int)table->width - 1; i >= 0; i--) {
        const struct log_heading *heading = &table->heading[i];
        struct sample sample = sample_column(table, i, 0);
        if (heading->mode && sample.words && sample.modes >= most_modes) {
            most_modes = sample.modes;
            layout->mode = column_at(table, i);
        }
        if (heading->step_number)
            layout->step = column_at(table, i);
        if (i == time->index || !sample.first_moment.has_date || !*table->title[i])
            continue;
        if (sample.last_moment.has_clock && heading->quantity == LOG_TIME)
            layout->stamp = column_at(table, i);
        else if (!sample.last_moment.has_clock && time_of_day)
            layout->date = column_at(table, i);
    }
    struct sample stamp = sample_of(choice, &layout->stamp);
    layout->stamp_is_coarse = is_coarse(&stamp);
}

/* A column's own numbers tell its decimal mark, or else those of the others do. */
static bool choose_decimal_marks(const struct choice *choice)
{
    struct log_layout *layout = choice->layout;
    char shared = choice->options->decimal_mark;
    bool possible_comma = false, possible_point = false;
    for (int i = 0; i < (int)choice->table->width && !shared; i++) {
        struct sample sample = sample_column(choice->table, i, 0);
        shared = sample.certain_mark;
        possible_comma |= sample.possible_mark == ',';
        possible_point |= sample.possible_mark == '.';
    }
    if (!shared && possible_comma && (possible_point || layout->delimiter == ','))
        return fail_at(choice->error, at_header(choice),
                       "a comma in these numbers may mark decimals or thousands; give the decimal "
                       "mark with %s or %s",
                       option(choice, LOG_OPTION_DECIMAL, "comma").text,
                       option(choice, LOG_OPTION_DECIMAL, "point").text);
    if (!shared && layout->delimiter == ',')
        shared = '.';
    for (enum log_quantity quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
        struct log_column *column = &layout->column[quantity];
        char own = sample_of(choice, column).certain_mark;
        column->decimal_mark = (char)(own && !choice->options->decimal_mark ? own : shared);
    }
    layout->discharge.decimal_mark = layout->column[LOG_CURRENT].decimal_mark;
    return true;
}

static bool is_unix_time(double seconds)
{
    return seconds > 9e8 && seconds < 4e9;
}

/* How long the sampled rows last by a column of dates or of Unix seconds; 0 without one. */
static double stamped_span_s(const struct choice *choice)
{
    for (int i = 0; i < (int)choice->table->width; i++) {
        if (!choice->table->heading[i].dated || i == choice->layout->column[LOG_TIME].index)
            continue;
        struct sample sample = sample_column(choice->table, i, 0);
        if (is_unix_time(sample.first))
            return sample.last - sample.first;
    }
    struct sample stamp = sample_of(choice, &choice->layout->stamp);
    return (stamp.last_moment.days - stamp.first_moment.days) * SECONDS_PER_DAY +
           stamp.last_moment.seconds - stamp.first_moment.seconds;
}

static const char *guess_time_unit(const struct choice *choice, const struct sample *time)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "min", "h", "d"};
    double stamped_s = stamped_span_s(choice), span = time->last - time->first;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        double scale = log_word_unit(units[i])->scale;
        bool unix_time = scale <= 1 && is_unix_time(time->first * scale);
        if (unix_time || (stamped_s >= 3 && fabs(span * scale / stamped_s - 1) < 0.5))
            return units[i];
    }
    /* A spreadsheet's date is a count of days. Steps this long or short suggest ms or hours. */
    double step = time->numbers > 1 ? fabs(span) / (double)(time->numbers - 1) : 1;
    if (choice->layout->column[LOG_TIME].heading.dated && time->first > 3e4 && time->first < 7e4)
        return step < 0.1 ? "d" : NULL;
    return step < 0.05 || (step >= 100 && time->numbers >= 20) ? NULL : "s";
}

/* NULL where the values leave a doubt. */
static const char *guess_unit(const struct choice *choice, enum log_quantity quantity,
                              const struct sample *sample)
{
    const struct log_column *voltage = &choice->layout->column[LOG_VOLTAGE];
    double size = sample->largest;
    if (quantity == LOG_TIME)
        return guess_time_unit(choice, sample);
    if (quantity == LOG_VOLTAGE)
        return size > 1e5 ? "uv" : size > 100 ? "mv" : "v";
    if (quantity == LOG_TEMPERATURE) {
        const char *unit = temperature_unit_by_size(size);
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

static bool choose_unit(const struct choice *choice, enum log_quantity quantity,
                        struct log_column *column)
{
    const char *given = choice->options->unit[quantity];
    if (column->index == LOG_NO_COLUMN)
        return true;
    struct sample sample = sample_of(choice, column);
    const struct log_unit *unit = given ? log_unit_named(given, quantity) : column->heading.unit;
    if (quantity == LOG_TIME && sample.moments > sample.numbers) {
        choice->layout->hours_and_minutes =
            unit == log_word_unit("h") || strstr(column->title, "hh");
        if (!sample.first_moment.two_fields || unit || strstr(column->title, "mm"))
            return true;
        return fail_at(choice->error, at_header(choice),
                       "'%s' may be hours:minutes or minutes:seconds; say which with %s or %s",
                       column->title, option(choice, LOG_OPTION_UNIT, "h").text,
                       option(choice, LOG_OPTION_UNIT, "min").text);
    }
    bool unclear = !given && column->heading.unit_unclear;
    unit = unit ? unit : sample.unit;
    if (!unit && !given && (!unclear || quantity == LOG_VOLTAGE || quantity == LOG_TEMPERATURE)) {
        const char *guess = guess_unit(choice, quantity, &sample);
        unit = guess ? log_word_unit(guess) : NULL;
        column->unit_assumed = true;
        unclear = false;
    }
    column->unit = unit;
    if (unit && unit->quantity == quantity && !unclear)
        return true;
    return fail_at(choice->error, at_header(choice),
                   "cannot tell the unit of the %s in '%s' (column %d); give it with %s: %s",
                   log_quantity_name(quantity), column->title, column->index + 1,
                   option(choice, LOG_OPTION_UNIT + quantity, NULL).text,
                   log_option_help(LOG_OPTION_UNIT + quantity));
}

bool log_columns_choose(struct log_layout *layout, const struct log_table *table,
                        const struct log_options *options, struct error *error)
{
    const struct choice choice = {layout, table, options, error};
    struct log_column *column = layout->column;
    layout->discharge = layout->open_sensor = column_at(table, LOG_NO_COLUMN);
    if (!choose_quantities(&choice) || !check_time_is_elapsed(&choice))
        return false;
    choose_companions(&choice);
    if (!choose_decimal_marks(&choice))
        return false;
    pass_over_open_sensor(&choice);
    return choose_unit(&choice, LOG_TIME, &column[LOG_TIME]) &&
           choose_unit(&choice, LOG_VOLTAGE, &column[LOG_VOLTAGE]) &&
           choose_unit(&choice, layout->load, &column[layout->load]) &&
           choose_unit(&choice, LOG_CURRENT, &layout->discharge) &&
           choose_unit(&choice, LOG_TEMPERATURE, &column[LOG_TEMPERATURE]);
}
