/* A snapshot as a JSON object, without its checksum. */
#pragma once

#include <jansson.h>

#include "sim/bench/snapshot/snapshot.h"

/* NULL when memory runs out. */
json_t *document_write(const struct snapshot *snapshot);
/* Whether this is a saved state at all, and of a format that this version reads. */
bool document_check_format(const json_t *document, struct error *error);
bool document_read(const json_t *document, struct snapshot *snapshot, struct error *error);
