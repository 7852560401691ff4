/* What expressions can know of the host's output, which may be endless and is not kept. */
#pragma once

#include <stdbool.h>

enum { MAX_PHRASES = 256 };

struct phrase_list {
    const char *texts[MAX_PHRASES];
    unsigned count;
};

struct host_output {
    bool has_phrase[MAX_PHRASES];
    char last_line[120]; /* its start, for the message of a failure */
};
