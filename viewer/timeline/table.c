#include "viewer/timeline/table.h"

#include <stdlib.h>
#include <string.h>

bool table_reserve(struct table *table, size_t count)
{
    if (count <= table->room)
        return true;
    free(table->times);
    table->times = reallocarray(NULL, count, sizeof *table->times);
    table->room = table->times ? count : 0;
    if (table->times)
        memset(table->times, 0xFF, count * sizeof *table->times);
    return table->times;
}

bool table_load(struct table *table, struct trace_cursor *cursor, struct trace *trace, size_t chunk,
                const int64_t *before)
{
    struct trace_range ranges[TRACE_MAX_CHANNELS];
    table->description = trace_describe(trace);
    table->end = 0;
    if (!trace_enter_chunk(cursor, trace, TRACE_ROWS, chunk) ||
        !trace_read_ranges(trace, cursor->chunk, ranges))
        return true;

    size_t varying[TRACE_MAX_CHANNELS], varying_count = 0, length = cursor->chunk->count + 1;
    for (size_t i = 0; i < table->description->channel_count; i++) {
        table->first[i] = before ? before[i] : ranges[i].first;
        table->changed_bits[i] =
            ranges[i].changed_bits | (uint64_t)(table->first[i] ^ ranges[i].first);
        table->series[i] = NULL;
        if (table->changed_bits[i])
            varying[varying_count++] = i;
    }
    if (!table_reserve(table, (varying_count + 1) * length))
        return false;
    for (size_t i = 0; i < varying_count; i++) {
        table->series[varying[i]] = table->times + (i + 1) * length;
        table->series[varying[i]][0] = table->first[varying[i]];
    }
    size_t row = 1;
    for (; trace_next_in_chunk(cursor); row++) {
        table->times[row] = cursor->time_ns;
        for (size_t i = 0; i < varying_count; i++)
            table->times[(i + 1) * length + row] = cursor->values[varying[i]];
    }
    table->end = row > 1 ? row : 0;
    return true;
}

void table_free(struct table *table)
{
    free(table->times);
}

static int64_t raw_at(const struct table *table, size_t channel, size_t row)
{
    return table->series[channel] ? table->series[channel][row] : table->first[channel];
}

void table_row(const struct table *table, size_t row, int64_t *raw)
{
    for (size_t i = 0; i < table->description->channel_count; i++)
        raw[i] = raw_at(table, i, row);
}

/* Those whose change can change the track. TRACE_UNKNOWN is the top bit. */
static uint64_t relevant_bits(const struct track *track)
{
    if (!track->field)
        return UINT64_MAX;
    return ((UINT64_C(1) << track->field->width) - 1) << track->field->shift | UINT64_C(1) << 63;
}

bool table_varies(const struct table *table, const struct track *track)
{
    return table->changed_bits[track->channel] & relevant_bits(track) ||
           (track->kind == SIGNAL_CHARGE_ERROR && table->changed_bits[track->truth]);
}

static double quantity_at(const struct table *table, size_t channel, size_t row)
{
    return trace_quantity(table->description, channel, raw_at(table, channel, row));
}

/* Of a charge error, only the reported part. */
static double value_at(const struct table *table, const struct track *track, size_t row)
{
    if (!track->field)
        return quantity_at(table, track->channel, row);
    int64_t raw = raw_at(table, track->channel, row);
    return raw == TRACE_UNKNOWN ? NAN : (double)chip_bit_value(track->field, raw);
}

bool table_changes_at(const struct table *table, const struct track *track, size_t row)
{
    double value = value_at(table, track, row), before = value_at(table, track, row - 1);
    return value != before && !(isnan(value) && isnan(before));
}

/* The truth runs on between rows while the report holds, so each row has two errors. */
static struct column summarize_error(const struct table *table, const struct track *track,
                                     size_t from, size_t end)
{
    struct column summary = EMPTY_COLUMN;
    double reported = quantity_at(table, track->channel, from - 1);
    summary.first = reported - quantity_at(table, track->truth, from);
    for (size_t row = from; row < end; row++) {
        double truth = quantity_at(table, track->truth, row);
        column_widen(&summary, reported - truth);
        if (raw_at(table, track->channel, row) != raw_at(table, track->channel, row - 1)) {
            reported = quantity_at(table, track->channel, row);
            column_widen(&summary, reported - truth);
        }
        summary.last = reported - truth;
    }
    return summary;
}

struct column table_summarize(const struct table *table, const struct track *track, size_t from,
                              size_t end)
{
    if (track->kind == SIGNAL_CHARGE_ERROR)
        return summarize_error(table, track, from, end);
    size_t start = track->slopes ? from : from - 1;
    struct column summary = {value_at(table, track, start), value_at(table, track, end - 1), NAN,
                             NAN};
    column_widen(&summary, summary.first);
    const int64_t *series = table->series[track->channel];
    if (series && track->field) {
        for (size_t row = start + 1; row < end; row++)
            if (series[row] != series[row - 1])
                column_widen(&summary, value_at(table, track, row));
    } else if (series) {
        int64_t least = INT64_MAX, most = TRACE_UNKNOWN;
        for (size_t row = start; row < end; row++) {
            least = series[row] < least && series[row] != TRACE_UNKNOWN ? series[row] : least;
            most = series[row] > most ? series[row] : most;
        }
        if (most != TRACE_UNKNOWN) {
            column_widen(&summary, trace_quantity(table->description, track->channel, least));
            column_widen(&summary, trace_quantity(table->description, track->channel, most));
        }
    }
    return summary;
}
