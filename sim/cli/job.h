/* One run of a scenario with all its outputs, for every command that simulates. */
#pragma once

#include "sim/cli/command.h"
#include "sim/run/session.h"

/* An output that is NULL is not written. */
struct job {
    const struct scenario *scenario;
    bool strict;
    const char *folder;
    FILE *summary;
    FILE *json;  /* gets the report, on one line */
    FILE *junit; /* gets one suite */
    /* May be NULL. Attaches a host from outside, before anything is simulated or written. */
    bool (*attach)(struct session *session, void *context, struct error *error);
    void *context;
};

/* SystemC allows this once in a process. The error is set if the status is STATUS_BAD_INPUT. */
enum exit_status job_run(const struct job *job, struct error *error);
/* The same in a child process, any number of times. A child that dies sets the error too. */
enum exit_status job_run_apart(const struct job *job, struct error *error);
