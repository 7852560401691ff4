/* A line on the terminal that shows how far a long run has come. */
#pragma once

#include "sim/run/session/session.h"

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

/* The same for things that are counted. A log, such as a batch job's, gets a line now and then. */
struct count_progress {
    const char *noun;
    int64_t start_wall_ns, next_wall_ns;
    bool on_terminal, shown;
};

struct count_progress count_progress_start(const char *noun);
void count_progress_update(struct count_progress *progress, size_t done_count, size_t count);
void count_progress_erase(struct count_progress *progress);
