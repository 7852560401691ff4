/* The runs of a sweep, in their fixed order: the first axis changes slowest, the seed fastest. */
#pragma once

#include "sim/scenario/reader/scenario.h"

enum { PLAN_MOST_RUNS = 1000000, PLAN_MOST_AXES = 32 };

struct axis_value {
    const char *assignment; /* KEY=VALUE, as --set takes it */
    const char *text;       /* the value, without any quotes around it */
};

struct axis {
    const char *key;
    bool is_seed;
    struct axis_value *values;
    size_t count;
};

/* Set the first five fields, zero the rest, and call plan_init. */
struct plan {
    const char *file;
    bool strict;
    bool has_first_seed; /* or else it is the scenario's */
    uint64_t first_seed;
    size_t seed_count;

    struct arena memory;
    const char *const *settings; /* KEY=VALUE */
    size_t setting_count;
    struct axis axes[PLAN_MOST_AXES];
    size_t axis_count;
    size_t combination_count, run_count;
};

/* `lists` are the values of --vary. All the texts must outlive the plan. */
bool plan_init(struct plan *plan, const char *const *settings, size_t setting_count,
               const char *const *lists, size_t list_count, struct error *error);
void plan_free(struct plan *plan);

static inline size_t plan_combination_of(const struct plan *plan, size_t run)
{
    return run / plan->seed_count;
}

size_t plan_value_index(const struct plan *plan, size_t combination, size_t axis);
const struct axis_value *plan_value(const struct plan *plan, size_t combination, size_t axis);

/* With the first of its seeds. NULL with the error set. */
struct scenario *plan_read_scenario(const struct plan *plan, size_t combination,
                                    struct error *error);

struct shard {
    size_t number, count; /* from 1 */
};

/* Runs are dealt out in turn, so that each shard gets its share of the slow ones. */
static inline bool shard_has(struct shard shard, size_t run)
{
    return run % shard.count == shard.number - 1;
}
