/* A trace's edges, by time or by number. A wide view of them needs only the chunks' summaries. */
#pragma once

#include "viewer/timeline/raster.h"

struct edge_index;

struct indexed_edge {
    int64_t time_ns;
    unsigned levels_before, levels; /* bit n: line n is high */
    bool after_gap;
};

/* NULL when memory runs out. */
struct edge_index *edge_index_new(struct trace *trace);
void edge_index_free(struct edge_index *index);

/* The intact edges are numbered from 0. */
uint64_t edge_index_count(const struct edge_index *index);
/* Until when the lines are known to rest after the last edge; 0 if they are not. */
int64_t edge_index_end_ns(const struct edge_index *index);
/* How many lie at that time or before. */
uint64_t edge_index_count_until(struct edge_index *index, int64_t time_ns);
struct indexed_edge edge_index_get(struct edge_index *index, uint64_t number);

void edge_index_rasterize(struct edge_index *index, enum line line, struct raster *raster);
bool edge_index_next_change(struct edge_index *index, enum line line, int64_t time_ns,
                            int direction, int64_t *change_ns);
