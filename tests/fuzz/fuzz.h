/* What the fuzz targets share. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "sim/base/support/error.h"

/* fuzz_NAME.c defines fuzz_NAME. It frees all that it takes; no input may affect the next. */
typedef void fuzz_target(const uint8_t *data, size_t size);

/* Aborts, so that libFuzzer keeps the input. */
#define fuzz_assert(condition) ((condition) ? (void)0 : fuzz_stop(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_stop(const char *condition, const char *file, int line);

/* Passes `accepted` on. A refusal must have a printable message; zero the error beforehand. */
bool fuzz_accepted(bool accepted, const struct error *error);

/* Takes the first byte off the input; 0 if there is none. */
uint8_t fuzz_take_byte(const uint8_t **data, size_t *size);
/* The input with a NUL after it. The caller frees it. */
char *fuzz_text(const uint8_t *data, size_t size);

/* In the scratch folder. There is room for a few dozen names; paths last until the program ends. */
const char *fuzz_path(const char *name);
/* Replaces that file, and returns its path. */
const char *fuzz_file(const char *name, const void *data, size_t size);
