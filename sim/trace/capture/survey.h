/* Tries wires as a bus, to see whether they behave like one. Private to sim/trace/capture. */
#pragma once

#include "sim/trace/capture/filter.h"
#include "sim/trace/capture/probes.h"

enum { SURVEY_MOST_WIRES = 32 };

struct trial {
    struct hookup hookup;
    unsigned wires; /* bit n: it uses wire n of the survey */

    struct edge_filter filter;
    unsigned good_frames, faults;
    unsigned pulses; /* in the frame */
    bool in_frame, clock_low;
    int64_t fall_ns;
    uint64_t digest; /* of its edges: the same for copies of one bus */
};

/* Reads the file anew. Only each trial's hookup and wires are set, and the rest is zero. */
bool survey_run(const struct vcd *header, const struct probe *wires, size_t wire_count,
                struct trial *trials, size_t trial_count, int64_t noise_ns, struct error *error);
bool trial_behaves(const struct trial *trial);
