/* The rows of a data flash export: bqStudio's .gg.csv, or the older .gg in INI style. */
#pragma once

#include <stdint.h>

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

struct gg_row {
    const char *subclass, *name;
    const char *value;     /* as TI's tools display it */
    const char *unit;      /* "" if the file has none */
    struct location where; /* of the value */
};

/* In comments, which TI's tools pass over, bqsim's own files keep what no row holds. */
#define GG_ORIGIN "Written by bqsim in format "
#define GG_BYTES "bqsim bytes "

enum { GG_BYTES_IN_LINE = 32 };

struct gg_bytes {
    unsigned subclass, offset, count;
    uint8_t bytes[GG_BYTES_IN_LINE];
    struct location where;
};

struct gg_file {
    const char *part; /* the name of the one that bqsim wrote it for, or NULL */
    struct gg_bytes *bytes;
    size_t bytes_count;
    uint32_t device_type; /* 0 if the file does not say */
    struct gg_row *rows;
    size_t count;
};

/* The path must outlive the rows. */
bool gg_file_read(const char *path, struct arena *memory, struct gg_file *file,
                  struct error *error);
