#include "sim/host/poller.h"

void poller_init(struct poller *poller, const struct poll_plan *plan, int64_t now_ns)
{
    poller->plan = plan;
    poller->reading = false;
    poller->wake_ns = poller->round_ns = plan->every_ns > 0 && plan->count > 0 ? now_ns : NEVER_NS;
}

static void read_register(struct poller *poller, size_t index)
{
    poller->index = index;
    driver_read_register(&poller->driver, poller->plan->registers[index]);
}

void poller_continue(struct poller *poller, struct bench *bench)
{
    if (!poller->reading) {
        if (bench->now_ns < poller->round_ns)
            return;
        /* Waiting out start-up must not keep the master from a step that wants it at once. */
        int64_t ready_ns = bench->chip->ready_ns;
        bool starting = ready_ns != NEVER_NS && ready_ns > bench->now_ns;
        poller->wake_ns = starting ? ready_ns : NEVER_NS;
        if (starting || !bench_claim_master(bench, poller))
            return;
        /* A late round delays the next, so the rate is never above the one asked for. */
        poller->round_ns = bench->now_ns + poller->plan->every_ns;
        poller->reading = true;
        read_register(poller, 0);
    }
    while (driver_continue(&poller->driver, bench) != PROGRESS_BUSY) {
        if (poller->index + 1 == poller->plan->count) {
            bench_release_master(bench, poller);
            poller->reading = false;
            poller->wake_ns = poller->round_ns = max_ns(poller->round_ns, bench->now_ns + 1);
            return;
        }
        read_register(poller, poller->index + 1);
    }
    poller->wake_ns = poller->driver.wake_ns;
}
