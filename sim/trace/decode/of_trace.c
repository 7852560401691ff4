#include "sim/trace/decode/of_trace.h"

#include <stdlib.h>

#include "sim/trace/format/cursor.h"

/* What was known before a damaged chunk may no longer hold, so a new decoder starts after it. */
bool decode_trace(struct trace *trace, const struct decoder_setup *setup)
{
    struct trace_cursor *cursor = malloc(sizeof *cursor);
    if (!cursor)
        return false;
    struct decoder *decoder = decoder_new(setup, ALL_LINES_HIGH);
    int64_t last_ns = 0;
    trace_seek(cursor, trace, TRACE_EDGES, 0);
    while (decoder && trace_next(cursor)) {
        if (cursor->after_gap) {
            decoder_finish(decoder, last_ns);
            decoder = decoder_new(setup, cursor->levels);
        } else {
            decoder_edge(decoder, cursor->time_ns, cursor->line,
                         cursor->levels >> cursor->line & 1);
        }
        last_ns = cursor->time_ns;
    }
    free(cursor);
    bool walked = decoder != NULL;
    decoder_finish(decoder, trace_damage(trace) ? last_ns : trace_span(trace).max);
    return walked;
}
