/* Runs a shell command that must end with this status. */
#pragma once

#include "tests/support/check.h"
#include "tests/support/files.h"

static inline struct command_result expect_status(int status, const char *command)
{
    struct command_result result = shell("%s", command);
    if (result.status != status)
        fail_msg("%s\ngave %d, not %d:\n%s%s", command, result.status, status, result.out,
                 result.err);
    return result;
}
