#include <dlfcn.h>
#include <string.h>

#include "sim/cli/commands/command.h"
#include "sim/cosim/exec/channel.h"

static enum exit_status ctl(const struct arguments *arguments, struct error *error)
{
    static char text[CHANNEL_TEXT_BYTES];
    const char *action = arguments->operands[0], *given = arguments->operands[1];
    bool plays = strcmp(action, "play") == 0;
    if (!plays && strcmp(action, "eval") != 0) {
        fail(error, "unknown action '%s'; use 'play STEPS' or 'eval EXPRESSION'", action);
        return STATUS_BAD_INPUT;
    }
    if (snprintf(text, sizeof text, "%s", given) >= (int)sizeof text) {
        fail(error, "the text must have fewer than %zu bytes", sizeof text);
        return STATUS_BAD_INPUT;
    }
    control_function *ask = __extension__(control_function *) dlsym(RTLD_DEFAULT, CHANNEL_CONTROL);
    enum control_status status =
        ask ? ask(plays ? SLOT_PLAY : SLOT_EVALUATE, text) : CONTROL_NO_RUN;
    if (status == CONTROL_DONE) {
        if (!plays)
            puts(text);
        return STATUS_PASSED;
    }
    fail(error, "%s",
         status == CONTROL_NO_RUN
             ? "there is no run to control; ctl is for a program under 'bqsim exec'"
             : text);
    return status == CONTROL_FAILED ? STATUS_FAILED : STATUS_BAD_INPUT;
}

const struct command ctl_command = {
    .name = "ctl",
    .usage = "play STEPS | eval EXPRESSION",
    .summary = "Play steps or print a value, from a program under 'bqsim exec'",
    .details = "'play' takes a step or a [list] of them, and returns when they are done.\n"
               "'eval' prints the value as a report has it. Quote each as one argument.\n"
               "Exit status: 0 done, 1 an expectation failed or there is no value, 2 bad input.\n",
    .example = "ctl play 'discharge: {current: 550 mA, for: 1 h}'",
    .has_texts = true,
    .operand = "'play STEPS' or 'eval EXPRESSION'",
    .min_operands = 2,
    .max_operands = 2,
    .run = ctl,
};
