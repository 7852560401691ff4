/* One chunk of rows, unpacked channel by channel, and the signals that are worked out from it. */
#pragma once

#include "sim/trace/format/cursor.h"
#include "viewer/timeline/raster.h"

/* A signal, resolved against a trace's description. */
struct track {
    enum signal_kind kind;
    size_t channel; /* of a charge error, the reported one */
    size_t truth;   /* of a charge error */
    const struct chip_bit *field;
    bool slopes;
};

/* Rows count from 1. Row 0 is the one before the chunk or, if that is lost, the first again. */
struct table {
    const struct trace_description *description;
    size_t end;
    int64_t *times;
    int64_t *series[TRACE_MAX_CHANNELS]; /* NULL for a channel that keeps its first value */
    int64_t first[TRACE_MAX_CHANNELS];
    uint64_t changed_bits[TRACE_MAX_CHANNELS];
    size_t room;
};

/*
 * `before` is the row before the chunk, or NULL. A damaged chunk gives the rows that are intact.
 * False, with no rows, when memory runs out. A table starts zeroed, and can be loaded again.
 */
bool table_load(struct table *table, struct trace_cursor *cursor, struct trace *trace, size_t chunk,
                const int64_t *before);
/* Makes room for this many numbers, in pages that have been touched. */
bool table_reserve(struct table *table, size_t count);
void table_free(struct table *table);

void table_row(const struct table *table, size_t row, int64_t *raw);
bool table_varies(const struct table *table, const struct track *track);
bool table_changes_at(const struct table *table, const struct track *track, size_t row);
/* Of the rows from `from` up to `end`, beginning with the value that arrives at the first. */
struct column table_summarize(const struct table *table, const struct track *track, size_t from,
                              size_t end);
