/* Which lanes a trace has, and which of them a first picture shows. */
#include <math.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "viewer/channels.h"
#include "viewer/lanes.h"

enum { FEW_TRANSACTIONS = 24 };

/* Lanes are shown in this order while there is room. */
enum rank { RANK_ESSENTIAL, RANK_MAIN, RANK_FLAG, RANK_USEFUL, RANK_EXTRA, RANK_HIDDEN };

static const struct {
    double least, usual, most;
} heights[] = {
    [LANE_STEPS] = {20, 28, 28},  [LANE_MARKERS] = {20, 26, 26}, [LANE_ANALOG] = {36, 58, 200},
    [LANE_FLAG] = {18, 20, 20},   [LANE_MODE] = {18, 24, 24},    [LANE_DIGITAL] = {18, 22, 22},
    [LANE_DECODE] = {20, 54, 54},
};

struct offer {
    struct timeline *timeline;
    const struct trace_description *description;
    struct window_ns window;
    bool bus_first;
    struct lane *lanes;
    enum rank ranks[MAX_LANES];
    double most_heights[MAX_LANES];
    size_t count;
};

static void add(struct offer *offer, struct lane lane, const char *name, const char *long_name,
                enum rank rank)
{
    if (offer->count == MAX_LANES)
        return;
    struct buffer short_text = BUFFER_OVER(lane.name);
    struct buffer long_text = BUFFER_OVER(lane.long_name);
    buffer_add(&short_text, "%s", name);
    buffer_add(&long_text, "%s", long_name ? long_name : "");
    for (size_t i = 0; i < offer->count; i++)
        if (strcmp(offer->lanes[i].name, lane.name) == 0) {
            short_text = BUFFER_OVER(lane.name);
            buffer_add(&short_text, "%.60s (%zu)", name, offer->count);
        }
    bool on_bus = lane.signal_count && lane.signals[0].kind == SIGNAL_LINE;
    bool large = offer->bus_first && on_bus;
    lane.least_height = heights[lane.kind].least;
    lane.height = !large ? heights[lane.kind].usual : lane.kind == LANE_DECODE ? 96 : 64;
    offer->most_heights[offer->count] = large              ? 150
                                        : offer->bus_first ? heights[lane.kind].usual
                                                           : heights[lane.kind].most;
    offer->ranks[offer->count] = rank;
    offer->lanes[offer->count++] = lane;
}

static struct lane lane_of(enum lane_kind kind, struct signal signal, enum colour colour)
{
    return (struct lane){.kind = kind, .signals = {signal}, .signal_count = 1, .colour = colour};
}

static struct column extremes(const struct offer *offer, struct signal signal,
                              struct window_ns window)
{
    struct column column;
    window.max += window.max == window.min;
    timeline_columns(offer->timeline, signal, window, &column, 1);
    return column;
}

/* `rank` if it changes in the window, start-up aside; last if at another time; else hidden. */
static enum rank rank_by_change(const struct offer *offer, struct signal signal, enum rank rank)
{
    struct window_ns window = offer->window;
    int64_t started_ns = timeline_chip_started_ns(offer->timeline);
    if (window.min < started_ns && window.max > 10 * started_ns)
        window.min = started_ns;
    struct column in_window = extremes(offer, signal, window);
    if (column_changes(&in_window))
        return rank;
    struct column in_run = extremes(offer, signal, timeline_span(offer->timeline));
    return column_changes(&in_run) && !offer->bus_first ? RANK_EXTRA : RANK_HIDDEN;
}

static void add_marks(struct offer *offer)
{
    size_t steps = 0;
    size_t others = 0;
    timeline_marks(offer->timeline, MARK_STEP, &steps);
    for (enum mark_kind kind = MARK_EXPECTATION; kind <= MARK_NOTE; kind++) {
        size_t count = 0;
        timeline_marks(offer->timeline, kind, &count);
        others += count;
    }
    if (steps)
        add(offer, (struct lane){.kind = LANE_STEPS, .colour = COLOUR_FAINT_TEXT}, "Steps",
            "The scenario", RANK_ESSENTIAL);
    add(offer, (struct lane){.kind = LANE_MARKERS, .colour = COLOUR_VERMILION}, "Markers",
        "Broken rules, failed expectations and notes", others ? RANK_ESSENTIAL : RANK_HIDDEN);
}

