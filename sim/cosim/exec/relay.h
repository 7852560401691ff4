/* Passes the program's standard output on, and lets `host.output` hear it on the way. */
#pragma once

#include "sim/cosim/master/console.h"

struct relay {
    struct console console;
    int from_program, for_program; /* a pipe's ends; -1 if no step looks at the output */
};

bool relay_open(struct relay *relay, struct session *session, struct error *error);
/* Takes what has been printed so far, at the bench's time. */
void relay_pass_on(struct relay *relay);
void relay_close(struct relay *relay);
