/* Decodes the edges of a whole trace. */
#pragma once

#include "sim/decode/decoder.h"
#include "sim/trace/reader.h"

/* False if memory runs out. */
bool decode_trace(struct trace *trace, const struct decoder_setup *setup);
