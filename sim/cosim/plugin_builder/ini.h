/* Settings files as Python's configparser reads them for PlatformIO. */
#pragma once

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

struct ini_entry {
    const char *section, *key; /* a section's heading has the key "" */
    const char *value;         /* its lines are joined by newlines */
    struct location where;
    struct ini_entry *next;
};

/* A zeroed struct is empty. */
struct ini {
    struct ini_entry *first, *last;
};

/* Adds a file's entries. */
bool ini_read(struct ini *ini, const char *path, struct arena *arena, struct error *error);
/* The last entry of that name, or NULL. */
const struct ini_entry *ini_find(const struct ini *ini, const char *section, const char *key);
