#include "sim/base/text/csv.h"
#include "sim/trace/format/cursor.h"
#include "sim/trace/format/export.h"

enum { TRUTH_DECIMALS = 6 };

static void write_row(struct csv *csv, const struct trace_description *description,
                      const struct trace_cursor *row)
{
    csv_seconds(csv, row->time_ns);
    for (size_t i = 0; i < description->channel_count; i++) {
        const struct trace_channel *channel = &description->channels[i];
        int64_t raw = row->values[i];
        if (trace_channel_is_quantity(channel) || raw == TRACE_UNKNOWN)
            csv_number(csv, trace_quantity(description, i, raw), TRUTH_DECIMALS);
        else if (channel->kind == CHANNEL_MODE && (uint64_t)raw < channel->field_count)
            csv_text(csv, channel->fields[raw].name);
        else
            csv_integer(csv, raw);
    }
    csv_end_row(csv);
}

void trace_export_csv(struct trace *trace, struct window_ns window, FILE *stream)
{
    const struct trace_description *description = trace_describe(trace);
    struct csv csv = {.stream = stream};
    csv_text(&csv, "time_s");
    for (size_t i = 0; i < description->channel_count; i++)
        csv_text(&csv, description->channels[i].name);
    csv_end_row(&csv);

    struct trace_cursor rows;
    trace_seek(&rows, trace, TRACE_ROWS, window.min);
    while (trace_next(&rows) && rows.time_ns <= window.max && !ferror(stream))
        if (rows.time_ns >= window.min)
            write_row(&csv, description, &rows);
}
