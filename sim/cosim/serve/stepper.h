/* `serve --stepped`: plays each line of standard input as a step, and answers it with a line. */
#pragma once

#include "sim/run/session/session.h"

enum { STEPPER_LONGEST_LINE = 8192 };

struct stepper {
    struct scenario *scenario; /* the session's */
    char pending[STEPPER_LONGEST_LINE + 1];
    size_t length;
};

/* Call when standard input is readable. False at its end, or once the run is over. */
bool stepper_continue(struct stepper *stepper, struct session *session);
/* Fails the run if an expectation has arrived that was not played. */
void stepper_finish(struct stepper *stepper, struct session *session);
