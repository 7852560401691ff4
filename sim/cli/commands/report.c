#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "models/core/numbers.h"
#include "sim/base/support/output_file.h"
#include "sim/base/support/print.h"
#include "sim/cli/commands/command.h"
#include "sim/cli/page/page.h"
#include "sim/cli/sweep/statistics.h"
#include "sim/scenario/dataflash/stored_data.h"
#include "sim/trace/format/reader.h"

/* 0 if there is no such file. */
static double written_at(const char *folder, const char *name)
{
    struct stat status;
    if (stat(page_format("%s/%s", folder, name).text, &status) != 0)
        return 0;
    return 1 + (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
}

static bool write_report(const char *folder, const char *output, struct error *error)
{
    static const char *const results[] = {"report.json",        "results.csv",
                                          "samples.csv",        TRACE_FILE_NAME,
                                          STATISTICS_FILE_NAME, STORED_DATA_FILE_NAME};
    struct stat status;
    if (!output)
        return fail(error, "nothing to write; give -o FILE.html, or -o - for standard output");
    if (stat(folder, &status) != 0)
        return fail(error, "%s: %s", folder, strerror(errno));
    double run_s = written_at(folder, "report.json"), sweep_s = written_at(folder, "results.csv");
    if (run_s == 0 && sweep_s == 0)
        return fail(error,
                    "%s: there is no report.json or results.csv here; give a folder that 'bqsim "
                    "run', 'sweep' or 'explain' wrote with -o",
                    folder);
    for (size_t i = 0; i < COUNT_OF(results); i++)
        if (output_is_same_file(output, page_format("%s/%s", folder, results[i]).text))
            return fail(error, "%s: this is one of the results; choose another name", output);
    bool is_run = run_s >= sweep_s;
    if (run_s > 0 && sweep_s > 0)
        print_line(stderr, "%s holds a run and a sweep; the page is of the %s, which is newer",
                   folder, is_run ? "run" : "sweep");
    struct output_file file;
    if (!output_file_open(&file, output, error))
        return false;
    struct page page = {file.stream};
    bool ok = (is_run ? page_of_run : page_of_sweep)(&page, folder, error) &&
              output_file_commit(&file, error);
    output_file_discard(&file);
    return ok;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    return write_report(arguments->operands[0], arguments_value(arguments, "--output"), error)
               ? STATUS_PASSED
               : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--output", .letter = 'o', .value = "FILE.html", .help = "the page to write"},
    {0},
};

const struct command report_command = {
    .name = "report",
    .usage = "DIR -o FILE.html",
    .summary = "Write a run, a sweep or an explanation as one HTML page",
    .details = "DIR is the folder that the command wrote with -o. The page needs no other file\n"
               "and no network. The exit status is 0 once it is written, whatever its verdict.\n",
    .example = "report out -o report.html",
    .options = options,
    .operand = "the folder of a run, a sweep or an explanation",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
