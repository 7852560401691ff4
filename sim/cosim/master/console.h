/* A host's output, cut into lines for the timeline and for `host.output`. */
#pragma once

#include "sim/run/session/session.h"

enum { CONSOLE_LINE_BYTES = 1024 }; /* a longer line is broken */

/* Fill in the first fields and zero the rest. `show` may be NULL. */
struct console {
    struct session *session;
    void (*show)(void *context, int64_t time_ns, const char *line);
    void *context;
    char unfinished[CONSOLE_LINE_BYTES + 1];
    size_t length;
};

void console_print(struct console *console, const char *text, size_t length);
/* Ends a last line that lacks its newline. */
void console_flush(struct console *console);
/* A line that is shown and recorded, and no part of `host.output`. */
void console_remark(struct console *console, char *line);
