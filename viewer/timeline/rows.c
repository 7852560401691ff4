#include "viewer/timeline/rows.h"

#include <stdlib.h>

#include "models/core/nanoseconds.h"
#include "viewer/timeline/slots.h"
#include "viewer/timeline/table.h"

enum {
    BRANCHES = 5, /* node n's children start at BRANCHES * n + 1 */
    MOST_LEAVES = 125,
    FETCH_AHEAD = 4,
    /* A chunk is unpacked only if it is 125 columns wide or more, so these fill a wide screen. */
    ROW_SLOTS = 32,
    LEAF_BUDGET = 400000 /* a trace with more chunks than this allows gets shallower trees */
};

/* The rows in a part of a chunk's time; there may be none. */
struct node {
    int64_t from_ns, to_ns;
    uint32_t from, end;
};

struct track_summary {
    double value;          /* if it is steady */
    struct column *pieces; /* otherwise, one for each node */
};

struct row_chunk {
    struct node *nodes; /* NULL if it is damaged */
    int64_t *before;    /* the row before it; NULL at the start and after a gap */
};

struct row_index {
    struct trace *trace;
    struct arena memory;
    struct track *tracks; /* each channel and then its fields; last, any charge error */
    size_t track_count, channel_tracks[TRACE_MAX_CHANNELS];
    struct row_chunk *chunks;
    struct track_summary *summaries; /* of each chunk, for one track after another */
    size_t chunk_count, first_leaf, node_count;
    struct slots slots;
    struct table tables[ROW_SLOTS];
    struct trace_cursor cursor;
};

static bool find_charge(const struct trace_description *description, enum trace_channel_kind kind,
                        size_t *channel)
{
    for (*channel = 0; *channel < description->channel_count; ++*channel)
        if (description->channels[*channel].kind == kind &&
            description->channels[*channel].role == ROLE_STATE_OF_CHARGE)
            return true;
    return false;
}

static size_t count_flags(const struct trace_channel *channel)
{
    return channel->kind == CHANNEL_REGISTER ? channel->field_count : 0;
}

static bool list_tracks(struct row_index *index)
{
    const struct trace_description *description = trace_describe(index->trace);
    index->tracks =
        arena_array(&index->memory, description->channel_count * (TRACE_MAX_FIELDS + 1) + 1,
                    sizeof(struct track));
    if (!index->tracks)
        return false;
    for (size_t i = 0; i < description->channel_count; i++) {
        const struct trace_channel *channel = &description->channels[i];
        index->channel_tracks[i] = index->track_count;
        index->tracks[index->track_count++] = (struct track){
            .kind = SIGNAL_CHANNEL, .channel = i, .slopes = channel->kind == CHANNEL_TRUTH};
        for (size_t field = 0; field < count_flags(channel); field++)
            index->tracks[index->track_count++] = (struct track){
                .kind = SIGNAL_FIELD, .channel = i, .field = &channel->fields[field]};
    }
    struct track error = {.kind = SIGNAL_CHARGE_ERROR, .slopes = true};
    if (find_charge(description, CHANNEL_REGISTER, &error.channel) &&
        find_charge(description, CHANNEL_TRUTH, &error.truth))
        index->tracks[index->track_count++] = error;
    return true;
}

static bool find_track(const struct row_index *index, struct signal signal, size_t *track)
{
    const struct trace_description *description = trace_describe(index->trace);
    if (signal.kind == SIGNAL_CHARGE_ERROR) {
        *track = index->track_count - 1;
        return index->track_count && index->tracks[*track].kind == SIGNAL_CHARGE_ERROR;
    }
    if (signal.index >= description->channel_count)
        return false;
    *track = index->channel_tracks[signal.index];
    if (signal.kind == SIGNAL_CHANNEL)
        return true;
    *track += 1 + signal.field;
    return signal.field < count_flags(&description->channels[signal.index]);
}

static struct track_summary *summary_of(const struct row_index *index, size_t track, size_t chunk)
{
    return &index->summaries[track * index->chunk_count + chunk];
}

/* NULL unless it has the rows that it had on opening: the file may have been written over. */
static const struct table *unpack(struct row_index *index, size_t number)
{
    const struct row_chunk *chunk = &index->chunks[number];
    if (!chunk->nodes)
        return NULL;
    size_t slot;
    if (!slots_find(&index->slots, ROW_SLOTS, number, &slot))
        table_load(&index->tables[slot], &index->cursor, index->trace, number, chunk->before);
    return index->tables[slot].end == chunk->nodes->end ? &index->tables[slot] : NULL;
}

