#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/support/print.h"
#include "sim/base/support/standard_streams.h"
#include "sim/cli/commands/command.h"

static const struct command *const commands[] = {
    &run_command,     &sweep_command,  &exec_command,   &ctl_command,     &serve_command,
    &explain_command, &check_command,  &init_command,   &list_command,    &describe_command,
    &view_command,    &export_command, &decode_command, &report_command,  &image_command,
    &diff_command,    &design_command, &fit_command,    &compare_command, &plugin_command,
    &schema_command,
};

static void print_overview(FILE *stream)
{
    fputs("bqsim simulates a TI single-cell fuel gauge with its cell and its bus.\n\n"
          "usage: bqsim COMMAND [ARGUMENT]...\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'bqsim COMMAND --help' explains one, and 'bqsim --version' prints the version.\n\n"
          "To start:\n  bqsim init bq27200 > pack.yaml\n  bqsim run pack.yaml\n",
          stream);
}

static const struct command *find_command(const char *name)
{
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(name, commands[i]->name) == 0)
            return commands[i];
        name_hint_offer(&hint, commands[i]->name);
    }
    name_hint_offer_alias(&hint, "--help");
    name_hint_offer_alias(&hint, "--version");
    if (strcasestr(name, ".yaml") || strcasestr(name, ".yml"))
        print_line(stderr, "bqsim: missing a command; did you mean 'bqsim run %s'?", name);
    else
        print_line(stderr, "bqsim: unknown command '%s'%s", name, name_hint_text(&hint));
    return NULL;
}

static enum exit_status dispatch(size_t count, char **words)
{
    if (count == 0) {
        print_overview(stderr);
        return STATUS_BAD_INPUT;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("bqsim " BQSIM_VERSION);
        return STATUS_PASSED;
    }
    bool wants_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                      strcmp(words[0], "help") == 0;
    if (wants_help && count == 1) {
        print_overview(stdout);
        return STATUS_PASSED;
    }
    const struct command *command = find_command(words[wants_help ? 1 : 0]);
    if (!command)
        return STATUS_BAD_INPUT;
    if (!wants_help)
        return command_main(command, count - 1, words + 1);
    command_print_help(command, stdout);
    return STATUS_PASSED;
}

int main(int argc, char **argv)
{
    standard_streams_begin();
    enum exit_status status = dispatch(argc > 0 ? (size_t)argc - 1 : 0, argv + 1);
    return standard_streams_end() ? (int)status : STATUS_BAD_INPUT;
}
