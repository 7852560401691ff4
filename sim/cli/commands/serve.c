#include <signal.h>

#include "sim/base/units/units.h"
#include "sim/cli/commands/cosim_job.h"
#include "sim/cli/commands/interrupt.h"
#include "sim/cli/commands/scenario_list.h"
#include "sim/cosim/serve/server.h"

static const double slowest = 0.001, fastest = 1e6;

static bool attach(struct session *session, void *host, struct error *error)
{
    return serve_host_attach(host, session, error);
}

static bool read_options(const struct arguments *arguments, struct serve_host *host,
                         struct error *error)
{
    const char *speed = arguments_value(arguments, "--speed");
    host->socket_path = arguments_value(arguments, "--vhost-user-i2c");
    host->speed = arguments_has(arguments, "--stepped") ? 0 : 1;
    if (!host->socket_path)
        return fail(error, "missing --vhost-user-i2c SOCKET, the socket to make");
    return !speed || units_parse_between(speed, DIMENSION_NONE, slowest, fastest, &host->speed,
                                         (struct location){.file = "--speed"}, error);
}

static enum exit_status serve(const struct arguments *arguments, struct error *error)
{
    struct serve_host host = {.interrupted = interrupt_requested};
    struct scenario_list list = {0};
    enum exit_status status = STATUS_BAD_INPUT;
    if (read_options(arguments, &host, error) && scenario_list_read(&list, arguments, error)) {
        bool json = arguments_has(arguments, "--json");
        host.stepped = arguments_has(arguments, "--stepped") ? list.scenarios[0] : NULL;
        struct job job = {.scenario = list.scenarios[0],
                          .summary = json ? NULL : stdout,
                          .json = json ? stdout : NULL,
                          .hide_progress = true,
                          .attach = attach,
                          .context = &host};
        /* Neither a signal nor a peer that goes away may cost the outputs, or leave the socket. */
        signal(SIGPIPE, SIG_IGN);
        interrupt_catch();
        status = cosim_job_run(job, arguments, error);
    }
    server_socket_close(&host.listener);
    scenario_list_free(&list);
    return status;
}

static const struct command_option options[] = {
    {.name = "--vhost-user-i2c", .value = "SOCKET", .help = "make this socket for the machine"},
    {.name = "--speed", .value = "N", .help = "run at N times real time; the default is 1"},
    {.name = "--stepped", .help = "hold the time, and play each line of standard input as a step"},
    OUTPUT_OPTION,
    JSON_OPTION,
    JUNIT_OPTION,
    SET_OPTION,
    SEED_OPTION,
    STRICT_OPTION,
    VIEW_OPTION,
    {0},
};

const struct command serve_command = {
    .name = "serve",
    .usage = "SCENARIO --vhost-user-i2c SOCKET [OPTION]...",
    .summary = "Offer the bus to QEMU or User-Mode Linux, as a virtio I2C adapter",
    .details = "Time starts when the machine connects. The run ends when it goes away, at the\n"
               "scenario's duration or, with --stepped, at the end of standard input.\n"
               "Exit status: 0 passed, 1 failed, 2 bad input.\n",
    .example = "serve pack.yaml --vhost-user-i2c gauge.sock --speed 60",
    .options = options,
    .operand = "a scenario file",
    .min_operands = 1,
    .max_operands = 1,
    .run = serve,
};
