/* Tells when a file on which a parked thread waits has become readable. */
#pragma once

#include "sim/cosim/exec/channel.h"

/* A zeroed struct watches nothing. */
struct readiness {
    bool is_open;
    int files; /* an epoll instance, which keeps none of the program's files open */
};

/* False if the slot names no files, or they cannot be watched. */
bool readiness_watch(struct readiness *readiness, const struct slot *slot);
/* Whether any is ready. Those are no longer watched. */
bool readiness_take(struct readiness *readiness);
void readiness_free(struct readiness *readiness);
