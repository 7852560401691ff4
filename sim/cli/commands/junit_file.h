/* The file of --junit, which collects suites from this process and its children. */
#pragma once

#include "sim/base/support/output_file.h"

/* A zeroed struct is closed. */
struct junit_file {
    struct output_file file;
    FILE *suites;
};

/* Makes the file's folder if need be. Whatever happens, end with junit_file_discard. */
bool junit_file_open(struct junit_file *junit, const char *path, struct error *error);
bool junit_file_commit(struct junit_file *junit, struct error *error);
void junit_file_discard(struct junit_file *junit);
