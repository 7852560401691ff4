/* What all lanes share, and which code draws and describes each kind. */
#include "viewer/lanes.h"

#include <math.h>
#include <stdlib.h>

#include "viewer/channels.h"
#include "viewer/lanes/plot.h"

static const struct {
    void (*draw)(const struct plot *plot);
    void (*describe)(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     struct buffer *text);
} kinds[] = {
    [LANE_STEPS] = {marks_draw_steps, marks_describe},
    [LANE_MARKERS] = {marks_draw_markers, marks_describe},
    [LANE_DECISIONS] = {marks_draw_markers, marks_describe},
    [LANE_ANALOG] = {analog_draw, analog_describe},
    [LANE_FLAG] = {levels_draw_flag, levels_describe},
    [LANE_MODE] = {levels_draw_mode, levels_describe},
    [LANE_DIGITAL] = {levels_draw_digital, levels_describe},
    [LANE_DECODE] = {traffic_draw, traffic_describe},
};

void lane_draw(const struct lane *lane, struct timeline *timeline, struct canvas *canvas,
               struct window_ns window, struct box axis, struct box plot)
{
    if (window.max <= window.min || plot.width < 1 || plot.height < 1)
        return;
    size_t count = (size_t)fmax(1, round(plot.width * canvas_scale(canvas)));
    struct column *columns = malloc(LANE_SIGNALS * count * sizeof *columns);
    if (!columns)
        return;
    struct plot place = {lane, timeline, canvas, window,
                         axis, plot,     count,  plot.width / (double)count};
    for (size_t i = 0; i < LANE_SIGNALS; i++)
        place.columns[i] = columns + i * count;
    place.outer_clip = canvas_clipping(canvas);
    plot_clip(&place, plot);
    kinds[lane->kind].draw(&place);
    canvas_clip(canvas, &place.outer_clip);
    free(columns);
}

void lane_value_text(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     char *text, size_t size)
{
    struct buffer buffer = buffer_over(text, size);
    kinds[lane->kind].describe(lane, timeline, time_ns, &buffer);
}

bool lane_next_event(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     int direction, enum reach reach, int64_t *event_ns)
{
    if (lane->kind == LANE_STEPS || lane->kind == LANE_MARKERS || lane->kind == LANE_DECISIONS)
        return marks_next(lane, timeline, time_ns, direction, event_ns);
    if (lane->kind == LANE_DECODE) {
        struct window_ns transaction;
        if (!timeline_next_transaction(timeline, time_ns, direction, reach, &transaction))
            return false;
        *event_ns = transaction.min;
        return true;
    }
    /* A true value never rests; the register that reports it has changes to step through. */
    struct signal signal = lane->signals[0];
    for (size_t i = 1; i < lane->signal_count; i++)
        if (timeline_channel(timeline, signal)->kind == CHANNEL_TRUTH &&
            timeline_channel(timeline, lane->signals[i])->kind != CHANNEL_TRUTH)
            signal = lane->signals[i];
    return timeline_next_change(timeline, signal, time_ns, direction, event_ns);
}

void lanes_draw_overview(struct timeline *timeline, struct canvas *canvas, struct box box)
{
    const struct trace_description *description = timeline_describe(timeline);
    struct window_ns span = timeline_span(timeline);
    struct box no_axis = {box.x, box.y, 0, box.height};
    struct lane lane = {
        .kind = LANE_DIGITAL,
        .signals = {{SIGNAL_LINE, description->bus == BUS_HDQ ? LINE_HDQ : LINE_SCL}},
        .signal_count = description->has_edges,
        .colour = COLOUR_BLUE};
    size_t voltage;
    if (channel_find(description, CHANNEL_TRUTH, ROLE_VOLTAGE, &voltage))
        lane = (struct lane){.kind = LANE_ANALOG,
                             .signals = {{SIGNAL_CHANNEL, voltage}},
                             .signal_count = 1,
                             .colour = COLOUR_SKY};
    if (lane.signal_count)
        lane_draw(&lane, timeline, canvas, span, no_axis, box);
    lane_draw(&(struct lane){.kind = LANE_STEPS}, timeline, canvas, span, no_axis,
              (struct box){box.x, box.y + box.height - 5, box.width, 7});
    lane_draw(&(struct lane){.kind = LANE_MARKERS}, timeline, canvas, span, no_axis,
              (struct box){box.x, box.y, box.width, fmin(box.height, 11)});
}
