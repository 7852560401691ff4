/* A command of the program: one table row drives its parsing and its --help. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "sim/base/support/error.h"

enum exit_status {
    STATUS_PASSED = 0,
    STATUS_FAILED = 1,   /* the simulation ran, and something in it went wrong */
    STATUS_BAD_INPUT = 2 /* bad input or usage, or an output that cannot be written */
};

/* Lists of options end with a row that has no name. Every command also has --help. */
struct command_option {
    const char *name;  /* "--output" */
    const char *value; /* what --help calls its value: "DIR"; NULL for a flag */
    const char *help;
    char letter; /* 'o' for -o, or 0 */
    bool repeatable;
};

struct arguments;

struct command {
    const char *name;
    const char *usage;                    /* what follows the name: "DIR [--vcd FILE]" */
    const char *summary;                  /* one line for the list of commands */
    const char *details;                  /* lines that end in \n; may be NULL */
    const char *example;                  /* what follows "bqsim " */
    const struct command_option *options; /* may be NULL */
    bool reads_logs;                      /* takes the log reader's options too */
    bool has_texts;                       /* operands after the first may begin with '-' */
    const char *operand;                  /* for "missing ...": "a scenario file" */
    size_t min_operands, max_operands;
    /* The caller prints the error, if its text has been set. */
    enum exit_status (*run)(const struct arguments *arguments, struct error *error);
};

struct given_option {
    const struct command_option *option;
    const char *value;
};

/* A command line that fits its command's row. */
struct arguments {
    const char **operands;
    size_t operand_count;
    struct given_option *given; /* in order */
    size_t given_count;
};

/* `words` follow the command's name. Prints help or errors, and gives the program's status. */
enum exit_status command_main(const struct command *command, size_t count, char **words);
void command_print_help(const struct command *command, FILE *stream);

/* Options go by their long name. A value is never empty; it is NULL if the option is absent. */
bool arguments_has(const struct arguments *arguments, const char *name);
const char *arguments_value(const struct arguments *arguments, const char *name);
/* Each leaves its result alone if the option is absent, and names the option in an error. */
bool arguments_duration(const struct arguments *arguments, const char *name, int64_t *ns,
                        struct error *error);
bool arguments_unsigned(const struct arguments *arguments, const char *name, uint64_t *value,
                        struct error *error);

/* main.c lists these. */
extern const struct command run_command, sweep_command, exec_command, ctl_command, serve_command,
    explain_command, check_command, init_command, list_command, describe_command, view_command,
    export_command, decode_command, report_command, image_command, diff_command, design_command,
    fit_command, compare_command, plugin_command, schema_command;
