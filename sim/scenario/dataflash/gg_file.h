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

struct gg_file {
    uint32_t device_type; /* 0 if the file does not say */
    struct gg_row *rows;
    size_t count;
};

/* The path must outlive the rows. */
bool gg_file_read(const char *path, struct arena *memory, struct gg_file *file,
                  struct error *error);
