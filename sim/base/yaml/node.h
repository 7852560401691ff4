/* Reading a tree's nodes. Keys match as names_equal() does. False or NULL has set the error. */
#pragma once

#include "sim/base/support/buffer.h"
#include "sim/base/yaml/tree.h"

/* A map's value for that key. NULL, with no error, if there is none or `map` is NULL or no map. */
const struct node *node_find(const struct node *map, const char *key);
/* The same for a key that must be there. */
const struct node *node_require(const struct node *map, const char *key, struct error *error);

/* Each fails, in words that name the node's key, if the node is of another kind. */
const char *node_text(const struct node *node, struct error *error);
bool node_expect_list(const struct node *node, struct error *error);
/* An empty node passes, as a map of nothing. A repeated key does not. */
bool node_expect_map(const struct node *node, struct error *error);

/*
 * Checks that `map` is a map whose keys are all known, and none repeated. `values`, unless NULL,
 * gets the value for each row, or NULL where the map has none. Rows begin with `const char *name`.
 */
bool node_read_table(const struct node *map, const void *rows, size_t count, size_t row_size,
                     const struct node **values, struct error *error);

/* The index of a scalar among the names, which may hold NULLs. */
bool node_choose(const struct node *node, const char *const *names, size_t count, unsigned *index,
                 struct error *error);

/* Adds the node's key to an error about its value, unless that names it. Returns false. */
bool node_name_in_error(const struct node *node, struct error *error);

/* The node on one line: {current: 1 A, until: FLAGS.EDV1} */
void node_format(struct buffer *text, const struct node *node);
