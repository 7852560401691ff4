/* Waits out a step's `for` and `until`. */
#pragma once

#include "sim/bench/builtin_host/progress.h"
#include "sim/bench/wiring/bench.h"
#include "sim/scenario/reader/step.h"

struct waiting {
    const struct expression *until;
    unsigned depends_on;
    int64_t ends_ns, timeout_ns;
    int64_t wake_ns;
    unsigned events; /* of the bench, after which to continue */
};

/* Without `for` or `until`, it lasts for otherwise_ns. */
void waiting_begin(struct waiting *waiting, const struct extent *extent, int64_t now_ns,
                   int64_t otherwise_ns);
/* Fails when the condition times out. */
enum progress waiting_continue(struct waiting *waiting, struct bench *bench,
                               const struct saved_value *values);
