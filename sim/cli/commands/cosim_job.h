/* A job for a command that brings its own host, and takes the options of `run`. */
#pragma once

#include "sim/cli/commands/job.h"

/* Runs it with the command line's --strict, --output, --junit and --view. */
enum exit_status cosim_job_run(struct job job, const struct arguments *arguments,
                               struct error *error);
