/* A trace in standard formats. Both ends of the window count. Errors stay on the stream. */
#pragma once

#include <stdio.h>

#include "sim/trace/format/reader.h"

/* A row for each of the trace's: the truth, the power mode, the pins and the raw registers. */
void trace_export_csv(struct trace *trace, struct window_ns window, FILE *stream);

/* The tick is a power of ten of nanoseconds, up to a second. */
void trace_export_vcd(struct trace *trace, struct window_ns window, int64_t tick_ns, FILE *stream);

/* sigrok makes a sample of every tick, idle or not, and takes seconds over this many. */
#define VCD_EASY_TICKS INT64_C(100000000)

/* The finest tick that keeps within VCD_EASY_TICKS, but none too coarse for the bus. */
int64_t trace_vcd_tick_ns(const struct trace *trace, struct window_ns window);
