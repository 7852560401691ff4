#include "sim/cells/logs/columns.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/cells/logs/notation.h"

#define RANK_UNCONNECTED (-50)
#define RANK_STANDING_CLOCK (-60)
#define RANK_STAMP (-30)
#define RANK_COARSE_STAMP (-20)
/* A thermistor input with nothing on it reads about the bottom of its table. */
#define OPEN_THERMISTOR_C (-60)

static struct log_column column_at(const struct log_table *table, int index)
{
    if (index == LOG_NO_COLUMN)
        return (struct log_column){.index = index, .title = ""};
    return (struct log_column){
        .index = index, .title = table->title[index], .heading = table->heading[index]};
}

static bool looks_like(const struct log_sample *sample, enum log_quantity quantity)
{
    double scale = sample->highest > 100 ? 1e-3 : 1;
    bool is_cell_voltage = sample->lowest * scale > 1.5 && sample->highest * scale < 5;
    if (quantity == LOG_TIME)
        return sample->timestamps ||
               (sample->first == sample->lowest && sample->last == sample->highest &&
                sample->last > sample->first);
    return sample->numbers && is_cell_voltage == (quantity == LOG_VOLTAGE);
}

/* Only for advice: the first free column whose values would do. */
static void guess_column(const struct log_detection *detection, enum log_quantity quantity)
{
    struct log_layout *layout = detection->layout;
    for (int i = 0; i < (int)detection->table->width; i++) {
        struct log_sample sample = log_sample_column(detection->table, i, 0);
        bool is_free = true;
        for (enum log_quantity other = 0; other < LOG_QUANTITIES; other++)
            is_free &= layout->column[other].index != i;
        if (is_free && looks_like(&sample, quantity)) {
            layout->doubt.option = LOG_OPTION_COLUMN + quantity;
            snprintf(layout->doubt.guess, sizeof layout->doubt.guess, "%d", i + 1);
            return;
        }
    }
}

static bool fail_no_column(const struct log_detection *detection, enum log_quantity quantity)
{
    guess_column(detection, quantity);
    char titles[500] = "";
    struct buffer list = BUFFER_OVER(titles);
    for (size_t i = 0; i < detection->table->width; i++)
        if (*detection->table->title[i])
            buffer_add(&list, "%s'%s'", list.length ? ", " : "", detection->table->title[i]);
    return fail_at(detection->error, log_at_header(detection),
                   "found no %s column %s%s; name it, by heading or number, with %s",
                   log_quantity_name(quantity),
                   list.length ? "among " : "in a table with no header", titles,
                   log_spell(detection, LOG_OPTION_COLUMN + quantity, NULL).text);
}

/* A date and time that ticks more slowly than the rows come. */
static bool is_coarse(const struct log_sample *sample)
{
    return sample->first_timestamp.has_date && 2 * sample->repeated_timestamps > sample->timestamps;
}

/* Whether every sampled temperature is below `coldest_c`, or every one is too hot. */
static bool is_open_sensor(const struct log_heading *heading, const struct log_sample *sample,
                           double coldest_c)
{
    const struct log_unit *unit = heading->unit ? heading->unit : sample->unit;
    unit = unit ? unit : log_word_unit(log_temperature_unit_by_size(sample->highest));
    return sample->numbers && (sample->highest * unit->scale + unit->offset < coldest_c ||
                               sample->lowest * unit->scale + unit->offset > LOG_HOTTEST_C);
}

/* As opposed to having only the parts of one, as in "Hour,Minute,Second". */
static bool names_a_time(const struct log_table *table)
{
    for (size_t i = 0; i < table->width; i++)
        if (table->heading[i].quantity == LOG_TIME && !table->heading[i].unit_alone)
            return true;
    return false;
}

/* INT_MIN if the column cannot be the quantity. */
static int rank_column(const struct log_table *table, int index, enum log_quantity quantity)
{
    const struct log_heading *heading = &table->heading[index];
    if (heading->quantity != quantity)
        return INT_MIN;
    struct log_sample sample = log_sample_column(table, index, 0);
    if (quantity != LOG_TIME) {
        bool unconnected = quantity == LOG_CURRENT ? !sample.numbers : sample.largest == 0;
        unconnected |=
            quantity == LOG_TEMPERATURE && is_open_sensor(heading, &sample, OPEN_THERMISTOR_C);
        return sample.timestamps ? INT_MIN : heading->rank + RANK_UNCONNECTED * unconnected;
    }
    if (sample.timestamps ? !sample.first_timestamp.has_clock && !sample.last_timestamp.has_clock
                          : !sample.numbers)
        return INT_MIN;
    bool stands = sample.numbers > 1 && sample.lowest == sample.highest && names_a_time(table);
    return heading->rank + RANK_STANDING_CLOCK * stands +
           RANK_STAMP * (sample.first_timestamp.has_date && !heading->dated) +
           RANK_COARSE_STAMP * is_coarse(&sample);
}

