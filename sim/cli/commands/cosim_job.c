#include "sim/cli/commands/cosim_job.h"

#include "sim/cli/commands/junit_file.h"
#include "sim/cli/commands/run_view.h"
#include "sim/run/report/run_folder.h"

static enum exit_status run_with_junit(struct job *job, const char *junit_path, struct error *error)
{
    if ((job->folder && !run_folder_spares_inputs(job->folder, job->scenario, error)) ||
        (junit_path && !output_spares_inputs(junit_path, job->scenario, error)))
        return STATUS_BAD_INPUT;
    if (job->folder && junit_path &&
        !(output_folder_make(job->folder, error) &&
          run_folder_spares_output(job->folder, junit_path, error)))
        return STATUS_BAD_INPUT;
    struct junit_file junit = {0};
    enum exit_status status = STATUS_BAD_INPUT;
    if (!junit_path || junit_file_open(&junit, junit_path, error)) {
        job->junit = junit.suites;
        status = job_run(job, error);
    }
    if (status != STATUS_BAD_INPUT && junit_path && !junit_file_commit(&junit, error))
        status = STATUS_BAD_INPUT;
    junit_file_discard(&junit);
    return status;
}

enum exit_status cosim_job_run(struct job job, const struct arguments *arguments,
                               struct error *error)
{
    job.strict = arguments_has(arguments, "--strict");
    job.folder = arguments_value(arguments, "--output");
    struct run_view view = {0};
    enum exit_status status = STATUS_BAD_INPUT;
    if (!arguments_has(arguments, "--view") || run_view_prepare(&view, &job.folder, error))
        status = run_with_junit(&job, arguments_value(arguments, "--junit"), error);
    if (status != STATUS_BAD_INPUT)
        run_view_show(&view, job.folder, error);
    run_view_discard(&view);
    return status;
}
