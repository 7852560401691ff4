#include <inttypes.h>
#include <sys/stat.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "sim/base/units/units.h"
#include "sim/cells/logs/columns.h"
#include "sim/cells/logs/options.h"
#include "sim/cells/logs/reader.h"
#include "sim/cells/logs/scan.h"

#define LOWEST_CELL_V 0.1
/* Beyond these, a load with no unit is as likely a small cell's in mA as a large one's in A. */
#define LARGEST_ASSUMED_AH 20
#define LARGEST_ASSUMED_AH_PER_V 200
#define SMALLEST_ASSUMED_OHM 0.005
/* Above this, a load is an everyday one in mA, so the voltage must show more, and be there. */
#define LARGEST_USUAL_A 3
#define SMALLEST_OHM_OF_LARGE_LOAD 0.03
#define NOMINAL_V 3.7
#define WRAP_A 65.536
#define LOWEST_WRAPPED_A 57
/* A steady load that moves the voltage this far, this soon, was timed in minutes or hours. */
#define WHOLE_DISCHARGE_V 0.5
#define SHORTEST_DISCHARGE_NS (2 * NS_PER_MIN)
#define ROWS_PER_FAILED_READING 50
#define NOTABLE_GAP_NS (10 * NS_PER_MIN)
#define NOTABLE_GAP_INTERVALS 50

static void describe_columns(struct buffer *text, const struct log_layout *layout)
{
    for (enum log_quantity quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
        const struct log_column *column = &layout->column[quantity];
        if (column->index == LOG_NO_COLUMN)
            continue;
        buffer_add(text, "%s %s from ", quantity == LOG_TIME ? "" : ",",
                   log_quantity_name(quantity));
        if (quantity == LOG_TIME && layout->date.index != LOG_NO_COLUMN)
            buffer_add(text, "'%s' and ", layout->date.title);
        if (*column->title)
            buffer_add(text, "'%s'", column->title);
        else
            buffer_add(text, "column %d", column->index + 1);
        if (column->unit)
            buffer_add(text, " in %s%s", column->unit->symbol,
                       column->unit_assumed ? " (assumed)" : "");
        if (quantity == LOG_CURRENT && layout->discharge.index != LOG_NO_COLUMN)
            buffer_add(text, " less '%s' in %s", layout->discharge.title,
                       layout->discharge.unit->symbol);
        if (quantity == LOG_TIME && layout->time_restarts)
            buffer_add(text, " (added up over the steps)");
    }
    if (layout->needs != LOG_NEEDS_LOAD && layout->column[LOG_TEMPERATURE].index == LOG_NO_COLUMN)
        buffer_add(text, ", no temperature");
}

static void describe_omission(struct buffer *text, struct log_omission omission, const char *what)
{
    if (omission.count)
        buffer_add(text, " Left out %" PRIu64 " line%s %s, from line %u.", omission.count,
                   omission.count == 1 ? "" : "s", what, omission.first_line);
}

static const char *describe(const struct log_layout *layout, const struct log_scan *scan,
                            const char *sign_reason, bool unconnected, struct arena *arena)
{
    char description[8192];
    struct buffer text = BUFFER_OVER(description);
    buffer_add(&text, "%s%s%s:", layout->path, *layout->sheets_taken ? ", " : "",
               layout->sheets_taken);
    describe_columns(&text, layout);
    if (layout->sign_from_mode)
        buffer_add(&text, "; the sign comes from %s, '%s'.", sign_reason, layout->mode.title);
    else
        buffer_add(&text, "; discharge is %s, %s.", layout->sign > 0 ? "negative" : "positive",
                   sign_reason);
    if (scan->ambiguous_order && scan->date_changed)
        buffer_add(&text, " Dates are %s first.", layout->dates == LOG_DAY_FIRST ? "day" : "month");
    if (unconnected)
        buffer_add(&text, " The temperature is always 0, as from no sensor; %s takes it as it is.",
                   log_option_text(layout->style, LOG_OPTION_COLUMN + LOG_TEMPERATURE, NULL).text);
    if (layout->open_sensor.index != LOG_NO_COLUMN)
        buffer_add(&text, " '%s' is out of range, as from no sensor; %s takes it in another unit.",
                   layout->open_sensor.title,
                   log_option_text(layout->style, LOG_OPTION_UNIT + LOG_TEMPERATURE, NULL).text);
    describe_omission(&text, scan->incomplete, "with a missing value");
    if (scan->failed.count)
        buffer_add(&text,
                   " Took %" PRIu64 " over-range or failed reading%s as missing, from line %u.",
                   scan->failed.count, scan->failed.count == 1 ? "" : "s", scan->failed.first_line);
    describe_omission(&text, scan->non_data, "of other text");
    int64_t others_ns = scan->last.time_ns - scan->first.time_ns - scan->loaded_gap_ns;
    if (scan->loaded_gap_ns > NOTABLE_GAP_NS && scan->rows > NOTABLE_GAP_INTERVALS &&
        scan->loaded_gap_ns / NOTABLE_GAP_INTERVALS > others_ns / (int64_t)scan->rows)
        buffer_add(&text, " The load in line %u covers a gap of %s.", scan->loaded_gap_line,
                   units_duration_text(scan->loaded_gap_ns).text);
    make_printable(description);
    return arena_text(arena, description);
}

