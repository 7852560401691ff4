#include "sim/trace/format/cursor.h"

#include <limits.h>

void trace_seek(struct trace_cursor *cursor, struct trace *trace, enum trace_stream stream,
                int64_t time_ns)
{
    cursor->trace = trace;
    cursor->stream = stream;
    cursor->next_chunk = trace_chunk_before(trace, stream, time_ns);
    cursor->records_left = 0;
}

/* Each chunk starts from the state in its summary, so that it needs no other. */
static bool load_start(struct trace_cursor *cursor)
{
    if (cursor->stream == TRACE_EDGES) {
        struct trace_activity activity;
        if (!trace_read_activity(cursor->trace, cursor->chunk, &activity))
            return false;
        cursor->levels = activity.levels;
        cursor->key_count = 0;
    } else if (cursor->stream == TRACE_ROWS) {
        struct trace_range ranges[TRACE_MAX_CHANNELS];
        if (!trace_read_ranges(cursor->trace, cursor->chunk, ranges))
            return false;
        for (size_t i = 0; i < trace_describe(cursor->trace)->channel_count; i++)
            cursor->values[i] = ranges[i].first;
    }
    cursor->time_ns = cursor->chunk->from_ns;
    return true;
}

bool trace_enter_chunk(struct trace_cursor *cursor, struct trace *trace, enum trace_stream stream,
                       size_t index)
{
    size_t count;
    cursor->trace = trace;
    cursor->stream = stream;
    cursor->chunk = &trace_chunks(trace, stream, &count)[index];
    cursor->next_chunk = index + 1;
    bool is_intact =
        trace_read_body(trace, cursor->chunk, cursor->room, &cursor->body) && load_start(cursor);
    cursor->records_left = is_intact ? cursor->chunk->count : 0;
    return is_intact;
}

static bool load_next_chunk(struct trace_cursor *cursor)
{
    size_t count;
    trace_chunks(cursor->trace, cursor->stream, &count);
    while (cursor->next_chunk < count) {
        if (trace_enter_chunk(cursor, cursor->trace, cursor->stream, cursor->next_chunk)) {
            cursor->after_gap |= cursor->chunk->after_gap;
            return true;
        }
        cursor->after_gap = true;
    }
    return false;
}

/* Each of these returns the time since the record before. */
static uint64_t take_edge(struct trace_cursor *cursor)
{
    struct bytes *body = &cursor->body;
    uint64_t key = UINT64_MAX;
    if (body->at < body->end) {
        uint8_t code = *body->at++;
        if (code == EDGE_NEW_KEY)
            key = cursor->keys[cursor->key_count++ % EDGE_CODES] = bytes_take(body);
        else if (code < cursor->key_count)
            key = cursor->keys[code];
    }
    cursor->line = (enum line)(key & ((1U << EDGE_LINE_BITS) - 1));
    body->bad |= cursor->line >= LINE_COUNT;
    cursor->levels ^= 1U << cursor->line;
    return key >> EDGE_LINE_BITS;
}

static uint64_t take_row(struct trace_cursor *cursor)
{
    size_t channel_count = trace_describe(cursor->trace)->channel_count;
    uint64_t step_ns = bytes_take(&cursor->body);
    for (uint64_t number; (number = bytes_take_up_to(&cursor->body, channel_count));) {
        int64_t *value = &cursor->values[number - 1];
        *value = step_applied(*value, bytes_take(&cursor->body));
    }
    return step_ns;
}

static uint64_t take_mark(struct trace_cursor *cursor)
{
    uint64_t step_ns = bytes_take(&cursor->body);
    cursor->mark.kind = (enum mark_kind)bytes_take_up_to(&cursor->body, MARK_KINDS - 1);
    cursor->mark.line = (unsigned)bytes_take_up_to(&cursor->body, UINT_MAX);
    bytes_take_text(&cursor->body, cursor->name, sizeof cursor->name);
    bytes_take_text(&cursor->body, cursor->text, sizeof cursor->text);
    cursor->mark.name = cursor->name;
    cursor->mark.text = cursor->text;
    return step_ns;
}

bool trace_next_in_chunk(struct trace_cursor *cursor)
{
    if (!cursor->records_left)
        return false;
    cursor->records_left--;
    uint64_t step_ns = cursor->stream == TRACE_EDGES  ? take_edge(cursor)
                       : cursor->stream == TRACE_ROWS ? take_row(cursor)
                                                      : take_mark(cursor);
    if (cursor->body.bad || step_ns > (uint64_t)(cursor->chunk->to_ns - cursor->time_ns)) {
        cursor->records_left = 0;
        return trace_note_damage(cursor->trace, cursor->chunk);
    }
    cursor->time_ns += (int64_t)step_ns;
    cursor->mark.time_ns = cursor->time_ns;
    return true;
}

bool trace_next(struct trace_cursor *cursor)
{
    cursor->after_gap = false;
    while (cursor->records_left || load_next_chunk(cursor)) {
        if (trace_next_in_chunk(cursor))
            return true;
        cursor->after_gap = true;
    }
    return false;
}

/* Takes the sound edges that have a code, as far as they go, with the state in registers. */
static size_t take_coded_edges(struct trace_cursor *cursor, int64_t *times, uint8_t *levels)
{
    const uint8_t *codes = cursor->body.at;
    size_t most = (size_t)(cursor->body.end - codes), count = 0;
    most = most < cursor->records_left ? most : cursor->records_left;
    size_t code_count = cursor->key_count < EDGE_CODES ? cursor->key_count : EDGE_CODES;
    int64_t time_ns = cursor->time_ns, to_ns = cursor->chunk->to_ns;
    unsigned now = cursor->levels;
    for (; count < most && codes[count] < code_count; count++) {
        uint64_t key = cursor->keys[codes[count]];
        int64_t step_ns = (int64_t)(key >> EDGE_LINE_BITS);
        if (step_ns > to_ns - time_ns)
            break;
        times[count] = time_ns += step_ns;
        now ^= 1U << (key & ((1U << EDGE_LINE_BITS) - 1));
        levels[count] = (uint8_t)now;
    }
    cursor->body.at += count;
    cursor->records_left -= (uint32_t)count;
    cursor->time_ns = time_ns;
    cursor->levels = now;
    return count;
}

size_t trace_take_edges(struct trace_cursor *cursor, int64_t *times, uint8_t *levels)
{
    size_t count = 0;
    while (trace_next_in_chunk(cursor)) {
        times[count] = cursor->time_ns;
        levels[count++] = (uint8_t)cursor->levels;
        count += take_coded_edges(cursor, times + count, levels + count);
    }
    return count;
}
