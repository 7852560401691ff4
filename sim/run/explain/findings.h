/* What a log shows by itself, held against TI's rules and the gauge's settings. No model runs. */
#pragma once

#include "sim/run/explain/phases.h"
#include "sim/run/explain/score.h"
#include "sim/run/session/session.h"

/* In the summary's order. */
enum finding_kind {
    FINDING_UPDATE_STATUS,
    FINDING_NOT_ENABLED,
    FINDING_TEMPERATURE,
    FINDING_SHORT_REST,
    FINDING_FEW_RESTS,
    FINDING_SPAN,
    FINDING_NO_FULL_DISCHARGE,
    FINDING_TAPER,
    FINDING_LIGHT_LOAD,
    FINDING_JUMP,
    FINDING_COUNT_DIFFERS,
    FINDING_KINDS
};

enum { PHASES_KEPT = 200 };

struct finding {
    uint64_t count;
    int64_t time_ns;
    double magnitude; /* of repeats, the largest is kept, or else the first */
    char message[ADVICE_SIZE];
};

/* The end of a rest that was long enough for an OCV reading. */
struct rested_point {
    bool is_known;
    double passed_ah, voltage_v;
};

/* It points into itself, so it must stay where it is. */
struct findings {
    struct finding by_kind[FINDING_KINDS];
    struct phase kept[PHASES_KEPT]; /* the first */
    uint64_t phase_count;
    struct score score;

    struct session *session; /* takes the advice, and marks for its trace */
    const struct logged *logged;
    const struct gauge_limits *limits;
    struct phases phases;
    struct phase previous;
    double passed_ah; /* until the end of `previous` */
    struct rested_point rested;
    uint64_t rested_count;
    double span_ah, widest_ah, highest_rested_v;
    double least_qmax_ah, most_qmax_ah; /* that the rests allow, by the chemistry's table */
    double cutoff_a, cutoff_v;          /* of the best charge that stopped short of the taper */
    bool has_charged, has_tapered, is_from_full, has_full_discharge;

    /* The logged registers, as they last were. */
    struct log_row last;
    double soc_pct, counted_ah; /* the charge since that state of charge */
    double update_status;
    int64_t update_status_ns;
    const struct logged_column *passed;
    double gauge_passed_ah, gauge_drawn_ah, log_drawn_ah;
    /* Of steady rows, where a meter's current was logged beside the gauge's. */
    struct log_row steady_from;
    uint64_t metered_rows;
    double metered_a, gauged_a; /* sums, with the meter's sign taken off */
};

const char *finding_name(enum finding_kind kind);
void findings_start(struct findings *findings, struct session *session, const struct logged *logged,
                    const struct gauge_limits *limits);
void findings_add_row(struct findings *findings, const struct log_row *row);
void findings_finish(struct findings *findings);
