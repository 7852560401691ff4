/*
 * A YAML file as a tree of nodes that know where they stand. The tree lives in the caller's arena.
 * Aliases and merge keys (<<) are already expanded, and every key is a scalar.
 */
#pragma once

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

enum {
    TREE_MAX_BYTES = 16 << 20,
    TREE_MAX_DEPTH = 128,
    TREE_MAX_KEY_BYTES = 200,
    TREE_MAX_KEYS = 1000,    /* in one map */
    TREE_MAX_NODES = 1000000 /* with aliases expanded */
};

enum node_kind {
    NODE_EMPTY, /* nothing after the colon, ~ or null */
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP
};

struct node {
    enum node_kind kind;
    struct location where; /* of a scalar's first character, inside any quotes */
    const char *text;      /* of a scalar; else "" */
    bool quoted;           /* a scalar in quotes, or a block of text */
    bool flow;             /* a list or map in [...] or {...} */

    struct node *items; /* a list's items, or a map's values */
    size_t count;
    size_t room; /* not 0: tree_assign has made it items of its own, with room for this many */

    const char *key; /* of a map's value, as spelled; else NULL */
    struct location key_where;
};

/* NULL with the error set. An empty file gives NODE_EMPTY. The file may be in any encoding. */
struct node *tree_read(struct arena *memory, const char *path, struct error *error);
/* The same for UTF-8 text, which messages call `file`. */
struct node *tree_parse(struct arena *memory, const char *text, const char *file,
                        struct error *error);
