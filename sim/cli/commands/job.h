/* One run of a scenario with all its outputs, for every command that simulates. */
#pragma once

#include "sim/cli/commands/command.h"
#include "sim/run/session/session.h"

/* Rows for the table of a command that runs jobs. */
#define OUTPUT_OPTION                                                                              \
    {                                                                                              \
        .name = "--output", .letter = 'o', .value = "DIR",                                         \
        .help = "write report.json, samples.csv and the trace there"                               \
    }
#define JSON_OPTION                                                                                \
    {                                                                                              \
        .name = "--json", .help = "print the report, on one line, in place of the summary"         \
    }
#define VIEW_OPTION                                                                                \
    {                                                                                              \
        .name = "--view", .help = "then show the run on a timeline"                                \
    }
#define JUNIT_OPTION                                                                               \
    {                                                                                              \
        .name = "--junit", .value = "FILE.xml", .help = "write the results as JUnit XML"           \
    }
#define STRICT_OPTION                                                                              \
    {                                                                                              \
        .name = "--strict", .help = "fail if the host breaks a rule (see 'bqsim list rules')"      \
    }

/* An output that is NULL is not written. */
struct job {
    const struct scenario *scenario;
    bool strict;
    bool hide_progress; /* the terminal is someone else's */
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
enum exit_status job_run_in_child(const struct job *job, struct error *error);