/* The same measurement in two units. */
static bool columns_agree(const struct log_table *table, int a, int b)
{
    const struct log_unit *unit_a = table->heading[a].unit, *unit_b = table->heading[b].unit;
    if (!unit_a || !unit_b || unit_a == unit_b)
        return false;
    double sum_a = log_sample_column(table, a, 0).sum * unit_a->scale;
    return fabs(sum_a - log_sample_column(table, b, 0).sum * unit_b->scale) <= 1e-3 * fabs(sum_a);
}

static bool find_named(const struct log_detection *detection, enum log_quantity quantity,
                       int *found)
{
    const struct log_table *table = detection->table;
    const char *name = detection->options->column[quantity];
    *found = log_table_column(table, name);
    if (*found != LOG_NO_COLUMN || names_equal(name, "none"))
        return true;
    return fail_at(detection->error, log_at_header(detection), "%s: no such column among the %zu%s",
                   log_spell(detection, LOG_OPTION_COLUMN + quantity, name).text, table->width,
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
static bool pair_currents(const struct log_detection *detection, int *best)
{
    int charge = find_directed_current(detection->table, 1);
    int discharge = find_directed_current(detection->table, -1);
    if (charge == LOG_NO_COLUMN || discharge == LOG_NO_COLUMN ||
        (*best != charge && *best != discharge))
        return false;
    *best = charge;
    detection->layout->discharge = column_at(detection->table, discharge);
    return true;
}

static bool find_best(const struct log_detection *detection, enum log_quantity quantity, int *found)
{
    const struct log_table *table = detection->table;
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
    if ((quantity == LOG_CURRENT && pair_currents(detection, found)) || rival == LOG_NO_COLUMN)
        return true;
    /*
     * Any sensor on the cell will do, and any clock but the parts of one in "Hour,Minute,Second".
     * Two currents or voltages are two cells.
     */
    if (quantity == LOG_TEMPERATURE || (quantity == LOG_TIME && !table->heading[rival].unit_alone))
        return true;
    return fail_at(detection->error, log_at_header(detection),
                   "both '%s' (column %d) and '%s' (column %d) could be the %s; choose with %s",
                   table->title[*found], *found + 1, table->title[rival], rival + 1,
                   log_quantity_name(quantity),
                   log_spell(detection, LOG_OPTION_COLUMN + quantity, NULL).text);
}

static bool choose_column(const struct log_detection *detection, enum log_quantity quantity,
                          bool wanted)
{
    int found = LOG_NO_COLUMN;
    bool named = detection->options->column[quantity];
    if (named ? !find_named(detection, quantity, &found)
              : wanted && !find_best(detection, quantity, &found))
        return false;
    detection->layout->column[quantity] = column_at(detection->table, found);
    return true;
}

static void skip_open_sensor(const struct log_detection *detection)
{
    struct log_column *column = &detection->layout->column[LOG_TEMPERATURE];
    struct log_sample sample = log_sample_of(detection, column);
    if (detection->options->column[LOG_TEMPERATURE] || detection->options->unit[LOG_TEMPERATURE] ||
        column->heading.native || !is_open_sensor(&column->heading, &sample, LOG_COLDEST_C))
        return;
    detection->layout->open_sensor = *column;
    *column = column_at(detection->table, LOG_NO_COLUMN);
}

/* In a hand-written profile, a duration is as likely to be each row's own. */
static bool check_time_is_elapsed(const struct log_detection *detection)
{
    const struct log_column *column = detection->layout->column;
    char folded[LOG_WORD_BYTES], *rest;
    log_fold(column[LOG_TIME].title, folded, sizeof folded);
    const char *word = strtok_r(folded, " ", &rest);
    if (detection->options->column[LOG_TIME] || column[LOG_VOLTAGE].index != LOG_NO_COLUMN ||
        !word || !log_word_in(word, " duration dauer duree "))
        return true;
    return fail_at(detection->error, log_at_header(detection),
                   "a log needs the time since its start, not each row's length; if '%s' is that "
                   "time, say so with %s",
                   column[LOG_TIME].title, log_spell(detection, LOG_OPTION_COLUMN, NULL).text);
}

static bool choose_quantities(const struct log_detection *detection)
{
    struct log_layout *layout = detection->layout;
    struct log_column *column = layout->column;
    const char *const *named = detection->options->column;
    bool whole_cell = layout->needs == LOG_NEEDS_CURRENT_AND_VOLTAGE;
    bool by_power = named[LOG_POWER] && !names_equal(named[LOG_POWER], "none");
    if (!choose_column(detection, LOG_TIME, true) ||
        !choose_column(detection, LOG_CURRENT, !by_power) ||
        !choose_column(detection, LOG_POWER, column[LOG_CURRENT].index == LOG_NO_COLUMN) ||
        !choose_column(detection, LOG_VOLTAGE, true) ||
        !choose_column(detection, LOG_TEMPERATURE, whole_cell))
        return false;
    layout->load = column[LOG_CURRENT].index == LOG_NO_COLUMN ? LOG_POWER : LOG_CURRENT;
    if (layout->load == LOG_CURRENT)
        column[LOG_POWER].index = LOG_NO_COLUMN;
    if (column[LOG_TIME].index == LOG_NO_COLUMN)
        return fail_no_column(detection, LOG_TIME);
    if (column[layout->load].index == LOG_NO_COLUMN)
        return fail_no_column(detection, LOG_CURRENT);
    if (whole_cell && column[LOG_VOLTAGE].index == LOG_NO_COLUMN)
        return fail_no_column(detection, LOG_VOLTAGE);
    for (enum log_quantity a = 0; a < LOG_QUANTITIES; a++)
        for (enum log_quantity b = 0; b < a; b++)
            if (column[a].index != LOG_NO_COLUMN && column[a].index == column[b].index)
                return fail_at(detection->error, log_at_header(detection),
                               "column %d cannot be both the %s and the %s", column[a].index + 1,
                               log_quantity_name(b), log_quantity_name(a));
    return true;
}

/* The columns that help to read the others: the mode, the step and the date. */
static void choose_auxiliary_columns(const struct log_detection *detection)
{
    struct log_layout *layout = detection->layout;
    const struct log_table *table = detection->table;
    const struct log_column *time = &layout->column[LOG_TIME];
    struct log_sample clock = log_sample_of(detection, time);
    bool time_of_day = clock.timestamps && !clock.first_timestamp.has_date &&
                       !time->heading.whole && !time->heading.per_step &&
                       clock.first_timestamp.days == 0;
    layout->mode = layout->step = layout->date = layout->stamp = column_at(table, LOG_NO_COLUMN);
    size_t most_modes = 0;
    for (int i = (int)table->width - 1; i >= 0; i--) {
        const struct log_heading *heading = &table->heading[i];
        struct log_sample sample = log_sample_column(table, i, 0);
        if (heading->mode && sample.words && sample.modes >= most_modes) {
            most_modes = sample.modes;
            layout->mode = column_at(table, i);
        }
        if (heading->step_number)
            layout->step = column_at(table, i);
        if (i == time->index || !sample.first_timestamp.has_date || !*table->title[i])
            continue;
        if (sample.last_timestamp.has_clock && heading->quantity == LOG_TIME)
            layout->stamp = column_at(table, i);
        else if (!sample.last_timestamp.has_clock && time_of_day)
            layout->date = column_at(table, i);
    }
    struct log_sample stamp = log_sample_of(detection, &layout->stamp);
    layout->stamp_is_coarse = is_coarse(&stamp);
}

bool log_columns_choose(struct log_layout *layout, const struct log_table *table,
                        const struct log_options *options, struct error *error)
{
    const struct log_detection detection = {layout, table, options, error};
    layout->discharge = layout->open_sensor = column_at(table, LOG_NO_COLUMN);
    if (!choose_quantities(&detection) || !check_time_is_elapsed(&detection))
        return false;
    choose_auxiliary_columns(&detection);
    if (!log_choose_decimal_marks(&detection))
        return false;
    skip_open_sensor(&detection);
    return log_choose_units(&detection);
}
