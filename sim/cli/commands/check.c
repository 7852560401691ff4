#include "sim/cli/commands/scenario_list.h"

#include "sim/base/support/print.h"

static enum exit_status check(const struct arguments *arguments, struct error *error)
{
    struct scenario_list list;
    bool all_good = scenario_list_read(&list, arguments, error);
    for (size_t i = 0; i < list.count; i++)
        if (list.scenarios[i])
            print_line(stdout, "%s: ok", list.scenarios[i]->file);
    scenario_list_free(&list);
    return all_good ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {SET_OPTION, SEED_OPTION, {0}};

const struct command check_command = {
    .name = "check",
    .usage = "SCENARIO... [--set KEY=VALUE] [--seed N]",
    .summary = "Find mistakes in scenarios without running them",
    .details = "The cell files and logs that they name are checked too.\n",
    .example = "check scenarios/*.yaml",
    .options = options,
    .operand = "a scenario file",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = check,
};
