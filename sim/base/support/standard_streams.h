/* What a program's main() does first and last, so that no output is lost in silence. */
#pragma once

#include <stdbool.h>

void standard_streams_begin(void);
/* False, after saying why, if some of the standard output could not be written. */
bool standard_streams_end(void);
