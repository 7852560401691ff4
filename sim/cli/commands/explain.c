#include <jansson.h>
#include <string.h>

#include "models/chips/catalog.h"
#include "sim/base/names/part_names.h"
#include "sim/base/support/print.h"
#include "sim/base/support/wall_clock.h"
#include "sim/cells/files/cells.h"
#include "sim/cli/commands/interrupt.h"
#include "sim/cli/commands/job.h"
#include "sim/cli/commands/log_arguments.h"
#include "sim/cli/commands/progress.h"
#include "sim/cli/commands/run_view.h"
#include "sim/run/explain/explanation.h"
#include "sim/run/report/json_report.h"
#include "sim/run/report/run_folder.h"

struct explaining {
    struct arena memory;
    struct explanation *explanation;
    const char *path; /* of the folder; may be NULL */
    struct run_folder folder;
    struct run_view view;
    struct progress progress;
};

/* bqStudio names the device above its table. */
static const struct part *choose_part(const struct arguments *arguments,
                                      const struct log_source *log, struct error *error)
{
    const char *given = arguments_value(arguments, "--chip");
    char name[LOG_PREAMBLE_BYTES];
    struct error ignored;
    const struct part *named = log_preamble_value(log, "BQZ Device Name", name)
                                   ? find_part(name, (struct location){0}, &ignored)
                                   : NULL;
    if (!given && !named)
        fail(error, "name the gauge with --chip PART; 'bqsim list chips' lists them");
    const struct part *part =
        given ? find_part(given, (struct location){.file = "--chip"}, error) : named;
    if (part && named && part != named)
        print_line(stderr, "%s: warning: the log is of a %s, and --chip names the %s", log->path,
                   named->name, part->name);
    return part;
}

static bool read_request(const struct arguments *arguments, struct explain_request *request,
                         struct arena *memory, struct error *error)
{
    const char **overrides = arena_array(memory, arguments->given_count + 1, sizeof *overrides);
    if (!overrides)
        return fail(error, "out of memory");
    *request = (struct explain_request){.config = arguments_value(arguments, "--config"),
                                        .chemistry = arguments_value(arguments, "--chemistry"),
                                        .overrides = overrides};
    for (size_t i = 0; i < arguments->given_count; i++)
        if (strcmp(arguments->given[i].option->name, "--set") == 0)
            overrides[request->override_count++] = arguments->given[i].value;
    struct cell_model cell;
    if (request->chemistry && !cells_load(request->chemistry, NULL,
                                          (struct location){.file = "--chemistry"}, &cell, error))
        return false;
    request->log = log_arguments_inspect(arguments, arguments->operands[0], memory, error);
    request->part = request->log ? choose_part(arguments, request->log, error) : NULL;
    return request->part;
}

static bool open_outputs(struct explaining *work, const char *png, struct error *error)
{
    struct explanation *explanation = work->explanation;
    const struct scenario *scenario = explanation->model.scenario;
    if (png && !(output_spares_inputs(png, scenario, error) &&
                 run_view_prepare(&work->view, &work->path, error) &&
                 run_folder_spares_output(work->path, png, error)))
        return false;
    work->folder.extras = &explanation->extras;
    return !work->path || (run_folder_spares_inputs(work->path, scenario, error) &&
                           run_folder_open(&work->folder, work->path, explanation->session, error));
}

static void on_heartbeat(void *context)
{
    struct explaining *work = context;
    if (interrupt_requested())
        session_stop(work->explanation->session, "interrupted");
    else if (run_folder_is_broken(&work->folder))
        session_stop(work->explanation->session, "the outputs cannot be written");
    progress_update(&work->progress);
}

static bool write_outputs(struct explaining *work, const struct run_result *result, bool json,
                          struct error *error)
{
    struct run_folder_ending ending = {
        .interrupted = interrupt_requested(), .kill_guard = interrupt_kill_guard, .notes = stderr};
    if (!result->additions)
        return fail(error, "out of memory");
    if (work->path && !run_folder_commit(&work->folder, result, ending, error))
        return false;
    explanation_print_columns(stderr, work->explanation);
    if (!json)
        explanation_print(stdout, work->explanation, result);
    return !json || json_report_write(stdout, result, JSON_LAYOUT_ONE_LINE, error);
}

static enum exit_status explain(struct explaining *work, const struct arguments *arguments,
                                struct error *error)
{
    const char *png = arguments_value(arguments, "--png");
    struct explanation *explanation = work->explanation;
    const struct scenario *scenario = explanation->model.scenario;
    for (size_t i = 0; i < scenario->note_count; i++)
        print_line(stderr, "%s", scenario->notes[i]);
    if (!open_outputs(work, png, error))
        return STATUS_BAD_INPUT;
    progress_start(&work->progress, explanation->session);
    session_set_heartbeat(explanation->session, on_heartbeat, work);
    interrupt_catch();
    int64_t start_ns = wall_clock_ns();
    bool ran = explanation_run(explanation, work->folder.trace, error);
    progress_erase(&work->progress);
    struct run_result result;
    if (!ran || !run_result_init(&result, explanation->session, &explanation->history, false,
                                 ns_to_s(wall_clock_ns() - start_ns), error))
        return STATUS_BAD_INPUT;
    result.additions = explanation_json(explanation);
    bool written = write_outputs(work, &result, arguments_has(arguments, "--json"), error);
    json_decref(result.additions);
    run_result_free(&result);
    if (!written || (png && result.passed && !run_view_draw(&work->view, work->path, png, error)))
        return STATUS_BAD_INPUT;
    return result.passed ? STATUS_PASSED : STATUS_FAILED;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct explaining work = {.path = arguments_value(arguments, "--output")};
    struct explain_request request;
    if (read_request(arguments, &request, &work.memory, error))
        work.explanation = explanation_new(&request, error);
    enum exit_status status =
        work.explanation ? explain(&work, arguments, error) : STATUS_BAD_INPUT;
    run_folder_discard(&work.folder);
    run_view_discard(&work.view);
    explanation_free(work.explanation);
    arena_free(&work.memory);
    return status;
}

static const struct command_option options[] = {
    {.name = "--chip",
     .value = "PART",
     .help = "the gauge that was logged, unless the log names it"},
    {.name = "--config", .value = "FILE", .help = "its settings, as a .gg.csv file"},
    {.name = "--chemistry", .value = "CELL", .help = "the cell that it was set up for"},
    {.name = "--set",
     .value = "KEY=VALUE",
     .repeatable = true,
     .help = "change a stored value, or a key of the model's scenario; may be repeated"},
    OUTPUT_OPTION,
    JSON_OPTION,
    {.name = "--png", .value = "FILE.png", .help = "draw the log and the model on a timeline"},
    {0},
};

const struct command explain_command = {
    .name = "explain",
    .usage = "LOG --chip PART [--config FILE] [--chemistry CELL] [--set KEY=VALUE] [-o DIR] "
             "[--json] [--png FILE]",
    .summary = "Say why a real gauge did not learn, or why its charge jumped, from its log",
    .details = "LOG is a bqStudio log, or any CSV or .xlsx file with time, voltage, current and\n"
               "whichever registers were logged. It is replayed into the model.\n",
    .example = "explain cycle.log --chip bq27542-g1 --config pack.gg.csv --png cycle.png",
    .options = options,
    .reads_logs = true,
    .operand = "a gauge's log",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
