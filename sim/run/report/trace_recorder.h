/* Records a run as a trace file, by listening to its bench. */
#pragma once

#include "sim/base/support/error.h"
#include "sim/bench/wiring/listener.h"
#include "sim/trace/format/description.h"

struct output_file;
struct scenario;
struct trace_recorder;

/* Further channels, whose raw values the caller keeps up to date. */
struct trace_extras {
    const struct trace_channel *channels;
    const int64_t *values;
    size_t count;
};

struct trace_channel trace_register_channel(const struct chip_register *reg);

/* NULL with the error set. `extras` may be NULL. The file stays the caller's, to commit or discard.
 */
struct trace_recorder *trace_recorder_open(struct output_file *file,
                                           const struct scenario *scenario,
                                           const struct trace_extras *extras, struct error *error);
/* For session_listen, before the run starts. */
struct listener trace_recorder_listener(struct trace_recorder *recorder);
/* Call it when the extras may have changed. */
void trace_recorder_look(struct trace_recorder *recorder, const struct bench *bench);
/*
 * Records the bench's last state, ends the trace and frees the recorder. False if it could not be
 * compressed. With a NULL bench it only frees.
 */
bool trace_recorder_close(struct trace_recorder *recorder, const struct bench *bench,
                          struct error *error);
