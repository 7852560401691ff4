/*
 * A trace's rows, by time. Opening reads them all once, and keeps for each chunk a small tree that
 * summarizes each signal over equal parts of the chunk's time.
 */
#pragma once

#include "viewer/timeline/raster.h"

struct row_index;

/* NULL when memory runs out. */
struct row_index *row_index_new(struct trace *trace);
void row_index_free(struct row_index *index);

/* A signal that the trace lacks has no data. */
void row_index_rasterize(struct row_index *index, struct signal signal, struct raster *raster);
bool row_index_row(struct row_index *index, int64_t time_ns, int64_t *raw);
bool row_index_next_change(struct row_index *index, struct signal signal, int64_t time_ns,
                           int direction, int64_t *change_ns);
