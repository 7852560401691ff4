#include "viewer/timeline/rows.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "viewer/channels.h"
#include "viewer/timeline/slots.h"
#include "viewer/timeline/table.h"

enum {
    BRANCHES = 5,
    MOST_LEAVES = 125,
    /* A chunk is unpacked only if it is 125 columns wide or more, so these fill a wide screen. */
    ROW_SLOTS = 32,
    LEAF_BUDGET = 400000 /* a trace with more chunks than this allows gets shallower trees */
};

/* The rows in a part of a chunk's time; there may be none. */
struct row_node {
    int64_t from_ns, to_ns;
    uint32_t from, end;
};

struct track_summary {
    struct column *roots;  /* one for each chunk */
    struct column *pieces; /* one for each node whose parent is not steady */
};

/*
 * The trees lie level by level, so that a wide view reads memory in order: first each chunk's
 * root, then all their children, and so on. A damaged chunk's root has no rows.
 */
struct row_index {
    struct trace *trace;
    struct arena memory;
    struct track *tracks; /* each channel and then its fields; last, any charge error */
    size_t track_count, channel_tracks[TRACE_MAX_CHANNELS];
    struct track_summary *summaries;
    int64_t **rows_before; /* of each chunk; NULL at the start and after a gap */
    struct row_node *nodes;
    size_t chunk_count, first_leaf, node_count;
    struct slots slots;
    struct table tables[ROW_SLOTS];
    struct trace_cursor cursor;
};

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
        for (size_t field = 0; field < trace_channel_flag_count(channel); field++)
            index->tracks[index->track_count++] = (struct track){
                .kind = SIGNAL_FIELD, .channel = i, .field = &channel->fields[field]};
    }
    struct track error = {.kind = SIGNAL_CHARGE_ERROR, .slopes = true};
    if (channel_find(description, CHANNEL_REGISTER, ROLE_STATE_OF_CHARGE, &error.channel) &&
        channel_find(description, CHANNEL_TRUTH, ROLE_STATE_OF_CHARGE, &error.truth))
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
    return signal.field < trace_channel_flag_count(&description->channels[signal.index]);
}

static size_t first_child(const struct row_index *index, size_t node)
{
    return index->chunk_count + BRANCHES * node;
}

static bool has_rows(const struct row_node *node)
{
    return node->from < node->end;
}

static bool is_steady(struct column piece)
{
    return isnan(piece.low) || (piece.low == piece.high && piece.first == piece.last);
}

/* NULL unless it has the rows that it had on opening: the file may have been written over. */
static const struct table *unpack(struct row_index *index, size_t number)
{
    if (number >= index->chunk_count || !has_rows(&index->nodes[number]))
        return NULL;
    size_t slot;
    if (!slots_find(&index->slots, ROW_SLOTS, number, &slot))
        table_load(&index->tables[slot], &index->cursor, index->trace, number,
                   index->rows_before[number]);
    return index->tables[slot].end == index->nodes[number].end ? &index->tables[slot] : NULL;
}

/* Gives a node its rows, and each child those of an equal part of the time. */
static void divide(struct row_index *index, const struct table *table, size_t at, size_t from,
                   size_t end)
{
    if (from == end)
        return;
    struct row_node *node = &index->nodes[at];
    *node =
        (struct row_node){table->times[from], table->times[end - 1], (uint32_t)from, (uint32_t)end};
    int64_t part_ns = (node->to_ns - node->from_ns) / BRANCHES + 1, until_ns = node->from_ns - 1;
    for (size_t i = 0; at < index->first_leaf && i < BRANCHES; i++) {
        until_ns += part_ns;
        size_t next = first_time_after(table->times, from, end, until_ns);
        divide(index, table, first_child(index, at) + i, from, next);
        from = next;
    }
}

/* Fills in the pieces below a node, and returns its own. */
static struct column summarize_node(const struct row_index *index, const struct table *table,
                                    size_t track, size_t at)
{
    const struct row_node *node = &index->nodes[at];
    if (at >= index->first_leaf)
        return table_summarize(table, &index->tracks[track], node->from, node->end);
    struct column joined = EMPTY_COLUMN, pieces[BRANCHES] = {0};
    size_t first = first_child(index, at);
    for (size_t i = 0; i < BRANCHES; i++) {
        if (!has_rows(&index->nodes[first + i]))
            continue;
        pieces[i] = summarize_node(index, table, track, first + i);
        if (index->nodes[first + i].from == node->from)
            joined.first = pieces[i].first;
        joined.last = pieces[i].last;
        column_widen(&joined, pieces[i].low);
        column_widen(&joined, pieces[i].high);
    }
    if (!is_steady(joined))
        memcpy(&index->summaries[track].pieces[first], pieces, sizeof pieces);
    return joined;
}

