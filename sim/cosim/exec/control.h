/* The server's side of `bqsim ctl`. */
#pragma once

#include "sim/cosim/exec/channel.h"
#include "sim/run/session/session.h"

enum { CONTROL_MOST_PLAYS = 64 };

/* Steps that play while the thread that asked for them waits, and the others run. */
struct play {
    struct slot *slot; /* NULL if this is unused */
    pid_t thread;
    struct step_list steps;
    size_t listed; /* expectations, when it began */
    bool done;
};

/* Fill in the first three fields and zero the rest. */
struct control {
    struct session *session;
    struct scenario *scenario; /* the session's */
    struct channel *channel;
    unsigned playing;
    struct play plays[CONTROL_MOST_PLAYS];
};

/* Whether the slot now holds its answer. If not, it is due again once its steps are done. */
bool control_serve(struct control *control, struct slot *slot);
/* Call after time has passed. */
void control_note_progress(struct control *control);
