#include <stdlib.h>
#include <string.h>

#include "sim/cli/commands/cosim_job.h"
#include "sim/cli/commands/interrupt.h"
#include "sim/cli/commands/scenario_list.h"
#include "sim/cosim/exec/server.h"

/* The highest minor number of a device. */
enum { HIGHEST_BUS = 0xFFFFF };

static bool attach(struct session *session, void *host, struct error *error)
{
    return exec_host_attach(host, session, error);
}

static enum exit_status run_scenario(struct scenario *scenario, struct exec_host *host,
                                     const struct arguments *arguments, struct error *error)
{
    host->scenario = scenario;
    struct job job = {.scenario = scenario,
                      .summary = stderr,
                      .hide_progress = true,
                      .attach = attach,
                      .context = host};
    if (arguments_has(arguments, "--json") && !arguments_has(arguments, "--output"))
        fputs("bqsim exec: standard output is the program's; for the report, add -o DIR\n", stderr);
    return cosim_job_run(job, arguments, error);
}

static bool read_bus(const struct arguments *arguments, int *bus, struct error *error)
{
    uint64_t number = 1;
    if (!arguments_unsigned(arguments, "--bus", &number, error))
        return false;
    *bus = (int)number;
    return number <= HIGHEST_BUS || fail(error, "--bus must be from 0 to %d", HIGHEST_BUS);
}

static enum exit_status exec(const struct arguments *arguments, struct error *error)
{
    struct exec_host host = {.interrupted = interrupt_requested};
    if (!read_bus(arguments, &host.bus, error))
        return STATUS_BAD_INPUT;
    char **words = calloc(arguments->operand_count, sizeof *words);
    if (!words) {
        fail(error, "out of memory");
        return STATUS_BAD_INPUT;
    }
    memcpy(words, arguments->operands + 1, (arguments->operand_count - 1) * sizeof *words);
    host.words = words;

    struct arguments first = *arguments;
    first.operand_count = 1;
    struct scenario_list list = {0};
    enum exit_status status = STATUS_BAD_INPUT;
    if (scenario_list_read(&list, &first, error))
        status = run_scenario(list.scenarios[0], &host, arguments, error);
    exec_host_free(&host);
    scenario_list_free(&list);
    free(words);
    return status;
}

static const struct command_option options[] = {
    {.name = "--bus", .value = "N", .help = "put the gauge on /dev/i2c-N; the default is 1"},
    OUTPUT_OPTION,
    {.name = "--json", .help = "accepted as for 'run'; the report goes only to DIR"},
    JUNIT_OPTION,
    SET_OPTION,
    SEED_OPTION,
    STRICT_OPTION,
    VIEW_OPTION,
    {0},
};

const struct command exec_command = {
    .name = "exec",
    .usage = "SCENARIO [OPTION]... -- PROGRAM [ARGUMENT]...",
    .summary = "Run a Linux program against a simulated /dev/i2c-N, in virtual time",
    .details = "The program must reach the kernel through the shared C library. It starts at\n"
               "'host.start', and its children share the bench. The run ends with it, or at the\n"
               "scenario's duration.\n"
               "The summary goes to standard error.\n"
               "Exit status: 0 passed, 1 the run or the program failed, 2 bad input.\n",
    .example =
        "exec pack.yaml --set 'steps=[]' -- sh -c 'sleep 5; /usr/sbin/i2cget -y 1 0x55 0x08 w'",
    .options = options,
    .operand = "a scenario file and, after '--', a program",
    .min_operands = 2,
    .max_operands = SIZE_MAX,
    .run = exec,
};
