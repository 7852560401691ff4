/* Answers a picture's questions about a trace, in a time that does not grow with its length. */
#pragma once

#include <math.h>

#include "models/bus/port.h"
#include "sim/bench/rules/mark.h"
#include "sim/trace/capture/capture.h"
#include "sim/trace/decode/decoder.h"
#include "sim/trace/format/reader.h"

struct timeline;

/* A run's folder, a trace, or a VCD file. NULL with the error set. */
struct timeline *timeline_open(const char *path, const struct capture_options *options,
                               struct error *error);
void timeline_close(struct timeline *timeline);

const struct trace_description *timeline_describe(const struct timeline *timeline);
/* NULL if the trace names no part that this version knows. */
const struct part *timeline_part(const struct timeline *timeline);
struct window_ns timeline_span(const struct timeline *timeline);
/* Until then, registers hold what they were reset to. */
int64_t timeline_chip_started_ns(const struct timeline *timeline);
/* A sentence on what is lost, or NULL. */
const char *timeline_damage(const struct timeline *timeline);

/* Something that has a value at each time. */
enum signal_kind {
    SIGNAL_CHANNEL,     /* index; a quantity if the channel has a scale, else raw */
    SIGNAL_FIELD,       /* index, and `field` into its fields: a flag */
    SIGNAL_LINE,        /* index is an enum line */
    SIGNAL_CHARGE_ERROR /* reported less true state of charge, in % */
};

struct signal {
    enum signal_kind kind;
    size_t index, field;
};

/* NULL for a signal that is no channel's. */
const struct trace_channel *timeline_channel(const struct timeline *timeline, struct signal signal);

/*
 * One pixel column. All NAN where there is no data. No spike or pulse is lost, though a summary may
 * put it in the next column. The last column includes the window's end.
 */
struct column {
    double first, last, low, high;
};

#define EMPTY_COLUMN ((struct column){NAN, NAN, NAN, NAN})

static inline bool column_changes(const struct column *column)
{
    return column->low < column->high;
}

void timeline_columns(struct timeline *timeline, struct signal signal, struct window_ns window,
                      struct column *columns, size_t count);
/* NAN if it has none then. */
double timeline_value(struct timeline *timeline, struct signal signal, int64_t time_ns);
/* Every channel's raw value, as it last was at that time. False if there is none. */
bool timeline_row(struct timeline *timeline, int64_t time_ns, int64_t raw[TRACE_MAX_CHANNELS]);
/* The nearest change after the time if `direction` is positive, else before. False if none. */
bool timeline_next_change(struct timeline *timeline, struct signal signal, int64_t time_ns,
                          int direction, int64_t *change_ns);

struct mark_list {
    struct mark *marks;
    size_t count, room;
};

/* Of one kind, in time order. They last as long as the timeline. */
struct mark_list timeline_marks(const struct timeline *timeline, enum mark_kind kind);

/*
 * Decodes the transactions that touch the window, with what went before as far as it gives them
 * meaning. Returns false, having annotated nothing, if it holds too many edges for one picture.
 */
bool timeline_decode(struct timeline *timeline, struct window_ns window, bool wants_detail,
                     void (*annotate)(void *context, const struct annotation *annotation),
                     void *context);

/* How far a search goes. A click must answer at once, even in minutes of noise. */
enum reach { REACH_NEARBY, REACH_ANYWHERE };

bool timeline_next_transaction(struct timeline *timeline, int64_t time_ns, int direction,
                               enum reach reach, struct window_ns *transaction);
