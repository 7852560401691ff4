/* The results of a sweep's runs, and the JSON in which each travels and is stored. */
#pragma once

#include "sim/cli/sweep/preflight.h"
#include "sim/run/report/result.h"

enum row_state { ROW_MISSING, ROW_DIED, ROW_FAILED, ROW_PASSED };

struct row_value {
    double number;    /* NAN unless it is one */
    const char *text; /* NULL for a number, or for no value */
};

struct row {
    enum row_state state;
    bool against_delivered;
    double error_points, error_time_s; /* NAN without a cell */
    const char *failure;               /* NULL if it passed */
    struct row_value *values; /* by the preflight's saved names; NULL if it did not finish */
};

struct rows {
    const struct plan *plan;
    const struct preflight *preflight;
    struct row *by_run;
    struct arena memory;
    /* By name, the finished runs that had it: {"runs": their number, "first": the lowest}. */
    json_t *decisions, *advice;
};

bool rows_init(struct rows *rows, const struct plan *plan, const struct preflight *preflight,
               struct error *error);
void rows_free(struct rows *rows);

/* Each gives a new object, or NULL when memory runs out. */
json_t *row_of_result(size_t run, const struct run_result *result);
json_t *row_of_crash(size_t run, const char *cause);

enum row_add_result { ROW_ADDED, ROW_IGNORED, ROW_OUT_OF_MEMORY };

/* Ignores all but rows of this sweep. Only the row of a run that died is ever replaced. */
enum row_add_result rows_add(struct rows *rows, const json_t *stored);

static inline bool row_is_finished(const struct row *row)
{
    return row->state >= ROW_FAILED;
}
