/* Changing a tree by a dotted path. What an alias shares with its anchor is left as it was. */
#pragma once

#include "sim/base/yaml/tree.h"

/* A scalar under `key` is short for a map that has it under `inner`. */
struct short_form {
    const char *key, *inner;
};

/*
 * Applies "PATH=VALUE", such as "steps.0.discharge.current=1 A". Keys that are missing are made,
 * and the index after a list's last adds an item. VALUE is plain text unless it starts with [, {
 * or a quote; an empty one removes the key or item. New nodes have `origin` as their file.
 */
bool tree_assign(struct arena *memory, struct node *root, const char *assignment,
                 const char *origin, const struct short_form *forms, size_t form_count,
                 struct error *error);
