/* samples.csv: the truth and the recorded registers, at regular times. */
#pragma once

#include "sim/base/text/csv.h"
#include "sim/bench/wiring/listener.h"
#include "sim/scenario/reader/scenario.h"

#define SAMPLES_TRUTH_HEADING "time_s,current_a,voltage_v,temp_c,soc_pct"

struct samples {
    struct csv csv;
    const struct record_plan *plan;
    int64_t last_ns;
};

/* Writes the heading. Write errors stay on the stream. */
struct listener samples_start(struct samples *samples, FILE *stream,
                              const struct record_plan *plan);
/* Adds a row for the end of the run, unless it fell on a regular one. */
void samples_finish(struct samples *samples, const struct bench *bench);