static void add_bus(struct offer *offer)
{
    static const struct {
        const char *name, *long_name;
        enum colour colour;
    } lines[LINE_COUNT] = {[LINE_SCL] = {"SCL", "I2C clock", COLOUR_GREEN},
                           [LINE_SDA] = {"SDA", "I2C data", COLOUR_SKY},
                           [LINE_HDQ] = {"HDQ", "HDQ line", COLOUR_GREEN}};
    if (!offer->description->has_edges)
        return;
    bool on_hdq = offer->description->bus == BUS_HDQ;
    struct signal clock = {SIGNAL_LINE, on_hdq ? LINE_HDQ : LINE_SCL};
    struct column in_run = extremes(offer, clock, timeline_span(offer->timeline));
    enum rank rank = offer->bus_first          ? RANK_ESSENTIAL
                     : column_changes(&in_run) ? RANK_MAIN
                                               : RANK_HIDDEN;
    add(offer, lane_of(LANE_DECODE, clock, COLOUR_BLUE), on_hdq ? "HDQ bus" : "I2C bus",
        "Decoded transactions, bytes and bits", rank == RANK_MAIN ? RANK_ESSENTIAL : rank);
    for (enum line line = 0; line < LINE_COUNT; line++)
        if (trace_has_line(offer->description, line))
            add(offer,
                lane_of(LANE_DIGITAL, (struct signal){SIGNAL_LINE, line}, lines[line].colour),
                lines[line].name, lines[line].long_name, rank);
}

/* A true value, with the register that reports it and its level inside pulses. */
static void add_truth(struct offer *offer, enum register_role role, enum colour colour,
                      enum rank rank)
{
    struct signal signal = {SIGNAL_CHANNEL};
    if (!channel_find(offer->description, CHANNEL_TRUTH, role, &signal.index))
        return;
    const struct trace_channel *truth = timeline_channel(offer->timeline, signal);
    struct lane lane = lane_of(LANE_ANALOG, signal, colour);
    /* An unsigned current is a magnitude, which would mirror the truth. */
    if (channel_find(offer->description, CHANNEL_REGISTER, role, &signal.index) &&
        (role != ROLE_CURRENT || timeline_channel(offer->timeline, signal)->type == TYPE_I2))
        lane.signals[lane.signal_count++] = signal;
    for (size_t i = 0; i < offer->description->channel_count; i++) {
        const struct trace_channel *channel = &offer->description->channels[i];
        if (!channel_is_pulse(channel) || channel->scale.dimension != truth->scale.dimension ||
            lane.signal_count == LANE_SIGNALS)
            continue;
        signal = (struct signal){SIGNAL_CHANNEL, i};
        struct column levels = extremes(offer, signal, timeline_span(offer->timeline));
        if (levels.low < 0 || levels.high > 0)
            lane.signals[lane.signal_count++] = signal;
    }
    add(offer, lane, truth->long_name, truth->name, rank);
}

static void add_truths(struct offer *offer)
{
    enum rank first = offer->bus_first ? RANK_USEFUL : RANK_ESSENTIAL;
    enum rank second = offer->bus_first ? RANK_HIDDEN : RANK_MAIN;
    add_truth(offer, ROLE_VOLTAGE, COLOUR_SKY, first);
    add_truth(offer, ROLE_CURRENT, COLOUR_ORANGE, first);
    add_truth(offer, ROLE_TEMPERATURE, COLOUR_PURPLE, second);
    add_truth(offer, ROLE_STATE_OF_CHARGE, COLOUR_GREEN, offer->bus_first ? RANK_HIDDEN : first);
    struct signal error = {SIGNAL_CHARGE_ERROR};
    if (offer->description->channel_count &&
        !isnan(extremes(offer, error, timeline_span(offer->timeline)).low))
        add(offer, lane_of(LANE_ANALOG, error, COLOUR_YELLOW), "Charge error",
            "Reported less true state of charge", second);
    add_truth(offer, ROLE_FULL_CAPACITY, COLOUR_BLUE, offer->bus_first ? RANK_HIDDEN : RANK_USEFUL);
}

static void add_fields(struct offer *offer, size_t index)
{
    const struct trace_channel *channel = &offer->description->channels[index];
    const struct part *part = timeline_part(offer->timeline);
    const struct chip_register *reg =
        part && channel->role ? part_register_for(part, channel->role) : NULL;
    for (size_t i = 0; i < channel->field_count; i++) {
        struct signal signal = {SIGNAL_FIELD, index, i};
        const char *meaning = "";
        for (const struct chip_bit *bit = reg ? reg->bits : NULL; bit && bit->name; bit++)
            if (strcmp(bit->name, channel->fields[i].name) == 0)
                meaning = bit->meaning;
        char name[LANE_NAME_SIZE];
        struct buffer text = BUFFER_OVER(name);
        buffer_add(&text, "%s.%s", channel->name, channel->fields[i].name);
        bool is_main = channel->role == ROLE_FLAGS;
        add(offer,
            lane_of(channel->fields[i].width == 1 ? LANE_FLAG : LANE_MODE, signal,
                    is_main ? COLOUR_BLUE : COLOUR_PURPLE),
            name, meaning, rank_by_change(offer, signal, is_main ? RANK_FLAG : RANK_USEFUL));
    }
}

