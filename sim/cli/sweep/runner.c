#include "sim/cli/sweep/runner.h"

#include <stdlib.h>
#include <string.h>

#include "sim/cosim/plugin_loader/plugin.h"
#include "sim/cosim/plugin_loader/supervisor.h"
#include "sim/cosim/systemc/kernel.h"
#include "sim/run/report/json_report.h"

/* The only key of a reply that is no row. */
#define ERROR_KEY "error"

struct runner {
    struct journal *journal;
    const struct plan *plan;
    const struct preflight *preflight;
    size_t *runs; /* by task */

    /* A worker's own. One reading of a combination serves all its seeds. */
    struct inputs inputs;
    struct scenario *scenario;
    json_t *scenario_inputs;
    size_t combination;
};

static void drop_line(void *context, int64_t time_ns, const char *line)
{
    (void)context, (void)time_ns, (void)line;
}

static bool never_interrupted(void)
{
    return false;
}

/*
 * SystemC allows one simulation in a process, and a new process costs more than a short run. So
 * only a plugin, which needs both a thread and fresh globals, runs on the kernel.
 */
static bool run_to_end(struct session *session, struct error *error)
{
    if (!session_scenario(session)->host.plugin) {
        session_run(session, NEVER_NS);
        return true;
    }
    plugin_attach(session,
                  &(struct plugin_hooks){.show = drop_line, .interrupted = never_interrupted});
    return kernel_run(session, error);
}

static json_t *simulate(const struct runner *runner, size_t run, struct error *error)
{
    runner->scenario->bench.chip.seed = preflight_seed(runner->preflight, runner->plan, run);
    struct session *session = session_new(runner->scenario, error);
    if (!session)
        return NULL;
    struct history history;
    struct listener listener = history_start(&history, session_bench(session));
    session_listen(session, &listener);
    bool ran = run_to_end(session, error);
    history_finish(&history);
    struct run_result result;
    json_t *row = NULL;
    if (ran && run_result_init(&result, session, &history, runner->plan->strict, 0, error)) {
        row = row_of_result(run, &result);
        run_result_free(&result);
    }
    session_free(session);
    return row;
}

struct plugin_run {
    const struct runner *runner;
    size_t run;
    bool ran_here; /* and so used up this process's SystemC kernel */
};

/* The reply is the row, or else the text of an error. */
static void simulate_plugin(void *context, FILE *reply)
{
    struct plugin_run *which = context;
    which->ran_here = true;
    struct error error = {"out of memory"};
    json_t *row = simulate(which->runner, which->run, &error);
    if (!row)
        row = json_report_text(error.text);
    json_dumpf(row, reply, JSON_ENCODE_ANY | JSON_COMPACT);
    json_decref(row);
}

static json_t *simulate_supervised(const struct runner *runner, size_t run, bool *needs_restart,
                                   struct error *error)
{
    struct plugin_run which = {runner, run};
    FILE *reply = supervisor_run(
        &(struct supervised_run){simulate_plugin, &which, .shares_kill = true}, error);
    *needs_restart = which.ran_here;
    if (!reply)
        return NULL;
    json_t *row = json_loadf(reply, JSON_DECODE_ANY, NULL);
    fclose(reply);
    if (!json_is_string(row))
        return row;
    fail(error, "%s", json_string_value(row));
    json_decref(row);
    return NULL;
}

static bool read_combination(struct runner *runner, size_t combination, struct error *error)
{
    if (runner->scenario && runner->combination == combination)
        return true;
    scenario_free(runner->scenario);
    json_decref(runner->scenario_inputs);
    runner->combination = combination;
    runner->scenario = plan_read_scenario(runner->plan, combination, error);
    if (!runner->scenario) {
        struct error cause = *error;
        return fail(error, "a file changed while the sweep ran: %s", cause.text);
    }
    runner->scenario_inputs = inputs_of(runner->scenario);
    return true;
}

static json_t *work(void *context, size_t task, bool *needs_restart)
{
    struct runner *runner = context;
    size_t run = runner->runs[task];
    struct error error = {"out of memory"};
    json_t *row = NULL;
    if (read_combination(runner, plan_combination_of(runner->plan, run), &error))
        row = runner->scenario->host.plugin
                  ? simulate_supervised(runner, run, needs_restart, &error)
                  : simulate(runner, run, &error);
    if (row && inputs_check(&runner->inputs, runner->scenario_inputs, &error))
        return row;
    json_decref(row);
    *needs_restart = true;
    return json_pack("{so}", ERROR_KEY, json_report_text(error.text));
}

static bool record_crash(struct runner *runner, size_t run, const char *exit_cause,
                         struct error *error)
{
    json_t *row = row_of_crash(run, exit_cause);
    char *line = json_dumps(row, JSON_COMPACT);
    bool ok = line ? journal_add(runner->journal, line, error) : fail(error, "out of memory");
    free(line);
    json_decref(row);
    return ok;
}

static bool collect(void *context, size_t task, const char *reply, const char *exit_cause,
                    struct error *error)
{
    static const char error_start[] = "{\"" ERROR_KEY "\":";
    struct runner *runner = context;
    if (exit_cause)
        return record_crash(runner, runner->runs[task], exit_cause, error);
    if (strncmp(reply, error_start, strlen(error_start)) != 0)
        return journal_add(runner->journal, reply, error);
    json_t *parsed = json_loads(reply, 0, NULL);
    const char *cause = json_string_value(json_object_get(parsed, ERROR_KEY));
    fail(error, "%s", cause ? cause : "out of memory");
    json_decref(parsed);
    return false;
}

bool runner_run(struct journal *journal, struct shard shard, size_t worker_count,
                struct pool_watcher watcher, struct error *error)
{
    const struct rows *rows = journal->rows;
    struct runner runner = {.journal = journal,
                            .plan = rows->plan,
                            .preflight = rows->preflight,
                            .runs = calloc(rows->plan->run_count, sizeof(size_t)),
                            .inputs = rows->preflight->inputs};
    if (!runner.runs)
        return fail(error, "out of memory");
    struct pool_job job = {.worker_count = worker_count,
                           .context = &runner,
                           .work = work,
                           .collect = collect,
                           .watcher = watcher};
    for (size_t run = 0; run < rows->plan->run_count; run++)
        if (shard_has(shard, run) && !row_is_finished(&rows->by_run[run]))
            runner.runs[job.task_count++] = run;
    bool ok = pool_run(&job, error);
    free(runner.runs);
    return ok;
}
