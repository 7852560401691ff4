/*
 * Gives the user's `long` the 32 bits that it has on a microcontroller, so that differences of
 * millis() and micros() wrap. Constants lose their L, and formats their l.
 */
#pragma once

#include "sim/cosim/plugin_builder/arduino/tokens.h"
#include "sim/cosim/plugin_builder/sources.h"

/* Leaves alone the files whose paths start with one of `wide`. */
bool long32_apply(struct tokens *tokens, const struct paths *wide, struct arena *arena,
                  struct error *error);
/*
 * A file that has one function for `int` and another for `long` cannot be narrowed. Adds those
 * that the compiler complains of, with the files of the same stem; false if there is no new one.
 */
bool long32_learn(const char *messages, struct paths *wide, struct arena *arena);
void long32_warn(const struct paths *wide);
