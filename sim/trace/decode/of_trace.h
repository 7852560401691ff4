/* Decodes the edges of a whole trace. */
#pragma once

#include "sim/trace/decode/decoder.h"
#include "sim/trace/format/reader.h"

/* False if memory runs out. */
bool decode_trace(struct trace *trace, const struct decoder_setup *setup);
