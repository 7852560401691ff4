/* A finished run, as the summary and the reports see it. */
#pragma once

#include "sim/base/units/units.h"
#include "sim/run/report/history.h"
#include "sim/run/session/session.h"

/* All the listed results of one `expect` step, which a `repeat` may run many times. */
struct expectation_tally {
    const struct expectation *first; /* its first failure, if it has one */
    size_t count, failed_count;
};

struct run_result {
    const struct scenario *scenario;
    const struct outcome *outcome;
    const struct bench *bench;
    const struct history *history;
    bool strict, passed;
    double wall_s;
    struct expectation_tally *tallies; /* in the scenario's order */
    size_t tally_count;
    struct json_t *additions; /* an object whose members the report gains; may be NULL */
};

/* The result points into the session and the history. */
bool run_result_init(struct run_result *result, struct session *session,
                     const struct history *history, bool strict, double wall_s,
                     struct error *error);
void run_result_free(struct run_result *result);

/* A supply or a replayed log has no true charge or capacity. */
static inline bool run_has_cell(const struct run_result *result)
{
    return result->scenario->bench.pack.source == SOURCE_CELL;
}

/* "pack.yaml:14: not FLAGS.CI: false at 5 h (3 of 10 times), with FLAGS.CI = 1" */
void describe_failure(struct buffer *text, const struct expectation_tally *tally);
/* "pack.yaml:14: not FLAGS.CI: not reached; the run ended at 5 h" */
void describe_not_reached(struct buffer *text, const struct run_result *result, size_t index);
/* "i2c.bus-free, 3 times from 310 ms" */
void describe_violation(struct buffer *text, enum rule rule, const struct violation *violation);
/* A raw value as the quantity that it stands for on this run's board. */
struct units_text run_register_text(const struct run_result *result,
                                    const struct chip_register *reg, double raw);
