/* What a sweep's rows say, as the JSON that `sweep --json` prints. docs/sweeps.md has its keys. */
#pragma once

#include "sim/cli/sweep/rows.h"

/* Where a sweep's folder keeps the summary, for `bqsim report`. */
#define STATISTICS_FILE_NAME "journals/summary.json"

/* Of all the rows, whichever shard gave them. A new object, or NULL when memory runs out. */
json_t *statistics_of(const struct rows *rows, struct shard shard, const char *results_path);

struct tally {
    size_t run_count, by_state[ROW_PASSED + 1];
};

struct tally statistics_tally(const struct rows *rows, struct shard shard);
