#include "sim/cells/logs/scan.h"

#include "models/core/nanoseconds.h"
#include "sim/cells/logs/options.h"
#include "sim/cells/logs/reader.h"

static void add_reading(struct log_scan *scan, const struct log_layout *layout,
                        struct log_reading *reading)
{
    if (scan->rows++ == 0)
        scan->first = scan->last = *reading;
    int64_t gap_ns = reading->time_ns - scan->last.time_ns;
    log_sign_observe(&scan->evidence, reading, layout->load, ns_to_s(gap_ns));

    double *first = scan->first.value, *last = scan->last.value;
    log_reading_fill(reading, &last[LOG_VOLTAGE], &last[LOG_TEMPERATURE]);
    if (isnan(first[LOG_VOLTAGE]))
        first[LOG_VOLTAGE] = last[LOG_VOLTAGE];
    if (isnan(first[LOG_TEMPERATURE]))
        first[LOG_TEMPERATURE] = last[LOG_TEMPERATURE];
    scan->lowest_v = fmin(scan->lowest_v, last[LOG_VOLTAGE]);
    scan->highest_v = fmax(scan->highest_v, last[LOG_VOLTAGE]);
    scan->hottest_size_c = fmax(scan->hottest_size_c, fabs(last[LOG_TEMPERATURE]));

    double current_a = log_row_from(layout, reading).current_a;
    if (!isnan(current_a)) {
        scan->charge_as += current_a * ns_to_s(gap_ns);
        scan->charge_by_mode_as += reading->mode_sign * fabs(current_a) * ns_to_s(gap_ns);
        if (current_a * scan->run_as < 0 || reading->mode_sign != scan->last.mode_sign)
            scan->run_as = 0;
        scan->run_as += current_a * ns_to_s(gap_ns);
        scan->longest_run_as = fmax(scan->longest_run_as, fabs(scan->run_as));
    }
    scan->longest_gap_ns = max_ns(scan->longest_gap_ns, gap_ns);
    if (gap_ns > scan->loaded_gap_ns && reading->value[layout->load] != 0) {
        scan->loaded_gap_ns = gap_ns;
        scan->loaded_gap_line = reading->line;
    }
    scan->last = *reading;
}

static bool scan_once(const struct log_layout *layout, struct log_scan *scan, struct error *error)
{
    *scan = (struct log_scan){.lowest_v = INFINITY};
    struct log_rows *rows = log_rows_open(layout, error);
    if (!rows)
        return false;
    struct log_reading reading = {0};
    enum log_result result;
    while ((result = log_rows_next(rows, &reading, error)) == LOG_ROW)
        add_reading(scan, layout, &reading);
    scan->incomplete = rows->incomplete;
    scan->failed = rows->failed;
    scan->non_data = rows->non_data;
    scan->ran_backwards = rows->ran_backwards;
    scan->ambiguous_order = rows->ambiguous_order;
    scan->date_changed = rows->date_changed;
    bool stopped_short = result == LOG_END && scan->rows < 2 && rows->doubtful_lines;
    if (stopped_short)
        *error = rows->doubt;
    log_rows_close(rows);
    return result == LOG_END && !stopped_short;
}

static bool scan_dates(struct log_layout *layout, const struct log_options *options,
                       struct log_scan *scan, struct error *error)
{
    layout->dates = options->dates ? options->dates : LOG_MONTH_FIRST;
    bool by_month = scan_once(layout, scan, error);
    if (options->dates || !scan->ambiguous_order || (by_month && !scan->date_changed))
        return by_month;

    struct log_scan other;
    struct error other_error;
    layout->dates = LOG_DAY_FIRST;
    bool by_day = scan_once(layout, &other, &other_error);
    /* Read in the wrong order, a midnight lasts a month. */
    if (by_month && by_day &&
        (scan->longest_gap_ns < 2 * NS_PER_DAY) == (other.longest_gap_ns < 2 * NS_PER_DAY))
        return fail_at(error, (struct location){layout->path, layout->first_line, 0},
                       "the dates could be day first or month first; say %s or %s",
                       log_option_text(layout->style, LOG_OPTION_DATES, "day-first").text,
                       log_option_text(layout->style, LOG_OPTION_DATES, "month-first").text);
    bool day_first = by_month ? by_day && other.longest_gap_ns < scan->longest_gap_ns
                              : by_day || other.rows > scan->rows;
    if (!day_first) {
        layout->dates = LOG_MONTH_FIRST;
        return by_month;
    }
    *scan = other;
    if (!by_day)
        *error = other_error;
    return by_day;
}

bool log_scan_file(struct log_layout *layout, const struct log_options *options,
                   struct log_scan *scan, struct error *error)
{
    const struct log_column *time = &layout->column[LOG_TIME];
    if (scan_dates(layout, options, scan, error))
        return true;
    if (!scan->ran_backwards)
        return false;

    /* A time that restarts: go by the date, or else add up the steps if they are marked. */
    struct error ignored;
    bool steps_marked = time->heading.per_step || layout->step.index != LOG_NO_COLUMN ||
                        layout->mode.index != LOG_NO_COLUMN;
    bool steps_are_finer = time->heading.per_step && layout->stamp_is_coarse;
    if (layout->stamp.index != LOG_NO_COLUMN && !options->column[LOG_TIME] && !steps_are_finer) {
        struct log_layout by_stamp = *layout;
        by_stamp.column[LOG_TIME] = layout->stamp;
        if (scan_dates(&by_stamp, options, scan, &ignored)) {
            *layout = by_stamp;
            return true;
        }
    }
    layout->time_restarts = true;
    return steps_marked && !time->heading.whole && !time->heading.dated && !time->heading.native &&
           scan_dates(layout, options, scan, &ignored);
}
