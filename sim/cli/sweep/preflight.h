/* Reads every combination of a sweep before anything runs, and notes what the runs will need. */
#pragma once

#include "sim/cli/sweep/inputs.h"
#include "sim/cli/sweep/plan.h"
#include "sim/cli/sweep/pool.h"

enum { FINGERPRINT_DIGITS = 16 };

/* A zeroed struct is empty. */
struct preflight {
    json_t *saved_names; /* the keys of an object, in order of first appearance; so are the notes */
    json_t *notes;
    uint64_t *first_seeds; /* by combination */
    struct inputs inputs;
    /* Of all that decides the results: the files' contents, the options, and bqsim's version. */
    char fingerprint[FINGERPRINT_DIGITS + 1];
};

/* Reports the first bad combination. False without an error if the watcher ended it. */
bool preflight_run(struct preflight *preflight, const struct plan *plan, size_t worker_count,
                   struct pool_watcher watcher, struct error *error);
void preflight_free(struct preflight *preflight);

static inline uint64_t preflight_seed(const struct preflight *preflight, const struct plan *plan,
                                      size_t run)
{
    return preflight->first_seeds[plan_combination_of(plan, run)] + run % plan->seed_count;
}
