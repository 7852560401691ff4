/* Divides a log into charges, discharges and rests. */
#pragma once

#include "sim/run/explain/model.h"

enum phase_kind { PHASE_REST, PHASE_CHARGE, PHASE_DISCHARGE };

struct phase {
    enum phase_kind kind;
    int64_t from_ns, to_ns;
    double from_v, to_v, lowest_v, highest_v;
    double coldest_c, hottest_c, end_c; /* NAN without a temperature */
    double passed_ah;
    double peak_a, end_a; /* magnitudes */
    double tapered_s;     /* charging under Taper Current, at a voltage at which that counts */
    double slope_v_per_s; /* towards the end of a rest */
    double end_soc_pct;   /* as logged, or NAN */
    bool was_full;        /* by the logged flag */
};

struct phases {
    const struct gauge_limits *limits;
    void (*take)(void *context, const struct phase *phase);
    void *context;
    bool has_rows, has_present, has_turn;
    struct phase present;
    struct phase turn; /* rows of another kind, until they prove to be a phase or a part of one */
    struct log_row last, marks[2]; /* the marks trail the last row, for the slope */
};

const char *phase_kind_name(enum phase_kind kind);
/* Set `limits`, `take` and `context` in a zeroed struct. */
void phases_add(struct phases *phases, const struct log_row *row, const struct logged *logged);
void phases_finish(struct phases *phases);
