/* Drops a bus's noise pulses, and puts its edges in order. Private to sim/trace/capture. */
#pragma once

#include "sim/trace/capture/capture.h"

/* A burst is a line's run of changes that are each within the noise width of the one before. */
struct edge_filter {
    int64_t noise_ns;
    int64_t given_ns; /* the time of the last edge given out */
    unsigned levels;  /* as last set */
    uint64_t dropped_pulses;
    struct burst {
        int64_t first_ns, last_ns;
        uint64_t changes;
    } bursts[LINE_COUNT];
};

/* Times never fall, and filter_take has given all it has for this one. */
void filter_set(struct edge_filter *filter, int64_t now_ns, enum line line, bool high);
/* The earliest edge that no change from now_ns on can undo; false if there is none. */
bool filter_take(struct edge_filter *filter, int64_t now_ns, struct capture_edge *edge);
