#include "sim/cells/logs/survey.h"

#include "models/core/nanoseconds.h"
#include "sim/cells/logs/options.h"
#include "sim/cells/logs/reader.h"

static void add_reading(struct log_survey *survey, const struct log_layout *layout,
                        struct log_reading *reading)
{
    if (survey->rows++ == 0)
        survey->first = survey->last = *reading;
    int64_t gap_ns = reading->time_ns - survey->last.time_ns;
    log_sign_observe(&survey->evidence, reading, layout->load, ns_to_s(gap_ns));

    double *first = survey->first.value, *last = survey->last.value;
    log_reading_fill(reading, &last[LOG_VOLTAGE], &last[LOG_TEMPERATURE]);
    if (isnan(first[LOG_VOLTAGE]))
        first[LOG_VOLTAGE] = last[LOG_VOLTAGE];
    if (isnan(first[LOG_TEMPERATURE]))
        first[LOG_TEMPERATURE] = last[LOG_TEMPERATURE];
    survey->lowest_v = fmin(survey->lowest_v, last[LOG_VOLTAGE]);
    survey->highest_v = fmax(survey->highest_v, last[LOG_VOLTAGE]);
    survey->hottest_size_c = fmax(survey->hottest_size_c, fabs(last[LOG_TEMPERATURE]));

    double current_a = log_row_from(layout, reading).current_a;
    if (!isnan(current_a)) {
        survey->charge_as += current_a * ns_to_s(gap_ns);
        survey->charge_by_mode_as += reading->mode_sign * fabs(current_a) * ns_to_s(gap_ns);
        if (current_a * survey->run_as < 0 || reading->mode_sign != survey->last.mode_sign)
            survey->run_as = 0;
        survey->run_as += current_a * ns_to_s(gap_ns);
        survey->longest_run_as = fmax(survey->longest_run_as, fabs(survey->run_as));
    }
    survey->longest_gap_ns = max_ns(survey->longest_gap_ns, gap_ns);
    if (gap_ns > survey->loaded_gap_ns && reading->value[layout->load] != 0) {
        survey->loaded_gap_ns = gap_ns;
        survey->loaded_gap_line = reading->line;
    }
    survey->last = *reading;
}

static bool survey_once(const struct log_layout *layout, struct log_survey *survey,
                        struct error *error)
{
    *survey = (struct log_survey){.lowest_v = INFINITY};
    struct log_rows *rows = log_rows_open(layout, error);
    if (!rows)
        return false;
    struct log_reading reading = {0};
    enum log_result result;
    while ((result = log_rows_next(rows, &reading, error)) == LOG_ROW)
        add_reading(survey, layout, &reading);
    survey->incomplete = rows->incomplete;
    survey->foreign = rows->foreign;
    survey->ran_backwards = rows->ran_backwards;
    survey->either_order = rows->either_order;
    survey->date_changed = rows->date_changed;
    bool stopped_short = result == LOG_END && survey->rows < 2 && rows->doubtful_lines;
    if (stopped_short)
        *error = rows->doubt;
    log_rows_close(rows);
    return result == LOG_END && !stopped_short;
}

static bool survey_dates(struct log_layout *layout, const struct log_options *options,
                         struct log_survey *survey, struct error *error)
{
    layout->dates = options->dates ? options->dates : LOG_MONTH_FIRST;
    bool by_month = survey_once(layout, survey, error);
    if (options->dates || !survey->either_order || (by_month && !survey->date_changed))
        return by_month;

    struct log_survey other;
    struct error other_error;
    layout->dates = LOG_DAY_FIRST;
    bool by_day = survey_once(layout, &other, &other_error);
    /* Read in the wrong order, a midnight lasts a month. */
    if (by_month && by_day &&
        (survey->longest_gap_ns < 2 * NS_PER_DAY) == (other.longest_gap_ns < 2 * NS_PER_DAY))
        return fail_at(error, (struct location){layout->path, layout->first_line, 0},
                       "the dates could be day first or month first; say %s or %s",
                       log_option_text(layout->style, LOG_OPTION_DATES, "day-first").text,
                       log_option_text(layout->style, LOG_OPTION_DATES, "month-first").text);
    bool day_first = by_month ? by_day && other.longest_gap_ns < survey->longest_gap_ns
                              : by_day || other.rows > survey->rows;
    if (!day_first) {
        layout->dates = LOG_MONTH_FIRST;
        return by_month;
    }
    *survey = other;
    if (!by_day)
        *error = other_error;
    return by_day;
}

bool log_survey_file(struct log_layout *layout, const struct log_options *options,
                     struct log_survey *survey, struct error *error)
{
    const struct log_column *time = &layout->column[LOG_TIME];
    if (survey_dates(layout, options, survey, error))
        return true;
    if (!survey->ran_backwards)
        return false;

    /* A time that restarts: go by the date, or else add up the steps if they are marked. */
    struct error ignored;
    bool steps_marked = time->heading.per_step || layout->step.index != LOG_NO_COLUMN ||
                        layout->mode.index != LOG_NO_COLUMN;
    bool steps_are_finer = time->heading.per_step && layout->stamp_is_coarse;
    if (layout->stamp.index != LOG_NO_COLUMN && !options->column[LOG_TIME] && !steps_are_finer) {
        struct log_layout by_stamp = *layout;
        by_stamp.column[LOG_TIME] = layout->stamp;
        if (survey_dates(&by_stamp, options, survey, &ignored)) {
            *layout = by_stamp;
            return true;
        }
    }
    layout->time_restarts = true;
    return steps_marked && !time->heading.whole && !time->heading.dated && !time->heading.native &&
           survey_dates(layout, options, survey, &ignored);
}
