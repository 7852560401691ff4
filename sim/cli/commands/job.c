#include "sim/cli/commands/job.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "models/core/numbers.h"
#include "sim/base/support/print.h"
#include "sim/base/support/wall_clock.h"
#include "sim/cli/commands/interrupt.h"
#include "sim/cli/commands/progress.h"
#include "sim/cosim/plugin_loader/plugin.h"
#include "sim/cosim/plugin_loader/supervisor.h"
#include "sim/cosim/systemc/kernel.h"
#include "sim/run/report/json_report.h"
#include "sim/run/report/junit.h"
#include "sim/run/report/run_folder.h"
#include "sim/run/report/summary.h"

struct running_job {
    struct session *session;
    struct history history;
    struct progress progress;
    struct run_folder folder;
    FILE *host_output;
    FILE *reply; /* not NULL: gets the report, the suite and the summary, with a NUL after each */
};

static void on_heartbeat(void *context)
{
    struct running_job *running = context;
    if (interrupt_requested())
        session_stop(running->session, "interrupted");
    else if (run_folder_is_broken(&running->folder))
        session_stop(running->session, "the outputs cannot be written");
    progress_update(&running->progress);
}

static void show_host_line(void *context, int64_t time_ns, const char *line)
{
    struct running_job *running = context;
    progress_erase(&running->progress);
    fprintf(running->host_output, "[%12.6f] %s\n", ns_to_s(time_ns), line);
    fflush(running->host_output); /* the plugin may end the process at any time */
}

static bool attach_host(const struct job *job, struct running_job *running, struct error *error)
{
    const struct host_plan *host = &job->scenario->host;
    if (!host->plugin)
        return !job->attach || job->attach(running->session, job->context, error);
    if (job->attach)
        return fail_at(error, host->where, "this command brings its own host; leave out '%s'",
                       host->is_avr ? "avr" : "plugin");
    running->host_output = job->summary ? job->summary : stderr;
    plugin_attach(running->session,
                  &(struct plugin_hooks){.show = show_host_line,
                                         .context = running,
                                         .interrupted = interrupt_requested,
                                         .spare_stdout = running->host_output != stdout});
    return true;
}

static FILE *stream_for(const struct running_job *running, FILE *output)
{
    return running->reply ? running->reply : output;
}

static void end_output(const struct running_job *running)
{
    if (running->reply)
        fputc('\0', running->reply);
}

/* Files come first, so that a reader of standard output who goes away cannot cost them. */
static bool write_outputs(const struct job *job, struct running_job *running,
                          const struct run_result *result, struct error *error)
{
    struct run_folder_ending ending = {.interrupted =
                                           interrupt_requested() && result->outcome->stopped,
                                       .kill_guard = interrupt_kill_guard,
                                       .notes = stderr};
    if (job->folder && !run_folder_commit(&running->folder, result, ending, error))
        return false;
    if (job->json &&
        !json_report_write(stream_for(running, job->json), result, JSON_LAYOUT_ONE_LINE, error))
        return false;
    end_output(running);
    if (job->junit)
        junit_write_suite(stream_for(running, job->junit), result);
    end_output(running);
    if (job->summary)
        summary_print(stream_for(running, job->summary), result);
    end_output(running);
    return true;
}

static enum exit_status simulate(const struct job *job, struct running_job *running,
                                 struct error *error)
{
    struct session *session = running->session;
    if (!attach_host(job, running, error))
        return STATUS_BAD_INPUT;
    if (job->folder && !run_folder_open(&running->folder, job->folder, session, error))
        return STATUS_BAD_INPUT;
    struct listener history = history_start(&running->history, session_bench(session));
    session_listen(session, &history);
    if (!job->hide_progress)
        progress_start(&running->progress, session);
    session_set_heartbeat(session, on_heartbeat, running);
    interrupt_catch();

    int64_t start_ns = wall_clock_ns();
    bool ran = kernel_run(session, error);
    double wall_s = ns_to_s(wall_clock_ns() - start_ns);
    progress_erase(&running->progress);
    history_finish(&running->history);

