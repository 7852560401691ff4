/* Supplies what the compiler misses of the SDK's other libraries: headers, functions and constants.
 */
#pragma once

#include "sim/cosim/plugin_builder/build.h"

/* Adds the flags by which the compiler finds them. */
bool pico_missing_begin(struct build *build);
/* From the messages of a command that failed. False if they name nothing new of the SDK's. */
bool pico_missing_learn(struct build *build, struct paths *supplied);
bool pico_may_ignore(const char *function);
