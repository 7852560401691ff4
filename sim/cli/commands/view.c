#include "sim/cli/commands/view.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/cli/commands/capture_arguments.h"

bool view_program_find(char path[PATH_MAX], struct error *error)
{
    return resource_find("lib/bqsim/bqsim-view", path, error) ||
           fail(error, "this bqsim was built without its viewer; install SDL2, SDL2_ttf and "
                       "libpng with their headers and build again, as './dev build' does");
}

static enum exit_status become_viewer(const struct arguments *arguments, struct error *error)
{
    char program[PATH_MAX];
    if (!view_program_find(program, error))
        return STATUS_BAD_INPUT;
    const char **words = calloc(2 * arguments->given_count + 4, sizeof *words), **next = words;
    if (words) {
        *next++ = program;
        for (size_t i = 0; i < arguments->given_count; i++) {
            *next++ = arguments->given[i].option->name;
            if (arguments->given[i].value)
                *next++ = arguments->given[i].value;
        }
        *next++ = "--";
        *next = arguments->operands[0];
        execv(program, (char *const *)words);
    }
    fail(error, "%s: %s", program, strerror(errno));
    free(words);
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
    .summary = "Show a run or a logic analyser's capture on a timeline",
    .details = "DIR is the folder that 'bqsim run -o' wrote. In the window, ? shows the keys.\n",
    .example = "view out --from 10s --to 10.002s --png read.png",
    .options = options,
    .operand = "a run's folder or a VCD file",
    .min_operands = 1,
    .max_operands = 1,
    .run = become_viewer,
};
