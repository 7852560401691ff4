#include "sim/cells/fit/fit.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/support/output_file.h"
#include "sim/base/support/print.h"
#include "sim/cells/files/cells.h"
#include "sim/cells/fit/score.h"
#include "sim/cli/commands/fit_inputs.h"
#include "sim/cli/commands/log_arguments.h"
#include "sim/cli/commands/table.h"
#include "sim/cli/plot/voltage_plots.h"

/* Beyond any of these, the cell does not stand for a log. */
#define POOR_FIT_V 0.075
#define POOR_DELIVERY_PCT 8.0
#define OTHER_CAPACITY_PCT 3.0

struct fitting {
    const struct arguments *arguments;
    struct arena memory;
    struct fit_request request;
    struct fit_result result;
    struct cell_file file;
    struct output_file output;
    struct voltage_plots plots;
};

static void show_progress(void *context, unsigned iteration, double rms_v)
{
    (void)context;
    const unsigned lines_apart = 10;
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "fitting: iteration %u, %.1f mV rms   \r", iteration, 1e3 * rms_v);
    else if (iteration % lines_apart == 1)
        fprintf(stderr, "fitting: iteration %u, %.1f mV rms\n", iteration, 1e3 * rms_v);
}

static bool read_text(const struct arguments *arguments, const char *name, char *text, size_t size,
                      struct error *error)
{
    const char *value = arguments_value(arguments, name);
    if (value && strlen(value) >= size)
        return fail(error, "%s is longer than %zu bytes", name, size - 1);
    snprintf(text, size, "%s", value ? value : "");
    return true;
}

static bool read_options(struct fitting *fitting, struct error *error)
{
    const struct arguments *given = fitting->arguments;
    struct fit_request *request = &fitting->request;
    struct cell_file *file = &fitting->file;
    return log_arguments_quantity(given, "--capacity", DIMENSION_CHARGE, 1e-6, 5000,
                                  &request->rated_ah, error) &&
           log_arguments_quantity(given, "--charge-voltage", DIMENSION_VOLTAGE, 1.5, 5,
                                  &request->charge_v, error) &&
           log_arguments_quantity(given, "--cutoff-voltage", DIMENSION_VOLTAGE, 0.5, 4,
                                  &request->cutoff_v, error) &&
           read_text(given, "--name", file->model.name, sizeof file->model.name, error) &&
           read_text(given, "--chemistry", file->chemistry, sizeof file->chemistry, error) &&
           read_text(given, "--summary", file->summary, sizeof file->summary, error) &&
           read_text(given, "--credit", file->credit, sizeof file->credit, error);
}

/* In "-o *.csv" the output's name was forgotten, and a measurement would be lost. */
static bool is_existing_log(const char *path)
{
    struct arena memory = {0};
    struct error ignored;
    const char *extension = strrchr(path, '.');
    bool is_log =
        access(path, F_OK) == 0 && ((extension && strcasecmp(extension, ".csv") == 0) ||
                                    log_inspect(path, NULL, LOG_NEEDS_LOAD, &memory, &ignored));
    arena_free(&memory);
    return is_log;
}

static bool open_files(struct fitting *fitting, struct error *error)
{
    const struct arguments *arguments = fitting->arguments;
    const char *path = arguments_value(arguments, "--output");
    if (!path)
        return fail(error, "bqsim fit: missing -o CELL.yaml, the file to write");
    if (!fit_inputs_read(arguments, &fitting->request, &fitting->memory, error))
        return false;
    if (is_existing_log(path))
        return fail_at(error, (struct location){.file = path},
                       "this looks like a log; give -o CELL.yaml, the file to write");
    return voltage_plots_open(&fitting->plots, arguments, error) &&
           output_file_open(&fitting->output, path, error);
}

static void write_notes(struct fitting *fitting)
{
    const size_t most_named = 10;
    struct buffer notes = BUFFER_OVER(fitting->file.notes);
    size_t count = fitting->request.log_count;
    buffer_add(&notes, "Fitted by bqsim to");
    for (size_t i = 0; i < count && i < most_named; i++)
        buffer_add(&notes, "%s %.60s", i ? "," : "",
                   basename(fitting->request.logs[i].source->path));
    if (count > most_named)
        buffer_add(&notes, " and %zu more", count - most_named);
    buffer_add(&notes, ". All is measured, except for the following.");
    for (size_t i = 0; i < fitting->result.assumption_count; i++)
        buffer_add(&notes, " %s", fitting->result.assumptions[i]);
}

static struct units_text figure(double value, const char *unit, bool with_sign)
{
    struct units_text figure = {"-"};
    if (isfinite(value))
        snprintf(figure.text, sizeof figure.text, with_sign ? "%+.1f %s" : "%.1f %s", value, unit);
    return figure;
}

static void warn_about(const struct fit_result *result, size_t index, const char *path,
                       const struct score *score)
{
    const struct fit_log *log = &result->logs[index];
    double capacity_ah = result->model.capacity_ah;
    double excess_pct = 100 * (capacity_ah / log->capacity_ah - 1);
    double delivered_pct = score_delivered_error_pct(score);
    bool is_far = score->rms_v > POOR_FIT_V || fabs(delivered_pct) > POOR_DELIVERY_PCT;
    bool differs = fabs(excess_pct) > OTHER_CAPACITY_PCT || (is_far && excess_pct != 0);
    if (log->offset_a != 0)
        print_line(stderr,
                   "%s: warning: its charge balances only with %s added to its %scurrent; "
                   "the fit allows for that, but the error below does not",
                   path, units_text(log->offset_a, DIMENSION_CURRENT).text,
                   log->offset_a < 0 ? "charging " : "");
    if (differs)
        print_line(stderr,
                   "%s: warning: the fit has given up on its capacity, which is %s where the "
                   "cell's is %s; if this log should set it, give --capacity-from",
                   path, units_text(log->capacity_ah, DIMENSION_CHARGE).text,
                   units_text(capacity_ah, DIMENSION_CHARGE).text);
    if (log->rms_v > POOR_FIT_V || (is_far && !differs && log->offset_a == 0))
        print_line(stderr,
                   "%s: warning: the fit has given up on this log, which the cell fits poorly; is "
                   "it of the same cell, at the temperature taken, and read correctly?",
                   path);
}

