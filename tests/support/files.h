/* Files and commands for tests. Results live until the test program ends. */
#pragma once

#include <stddef.h>

/* printf into a new string. */
const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Paths are inside a folder of this program's own, which is removed when it ends. */
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const char *text);
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
const char *file_text(const char *path);

/* A measured file under $BQSIM_DATA. Skips the test if it is absent. */
const char *data_path(const char *name);

struct command_result {
    int status;
    const char *out, *err;
};

/* Runs a shell command in the scratch folder, with the built bqsim first on the PATH. */
struct command_result shell(const char *format, ...) __attribute__((format(printf, 1, 2)));
