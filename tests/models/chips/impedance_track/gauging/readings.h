/* Readings of StateOfCharge(), judged once the end of the discharge is known. */
#pragma once

#include <math.h>
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/rig.h"

#define BQ27542 "bq27542-g1"

enum { MOST_READINGS = 400 };

static const char *const parts[] = {"bq27500", "bq27501", "bq27425-g2a", "bq27425-g2b", BQ27542};

struct readings {
    size_t count;
    double soc_pct[MOST_READINGS], passed_ah[MOST_READINGS];
};

static inline void take_reading(struct readings *readings, struct rig *rig)
{
    assert_true(readings->count < MOST_READINGS);
    readings->soc_pct[readings->count] = rig_read(rig, "StateOfCharge");
    readings->passed_ah[readings->count++] = bench_truth(rig->bench).passed_ah;
}

static inline double worst_error(const struct readings *readings, double end_ah)
{
    double worst = 0;
    assert_true(readings->count > 10);
    for (size_t i = 0; i < readings->count; i++) {
        double true_pct =
            100 * (readings->passed_ah[i] - end_ah) / (readings->passed_ah[0] - end_ah);
        worst = fmax(worst, fabs(readings->soc_pct[i] - true_pct));
    }
    return worst;
}

static inline bool is_bq27425(const char *part)
{
    return strstr(part, "bq27425") != NULL;
}
