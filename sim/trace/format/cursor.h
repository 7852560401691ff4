/* Walks one stream of a trace, a record at a time. It steps over damaged chunks. */
#pragma once

#include "models/bus/port.h"
#include "sim/bench/rules/mark.h"
#include "sim/trace/format/reader.h"

/* Caller-owned, with nothing to free; it must not be copied. */
struct trace_cursor {
    /* The record, after trace_next has returned true. */
    int64_t time_ns;
    bool after_gap;                     /* records just before it are lost */
    enum line line;                     /* edges: the line that moved */
    unsigned levels;                    /* edges: after it; bit n: line n is high */
    int64_t values[TRACE_MAX_CHANNELS]; /* rows: raw */
    struct mark mark;                   /* marks: its texts last until the next call */

    struct trace *trace;
    enum trace_stream stream;
    size_t next_chunk;
    const struct trace_chunk *chunk;
    uint32_t records_left;
    struct bytes body;
    uint64_t keys[EDGE_CODES];
    size_t key_count;
    char name[TRACE_MAX_TEXT], text[TRACE_MAX_TEXT];
    uint8_t room[FRAME_CONTENT_MAX];
};

/*
 * Goes back from the time to the start of a chunk. So the walk meets the last record before that
 * time, which gives the state then, and every record from then on.
 */
void trace_seek(struct trace_cursor *cursor, struct trace *trace, enum trace_stream stream,
                int64_t time_ns);
/* False at the end. */
bool trace_next(struct trace_cursor *cursor);

/* Goes to the start of the stream's chunk with this index. False if it is damaged. */
bool trace_enter_chunk(struct trace_cursor *cursor, struct trace *trace, enum trace_stream stream,
                       size_t index);
/* False at the chunk's end, or where it is malformed. It does not set `after_gap`. */
bool trace_next_in_chunk(struct trace_cursor *cursor);
/* The rest of a chunk of edges at once: each one's time, and the levels after it. */
size_t trace_take_edges(struct trace_cursor *cursor, int64_t *times, uint8_t *levels);
