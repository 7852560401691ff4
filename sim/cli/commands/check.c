#include "sim/cli/commands/scenario_list.h"

#include "sim/base/support/print.h"
#include "sim/run/report/summary.h"
#include "sim/run/session/setup_review.h"

/* A saved state is in whatever mode its run left it, and its steps may go on from there. */
static void print_advice(const struct scenario *scenario)
{
    struct error ignored;
    struct session *session = scenario->restore.snapshot ? NULL : session_new(scenario, &ignored);
    if (!session)
        return;
    session_preview_setup(session);
    summary_print_advice(stdout, &session_outcome(session)->advice);
    session_free(session);
}

static enum exit_status check(const struct arguments *arguments, struct error *error)
{
    struct scenario_list list;
    bool all_good = scenario_list_read(&list, arguments, error);
    for (size_t i = 0; i < list.count; i++) {
        if (list.scenarios[i]) {
            print_line(stdout, "%s: ok", list.scenarios[i]->file);
            print_advice(list.scenarios[i]);
        }
    }
    scenario_list_free(&list);
    return all_good ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {SET_OPTION, SEED_OPTION, {0}};

const struct command check_command = {
    .name = "check",
    .usage = "SCENARIO... [--set KEY=VALUE] [--seed N]",
    .summary = "Find mistakes in scenarios without running them",
    .details = "The cell files and logs that they name are checked too. Advice on the gauge's\n"
               "set-up follows, and does not change the exit status.\n",
    .example = "check scenarios/*.yaml",
    .options = options,
    .operand = "a scenario file",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = check,
};
