#include "viewer/timeline/edges.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/trace/format/cursor.h"
#include "viewer/timeline/slots.h"

struct edge_chunk {
    uint64_t first_number;
    uint32_t count; /* 0 if it is damaged */
    uint32_t line_counts[LINE_COUNT];
    bool after_gap;
    struct trace_activity activity;
};

struct unpacked_edges {
    int64_t times[FRAME_CONTENT_MAX];
    uint8_t levels[FRAME_CONTENT_MAX + 1]; /* before each edge, and after the last */
};

struct edge_index {
    struct trace *trace;
    const struct trace_chunk *listed;
    struct edge_chunk *chunks;
    size_t chunk_count, latest_chunk;
    uint64_t edge_count;
    bool is_whole; /* so the lines are known to rest after the last edge */
    struct slots slots;
    struct unpacked_edges *unpacked;
    struct trace_cursor cursor;
};

static void read_summary(struct edge_index *index, size_t number)
{
    const struct trace_chunk *listed = &index->listed[number];
    struct edge_chunk *chunk = &index->chunks[number];
    struct bytes body;
    chunk->first_number = index->edge_count;
    chunk->after_gap = listed->after_gap || (number && !chunk[-1].count);
    /* The body is read for its checksum, so that damage shows before anyone zooms in on it. */
    if (!trace_read_body(index->trace, listed, index->cursor.room, &body) ||
        !trace_read_activity(index->trace, listed, &chunk->activity))
        return;
    chunk->count = listed->count;
    index->edge_count += chunk->count;
    for (size_t bucket = 0; bucket < TRACE_BUCKETS; bucket++)
        for (enum line line = 0; line < LINE_COUNT; line++)
            chunk->line_counts[line] += chunk->activity.edges[bucket][line];
}

struct edge_index *edge_index_new(struct trace *trace)
{
    struct edge_index *index = calloc(1, sizeof *index);
    if (!index)
        return NULL;
    index->trace = trace;
    index->listed = trace_chunks(trace, TRACE_EDGES, &index->chunk_count);
    size_t slot_count = index->chunk_count < MOST_SLOTS ? index->chunk_count + 1 : MOST_SLOTS;
    index->chunks = calloc(index->chunk_count + 1, sizeof *index->chunks);
    index->unpacked = malloc(slot_count * sizeof *index->unpacked);
    if (!index->chunks || !index->unpacked) {
        edge_index_free(index);
        return NULL;
    }
    /* Touching the pages now spares the first picture their faults. */
    memset(index->unpacked, 0xFF, slot_count * sizeof *index->unpacked);
    for (size_t i = 0; i < index->chunk_count; i++)
        read_summary(index, i);
    index->is_whole = !trace_damage(trace);
    return index;
}

void edge_index_free(struct edge_index *index)
{
    if (!index)
        return;
    free(index->chunks);
    free(index->unpacked);
    free(index);
}

/* Where a body turns out to be malformed, the rest of its edges move no line. */
static const struct unpacked_edges *unpack(struct edge_index *index, size_t number)
{
    size_t slot;
    bool is_kept = slots_find(&index->slots, MOST_SLOTS, number, &slot);
    struct unpacked_edges *edges = &index->unpacked[slot];
    if (is_kept)
        return edges;
    const struct edge_chunk *chunk = &index->chunks[number];
    edges->levels[0] = (uint8_t)chunk->activity.levels;
    size_t count = 0;
    if (trace_enter_chunk(&index->cursor, index->trace, TRACE_EDGES, number))
        count = trace_take_edges(&index->cursor, edges->times, edges->levels + 1);
    for (; count < chunk->count; count++) {
        edges->times[count] = index->listed[number].to_ns;
        edges->levels[count + 1] = edges->levels[count];
    }
    return edges;
}

uint64_t edge_index_count(const struct edge_index *index)
{
    return index->edge_count;
}

int64_t edge_index_end_ns(const struct edge_index *index)
{
    return index->is_whole ? trace_span(index->trace).max : 0;
}

uint64_t edge_index_count_until(struct edge_index *index, int64_t time_ns)
{
    if (!index->chunk_count)
        return 0;
    size_t number =
        trace_chunk_before(index->trace, TRACE_EDGES, min_ns(time_ns, LONGEST_RUN_NS) + 1);
    const struct edge_chunk *chunk = &index->chunks[number];
    if (!chunk->count || time_ns >= index->listed[number].to_ns)
        return chunk->first_number + chunk->count;
    return chunk->first_number +
           first_time_after(unpack(index, number)->times, 0, chunk->count, time_ns);
}

static size_t chunk_of_edge(struct edge_index *index, uint64_t number)
{
    const struct edge_chunk *latest = &index->chunks[index->latest_chunk];
    if (number - latest->first_number < latest->count)
        return index->latest_chunk;
    size_t low = 0, high = index->chunk_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (index->chunks[middle].first_number <= number)
            low = middle;
        else
            high = middle;
    }
    return index->latest_chunk = low;
}

