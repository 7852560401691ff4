/* Reads the members of a zip archive, in flat memory. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "sim/base/support/error.h"

enum { ZIP_MOST_MEMBERS = 100000 };

struct zip;

/* Whether it is a regular file that starts as an archive does. */
bool zip_is_archive(const char *path);
/* Refuses one that unpacks to more than that. NULL on error. The path must outlive it. */
struct zip *zip_open(const char *path, unsigned most_gib, struct error *error);
/* Unpacked, in bytes; -1 if there is no such member. Case does not matter. */
int64_t zip_size(const struct zip *zip, const char *name);
bool zip_enter(struct zip *zip, const char *name, struct error *error);
/* The next bytes of the member that was entered: their count, 0 at its end, or -1 on error. */
int zip_read(struct zip *zip, void *bytes, unsigned room, struct error *error);
/* NULL is ignored. */
void zip_close(struct zip *zip);
