/*
 * Opens a trace and lists its chunks, without unpacking their bodies. Summaries are enough for a
 * zoomed-out view; cursor.h gives the records. A trace and its cursors belong to one thread.
 */
#pragma once

#include "sim/base/support/error.h"
#include "sim/trace/format/description.h"
#include "sim/trace/format/format.h"

/* The trace's name in a run's folder. */
#define TRACE_FILE_NAME "trace.bqt"

struct trace;

struct trace_chunk {
    int64_t from_ns, to_ns; /* of its first and last records */
    uint32_t count;
    bool after_gap; /* the chunk before it in its stream is lost */
    uint32_t head_size, body_size;
    int64_t offset; /* of the head's frame */
};

/* `path` is a trace, or a run's folder. NULL with the error set, if nothing can be read. */
struct trace *trace_open(const char *path, struct error *error);
void trace_close(struct trace *trace);

const char *trace_path(const struct trace *trace);
const struct trace_description *trace_describe(const struct trace *trace);
/* The times of the first and the last intact record; both 0 if there is none. */
struct window_ns trace_span(const struct trace *trace);
/* A sentence on what is lost, or NULL. Damage to a body is found only when it is unpacked. */
const char *trace_damage(const struct trace *trace);

/* In time order. */
const struct trace_chunk *trace_chunks(const struct trace *trace, enum trace_stream stream,
                                       size_t *count);
/* The index of the last chunk that starts before the time, or 0. */
size_t trace_chunk_before(const struct trace *trace, enum trace_stream stream, int64_t time_ns);

/* Each returns false for a damaged chunk, and notes it for trace_damage. */
bool trace_read_activity(struct trace *trace, const struct trace_chunk *edges,
                         struct trace_activity *activity);
/* One range for each channel. */
bool trace_read_ranges(struct trace *trace, const struct trace_chunk *rows,
                       struct trace_range *ranges);
/* `room` has FRAME_CONTENT_MAX bytes; `body` gets the part of it that is filled. */
bool trace_read_body(struct trace *trace, const struct trace_chunk *chunk, uint8_t *room,
                     struct bytes *body);
/* For a body that turns out to be malformed. Returns false. */
bool trace_note_damage(struct trace *trace, const struct trace_chunk *chunk);
