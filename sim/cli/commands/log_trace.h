/* A cycler's or a logger's file as a trace, for the viewer. */
#pragma once

#include "sim/cells/logs/log.h"

bool log_trace_write(const struct log_source *source, const char *path, struct error *error);
