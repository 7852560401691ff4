/* What a gauge that models its cell believes of it. Only the simulator's outputs look at this. */
#pragma once

#include <stddef.h>

struct chip;

enum { MOST_RA_POINTS = 15 };

struct beliefs {
    double dod, qmax_ah;
    double ohm;                    /* at that DOD and the present temperature */
    double ra_ohm[MOST_RA_POINTS]; /* as stored: at the table's reference temperature */
};

/* What it asks of a cycle before it learns from it. Spans are in percent of Design Capacity. */
struct learning_rules {
    double coldest_c, hottest_c;
    double first_span_pct, span_pct;
    double shortest_rest_s, settled_v_per_s;
    double rest_after_charge_s, rest_after_discharge_s; /* that TI advises */
    double lightest_load_hours;
};

/* None of these has side effects. */
struct belief_ops {
    const char *const *modes;
    size_t mode_count, ra_points;
    unsigned (*mode)(const struct chip *chip);
    void (*look)(const struct chip *chip, struct beliefs *beliefs);
    struct learning_rules (*rules)(const struct chip *chip);
};