static void divide_time(const struct row_index *index, const struct table *table,
                        struct node *nodes)
{
    int64_t leaf_count = (int64_t)(index->node_count - index->first_leaf);
    int64_t leaf_ns = (table->times[table->end - 1] - table->times[1]) / leaf_count + 1;
    int64_t until_ns = table->times[1] - 1;
    size_t row = 1;
    for (size_t i = index->first_leaf; i < index->node_count; i++) {
        until_ns += leaf_ns;
        nodes[i].from = (uint32_t)row;
        row = first_time_after(table->times, row, table->end, until_ns);
        nodes[i].end = (uint32_t)row;
    }
    for (size_t i = index->node_count; i--;) {
        struct node *node = &nodes[i];
        if (i < index->first_leaf) {
            node->from = nodes[BRANCHES * i + 1].from;
            node->end = nodes[BRANCHES * i + BRANCHES].end;
        }
        if (node->from < node->end) {
            node->from_ns = table->times[node->from];
            node->to_ns = table->times[node->end - 1];
        }
    }
}

static struct column join_children(const struct node *nodes, const struct column *pieces,
                                   size_t parent)
{
    struct column joined = EMPTY_COLUMN;
    for (size_t i = BRANCHES * parent + 1; i <= BRANCHES * parent + BRANCHES; i++) {
        if (nodes[i].from == nodes[i].end)
            continue;
        if (nodes[i].from == nodes[parent].from)
            joined.first = pieces[i].first;
        joined.last = pieces[i].last;
        column_widen(&joined, pieces[i].low);
        column_widen(&joined, pieces[i].high);
    }
    return joined;
}

static bool summarize_track(struct row_index *index, const struct table *table,
                            const struct node *nodes, const struct track *track,
                            struct track_summary *summary)
{
    if (!table_varies(table, track)) {
        summary->value = table_summarize(table, track, 1, 2).last;
        return true;
    }
    summary->pieces = arena_array(&index->memory, index->node_count, sizeof *summary->pieces);
    for (size_t i = index->node_count; summary->pieces && i--;) {
        const struct node *node = &nodes[i];
        if (i < index->first_leaf)
            summary->pieces[i] = join_children(nodes, summary->pieces, i);
        else if (node->from < node->end)
            summary->pieces[i] = table_summarize(table, track, node->from, node->end);
    }
    return summary->pieces;
}

static bool summarize_chunk(struct row_index *index, size_t number, struct table *table)
{
    size_t count;
    const struct trace_chunk *listed = &trace_chunks(index->trace, TRACE_ROWS, &count)[number];
    struct row_chunk *chunk = &index->chunks[number];
    if (!table_load(table, &index->cursor, index->trace, number, chunk->before))
        return false;
    if (!table->end)
        return true;
    chunk->nodes = arena_array(&index->memory, index->node_count, sizeof *chunk->nodes);
    if (!chunk->nodes)
        return false;
    divide_time(index, table, chunk->nodes);
    for (size_t i = 0; i < index->track_count; i++)
        if (!summarize_track(index, table, chunk->nodes, &index->tracks[i],
                             summary_of(index, i, number)))
            return false;
    if (number + 1 == count || listed[1].after_gap || table->end <= listed->count)
        return true;
    chunk[1].before =
        arena_array(&index->memory, table->description->channel_count + 1, sizeof(int64_t));
    if (chunk[1].before)
        table_row(table, table->end - 1, chunk[1].before);
    return chunk[1].before;
}

struct row_index *row_index_new(struct trace *trace)
{
    struct row_index *index = calloc(1, sizeof *index);
    if (!index)
        return NULL;
    index->trace = trace;
    trace_chunks(trace, TRACE_ROWS, &index->chunk_count);
    size_t leaf_count = MOST_LEAVES;
    while (leaf_count > 1 && leaf_count * index->chunk_count > LEAF_BUDGET)
        leaf_count /= BRANCHES;
    index->first_leaf = (leaf_count - 1) / (BRANCHES - 1);
    index->node_count = index->first_leaf + leaf_count;
    index->chunks = arena_array(&index->memory, index->chunk_count + 1, sizeof *index->chunks);
    if (index->chunks && list_tracks(index))
        index->summaries = arena_array(&index->memory, index->track_count * index->chunk_count + 1,
                                       sizeof *index->summaries);
    bool made = index->summaries;
    for (size_t i = 0; made && i < index->chunk_count; i++)
        made = summarize_chunk(index, i, &index->tables[0]);
    /* Their pages are touched now, which spares the first pictures the faults. */
    for (size_t i = 1; made && i < ROW_SLOTS && i < index->chunk_count; i++)
        made = table_reserve(&index->tables[i], index->tables[0].room);
    if (made)
        return index;
    row_index_free(index);
    return NULL;
}

