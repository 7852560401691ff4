/* Builds Arduino code: each file is preprocessed, fitted to this computer, and compiled. */
#pragma once

#include "sim/cosim/plugin_builder/build.h"

bool units_build(struct build *build);
