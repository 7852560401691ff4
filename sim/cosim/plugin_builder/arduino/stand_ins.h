/*
 * Declares what one file uses of libraries that are missing, so that it compiles and does nothing.
 * The compiler's errors give the names, and the way that they are used tells types from values.
 * What they then do is in plugins/arduino/include/arduino_ignored.h.
 */
#pragma once

#include "sim/cosim/plugin_builder/arduino/tokens.h"

enum stand_in_role { ROLE_VALUE, ROLE_TYPE, ROLE_NAMESPACE, ROLE_ATTRIBUTE };

struct stand_in {
    const char *name;
    enum stand_in_role role;
    bool is_member;
    struct stand_in *next;
};

struct stand_ins {
    struct tokens *tokens;
    struct arena *arena;
    const char *allowed; /* a regular expression for the names that may have one */
    struct stand_in *first;
};

/* The name that an error says is undeclared, or "". */
void stand_ins_undeclared(const char *error, char *name, size_t size, bool *is_member);
/* Adds what the messages call for, and edits the tokens to suit; false if there is nothing new. */
bool stand_ins_learn(struct stand_ins *stand_ins, const char *messages);
/* Removes calls of unknown macros outside functions, such as FONT_DECLARE(large); */
void stand_ins_remove_macros(struct tokens *tokens);
/* The file's whole text, with the declarations. */
void stand_ins_write(const struct stand_ins *stand_ins, FILE *out);