void row_index_free(struct row_index *index)
{
    if (!index)
        return;
    for (size_t i = 0; i < ROW_SLOTS; i++)
        table_free(&index->tables[i]);
    arena_free(&index->memory);
    free(index);
}

static void sweep_node(struct row_index *index, size_t number, size_t track, size_t at,
                       struct sweep *sweep)
{
    const struct node *node = &index->chunks[number].nodes[at];
    const struct track_summary *summary = summary_of(index, track, number);
    if (node->from == node->end)
        return;
    double value = summary->value;
    struct column piece =
        summary->pieces ? summary->pieces[at] : (struct column){value, value, value, value};
    bool is_steady = isnan(piece.low) || (piece.low == piece.high && piece.first == piece.last);
    if (is_steady || sweep_takes_whole(sweep, node->from_ns, node->to_ns)) {
        sweep_add(sweep, node->from_ns, node->to_ns, piece);
    } else if (at < index->first_leaf) {
        for (size_t i = 1; i <= BRANCHES; i++)
            sweep_node(index, number, track, BRANCHES * at + i, sweep);
    } else {
        const struct table *table = unpack(index, number);
        for (size_t from = node->from, end; table && from < node->end; from = end) {
            end = sweep_run_end(sweep, table->times, from, node->end);
            sweep_add(sweep, table->times[from], table->times[end - 1],
                      table_summarize(table, &index->tracks[track], from, end));
        }
    }
}

/* A wide view takes only the top of each tree, and would spend its time waiting for memory. */
static void fetch_top(const struct row_index *index, size_t track, size_t number)
{
    const struct node *nodes = index->chunks[number].nodes;
    const struct column *pieces = summary_of(index, track, number)->pieces;
    for (size_t i = 0; pieces && i <= BRANCHES && i < index->node_count; i++) {
        __builtin_prefetch(&nodes[i]);
        __builtin_prefetch(&pieces[i]);
    }
}

void row_index_sweep(struct row_index *index, struct signal signal, struct sweep *sweep)
{
    size_t track;
    if (!find_track(index, signal, &track))
        return;
    sweep->slopes = index->tracks[track].slopes;
    size_t number = trace_chunk_before(index->trace, TRACE_ROWS, sweep->window.min);
    for (; number < index->chunk_count; number++) {
        const struct row_chunk *chunk = &index->chunks[number];
        if (number + FETCH_AHEAD < index->chunk_count)
            fetch_top(index, track, number + FETCH_AHEAD);
        if (!chunk->before)
            sweep_break(sweep);
        if (!chunk->nodes)
            continue;
        sweep_node(index, number, track, 0, sweep);
        if (chunk->nodes->to_ns > sweep->window.max)
            return;
    }
}

/* The last that starts at that time or before, or 0. */
static size_t chunk_at(const struct row_index *index, int64_t time_ns)
{
    return trace_chunk_before(index->trace, TRACE_ROWS, min_ns(time_ns, LONGEST_RUN_NS) + 1);
}

bool row_index_row(struct row_index *index, int64_t time_ns, int64_t *raw)
{
    size_t number = chunk_at(index, time_ns);
    const struct table *table = unpack(index, number);
    if (!table || time_ns < table->times[1])
        return false;
    const struct row_chunk *next = &index->chunks[number + 1];
    if (time_ns > table->times[table->end - 1] && number + 1 < index->chunk_count &&
        !(next->before && next->nodes))
        return false;
    table_row(table, first_time_after(table->times, 1, table->end, time_ns) - 1, raw);
    return true;
}

bool row_index_next_change(struct row_index *index, struct signal signal, int64_t time_ns,
                           int direction, int64_t *change_ns)
{
    size_t track;
    if (!find_track(index, signal, &track))
        return false;
    /* Going back past the first chunk wraps round, which ends the loop too. */
    size_t step = direction > 0 ? 1 : SIZE_MAX;
    int64_t until_ns = direction > 0 ? time_ns : max_ns(time_ns, 0) - 1;
    for (size_t number = chunk_at(index, until_ns); number < index->chunk_count; number += step) {
        const struct row_chunk *chunk = &index->chunks[number];
        bool varies = chunk->nodes && summary_of(index, track, number)->pieces;
        const struct table *table = varies ? unpack(index, number) : NULL;
        if (!table)
            continue;
        size_t row = first_time_after(table->times, 1, table->end, until_ns) - (direction <= 0);
        for (; row && row < table->end; row += step) {
            if (table_changes_at(table, &index->tracks[track], row)) {
                *change_ns = table->times[row];
                return true;
            }
        }
    }
    return false;
}
