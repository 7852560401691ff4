#include "sim/run/report/history_text.h"

#include <inttypes.h>
#include <stdlib.h>

#include "models/chips/family.h"
#include "models/core/nanoseconds.h"
#include "sim/run/report/paragraph.h"

enum { LINE_SIZE = 2048, MAX_TIMELINE_ROWS = 14 };

static struct units_text parameter_text(const struct parameter *parameter, int32_t value)
{
    if (parameter->type != TYPE_H1)
        return units_text(value * 1e-3, DIMENSION_CHARGE);
    struct units_text number;
    snprintf(number.text, sizeof number.text, "0x%02X", value);
    return number;
}

/* NULL for a bit that has no name, or a parameter that the part lacks. */
static const char *track_name(const struct history *history, unsigned track)
{
    if (track >= TRACK_LEARNED)
        return track - TRACK_LEARNED < history->learned_count
                   ? history->learned[track - TRACK_LEARNED]->name
                   : NULL;
    if (track == TRACK_MODE)
        return "mode";
    if (track == TRACK_NOTE)
        return "notes";
    if (track == TRACK_CAPACITY)
        return history->capacity ? history->capacity->name : NULL;
    for (const struct chip_bit *bit = history->flags ? history->flags->bits : NULL;
         bit && bit->name; bit++)
        if (track - bit->shift < bit->width)
            return bit->name;
    return NULL;
}

struct entry {
    unsigned track;
    const struct history_event *event;
};

static int by_time(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->event->time_ns != b->event->time_ns)
        return a->event->time_ns < b->event->time_ns ? -1 : 1;
    return (a->event > b->event) - (a->event < b->event);
}

/* What changed often is only counted, as are the flags that follow a chip's own routine. */
static bool is_only_counted(const struct history *history, unsigned track)
{
    return history->tracks[track].count > HISTORY_EVENTS_KEPT ||
           history->chip->part->family->routine_flags >> track & 1;
}

/* Notes always show their first few. */
static size_t gather_entries(const struct history *history, struct entry *entries)
{
    size_t count = 0;
    for (unsigned track = 0; track < TRACK_COUNT; track++) {
        uint64_t events = history->tracks[track].count;
        if (!track_name(history, track) || (is_only_counted(history, track) && track != TRACK_NOTE))
            continue;
        for (size_t i = 0; i < events && i < HISTORY_EVENTS_KEPT; i++)
            entries[count++] = (struct entry){track, &history->tracks[track].first[i]};
    }
    qsort(entries, count, sizeof *entries, by_time);
    return count;
}

static void describe_entry(struct buffer *text, const struct run_result *result, struct entry entry)
{
    const struct history *history = result->history;
    const char *name = track_name(history, entry.track);
    int32_t value = entry.event->value;
    buffer_add(text, "%s", text->length ? ", " : "");
    if (entry.track == TRACK_MODE)
        buffer_add(text, "%s mode", history->chip->part->modes[value]);
    else if (entry.track == TRACK_CAPACITY)
        buffer_add(text, "%s %s", name, run_register_text(result, history->capacity, value).text);
    else if (entry.track >= TRACK_LEARNED)
        buffer_add(text, "%s %s", name,
                   parameter_text(history->learned[entry.track - TRACK_LEARNED], value).text);
    else if (entry.track == TRACK_NOTE)
        buffer_add(text, "%s", history->notes[value]);
    else
        buffer_add(text, "%s %s", name, value ? "set" : "cleared");
}

/* Events of one second share a row. */
static size_t row_length(const struct entry *entries, size_t count)
{
    size_t length = 1;
    while (length < count &&
           entries[length].event->time_ns / NS_PER_S == entries[0].event->time_ns / NS_PER_S)
        length++;
    return length;
}

static void print_row(FILE *stream, const struct run_result *result, const struct entry *entries,
                      size_t count)
{
    char changes[LINE_SIZE / 2], text[LINE_SIZE];
    struct buffer list = BUFFER_OVER(changes), row = BUFFER_OVER(text);
    for (size_t i = 0; i < count; i++)
        describe_entry(&list, result, entries[i]);
    const struct history_event *last = entries[count - 1].event;
    buffer_add(&row, "%-48s  %.3f V", changes, last->truth.voltage_v);
    if (result->history->soc)
        buffer_add(&row, "  %s %3d %%", result->history->soc->name, (int)last->reported_soc);
    if (run_has_cell(result))
        buffer_add(&row, "  true %5.1f %%", last->truth.soc_pct);
    paragraph_line(stream, paragraph_clock(last->time_ns).text, "%s", text);
}

