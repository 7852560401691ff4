/* The files that a sweep reads: what they held when it began, and whether they still do. */
#pragma once

#include <jansson.h>
#include <sha2.h>

#include "sim/scenario/reader/scenario.h"

struct inputs {
    json_t *by_path; /* {"digest", "stamp"}, in the order that they were added */
};

/* A new array of the scenario's file and the files that it names. */
json_t *inputs_of(const struct scenario *scenario);

/* Each is read once. A path that is no regular file has an empty digest. */
bool inputs_add(struct inputs *inputs, const json_t *paths, struct error *error);
/* Fails if a file of the scenario's has other contents than when it was added. */
bool inputs_check(struct inputs *inputs, const json_t *paths, struct error *error);
/* Adds their contents, and not their paths, which may differ between machines. */
void inputs_hash(const struct inputs *inputs, SHA2_CTX *hash);
bool inputs_include(const struct inputs *inputs, const char *path);
void inputs_free(struct inputs *inputs);
