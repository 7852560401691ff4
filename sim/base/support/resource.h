/* Files that come with the program, found beside it in the build tree or under its prefix. */
#pragma once

#include <limits.h>

#include "sim/base/support/error.h"

/*
 * `name` is a file or folder relative to the prefix: "lib/bqsim/preload.so", "share/bqsim/arduino",
 * "include". Gives its absolute path, or an error that says where it was looked for.
 */
bool resource_find(const char *name, char path[PATH_MAX], struct error *error);
