/* What the commands that read cycler logs have in common. */
#pragma once

#include "sim/base/units/units.h"
#include "sim/cells/logs/log.h"
#include "sim/cli/commands/command.h"

#define AMBIENT_OPTION                                                                             \
    {                                                                                              \
        .name = "--ambient", .value = "T", .help = "of a log that has no temperature; 25degC"      \
    }

bool log_arguments_options(const struct arguments *arguments, struct log_options *options,
                           struct error *error);
/* Inspects a log with the reader's options as given, and says on standard error how it is read. */
const struct log_source *log_arguments_inspect(const struct arguments *arguments, const char *path,
                                               struct arena *arena, struct error *error);
bool log_arguments_ambient(const struct arguments *arguments, double *ambient_c,
                           struct error *error);
/* A bare number is in V, °C or %. */
bool log_arguments_parse(const char *text, enum dimension dimension, double low, double high,
                         double *value, struct location where, struct error *error);
/* The same for an option. Leaves `value` alone if that is absent. */
bool log_arguments_quantity(const struct arguments *arguments, const char *name,
                            enum dimension dimension, double low, double high, double *value,
                            struct error *error);
