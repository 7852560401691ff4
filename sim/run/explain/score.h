/* The real gauge's state of charge against the charge that the log's discharges delivered. */
#pragma once

#include "sim/run/explain/model.h"
#include "sim/run/report/charge_error.h"

struct scored_discharge {
    struct soc_error error; /* not known if no state of charge was logged */
    double delivered_ah;
    double reported_pct, true_pct; /* at the worst error */
    bool began_full;
};

/* A zeroed struct with `limits` set is ready. */
struct score {
    const struct gauge_limits *limits;
    uint64_t discharges; /* that reached the empty voltage */
    struct scored_discharge worst;
    double full_ah;  /* what the latest of them from full delivered; 0 if none has */
    double lowest_v; /* under load; 0 if there was none */

    struct log_row last;
    double passed_ah, logged_full_ah;
    double fall_v;                     /* between the last two rows of a steady load */
    struct discharge_record discharge; /* its percentages are of Design Capacity */
};

void score_add(struct score *score, const struct log_row *row, const struct logged *logged);
void score_finish(struct score *score);
