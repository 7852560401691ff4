/* A line on the terminal that shows how far a long run has come. */
#pragma once

#include "sim/run/session.h"

struct progress {
    struct session *session; /* NULL if standard error is no terminal */
    int64_t next_wall_ns;
    unsigned line; /* of the step under way */
    bool shown;
};

/* The progress must stay where it is while the session runs. */
void progress_start(struct progress *progress, struct session *session);
void progress_update(struct progress *progress);
void progress_erase(struct progress *progress);
