/* Preprocessing for sources that were written on Windows, where "BQ.H" finds bq.h. */
#pragma once

#include "sim/cosim/plugin_builder/build.h"

/* Gives the text, which the caller frees, or NULL. `flags` are more words for the compiler. */
char *stm32_preprocess(struct build *build, const char *path, const char *flags);
