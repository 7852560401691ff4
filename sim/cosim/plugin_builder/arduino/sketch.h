/* What the Arduino IDE does to a sketch before it compiles it. */
#pragma once

#include <stdio.h>

#include "sim/cosim/plugin_builder/sources.h"

/* Writes the tabs as one C++ file that starts with Arduino.h. */
bool sketch_join(const struct paths *tabs, FILE *out, struct arena *arena, struct error *error);
/*
 * Copies the preprocessor's output for that file, and declares each function of the sketch ahead
 * of its first use. Lines keep their numbers.
 */
bool sketch_add_prototypes(const char *text, FILE *out, struct arena *arena, struct error *error);
/* The same, into memory. NULL on error. */
const char *sketch_with_prototypes(const char *text, struct arena *arena, struct error *error);
