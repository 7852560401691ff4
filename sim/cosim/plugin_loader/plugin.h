/* Runs a scenario's `host.plugin`. The HAL has no handles, so a process can do that only once. */
#pragma once

#include "sim/run/session/session.h"

struct plugin_hooks {
    void (*show)(void *context, int64_t time_ns, const char *line); /* the host's output */
    void *context;
    bool (*interrupted)(void); /* must be safe in a signal handler */
    bool spare_stdout;         /* what the host writes there itself goes to standard error */
};

/* Tries to load the plugin, and lets it check its arguments, in a child process. */
bool plugin_check(const struct host_plan *plan, struct error *error);
/* Call it from the `work` of supervisor_run. */
void plugin_attach(struct session *session, const struct plugin_hooks *hooks);
