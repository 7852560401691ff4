/* Compiles and links a plugin with the system's compilers, whose messages go to standard error. */
#pragma once

#include "sim/cosim/plugin_builder/sources.h"

struct plugin_recipe {
    struct sources *sources;               /* with their kind chosen */
    const char *c_compiler, *cxx_compiler; /* a program, and any words that go with it */
    const char *const *flags;              /* the user's, for the compiler and the linker */
    size_t flag_count;
    bool sanitize, coverage;
    const char *output; /* replaced only by a whole plugin */
};

bool builder_build(const struct plugin_recipe *recipe, struct error *error);
