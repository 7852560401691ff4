/* host.poll: reads some registers at a fixed rate, and carries on when a read fails. */
#pragma once

#include "sim/bench/builtin_host/driver.h"
#include "sim/bench/builtin_host/poll_plan.h"

struct poller {
    const struct poll_plan *plan;
    int64_t wake_ns; /* when to continue, unless the bus master comes free first */
    int64_t round_ns;
    bool reading;
    size_t index;
    struct driver driver;
};

void poller_init(struct poller *poller, const struct poll_plan *plan, int64_t now_ns);
/* A number that tells one plan from another. */
uint64_t poller_plan_digest(const struct poll_plan *plan);
/*
 * For a poller that has been restored with its bench. Under the plan that it had, it goes on as it
 * was. Under another, it finishes the register that it is reading and then starts afresh.
 */
void poller_resume(struct poller *poller, const struct poll_plan *plan, bool same_plan,
                   struct bench *bench);
void poller_continue(struct poller *poller, struct bench *bench);
