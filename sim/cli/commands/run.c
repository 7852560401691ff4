#include <limits.h>
#include <search.h>
#include <string.h>

#include "sim/base/support/print.h"
#include "sim/cli/commands/interrupt.h"
#include "sim/cli/commands/job.h"
#include "sim/cli/commands/junit_file.h"
#include "sim/cli/commands/run_view.h"
#include "sim/cli/commands/scenario_list.h"
#include "sim/run/report/junit.h"
#include "sim/run/report/run_folder.h"

struct batch {
    struct scenario_list list;
    const char **folders; /* by scenario; NULL without -o */
    struct junit_file junit;
    struct run_view view;
};

struct taken_folder {
    const char *path;
    size_t copies; /* the highest number that has been put after it */
};

/* Letter case does not tell folders apart on every file system. */
static int by_path(const void *a, const void *b)
{
    return strcasecmp(((const struct taken_folder *)a)->path,
                      ((const struct taken_folder *)b)->path);
}

static void free_nothing(void *folder)
{
    (void)folder;
}

/* The path, or it with "-2", "-3"... if it is in the search tree already. */
static const char *take_folder(void **taken, const char *path, struct arena *memory)
{
    struct taken_folder *folder = arena_array(memory, 1, sizeof *folder);
    if (!folder)
        return NULL;
    *folder = (struct taken_folder){path, 1};
    char numbered[PATH_MAX + sizeof "-18446744073709551615"];
    struct taken_folder *const *first = tfind(folder, taken, by_path);
    while (first && tfind(folder, taken, by_path)) {
        snprintf(numbered, sizeof numbered, "%s-%zu", path, ++(*first)->copies);
        folder->path = numbered;
    }
    folder->path = arena_text(memory, folder->path);
    return folder->path && tsearch(folder, taken, by_path) ? folder->path : NULL;
}

/* Named after the file, without its extension. */
static const char *subfolder(void **taken, const char *root, const char *file, struct arena *memory)
{
    const char *name = basename(file);
    const char *extension = strrchr(name + strspn(name, "."), '.');
    int length = (int)(extension ? (size_t)(extension - name) : strlen(name));
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%s/%.*s", root, length, name);
    return take_folder(taken, folder, memory);
}

static bool name_folders(struct batch *batch, const char *root, struct error *error)
{
    struct scenario_list *list = &batch->list;
    batch->folders = arena_array(&list->memory, list->count, sizeof(const char *));
    bool ok = batch->folders != NULL;
    void *taken = NULL;
    for (size_t i = 0; ok && root && i < list->count; i++) {
        batch->folders[i] = list->count == 1
                                ? root
                                : subfolder(&taken, root, list->scenarios[i]->file, &list->memory);
        ok = batch->folders[i] != NULL;
    }
    tdestroy(taken, free_nothing);
    return ok || fail(error, "out of memory");
}

/* Finds what would go wrong with the outputs before any scenario runs. */
static bool prepare_outputs(struct batch *batch, const struct arguments *arguments,
                            struct error *error)
{
    const char *root = arguments_value(arguments, "--output");
    const char *junit = arguments_value(arguments, "--junit");
    if (arguments_has(arguments, "--view") && batch->list.count > 1)
        return fail(error, "--view shows one scenario; run several with -o DIR, then view each");
    if (arguments_has(arguments, "--view") && !run_view_prepare(&batch->view, &root, error))
        return false;
    if (!name_folders(batch, root, error))
        return false;
    const struct scenario *const *scenarios = (const struct scenario *const *)batch->list.scenarios;
    for (size_t i = 0; junit && i < batch->list.count; i++)
        if (!output_spares_inputs(junit, scenarios[i], error))
            return false;
    if (root && !run_folders_spare_inputs(batch->folders, scenarios, batch->list.count, error))
        return false;
    for (size_t i = 0; root && i < batch->list.count; i++)
        if (!output_folder_make(batch->folders[i], error) ||
            (junit && !run_folder_spares_output(batch->folders[i], junit, error)))
            return false;
    return !junit || junit_file_open(&batch->junit, junit, error);
}

static enum exit_status run_one(struct batch *batch, size_t index,
                                const struct arguments *arguments)
{
    struct error error = {""};
    bool ready = scenario_list_prepare(&batch->list, index, &error);
    bool json = arguments_has(arguments, "--json");
    struct job job = {
        .scenario = batch->list.scenarios[index],
        .strict = arguments_has(arguments, "--strict"),
        .folder = batch->folders[index],
        .summary = json ? NULL : stdout,
        .json = json ? stdout : NULL,
        .junit = batch->junit.suites,
    };
    if (index > 0 && job.summary)
        putchar('\n');
    enum exit_status status = STATUS_FAILED;
    if (interrupt_requested())
        fail(&error, "%s: not run, after an interrupt", job.scenario->file);
    else if (ready)
        status = batch->list.count == 1 ? job_run(&job, &error) : job_run_in_child(&job, &error);
    if (error.text[0]) {
        fprintf(stderr, "%s\n", error.text);
        if (job.junit)
            junit_write_error(job.junit, job.scenario, error.text);
    }
    return status;
}

static enum exit_status run_all(struct batch *batch, const struct arguments *arguments,
                                struct error *error)
{
    enum exit_status worst = STATUS_PASSED;
    char text[1024];
    struct buffer failed = BUFFER_OVER(text);
    size_t count = batch->list.count, passed_count = 0;
    for (size_t i = 0; i < count; i++) {
        enum exit_status status = run_one(batch, i, arguments);
        worst = status > worst ? status : worst;
        if (status == STATUS_PASSED)
            passed_count++;
        else
            buffer_add(&failed, "%s %s",
                       failed.length ? "," : "; failed:", batch->list.scenarios[i]->file);
    }
    if (count > 1 && !arguments_has(arguments, "--json")) {
        putchar('\n');
        print_line(stdout, "%zu of %zu scenarios passed%s%s", passed_count, count, text,
                   failed.full ? "..." : "");
    }
    if (batch->junit.suites && !junit_file_commit(&batch->junit, error))
        return STATUS_BAD_INPUT;
    return worst;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct batch batch = {0};
    enum exit_status status = STATUS_BAD_INPUT;
    if (scenario_list_read(&batch.list, arguments, error) &&
        prepare_outputs(&batch, arguments, error))
        status = run_all(&batch, arguments, error);
    if (status != STATUS_BAD_INPUT)
        run_view_show(&batch.view, batch.folders[0], error);
    run_view_discard(&batch.view);
    junit_file_discard(&batch.junit);
    scenario_list_free(&batch.list);
    return status;
}

static const struct command_option options[] = {
    OUTPUT_OPTION, JSON_OPTION,   JUNIT_OPTION, SET_OPTION,
    SEED_OPTION,   STRICT_OPTION, VIEW_OPTION,  {0},
};

const struct command run_command = {
    .name = "run",
    .usage = "SCENARIO... [-o DIR] [--json] [--junit FILE] [--set KEY=VALUE] [--seed N] [--strict] "
             "[--view]",
    .summary = "Simulate scenarios and print a summary of each",
    .details = "All are checked before any is run. Several get a subfolder each under DIR.\n"
               "Exit status: 0 passed, 1 failed, 2 bad input.\n",
    .example = "run pack.yaml -o out --set \"cell.soc=50 %\" --strict",
    .options = options,
    .operand = "a scenario file; 'bqsim init bq27200' prints one to start from",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