static void add_channel(struct offer *offer, size_t index)
{
    static const enum colour colours[] = {COLOUR_SKY, COLOUR_ORANGE, COLOUR_GREEN, COLOUR_PURPLE,
                                          COLOUR_YELLOW};
    const struct trace_channel *channel = &offer->description->channels[index];
    struct signal signal = {SIGNAL_CHANNEL, index};
    enum colour colour = colours[index % COUNT_OF(colours)];
    bool in_hex = channel->type == TYPE_H1 || channel->type == TYPE_H2 || channel->type == TYPE_H4;
    if (channel->kind == CHANNEL_MODE)
        add(offer, lane_of(LANE_MODE, signal, COLOUR_GREEN), channel->long_name, channel->name,
            rank_by_change(offer, signal, RANK_FLAG));
    else if (channel->kind == CHANNEL_PIN)
        add(offer, lane_of(LANE_DIGITAL, signal, COLOUR_ORANGE), channel->name, "Pin",
            rank_by_change(offer, signal, RANK_FLAG));
    else if (channel->kind == CHANNEL_REGISTER)
        add(offer, lane_of(in_hex ? LANE_MODE : LANE_ANALOG, signal, colour), channel->name,
            channel->long_name, RANK_HIDDEN);
    else if (channel->role == ROLE_NONE)
        add(offer, lane_of(LANE_ANALOG, signal, colour), channel->long_name, channel->name,
            RANK_HIDDEN);
}

static void add_channels(struct offer *offer, enum trace_channel_kind kind)
{
    for (size_t i = 0; i < offer->description->channel_count; i++)
        if (offer->description->channels[i].kind == kind)
            add_channel(offer, i);
}

struct census {
    size_t count;
    int64_t busy_ns;
};

static void count_transaction(void *context, const struct annotation *annotation)
{
    struct census *census = context;
    census->count++;
    census->busy_ns += annotation->to_ns - annotation->from_ns;
}

/* Whether the window holds a few transactions, each wide enough to see. */
static bool is_about_bus(struct timeline *timeline, struct window_ns window)
{
    const struct trace_description *description = timeline_describe(timeline);
    struct census census = {0};
    if (!description->has_edges || !description->channel_count)
        return description->has_edges;
    return timeline_decode(timeline, window, false, count_transaction, &census) && census.count &&
           census.count <= FEW_TRANSACTIONS &&
           census.busy_ns / (int64_t)census.count >= (window.max - window.min) / 200;
}

static void fit(struct offer *offer, double height)
{
    double used = 0;
    double growth = 0;
    double shrinkage = 0;
    for (enum rank rank = RANK_ESSENTIAL; rank < RANK_HIDDEN; rank++)
        for (size_t i = 0; i < offer->count; i++) {
            struct lane *lane = &offer->lanes[i];
            /* What matters less leaves the curves some room to grow. */
            double room = rank == RANK_ESSENTIAL ? INFINITY
                          : rank <= RANK_FLAG    ? height
                                                 : height * 0.85;
            if (offer->ranks[i] != rank || used + lane->height > room)
                continue;
            lane->shown = true;
            used += lane->height;
            growth += offer->most_heights[i] - lane->height;
            shrinkage += lane->height - lane->least_height;
        }
    for (size_t i = 0; i < offer->count; i++) {
        struct lane *lane = &offer->lanes[i];
        if (lane->shown && used < height && growth > 0)
            lane->height +=
                floor((offer->most_heights[i] - lane->height) * fmin(1, (height - used) / growth));
        else if (lane->shown && used > height)
            lane->height -=
                ceil((lane->height - lane->least_height) * fmin(1, (used - height) / shrinkage));
    }
}

size_t lanes_offer(struct timeline *timeline, struct window_ns window, double height,
                   struct lane lanes[MAX_LANES])
{
    struct offer offer = {timeline, timeline_describe(timeline), window,
                          is_about_bus(timeline, window), lanes};
    add_marks(&offer);
    if (offer.bus_first)
        add_bus(&offer);
    add_truths(&offer);
    for (size_t i = 0; i < offer.description->channel_count; i++)
        if (offer.description->channels[i].kind == CHANNEL_REGISTER)
            add_fields(&offer, i);
    add_channels(&offer, CHANNEL_MODE);
    add_channels(&offer, CHANNEL_PIN);
    if (!offer.bus_first)
        add_bus(&offer);
    add_channels(&offer, CHANNEL_REGISTER);
    add_channels(&offer, CHANNEL_TRUTH);
    fit(&offer, height);
    return offer.count;
}
