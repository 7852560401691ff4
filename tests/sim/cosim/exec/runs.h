/* Runs of `bqsim exec`, and what they should give. */
#pragma once

#include "tests/support/check.h"
#include "tests/support/files.h"

/* The steps may be "". The text is the file `script`, which becomes the program's last argument. */
struct command_result run_beside(const char *steps, const char *options, const char *program,
                                 const char *text);
struct command_result run_script(const char *options, const char *program, const char *text);
struct command_result run_specimen(const char *arguments);

void expect_output(struct command_result result, const char *out);
void expect_failure(struct command_result result, int status, const char *message);
