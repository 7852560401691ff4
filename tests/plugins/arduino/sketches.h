/* Building an Arduino project in the scratch folder, and running it on a bq27542-G1 at 3.8 V. */
#pragma once

#include "tests/support/check.h"
#include "tests/support/files.h"

#define HERE SOURCE_DIR "/tests/plugins/arduino/"

/* Makes its folders too. */
void put_file(const char *path, const char *text);
/* Gives what the build said. */
const char *build(const char *arguments);
const char *refusal(const char *arguments);
/* Gives all that the run printed. */
const char *play(const char *steps);
