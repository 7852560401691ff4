#include <stdlib.h>
#include <string.h>

#include "sim/base/support/output_file.h"
#include "sim/base/support/print.h"
#include "sim/base/units/units.h"
#include "sim/cli/commands/interrupt.h"
#include "sim/cli/commands/job.h"
#include "sim/cli/commands/progress.h"
#include "sim/cli/commands/scenario_list.h"
#include "sim/cli/commands/sweep_summary.h"
#include "sim/cli/plot/png.h"
#include "sim/cli/sweep/results_file.h"
#include "sim/cli/sweep/results_plots.h"
#include "sim/cli/sweep/runner.h"
#include "sim/cli/sweep/statistics.h"

enum { MOST_NOTES_SHOWN = 10, SUMMARY_DIGITS = 15 };

struct sweep {
    const struct arguments *arguments;
    const char *folder;
    struct shard shard;
    size_t worker_count;
    struct plan plan;
    struct preflight preflight;
    struct rows rows;
    struct journal journal;
    struct results_file results;
    json_t *statistics;
};

/* Leaves the count alone if the option is absent. */
static bool read_count(const struct arguments *arguments, const char *name, int64_t most,
                       size_t *count, struct error *error)
{
    const char *text = arguments_value(arguments, name);
    int64_t value = (int64_t)*count;
    if (text && !units_parse_integer(text, 1, most, &value, (struct location){.file = name}, error))
        return false;
    *count = (size_t)value;
    return true;
}

static bool read_shard(const char *text, struct shard *shard, struct error *error)
{
    static const char digits[] = "0123456789";
    *shard = (struct shard){1, 1};
    if (!text)
        return true;
    const char *slash = text + strspn(text, digits);
    if (slash == text || *slash != '/' || !slash[1] || slash[1 + strspn(slash + 1, digits)])
        return fail(error, "--shard: expected I/N, such as 2/8, not '%s'", text);
    *shard = (struct shard){strtoul(text, NULL, 10), strtoul(slash + 1, NULL, 10)};
    if (shard->count < 1 || shard->count > PLAN_MOST_RUNS)
        return fail(error, "--shard %s: the number of shards must be from 1 to %d", text,
                    PLAN_MOST_RUNS);
    if (shard->number < 1 || shard->number > shard->count)
        return fail(error, "--shard %s: shards count from 1, so give 1/%zu to %zu/%zu", text,
                    shard->count, shard->count, shard->count);
    return true;
}

/* NULL when memory runs out. */
static const char **values_of(struct sweep *sweep, const char *option, size_t *count)
{
    const struct arguments *arguments = sweep->arguments;
    const char **values = arena_array(&sweep->plan.memory, arguments->given_count, sizeof *values);
    *count = 0;
    for (size_t i = 0; values && i < arguments->given_count; i++)
        if (strcmp(arguments->given[i].option->name, option) == 0)
            values[(*count)++] = arguments->given[i].value;
    return values;
}

static bool read_options(struct sweep *sweep, struct error *error)
{
    const struct arguments *arguments = sweep->arguments;
    struct plan *plan = &sweep->plan;
    *plan = (struct plan){.file = arguments->operands[0],
                          .strict = arguments_has(arguments, "--strict"),
                          .has_first_seed = arguments_has(arguments, "--seed"),
                          .seed_count = 1};
    sweep->worker_count = pool_core_count();
    sweep->folder = arguments_value(arguments, "--output");
    if (!sweep->folder)
        return fail(error, "bqsim sweep: missing -o DIR, the folder for results.csv");
    size_t setting_count, list_count;
    const char **settings = values_of(sweep, "--set", &setting_count);
    const char **lists = values_of(sweep, "--vary", &list_count);
    if (!settings || !lists)
        return fail(error, "out of memory");
    return arguments_unsigned(arguments, "--seed", &plan->first_seed, error) &&
           read_count(arguments, "--seeds", PLAN_MOST_RUNS, &plan->seed_count, error) &&
           read_count(arguments, "--jobs", POOL_MOST_WORKERS, &sweep->worker_count, error) &&
           read_shard(arguments_value(arguments, "--shard"), &sweep->shard, error) &&
           plan_init(plan, settings, setting_count, lists, list_count, error);
}

static bool on_progress(void *context, size_t done_count, size_t task_count)
{
    count_progress_update(context, done_count, task_count);
    return !interrupt_requested();
}

static bool check_combinations(struct sweep *sweep, struct error *error)
{
    struct count_progress progress = count_progress_start("combinations checked");
    bool ok = preflight_run(&sweep->preflight, &sweep->plan, sweep->worker_count,
                            (struct pool_watcher){on_progress, &progress}, error);
    count_progress_erase(&progress);
    if (!ok)
        return error->text[0] ? false : fail(error, "stopped before any run");
    size_t shown_count = 0;
    const char *note;
    const json_t *unused;
    json_object_foreach (sweep->preflight.notes, note, unused) {
        if (shown_count++ < MOST_NOTES_SHOWN)
            print_line(stderr, "%s", note);
    }
    return true;
}

static bool open_folder(struct sweep *sweep, struct error *error)
{
    size_t other_count;
    const char **others = values_of(sweep, "--merge", &other_count);
    if (!others)
        return fail(error, "out of memory");
    if (!rows_init(&sweep->rows, &sweep->plan, &sweep->preflight, error) ||
        !journal_open(&sweep->journal, sweep->folder, sweep->shard, &sweep->rows, error) ||
        !results_file_prepare(&sweep->results, sweep->folder, &sweep->preflight, error))
        return false;
    for (size_t i = 0; i < other_count; i++)
        if (!journal_import(&sweep->journal, others[i], error))
            return false;
    if (sweep->journal.saw_damage)
        print_line(stderr, "%s: a journal has rows that fail their checksum; they are not used",
                   sweep->folder);
    if (sweep->journal.saw_other_sweep)
        print_line(stderr,
                   "%s also has runs of another scenario, other files or other options; "
                   "they are kept, and not used",
                   sweep->folder);
    return true;
}