static void print_start(FILE *stream, const struct run_result *result)
{
    const struct history *history = result->history;
    struct paragraph start = {stream, "start", 0};
    for (unsigned bit = 0; bit < HISTORY_FLAG_BITS; bit++)
        if ((uint32_t)history->start.flags >> bit & 1 && track_name(history, bit))
            paragraph_add(&start, "%s set", track_name(history, bit));
    paragraph_add(&start, "%s mode", history->chip->part->modes[history->start.mode]);
    paragraph_end(&start);
}

/* Of a long timeline, only such rows are left out. */
static bool has_only_flags(const struct entry *entries, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (entries[i].track >= TRACK_NOTE)
            return false;
    return true;
}

static void print_rows(FILE *stream, const struct run_result *result)
{
    struct entry entries[TRACK_COUNT * HISTORY_EVENTS_KEPT];
    size_t count = gather_entries(result->history, entries), rows = 0, skipped = 0;
    for (size_t at = 0; at < count; at += row_length(entries + at, count - at))
        rows++;
    for (size_t at = 0, row = 0, length; at < count; at += length, row++) {
        length = row_length(entries + at, count - at);
        if (rows > MAX_TIMELINE_ROWS && row >= MAX_TIMELINE_ROWS / 2 &&
            rows - row >= MAX_TIMELINE_ROWS / 2 && has_only_flags(entries + at, length)) {
            skipped++;
        } else {
            print_row(stream, result, entries + at, length);
        }
    }
    if (skipped)
        paragraph_line(stream, "...", "and %zu more row%s of flags between these", skipped,
                       skipped == 1 ? "" : "s");
}

void history_print_timeline(FILE *stream, const struct run_result *result)
{
    const struct history *history = result->history;
    print_start(stream, result);
    print_rows(stream, result);
    struct paragraph often = {stream, "changes", 0};
    for (unsigned track = 0; track < TRACK_COUNT; track++) {
        const char *name = track_name(history, track);
        uint64_t times = history->tracks[track].count;
        if (name && times && is_only_counted(history, track))
            paragraph_add(&often, "%s %" PRIu64 " time%s", name, times, times == 1 ? "" : "s");
    }
    paragraph_end(&often);
}

void history_print_capacity(FILE *stream, const struct run_result *result)
{
    const struct history *history = result->history;
    const struct chip_register *reg = history->capacity;
    if (!reg)
        return;
    struct paragraph capacity = {stream, "capacity", 0};
    struct units_text start = run_register_text(result, reg, history->start.capacity);
    if (history->now.capacity == history->start.capacity)
        paragraph_add(&capacity, "%s %s as at the start", reg->name, start.text);
    else
        paragraph_add(&capacity, "%s went from %s to %s", reg->name, start.text,
                      run_register_text(result, reg, history->now.capacity).text);
    if (run_has_cell(result))
        paragraph_add(&capacity, "true %s",
                      units_text(bench_truth(result->bench).capacity_ah, DIMENSION_CHARGE).text);
    paragraph_end(&capacity);
}

static void print_changes(FILE *stream, const struct history *history, bool by_gauge)
{
    struct paragraph changes = {stream, by_gauge ? "learned" : "rewritten", 0};
    for (unsigned i = 0; i < history->learned_count; i++) {
        const struct parameter *parameter = history->learned[i];
        const struct history_learning *learning = &history->learning[i];
        const struct history_change *change = by_gauge ? &learning->by_gauge : &learning->by_others;
        if (change->from != change->to)
            paragraph_add(&changes, "%s went from %s to %s at %s", parameter->name,
                          parameter_text(parameter, change->from).text,
                          parameter_text(parameter, change->to).text,
                          paragraph_clock(change->time_ns).text);
    }
    paragraph_end(&changes);
}

void history_print_learned(FILE *stream, const struct history *history)
{
    print_changes(stream, history, true);
    print_changes(stream, history, false);
}

void history_print_charge(FILE *stream, const struct run_result *result)
{
    const struct history *history = result->history;
    const struct soc_error *worst = charge_error_worst(&history->charge_error);
    struct truth truth = bench_truth(result->bench);
    struct paragraph charge = {stream, "charge", 0};
    if (history->soc)
        paragraph_add(&charge, "%s %d %%", history->soc->name,
                      (int)chip_peek(history->chip, history->soc));
    if (run_has_cell(result))
        paragraph_add(&charge, "true %.1f %%", truth.soc_pct);
    else
        paragraph_add(&charge, "net flow %s", units_text(truth.passed_ah, DIMENSION_CHARGE).text);
    paragraph_end(&charge);
    if (worst->known && result->scenario->bench.pack.source != SOURCE_SUPPLY)
        paragraph_line(stream, "worst error", "%+.1f points at %s, against the charge %s",
                       worst->points, paragraph_clock(worst->time_ns).text,
                       charge_error_reference(&history->charge_error));
}
