/* The results of a sweep's runs, and the JSON in which each travels and is stored. */
#pragma once

#include "sim/cli/sweep/survey.h"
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
    struct row_value *values;          /* by the survey's saved names; NULL if it did not finish */
};

struct rows {
    const struct plan *plan;
    const struct survey *survey;
    struct row *by_run;
    struct arena memory;
};

bool rows_init(struct rows *rows, const struct plan *plan, const struct survey *survey,
               struct error *error);
void rows_free(struct rows *rows);

/* Each gives a new object, or NULL when memory runs out. */
json_t *row_of_result(size_t run, const struct run_result *result);
json_t *row_of_death(size_t run, const char *cause);

enum row_news { ROW_IS_NEW, ROW_IS_NO_NEWS, ROW_HAS_NO_MEMORY };

/* What is no row of this sweep is no news. Only the row of a run that died is ever replaced. */
enum row_news rows_add(struct rows *rows, const json_t *stored);

static inline bool row_is_finished(const struct row *row)
{
    return row->state >= ROW_FAILED;
}
