/* Plots and users' text inside an HTML page. Errors stay on the stream. */
#pragma once

#include <stdio.h>

#include "sim/cli/plot/plot.h"

void svg_write(FILE *stream, const struct plot *plot);
/* Safe in an element or a quoted attribute. What is not printable becomes '?'. NULL is empty. */
void markup_text(FILE *stream, const char *text);