struct indexed_edge edge_index_get(struct edge_index *index, uint64_t number)
{
    size_t chunk = chunk_of_edge(index, number);
    const struct unpacked_edges *edges = unpack(index, chunk);
    size_t at = (size_t)(number - index->chunks[chunk].first_number);
    return (struct indexed_edge){.time_ns = edges->times[at],
                                 .levels_before = edges->levels[at],
                                 .levels = edges->levels[at + 1],
                                 .after_gap = !at && index->chunks[chunk].after_gap};
}

static void add_levels(struct raster *raster, int64_t from_ns, int64_t to_ns, unsigned first,
                       unsigned last, bool moves)
{
    raster_add(raster, from_ns, to_ns,
               (struct column){first, last, first && !moves, first || moves});
}

static void rasterize_edges(struct edge_index *index, size_t number, enum line line,
                            struct window_ns part, struct raster *raster)
{
    const struct unpacked_edges *edges = unpack(index, number);
    size_t count = index->chunks[number].count;
    size_t from = first_time_after(edges->times, 0, count, part.min - 1);
    size_t end = first_time_after(edges->times, from, count, part.max);
    while (from < end) {
        size_t next = raster_run_end(raster, edges->times, from, end);
        unsigned first = edges->levels[from] >> line & 1U;
        bool moves = false;
        for (size_t i = from + 1; i <= next && !moves; i++)
            moves = (edges->levels[i] >> line & 1U) != first;
        add_levels(raster, edges->times[from], edges->times[next - 1], first,
                   edges->levels[next] >> line & 1U, moves);
        from = next;
    }
}

/* Takes as many buckets at a time as fit a column. */
static void rasterize_buckets(struct edge_index *index, size_t number, enum line line,
                              struct raster *raster)
{
    const struct trace_activity *activity = &index->chunks[number].activity;
    const struct trace_chunk *listed = &index->listed[number];
    int64_t bucket_ns = INT64_C(1) << activity->shift;
    size_t stride = (size_t)fmax(1, fmin(raster->column_ns / (double)bucket_ns, TRACE_BUCKETS));
    unsigned level = activity->levels >> line & 1;
    int64_t from_ns = listed->from_ns;
    add_levels(raster, from_ns, from_ns, level, level, false);
    for (size_t bucket = 0; bucket < TRACE_BUCKETS && from_ns <= listed->to_ns;) {
        unsigned count = 0;
        struct window_ns part = {.min = from_ns};
        for (size_t i = 0; i < stride && bucket < TRACE_BUCKETS; i++, from_ns += bucket_ns)
            count += activity->edges[bucket++][line];
        part.max = min_ns(from_ns - 1, listed->to_ns);
        if (count && raster_takes_whole(raster, part.min, part.max))
            add_levels(raster, part.min, part.max, level, level ^ (count & 1), true);
        else if (count)
            rasterize_edges(index, number, line, part, raster);
        level ^= count & 1;
    }
    add_levels(raster, listed->to_ns, listed->to_ns, level, level, false);
}

void edge_index_rasterize(struct edge_index *index, enum line line, struct raster *raster)
{
    struct window_ns span = trace_span(index->trace);
    unsigned level = 1;
    size_t number = trace_chunk_before(index->trace, TRACE_EDGES, raster->window.min);
    if (!number)
        add_levels(raster, span.min, span.min, level, level, false);
    for (; number < index->chunk_count; number++) {
        const struct edge_chunk *chunk = &index->chunks[number];
        const struct trace_chunk *listed = &index->listed[number];
        if (chunk->after_gap || !chunk->count)
            raster_break(raster);
        if (chunk->count) {
            unsigned first = chunk->activity.levels >> line & 1, count = chunk->line_counts[line];
            level = first ^ (count & 1);
            if (!count || raster_takes_whole(raster, listed->from_ns, listed->to_ns))
                add_levels(raster, listed->from_ns, listed->to_ns, first, level, count);
            else
                rasterize_buckets(index, number, line, raster);
        }
        if (listed->to_ns > raster->window.max)
            return;
    }
    if (index->is_whole)
        add_levels(raster, span.max, span.max, level, level, false);
}

bool edge_index_next_change(struct edge_index *index, enum line line, int64_t time_ns,
                            int direction, int64_t *change_ns)
{
    bool forward = direction > 0;
    /* Going back past the first edge wraps round, which ends the loop too. */
    uint64_t number = forward ? edge_index_count_until(index, time_ns)
                              : edge_index_count_until(index, max_ns(time_ns, 0) - 1) - 1;
    while (number < index->edge_count) {
        const struct edge_chunk *chunk = &index->chunks[chunk_of_edge(index, number)];
        if (!chunk->line_counts[line]) {
            number = forward ? chunk->first_number + chunk->count : chunk->first_number - 1;
            continue;
        }
        struct indexed_edge edge = edge_index_get(index, number);
        if ((edge.levels ^ edge.levels_before) >> line & 1) {
            *change_ns = edge.time_ns;
            return true;
        }
        number = forward ? number + 1 : number - 1;
    }
    return false;
}