static bool check_scan(const struct log_layout *layout, const struct log_scan *scan,
                       struct error *error)
{
    struct location where = {.file = layout->path};
    bool needs_voltage = layout->needs == LOG_NEEDS_CURRENT_AND_VOLTAGE;
    if (scan->failed.count > 1 + scan->rows / ROWS_PER_FAILED_READING)
        return fail_at(error, (struct location){layout->path, scan->failed.first_line},
                       "this reading is over range or not a number, and %" PRIu64
                       " are, which is too many to leave out",
                       scan->failed.count);
    if (scan->rows < 2)
        return fail_at(error, where,
                       "a log needs at least two rows with a time%s %s%s; found %" PRIu64,
                       needs_voltage ? ", a" : " and a", log_quantity_name(layout->load),
                       needs_voltage ? " and a voltage" : "", scan->rows);
    if (scan->last.time_ns == scan->first.time_ns)
        return fail_at(error, where,
                       "the time in '%s' never advances; choose another column with %s",
                       layout->column[LOG_TIME].title,
                       log_option_text(layout->style, LOG_OPTION_COLUMN, NULL).text);
    if (needs_voltage && scan->highest_v < LOWEST_CELL_V)
        return fail_at(error, where, "the voltage in '%s' never reaches 0.1 V; use %s or %s",
                       layout->column[LOG_VOLTAGE].title,
                       log_option_text(layout->style, LOG_OPTION_UNIT + LOG_VOLTAGE, NULL).text,
                       log_option_text(layout->style, LOG_OPTION_COLUMN + LOG_VOLTAGE, NULL).text);
    return true;
}

static bool check_assumed_time(const struct log_layout *layout, const struct log_scan *scan,
                               struct error *error)
{
    const struct log_column *time = &layout->column[LOG_TIME];
    const struct log_sign_evidence *evidence = &scan->evidence;
    if (!time->unit_assumed || time->unit->scale != 1 ||
        scan->last.time_ns - scan->first.time_ns > SHORTEST_DISCHARGE_NS ||
        fabs(evidence->drift) <= WHOLE_DISCHARGE_V * fmax(evidence->highest, -evidence->lowest))
        return true;
    return fail_at(error, (struct location){.file = layout->path},
                   "the time has no unit, and the voltage moves too fast for seconds; give the "
                   "unit with %s",
                   log_option_text(layout->style, LOG_OPTION_UNIT + LOG_TIME, NULL).text);
}

/* Why the load may not be in A or W, or NULL. */
static const char *doubt_about_load(const struct log_layout *layout, const struct log_scan *scan)
{
    double run_ah = scan->longest_run_as / 3600, span_v = scan->highest_v - scan->lowest_v;
    double peak = fmax(scan->evidence.highest, -scan->evidence.lowest);
    double peak_a = layout->load == LOG_POWER ? peak / NOMINAL_V : peak;
    bool large = peak_a > LARGEST_USUAL_A;
    if (run_ah > LARGEST_ASSUMED_AH)
        return "moves more charge than a usual cell holds";
    if (layout->column[LOG_VOLTAGE].index == LOG_NO_COLUMN)
        return large ? "is large for one cell" : NULL;
    bool too_stiff =
        span_v < peak_a * (large ? SMALLEST_OHM_OF_LARGE_LOAD : SMALLEST_ASSUMED_OHM) ||
        (run_ah > 1 && run_ah > LARGEST_ASSUMED_AH_PER_V * span_v);
    return too_stiff ? "moves the voltage too little" : NULL;
}

static bool check_assumed_load(const struct log_layout *layout, const struct log_scan *scan,
                               struct error *error)
{
    const struct log_column *load = &layout->column[layout->load];
    const char *doubt =
        load->unit_assumed && load->unit->scale == 1 ? doubt_about_load(layout, scan) : NULL;
    return !doubt ||
           fail_at(error, (struct location){.file = layout->path},
                   "the %s has no unit, and taken as %s it %s; give the unit with %s",
                   log_quantity_name(layout->load), load->unit->symbol, doubt,
                   log_option_text(layout->style, LOG_OPTION_UNIT + layout->load, NULL).text);
}

