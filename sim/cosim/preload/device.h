/* An open /dev/i2c-N. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* Takes the flags of open, and returns as it does. */
int device_open(int flags);
bool device_is(int file);
/* Takes the descriptor over, as fdopen does. */
FILE *device_stream(int file, const char *mode);
