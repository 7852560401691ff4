/* The viewer is a program of its own, which takes the words that follow `bqsim view`. */
#pragma once

#include "sim/base/support/resource.h"

bool view_program_find(char path[PATH_MAX], struct error *error);
