/* Records a run as a trace file, by listening to its bench. */
#pragma once

#include "sim/base/support/error.h"
#include "sim/bench/wiring/listener.h"

struct output_file;
struct scenario;
struct trace_recorder;

/* NULL with the error set. The file stays the caller's, to commit or discard. */
struct trace_recorder *trace_recorder_open(struct output_file *file,
                                           const struct scenario *scenario, struct error *error);
/* For session_listen, before the run starts. */
struct listener trace_recorder_listener(struct trace_recorder *recorder);
/*
 * Records the bench's last state, ends the trace and frees the recorder. False if it could not be
 * compressed. With a NULL bench it only frees.
 */
bool trace_recorder_close(struct trace_recorder *recorder, const struct bench *bench,
                          struct error *error);
