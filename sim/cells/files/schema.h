/* The keys of a cell file, and where each lives in struct cell_file. Both reader and writer use it.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "models/core/dimension.h"

enum { CELL_FORMAT = 2 };

enum cell_key_kind {
    CELL_KEY_NUMBER,
    CELL_KEY_TEXT,      /* `size` bytes */
    CELL_KEY_TABLE,     /* `size` numbers by charge, or one for all */
    CELL_KEY_CURVE,     /* a table that covers 0 to 100 % and never falls */
    CELL_KEY_GROUP,     /* of `keys` */
    CELL_KEY_LIST,      /* up to `most` groups of `size` bytes */
    CELL_KEY_PROTECTOR, /* a group, or "none" */
    CELL_KEY_EFFECT,    /* a group of `size` bytes, or "none", which its first number shows as 0 */
    CELL_KEY_UNSTORED   /* stored nowhere */
};

struct cell_key {
    const char *name;
    size_t offset; /* in the enclosing group */
    enum cell_key_kind kind;
    bool optional;

    enum dimension dimension;
    const char *unit; /* of a quantity that has no dimension */
    double low, high;

    size_t size, most;
    const struct cell_key *keys;
    size_t key_count;
};

/* The group that is the whole file. */
extern const struct cell_key cell_schema;
