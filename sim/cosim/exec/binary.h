/* Whether the preload library can stand between a program's file and the kernel. */
#pragma once

#include "sim/base/support/error.h"

bool binary_can_run(const char *path);
/* Follows "#!". A file that cannot be read or run is left for the kernel to judge. */
bool binary_can_be_simulated(const char *path, const char *name, struct error *error);
