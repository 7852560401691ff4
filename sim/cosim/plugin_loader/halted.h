/* An empty endless loop calls nothing, not even a compiler's hook, so only its code shows it. */
#pragma once

#include <stdint.h>
#include <ucontext.h>

/* The stack pointer of a thread that a signal found in such a loop, and otherwise 0. */
uintptr_t halted_stack_pointer(const ucontext_t *context);
