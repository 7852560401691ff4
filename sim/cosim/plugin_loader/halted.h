/*
 * Recognises `while (1);` by its machine code, since nothing else shows it. Neither GCC nor Clang
 * puts a coverage hook in an empty loop. Lack of progress cannot tell it from a long computation
 * or a wait for a flag, which must go on or fail the run, and must not pass as a halt.
 */
#pragma once

#include <stdint.h>
#include <ucontext.h>

/* The stack pointer of a thread that a signal found in such a loop, and otherwise 0. */
uintptr_t halted_stack_pointer(const ucontext_t *context);