/* A gauge's current that was printed as unsigned has its discharge just below 65536 mA. */
static bool check_not_unsigned(const struct log_layout *layout, const struct log_options *options,
                               const struct log_scan *scan, struct error *error)
{
    const struct log_sign_evidence *evidence = &scan->evidence;
    if (options->sign || layout->column[layout->load].unit != log_word_unit("ma") ||
        evidence->lowest < 0 || evidence->highest < LOWEST_WRAPPED_A || evidence->highest >= WRAP_A)
        return true;
    return fail_at(error, (struct location){.file = layout->path},
                   "a current of %.0f mA looks like a negative one written as unsigned; take 65536 "
                   "from such values or, if it is real, give %s",
                   1e3 * evidence->highest,
                   log_option_text(layout->style, LOG_OPTION_SIGN, NULL).text);
}

/* Forgets columns that turned out empty. Returns whether the temperature's sensor was absent. */
static bool drop_empty_columns(struct log_layout *layout, const struct log_options *options,
                               struct log_scan *scan)
{
    const struct log_column *temperature = &layout->column[LOG_TEMPERATURE];
    bool unconnected = scan->first.value[LOG_TEMPERATURE] == 0 && scan->hottest_size_c == 0 &&
                       !temperature->heading.native && !options->column[LOG_TEMPERATURE];
    if (unconnected)
        scan->first.value[LOG_TEMPERATURE] = scan->last.value[LOG_TEMPERATURE] = NAN;
    for (enum log_quantity quantity = LOG_VOLTAGE; quantity <= LOG_TEMPERATURE; quantity++)
        if (isnan(scan->first.value[quantity]))
            layout->column[quantity].index = LOG_NO_COLUMN;
    layout->first_voltage_v = scan->first.value[LOG_VOLTAGE];
    layout->first_temp_c = scan->first.value[LOG_TEMPERATURE];
    return unconnected;
}

static void sum_up(struct log_source *source, const struct log_scan *scan)
{
    const struct log_layout *layout = source->layout;
    for (enum log_quantity quantity = 0; quantity < LOG_QUANTITIES; quantity++)
        source->has[quantity] = layout->column[quantity].index != LOG_NO_COLUMN;
    source->has[LOG_CURRENT] |= source->has[LOG_VOLTAGE];
    source->has[LOG_POWER] |= source->has[LOG_VOLTAGE];
    source->power_drives = layout->load == LOG_POWER;
    for (enum log_quantity quantity = 0; quantity < LOG_QUANTITIES; quantity++)
        source->column[quantity] = layout->column[quantity].index;
    source->titles = layout->titles;
    source->width = layout->width;
    source->discharge_is_positive = !layout->sign_from_mode && layout->sign < 0;
    source->longest_run_ah = source->power_drives ? NAN : scan->longest_run_as / 3600;
    source->rows = scan->rows;
    source->first = log_row_from(layout, &scan->first);
    source->last = log_row_from(layout, &scan->last);
    source->duration_ns = source->last.time_ns -= source->first.time_ns;
    source->first.time_ns = 0;
    double charge_as =
        layout->sign_from_mode ? scan->charge_by_mode_as : layout->sign * scan->charge_as;
    source->charge_ah = source->has[LOG_CURRENT] ? charge_as / 3600 + 0.0 : NAN;
}

/* The titles live in the table, which is about to go. */
static bool keep_titles(struct log_layout *layout, const struct log_table *table,
                        struct arena *arena)
{
    if (!(layout->titles = arena_array(arena, table->width + 1, sizeof *layout->titles)))
        return false;
    for (size_t i = 0; i < table->width; i++)
        if (!(layout->titles[i] = arena_text(arena, table->title[i])))
            return false;
    struct log_column *auxiliary[] = {&layout->date, &layout->stamp,     &layout->mode,
                                      &layout->step, &layout->discharge, &layout->open_sensor};
    for (size_t i = 0; i < LOG_QUANTITIES + COUNT_OF(auxiliary); i++) {
        struct log_column *column =
            i < LOG_QUANTITIES ? &layout->column[i] : auxiliary[i - LOG_QUANTITIES];
        if (!(column->title = arena_text(arena, column->title)))
            return false;
    }
    return true;
}

