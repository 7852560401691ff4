#include "sim/cli/commands/view.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/support/names.h"
#include "sim/base/support/output_file.h"
#include "sim/base/support/scratch_folder.h"
#include "sim/base/text/text.h"
#include "sim/cli/commands/capture_arguments.h"
#include "sim/cli/commands/log_arguments.h"
#include "sim/cli/commands/log_trace.h"

bool view_program_find(char path[PATH_MAX], struct error *error)
{
    return resource_find("lib/bqsim/bqsim-view", path, error) ||
           fail(error, "this bqsim was built without its viewer; install SDL2, SDL2_ttf and "
                       "libpng with their headers and build again, as './dev build' does");
}

static bool is_log_option(const struct given_option *given)
{
    return names_find(given->option->name, log_option_names, LOG_OPTION_COUNT) >= 0;
}

/* Returns only if it fails. */
static void become_viewer(const struct arguments *arguments, const char *path, struct error *error)
{
    char program[PATH_MAX];
    if (!view_program_find(program, error))
        return;
    const char **words = calloc(2 * arguments->given_count + 4, sizeof *words), **next = words;
    if (words) {
        *next++ = program;
        for (size_t i = 0; i < arguments->given_count; i++) {
            if (is_log_option(&arguments->given[i]))
                continue;
            *next++ = arguments->given[i].option->name;
            if (arguments->given[i].value)
                *next++ = arguments->given[i].value;
        }
        *next++ = "--";
        *next = path;
        execv(program, (char *const *)words);
    }
    fail(error, "%s: %s", program, strerror(errno));
    free(words);
}

/* A logic analyser's CSV has no voltage or current, and a table that names one is no capture. */
static bool is_log(const struct arguments *arguments, struct arena *memory)
{
    enum { HEADING_LINES = 200 };
    static const char *const other_kinds[] = {".vcd", ".sr", ".bqt"};
    const char *path = arguments->operands[0], *extension = strrchr(path, '.');
    for (size_t i = 0; i < arguments->given_count; i++)
        if (is_log_option(&arguments->given[i]))
            return true;
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        (extension && names_find(extension, other_kinds, COUNT_OF(other_kinds)) >= 0))
        return false;
    struct error ignored;
    struct capture *capture =
        capture_open(path, &(struct capture_options){.noise_ns = -1}, &ignored);
    if (capture) {
        capture_close(capture);
        return false;
    }
    struct text_reader *reader = text_open_table(path, NULL, &ignored);
    struct text_line line;
    bool found = reader && text_sheets(reader);
    while (reader && !found && text_next(reader, &line, &ignored) == TEXT_LINE &&
           line.number <= HEADING_LINES && line.text[0] != '$')
        found = strcasestr(line.text, "volt") || strcasestr(line.text, "curr");
    text_close(reader);
    return found || log_inspect(path, NULL, LOG_NEEDS_CURRENT_AND_VOLTAGE, memory, &ignored);
}

/* The viewer gets a trace that has no name, and so is gone when it ends. */
static void view_log(const struct arguments *arguments, struct arena *memory, struct error *error)
{
    const char *log = arguments->operands[0], *png = arguments_value(arguments, "--png");
    if (png && output_is_same_file(png, log)) {
        fail(error, "%s: this is the input itself; choose another name", png);
        return;
    }
    const struct log_source *source = log_arguments_inspect(arguments, log, memory, error);
    struct scratch_folder scratch = {0};
    if (!source || !scratch_folder_make(&scratch, scratch_folder_usual_parent(), error))
        return;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/log.bqt", scratch.path);
    int trace = -1;
    if (log_trace_write(source, path, error) && (trace = open(path, O_RDONLY)) < 0)
        fail(error, "%s: %s", path, strerror(errno));
    scratch_folder_remove(&scratch);
    if (trace < 0)
        return;
    snprintf(path, sizeof path, "/proc/self/fd/%d", trace);
    become_viewer(arguments, path, error);
    close(trace);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct arena memory = {0};
    if (is_log(arguments, &memory))
        view_log(arguments, &memory, error);
    else
        become_viewer(arguments, arguments->operands[0], error);
    arena_free(&memory);
    return STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--png", .value = "FILE.png", .help = "write a picture, and open no window"},
    {.name = "--size", .value = "WxH", .help = "of the picture or the window; 1400x900"},
    {.name = "--scale", .value = "N", .help = "enlarge it all, 1 to 4 times, for dense screens"},
    {.name = "--from", .value = "T", .help = "the time at the left edge, such as 90min"},
    {.name = "--to", .value = "T", .help = "the time at the right edge"},
    {.name = "--cursor", .value = "T", .help = "place cursor A, where the values are read"},
    {.name = "--cursor-b", .value = "T", .help = "place cursor B"},
    {.name = "--problem", .value = "N", .help = "go to the Nth broken rule or failed expectation"},
    {.name = "--decision", .value = "N", .help = "go to the gauge's Nth decision"},
    {.name = "--registers", .help = "open the panel of registers"},
    {.name = "--lanes", .value = "LIST", .help = "just NAME[:HEIGHT],...; after a +, these too"},
    {.name = "--list-lanes", .help = "print the lanes' names, with a * for those shown"},
    CAPTURE_OPTIONS,
    {0},
};

const struct command view_command = {
    .name = "view",
    .usage = "DIR|FILE.vcd [--chip PART] [--png FILE] [--size WxH] [--from T] [--to T]",
    .summary = "Show a run, a cycler's log or a logic analyser's capture on a timeline",
    .details = "DIR is the folder that 'bqsim run -o' wrote. In the window, ? shows the keys.\n",
    .example = "view out --from 10s --to 10.002s --png read.png",
    .options = options,
    .operand = "a run's folder, a log or a capture",
    .min_operands = 1,
    .max_operands = 1,
    .reads_logs = true,
    .run = run,
};
