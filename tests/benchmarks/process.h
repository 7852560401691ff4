/* Times whole processes. Whatever goes wrong ends the benchmark, with the process's output. */
#pragma once

#include <stdbool.h>

struct cost {
    double processor_s; /* user and system, its children's included */
    double wall_s;
    double memory_mb; /* peak resident */
};

/*
 * Runs a command line, split at spaces, in the scratch folder and without a shell. The first word
 * may be "bqsim", for the built one or $BQSIM_BENCH_PROGRAM. It must exit with 0.
 */
struct cost process_once(const char *command);
/* The least times of several runs, since other work on the machine only ever adds to them. */
struct cost process_best(const char *command);
/* The last run's standard output. */
const char *process_output(void);

/* Whether any of the benchmark's arguments is this word. */
bool is_named(const char *word, char **arguments);