static bool find_layout(struct log_layout *layout, const struct log_options *options,
                        struct arena *arena, struct error *error)
{
    struct stat status;
    if (stat(layout->path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
        return fail_at(
            error, (struct location){.file = layout->path},
            "a log is read more than once, so it must be a file, not a pipe or a device");
    struct arena scratch = {0};
    const struct log_table *table = log_table_find(layout, options, &scratch, error);
    bool found = table && log_columns_choose(layout, table, options, error) &&
                 (keep_titles(layout, table, arena) || fail(error, "out of memory"));
    arena_free(&scratch);
    return found;
}

/* A pass may fail where a later one succeeds, which must leave no error behind. */
static bool scan_file(struct log_layout *layout, const struct log_options *options,
                      struct log_scan *scan, struct error *error)
{
    struct error cause;
    return log_scan_file(layout, options, scan, &cause) || fail(error, "%s", cause.text);
}

static bool doubt(struct log_layout *layout, struct log_doubt doubt)
{
    layout->doubt = doubt;
    return false;
}

static bool inspect(struct log_source *source, struct log_layout *layout,
                    const struct log_options *options, struct arena *arena, struct error *error)
{
    struct log_scan scan;
    if (!find_layout(layout, options, arena, error) || !scan_file(layout, options, &scan, error) ||
        !check_scan(layout, &scan, error) || !check_not_unsigned(layout, options, &scan, error))
        return false;
    bool unconnected = drop_empty_columns(layout, options, &scan);
    const char *sign_reason = log_sign_decide(&scan.evidence, options->sign, layout, error);
    if (!sign_reason)
        return doubt(layout, (struct log_doubt){LOG_OPTION_SIGN, "discharge-positive"});
    if (!check_assumed_time(layout, &scan, error))
        return doubt(layout, (struct log_doubt){LOG_OPTION_UNIT + LOG_TIME, "min"});
    if (!check_assumed_load(layout, &scan, error))
        return doubt(layout, layout->load == LOG_POWER
                                 ? (struct log_doubt){LOG_OPTION_UNIT + LOG_POWER, "mW"}
                                 : (struct log_doubt){LOG_OPTION_UNIT + LOG_CURRENT, "mA"});
    sum_up(source, &scan);
    source->description = describe(layout, &scan, sign_reason, unconnected, arena);
    return source->description || fail(error, "out of memory");
}

/* Tries a guess for each doubt in turn, so that one message can name every option that is needed.
 */
static void advise_options(const struct log_layout *blank, struct log_doubt first,
                           struct log_options options, struct error *error)
{
    struct log_doubt doubts[LOG_OPTION_COUNT + 1] = {first};
    struct arena scratch = {0};
    char list[512];
    struct buffer text = BUFFER_OVER(list);
    size_t count = 0;
    for (bool read = false; !read && count < LOG_OPTION_COUNT && *doubts[count].guess; count++) {
        const struct log_doubt *next = &doubts[count];
        struct log_layout layout = *blank;
        struct error ignored;
        log_option_set(&options, log_option_names[next->option], next->guess, (struct location){0},
                       &ignored);
        buffer_add(&text, options.style == LOG_STYLE_COMMAND ? "%s--%s %s" : "%s%s: %s",
                   !count                               ? ""
                   : options.style == LOG_STYLE_COMMAND ? " "
                                                        : ", ",
                   log_option_names[next->option], next->guess);
        read =
            inspect(&(struct log_source){.layout = &layout}, &layout, &options, &scratch, &ignored);
        doubts[count + 1] =
            layout.doubt.option == next->option ? (struct log_doubt){0} : layout.doubt;
    }
    arena_free(&scratch);
    if (count > 1)
        fail(error, "%s. It needs %zu options in all; check these guesses: `%s`", error->text,
             count, list);
}

const struct log_source *log_inspect(const char *path, const struct log_options *options,
                                     enum log_needs needs, struct arena *arena, struct error *error)
{
    static const struct log_options defaults = {0};
    options = options ? options : &defaults;
    struct log_source *source = arena_array(arena, 1, sizeof *source);
    struct log_layout *layout = arena_array(arena, 1, sizeof *layout);
    const char *sheet = options->sheet ? arena_text(arena, options->sheet) : NULL;
    path = arena_text(arena, path);
    if (!source || !layout || !path || (options->sheet && !sheet)) {
        fail(error, "out of memory");
        return NULL;
    }
    const struct log_layout blank = {
        .path = path, .sheet = sheet, .style = options->style, .needs = needs, .sign = 1};
    *layout = blank;
    *source = (struct log_source){.path = path, .layout = layout};
    if (inspect(source, layout, options, arena, error))
        return source;
    advise_options(&blank, layout->doubt, *options, error);
    if (*layout->sheets_taken && !sheet)
        fail(error, "%s (this is %s; %s takes another)", error->text, layout->sheets_taken,
             log_option_text(options->style, LOG_OPTION_SHEET, NULL).text);
    return NULL;
}
