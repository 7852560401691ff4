/* Records a run as a trace file, by listening to its bench. */
#pragma once

#include "sim/bench/listener.h"
#include "sim/support/error.h"

struct scenario;
struct trace_recorder;

/* NULL with the error set. */
struct trace_recorder *trace_recorder_open(const char *path, const struct scenario *scenario,
                                           struct error *error);
/* For session_listen, before the run starts. */
struct listener trace_recorder_listener(struct trace_recorder *recorder);
/*
 * Records the bench's last state, finishes the file and frees the recorder. False if anything
 * could not be written. With a NULL bench nothing has run, and an older file at the path is kept.
 */
bool trace_recorder_close(struct trace_recorder *recorder, const struct bench *bench,
                          struct error *error);