    struct run_result result;
    if (!ran || !run_result_init(&result, session, &running->history, job->strict, wall_s, error))
        return STATUS_BAD_INPUT;
    bool written = write_outputs(job, running, &result, error);
    run_result_free(&result);
    return !written ? STATUS_BAD_INPUT : result.passed ? STATUS_PASSED : STATUS_FAILED;
}

static enum exit_status run_here(const struct job *job, FILE *reply, struct error *error)
{
    struct running_job running = {.session = session_new(job->scenario, error), .reply = reply};
    if (!running.session)
        return STATUS_BAD_INPUT;
    enum exit_status status = simulate(job, &running, error);
    run_folder_discard(&running.folder);
    session_free(running.session);
    return status;
}

/* The end of a supervised run's reply. */
struct verdict {
    enum exit_status status;
    struct error error;
};

static void work(void *job, FILE *reply)
{
    struct verdict verdict = {0};
    verdict.status = run_here(job, reply, &verdict.error);
    fwrite(&verdict, sizeof verdict, 1, reply);
}

/* Nothing is printed until the worker is gone, so there is one verdict whatever it does. */
static enum exit_status run_supervised(const struct job *job, struct error *error)
{
    interrupt_catch();
    FILE *reply =
        supervisor_run(&(struct supervised_run){work, (void *)job, interrupt_forward_to}, error);
    if (!reply)
        return STATUS_BAD_INPUT;
    struct verdict verdict;
    if (fseek(reply, -(long)sizeof verdict, SEEK_END) != 0 ||
        fread(&verdict, sizeof verdict, 1, reply) != 1 || fseek(reply, 0, SEEK_SET) != 0)
        verdict = (struct verdict){STATUS_BAD_INPUT, {"the run's results were lost"}};
    FILE *const outputs[] = {job->json, job->junit, job->summary};
    for (size_t i = 0; verdict.status != STATUS_BAD_INPUT && i < COUNT_OF(outputs); i++)
        for (int byte; (byte = getc(reply)) > 0 && outputs[i];)
            putc(byte, outputs[i]);
    fclose(reply);
    if (verdict.status == STATUS_BAD_INPUT)
        *error = verdict.error;
    return verdict.status;
}

enum exit_status job_run(const struct job *job, struct error *error)
{
    return job->scenario->host.plugin ? run_supervised(job, error) : run_here(job, NULL, error);
}

/* In memory that parent and child share. */
struct child_report {
    bool done;
    enum exit_status status;
    struct error error;
};

static _Noreturn void child_main(const struct job *job, struct child_report *report)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    report->status = job_run(job, &report->error);
    struct error cause;
    if (!print_flush(stdout, "standard output", &cause) ||
        (job->junit && !print_flush(job->junit, "the JUnit results", &cause))) {
        fail(&report->error, "%s: %s", job->scenario->file, cause.text);
        report->status = STATUS_BAD_INPUT;
    }
    fflush(NULL);
    report->done = true;
    _exit(0);
}

static enum exit_status await_child(const struct job *job, pid_t child,
                                    const struct child_report *report, struct error *error)
{
    int how = 0;
    interrupt_forward_to(child);
    while (waitpid(child, &how, 0) < 0 && errno == EINTR)
        continue;
    interrupt_forward_to(0);
    if (report->done) {
        *error = report->error;
        return report->status;
    }
    fail(error, "%s: the simulation died: %s", job->scenario->file,
         WIFSIGNALED(how) ? strsignal(WTERMSIG(how)) : "it exited without a result");
    return STATUS_FAILED;
}

enum exit_status job_run_in_child(const struct job *job, struct error *error)
{
    struct child_report *report =
        mmap(NULL, sizeof *report, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    interrupt_catch();
    fflush(NULL);
    pid_t child = report == MAP_FAILED ? -1 : fork();
    if (child == 0)
        child_main(job, report);
    enum exit_status status = STATUS_BAD_INPUT;
    if (child < 0)
        fail(error, "%s: cannot start a process for it: %s", job->scenario->file, strerror(errno));
    else
        status = await_child(job, child, report, error);
    if (report != MAP_FAILED)
        munmap(report, sizeof *report);
    return status;
}