static bool summarize_track(struct row_index *index, const struct table *table, size_t track,
                            size_t number)
{
    struct track_summary *summary = &index->summaries[track];
    if (!summary->roots)
        summary->roots = arena_array(&index->memory, index->chunk_count, sizeof *summary->roots);
    bool varies = table_varies(table, &index->tracks[track]);
    /* Only the pages that are written take up memory. */
    if (varies && !summary->pieces)
        summary->pieces = arena_array(&index->memory, index->node_count, sizeof *summary->pieces);
    if (!summary->roots || (varies && !summary->pieces))
        return false;
    summary->roots[number] = varies ? summarize_node(index, table, track, number)
                                    : table_summarize(table, &index->tracks[track], 1, 2);
    return true;
}

static bool summarize_chunk(struct row_index *index, size_t number, struct table *table)
{
    size_t count;
    const struct trace_chunk *listed = &trace_chunks(index->trace, TRACE_ROWS, &count)[number];
    if (!table_load(table, &index->cursor, index->trace, number, index->rows_before[number]))
        return false;
    if (!table->end)
        return true;
    divide(index, table, number, 1, table->end);
    for (size_t track = 0; track < index->track_count; track++)
        if (!summarize_track(index, table, track, number))
            return false;
    if (number + 1 == count || listed[1].after_gap || table->end <= listed->count)
        return true;
    int64_t *last =
        arena_array(&index->memory, table->description->channel_count + 1, sizeof *last);
    if (last)
        table_row(table, table->end - 1, last);
    index->rows_before[number + 1] = last;
    return last;
}

struct row_index *row_index_new(struct trace *trace)
{
    struct row_index *index = calloc(1, sizeof *index);
    if (!index)
        return NULL;
    index->trace = trace;
    trace_chunks(trace, TRACE_ROWS, &index->chunk_count);
    index->node_count = index->chunk_count;
    for (size_t leaves = BRANCHES;
         leaves <= MOST_LEAVES && leaves * index->chunk_count <= LEAF_BUDGET; leaves *= BRANCHES) {
        index->first_leaf = index->node_count;
        index->node_count += leaves * index->chunk_count;
    }
    struct arena *memory = &index->memory;
    index->nodes = arena_array(memory, index->node_count + 1, sizeof *index->nodes);
    index->rows_before = arena_array(memory, index->chunk_count + 1, sizeof *index->rows_before);
    bool made = index->nodes && index->rows_before && list_tracks(index);
    index->summaries = arena_array(memory, index->track_count + 1, sizeof *index->summaries);
    made = made && index->summaries;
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

static void rasterize_node(struct row_index *index, size_t number, size_t track, size_t at,
                           struct raster *raster)
{
    const struct row_node *node = &index->nodes[at];
    if (!has_rows(node))
        return;
    const struct track_summary *summary = &index->summaries[track];
    struct column piece = at == number ? summary->roots[at] : summary->pieces[at];
    if (is_steady(piece) || raster_takes_whole(raster, node->from_ns, node->to_ns)) {
        raster_add(raster, node->from_ns, node->to_ns, piece);
    } else if (at < index->first_leaf) {
        for (size_t i = 0; i < BRANCHES; i++)
            rasterize_node(index, number, track, first_child(index, at) + i, raster);
    } else {
        const struct table *table = unpack(index, number);
        for (size_t from = node->from, end; table && from < node->end; from = end) {
            end = raster_run_end(raster, table->times, from, node->end);
            raster_add(raster, table->times[from], table->times[end - 1],
                       table_summarize(table, &index->tracks[track], from, end));
        }
    }
}

void row_index_rasterize(struct row_index *index, struct signal signal, struct raster *raster)
{
    size_t track;
    if (!find_track(index, signal, &track))
        return;
    raster->slopes = index->tracks[track].slopes;
    size_t number = trace_chunk_before(index->trace, TRACE_ROWS, raster->window.min);
    for (; number < index->chunk_count; number++) {
        if (!index->rows_before[number])
            raster_break(raster);
        rasterize_node(index, number, track, number, raster);
        if (has_rows(&index->nodes[number]) && index->nodes[number].to_ns > raster->window.max)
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
    if (time_ns > table->times[table->end - 1] && number + 1 < index->chunk_count &&
        !(index->rows_before[number + 1] && has_rows(&index->nodes[number + 1])))
        return false;
    table_row(table, first_time_after(table->times, 1, table->end, time_ns) - 1, raw);
    return true;
}

/* A signal that slopes may also have changed on its way from the chunk before. */
static bool rests_through(const struct row_index *index, size_t track, size_t number)
{
    const struct column *root = &index->summaries[track].roots[number];
    return is_steady(*root) && (!index->rows_before[number] || root[-1].last == root->first ||
                                (isnan(root[-1].last) && isnan(root->first)));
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
        bool rests = !has_rows(&index->nodes[number]) || rests_through(index, track, number);
        const struct table *table = rests ? NULL : unpack(index, number);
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
