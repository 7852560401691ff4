/* Simulates the runs of a shard that have no result yet, and adds each to the journal. */
#pragma once

#include "sim/sweep/journal.h"

/* Runs are dealt out in turn, so that each shard gets its share of the slow ones. */
static inline bool shard_has(struct shard shard, size_t run)
{
    return run % shard.count == shard.number - 1;
}

bool runner_run(struct journal *journal, struct shard shard, size_t worker_count,
                struct pool_watcher watcher, struct error *error);
