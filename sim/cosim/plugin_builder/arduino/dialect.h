/* What only a board's own compiler can build. */
#pragma once

#include "sim/cosim/plugin_builder/arduino/tokens.h"

/* Removes the user's own prototypes of C library functions, which are `noexcept` only here. */
void dialect_remove_prototypes(struct tokens *tokens);
/*
 * Turns each `asm` statement into a delay of as many cycles as it has `nop`s. Returns whether any
 * had other instructions, which are lost.
 */
bool dialect_replace_assembly(struct tokens *tokens, struct arena *arena);