/* Scores the cell as it is written, without the capacity and offset that each log had. */
static bool add_score(struct fitting *fitting, size_t index, struct table *table,
                      struct error *error)
{
    const struct cell_model *model = &fitting->result.model;
    const struct fit_log *log = &fitting->result.logs[index];
    const struct fit_input *input = &fitting->request.logs[index];
    const char *path = input->source->path;
    const struct score_setup setup = {log->start_soc_pct, input->ambient_c, model->cutoff_v};
    struct score score;
    if (!voltage_plots_score(&fitting->plots, model, input->source, setup, &score, error))
        return false;
    warn_about(&fitting->result, index, path, &score);
    TABLE_ADD(table, path, figure(1e3 * score.rms_v, "mV", false).text,
              figure(1e3 * score.worst_v, "mV", false).text,
              figure(score_delivered_error_pct(&score), "%", true).text,
              figure(log->start_soc_pct, "%", false).text,
              units_text(log->capacity_ah, DIMENSION_CHARGE).text,
              log->offset_a != 0 ? units_text(log->offset_a, DIMENSION_CURRENT).text : NULL);
    return true;
}

static bool report(struct fitting *fitting, FILE *stream, struct error *error)
{
    struct table table = {0};
    TABLE_ADD(&table, "Log", "RMS error", "Max error", "To cut-off", "Start", "Own capacity",
              "Current offset");
    bool ok = true;
    for (size_t i = 0; ok && i < fitting->request.log_count; i++)
        ok = add_score(fitting, i, &table, error);
    if (!ok) {
        arena_free(&table.memory);
        return false;
    }
    if (!table_print(&table, NULL, stream, error))
        return false;
    if (fitting->request.log_count > 1) {
        fputc('\n', stream);
        print_line(stream, "The capacity is that of %s.",
                   fitting->request.logs[fitting->result.capacity_log].source->path);
    }
    fputs("\nNot determined by these logs, and so assumed:\n", stream);
    for (size_t i = 0; i < fitting->result.assumption_count; i++)
        fprintf(stream, "  %s\n", fitting->result.assumptions[i]);
    return true;
}

static bool fit_and_write(struct fitting *fitting, struct error *error)
{
    if (!read_options(fitting, error) || !open_files(fitting, error) ||
        !fit_cell(&fitting->request, &fitting->result, error))
        return false;
    if (isatty(STDERR_FILENO))
        fputc('\n', stderr);
    const char *path = arguments_value(fitting->arguments, "--output");
    FILE *stream = strcmp(path, "-") == 0 ? stderr : stdout;
    if (!report(fitting, stream, error))
        return false;

    struct cell_model *model = &fitting->file.model;
    memcpy(fitting->result.model.name, model->name, sizeof model->name);
    *model = fitting->result.model;
    write_notes(fitting);
    cells_write(fitting->output.stream, &fitting->file);
    if (!output_file_commit(&fitting->output, error) ||
        !voltage_plots_commit(&fitting->plots, error))
        return false;
    fputc('\n', stream);
    print_line(stream, "%s: %s from %s to %s", path,
               units_text(model->capacity_ah, DIMENSION_CHARGE).text,
               units_text(model->charge_v, DIMENSION_VOLTAGE).text,
               units_text(model->cutoff_v, DIMENSION_VOLTAGE).text);
    return true;
}

static enum exit_status fit(const struct arguments *arguments, struct error *error)
{
    struct fitting fitting = {.arguments = arguments, .request.on_progress = show_progress};
    bool ok = fit_and_write(&fitting, error);
    output_file_discard(&fitting.output);
    voltage_plots_free(&fitting.plots);
    arena_free(&fitting.memory);
    return ok ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--output", .value = "CELL.yaml", .help = "the cell file to write", .letter = 'o'},
    {.name = "--capacity", .value = "Q", .help = "as rated, such as 2900mAh; else from the logs"},
    {.name = "--capacity-from",
     .value = "LOG",
     .help = "the log that sets the full capacity; else the largest"},
    {.name = "--charge-voltage", .value = "V", .help = "the maker's limit; else from the logs"},
    {.name = "--cutoff-voltage",
     .value = "V",
     .help = "likewise; 0 % is where the cell rests at it"},
    AMBIENT_OPTION,
    VOLTAGE_PLOT_OPTIONS,
    {.name = "--name", .value = "TEXT", .help = "the cell's name in the file"},
    {.name = "--chemistry", .value = "TEXT", .help = "its chemistry, such as lco"},
    {.name = "--summary", .value = "TEXT", .help = "a line that describes it"},
    {.name = "--credit", .value = "TEXT", .help = "who measured it"},
    {0},
};

const struct command fit_command = {
    .name = "fit",
    .usage = "LOG...|LIST.yaml -o CELL.yaml [OPTION]...",
    .summary = "Make a cell file from cycler logs",
    .details = "Give any mix of slow, pulse, constant-current and drive-cycle logs of one cell.\n"
               "What they cannot determine is listed, and taken from a typical cell.\n"
               "LIST.yaml gives each log its own options: - {file: cold.csv, ambient: 0 degC}\n",
    .example = "fit logs/*.csv -o my-cell.yaml",
    .options = options,
    .reads_logs = true,
    .operand = "a log",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = fit,
};