static bool run_shard(struct sweep *sweep, struct error *error)
{
    struct tally tally = statistics_tally(&sweep->rows, sweep->shard);
    size_t done_count = tally.by_state[ROW_PASSED] + tally.by_state[ROW_FAILED];
    if (done_count)
        fprintf(stderr, "%zu of %zu runs are done already\n", done_count, tally.run_count);
    struct count_progress progress = count_progress_start("runs");
    bool ok = runner_run(&sweep->journal, sweep->shard, sweep->worker_count,
                         (struct pool_watcher){on_progress, &progress}, error);
    count_progress_erase(&progress);
    return ok;
}

static bool keep_summary(const struct sweep *sweep, struct error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" STATISTICS_FILE_NAME, sweep->folder);
    struct output_file file;
    if (!output_file_open_entry(&file, path, error))
        return false;
    json_dumpf(sweep->statistics, file.stream, JSON_REAL_PRECISION(SUMMARY_DIGITS));
    fputc('\n', file.stream);
    return output_file_commit(&file, error);
}

static bool write_results(struct sweep *sweep, struct error *error)
{
    if (!journal_gather(&sweep->journal, error) ||
        !results_file_write(&sweep->results, &sweep->rows, error))
        return false;
    if (sweep->results.moved_to[0])
        print_line(stderr, "the earlier results are now in %s", sweep->results.moved_to);
    sweep->statistics = statistics_of(&sweep->rows, sweep->shard, sweep->results.path);
    bool ok = sweep->statistics ? keep_summary(sweep, error) : fail(error, "out of memory");
    journal_close(&sweep->journal);
    return ok;
}

static bool print_summary(const struct sweep *sweep, struct error *error)
{
    if (!arguments_has(sweep->arguments, "--json"))
        return sweep_summary_print(stdout, sweep->statistics, error);
    char *text = json_dumps(sweep->statistics, JSON_REAL_PRECISION(SUMMARY_DIGITS));
    if (!text)
        return fail(error, "out of memory");
    print_json_text(stdout, text);
    putchar('\n');
    free(text);
    return true;
}

static bool prepare_picture(const struct sweep *sweep, struct error *error)
{
    const char *png = arguments_value(sweep->arguments, "--png");
    if (png && (inputs_include(&sweep->preflight.inputs, png) ||
                output_is_same_file(png, sweep->results.path)))
        return fail(error, "%s: the picture would replace this file; choose another name", png);
    return !png || png_prepare(png, error);
}

static bool write_picture(const struct sweep *sweep, struct error *error)
{
    const char *png = arguments_value(sweep->arguments, "--png");
    if (!png)
        return true;
    struct results_plots results;
    bool ok = results_plots_read(&results, sweep->results.path, error) &&
              png_write(png, results.plots, results.count, error);
    results_plots_free(&results);
    return ok;
}

static enum exit_status run_sweep(struct sweep *sweep, struct error *error)
{
    interrupt_catch();
    if (!read_options(sweep, error) || !check_combinations(sweep, error))
        return interrupt_requested() ? STATUS_FAILED : STATUS_BAD_INPUT;
    if (!open_folder(sweep, error) || !prepare_picture(sweep, error) || !run_shard(sweep, error) ||
        !write_results(sweep, error) || !print_summary(sweep, error) ||
        !write_picture(sweep, error))
        return STATUS_BAD_INPUT;
    struct tally tally = statistics_tally(&sweep->rows, sweep->shard);
    return tally.by_state[ROW_PASSED] == tally.run_count ? STATUS_PASSED : STATUS_FAILED;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct sweep sweep = {.arguments = arguments};
    enum exit_status status = run_sweep(&sweep, error);
    journal_close(&sweep.journal);
    json_decref(sweep.statistics);
    rows_free(&sweep.rows);
    preflight_free(&sweep.preflight);
    plan_free(&sweep.plan);
    return status;
}

static const struct command_option options[] = {
    {"--output", "DIR", "write results.csv there, and the journals to resume from", 'o'},
    {"--vary", "KEY=A,B,C", "try each value; may be repeated", .repeatable = true},
    {"--seeds", "N", "run each combination with N seeds in a row (default 1)"},
    {"--seed", "N", "the first seed (default: the scenario's)"},
    {"--jobs", "N", "runs at a time (default: the usable cores)", 'j'},
    {"--shard", "I/N", "do only the Ith of N slices; shards that share DIR merge there"},
    {"--merge", "DIR", "take the runs that are done in another folder; may be repeated",
     .repeatable = true},
    SET_OPTION,
    STRICT_OPTION,
    {"--json", NULL, "print the summary as one line of JSON"},
    PNG_OPTION("the charge error against each varied key"),
    {0},
};

const struct command sweep_command = {
    .name = "sweep",
    .usage = "SCENARIO [--vary KEY=A,B,C]... [--seeds N] [--jobs N] [--shard I/N] -o DIR",
    .summary = "Run every combination of values and seeds, a row each in DIR/results.csv",
    .details = "All are checked before any is run; the limit is 1000000 runs. The same command\n"
               "resumes an interrupted sweep.\n"
               "Exit status: 0 all passed, 1 one failed or was not run, 2 bad input.\n",
    .example =
        "sweep pack.yaml --vary \"ambient=20 C,30 C\" --set chip.tolerance=random --seeds 100 "
        "-o out",
    .options = options,
    .operand = "a scenario file; 'bqsim init bq27200' prints one to start from",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
