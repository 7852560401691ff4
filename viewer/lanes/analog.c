/* Curves, on a scale that follows what the window shows. */
#include <math.h>

#include "models/core/numbers.h"
#include "sim/base/units/units.h"
#include "viewer/channels.h"
#include "viewer/lanes/plot.h"

static const double pen = 1.5;
static const double legend_height = 14;
static const double margin = 7; /* half a tick's label */
static const double axis_gap = 6;

struct display_unit {
    double size;
    const char *symbol;
};

struct y_axis {
    double low, high, step;
    double top, bottom;
    struct display_unit unit;
};

static enum dimension dimension_of(struct timeline *timeline, struct signal signal)
{
    const struct trace_channel *channel = timeline_channel(timeline, signal);
    return channel ? channel->scale.dimension : DIMENSION_PERCENT;
}

static struct display_unit unit_for(enum dimension dimension, double magnitude)
{
    static const struct {
        enum dimension dimension;
        double below;
        struct display_unit unit;
    } units[] = {
        {DIMENSION_VOLTAGE, 1, {1e-3, "mV"}},         {DIMENSION_CURRENT, 1, {1e-3, "mA"}},
        {DIMENSION_CHARGE, 10, {1e-3, "mAh"}},        {DIMENSION_POWER, 1, {1e-3, "mW"}},
        {DIMENSION_ENERGY, 1, {1e-3, "mWh"}},         {DIMENSION_TIME, 120, {1, "s"}},
        {DIMENSION_RESISTANCE, 1, {1e-3, "m\u03A9"}}, {DIMENSION_TIME, 36000, {60, "min"}},
        {DIMENSION_TIME, INFINITY, {3600, "h"}},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].dimension == dimension && magnitude < units[i].below)
            return units[i].unit;
    return (struct display_unit){1, units_symbol(dimension)};
}

/* A steady signal gets a scale this wide, so that its last digit does not fill the lane. */
static double least_range(enum dimension dimension, double magnitude)
{
    static const double ranges[DIMENSION_COUNT] = {
        [DIMENSION_VOLTAGE] = 0.004,   [DIMENSION_CURRENT] = 0.002, [DIMENSION_CHARGE] = 0.002,
        [DIMENSION_POWER] = 0.002,     [DIMENSION_ENERGY] = 0.002,  [DIMENSION_TEMPERATURE] = 1,
        [DIMENSION_RESISTANCE] = 0.002};
    return fmax(ranges[dimension] > 0 ? ranges[dimension] : 2, magnitude / 500);
}

/* The least of 1, 2 and 5 times a power of ten that is as large as this. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    double digit = least / power;
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* It has at least two ticks, at least `pitch` apart. */
static void choose_scale(struct y_axis *scale, enum dimension dimension, double pitch)
{
    double magnitude = fmax(fabs(scale->low), fabs(scale->high));
    double lacking = fmax(0, least_range(dimension, magnitude) - (scale->high - scale->low));
    double below = scale->low >= 0 ? fmin(lacking / 2, scale->low) : lacking / 2;
    scale->low -= below;
    scale->high += lacking - below;
    scale->unit = unit_for(dimension, magnitude);
    double height = fmax(scale->bottom - scale->top, pitch);
    double size = scale->unit.size;
    struct y_axis tight = *scale;
    double least = (scale->high - scale->low) / size * fmin(pitch / height, 0.5);
    for (int attempt = 0; attempt < 8; attempt++) {
        double step = round_step(least) * size;
        double first = ceil(tight.low / step - 1e-9) * step;
        double last = floor(tight.high / step + 1e-9) * step;
        if (last < first + step / 2 && first - tight.low > tight.high - last)
            first -= step;
        last = fmax(last, first + step);
        scale->low = fmin(tight.low, first);
        scale->high = fmax(tight.high, last);
        scale->step = step;
        if (step / (scale->high - scale->low) * height >= pitch * 0.8)
            return;
        least = step / size * 1.5;
    }
}

static double y_of(const struct y_axis *scale, double value)
{
    double share = (value - scale->low) / (scale->high - scale->low);
    return clamp(scale->bottom - share * (scale->bottom - scale->top), scale->top - margin + pen,
                 scale->bottom + margin - pen);
}

static struct units_text tick_text(const struct y_axis *scale, double value, bool with_unit)
{
    struct units_text result;
    struct buffer text = BUFFER_OVER(result.text);
    int decimals = (int)fmax(0, ceil(-log10(scale->step / scale->unit.size) - 1e-6));
    buffer_add(&text, "%s%.*f", value < 0 ? "\u2212" : "", decimals,
               fabs(value) / scale->unit.size);
    if (with_unit && *scale->unit.symbol)
        buffer_add(&text, " %s", scale->unit.symbol);
    return result;
}

/* Returns whether the ticks had room for their unit. */
static bool draw_ticks(const struct plot *plot, const struct y_axis *scale)
{
    int64_t first = llround(ceil(scale->low / scale->step - 1e-6));
    int64_t last = llround(floor(scale->high / scale->step + 1e-6));
    double room = plot->axis.width - axis_gap;
    bool with_unit = true;
    for (int64_t i = first; i <= last; i++)
        with_unit &=
            canvas_text_width(plot->canvas, FONT_SMALL,
                              tick_text(scale, (double)i * scale->step, true).text) <= room;
    double free_above = INFINITY;
    for (int64_t i = first; i <= last; i++) {
        double y = y_of(scale, (double)i * scale->step);
        canvas_line(plot->canvas, plot->box.x - 3, y, plot->box.x + plot->box.width, y, 1,
                    i ? COLOUR_GRID : COLOUR_BORDER);
        struct units_text label = tick_text(scale, (double)i * scale->step, with_unit);
        if (y > free_above || canvas_text_width(plot->canvas, FONT_SMALL, label.text) > room)
            continue;
        canvas_text(plot->canvas, (struct box){plot->axis.x, y - margin, room, 2 * margin},
                    ALIGN_RIGHT, FONT_SMALL, COLOUR_FAINT_TEXT, label.text);
        free_above = y - canvas_line_height(plot->canvas, FONT_SMALL);
    }
    return with_unit;
}

static bool is_pulse(const struct plot *plot, size_t signal)
{
    return channel_is_pulse(timeline_channel(plot->timeline, plot->lane->signals[signal]));
}

/* Leaves only levels that pulses had. */
static void drop_zeros(struct column *columns, size_t count)
{
    for (struct column *column = columns; column < columns + count; column++) {
        double low = column->low != 0 ? column->low : column->high;
        double high = column->high != 0 ? column->high : column->low;
        *column = low != 0 ? (struct column){low, low, low, high} : EMPTY_COLUMN;
    }
}

/* Samples that fell inside a pulse would draw a barcode over the pulses' own band. */
static void keep_between_pulses(struct column *truth, const struct column *pulses, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (isnan(pulses[i].low))
            continue;
        double pulse = pulses[i].low;
        double level = pulse;
        for (size_t at = i; at < count && at < i + 4 && !isnan(pulses[at].low); at++) {
            level = fabs(truth[at].low - pulse) > fabs(level - pulse) ? truth[at].low : level;
            level = fabs(truth[at].high - pulse) > fabs(level - pulse) ? truth[at].high : level;
        }
        double slack = fabs(level - pulse) / 20;
        if (truth[i].low >= fmin(level, pulse) - slack &&
            truth[i].high <= fmax(level, pulses[i].high) + slack)
            truth[i] = (struct column){level, level, level, level};
    }
}

static enum colour curve_colour(const struct plot *plot, size_t signal)
{
    const struct trace_channel *channel =
        timeline_channel(plot->timeline, plot->lane->signals[signal]);
    if (channel && channel->kind == CHANNEL_LOGGED)
        return COLOUR_VERMILION;
    return signal && !is_pulse(plot, signal) ? COLOUR_TEXT : plot->lane->colour;
}

static void draw_curve(const struct plot *plot, const struct y_axis *scale,
                       const struct column *columns, double width, enum colour colour)
{
    for (size_t i = 0, end; i < plot->count; i = end) {
        const struct column *column = &columns[i];
        end = column_changes(column) ? i + 1 : plot_run_end(plot, columns, i);
        if (isnan(column->low))
            continue;
        double left = plot_column_x(plot, i);
        double right = plot_column_x(plot, end);
        double before = i && !isnan(column[-1].last) ? column[-1].last : column->first;
        double top = y_of(scale, fmax(column->high, before));
        double bottom = y_of(scale, fmin(column->low, before));
        double from = y_of(scale, column_changes(column) ? before : column->last);
        double to = y_of(scale, column->last);
        if (bottom - top > fabs(to - from) + plot->pixel || bottom - top > 8)
            canvas_line(plot->canvas, left + plot->pixel / 2, top - width / 2,
                        left + plot->pixel / 2, bottom + width / 2, width, colour);
        /* A level line snaps to pixels, and a short one between slopes would show as a dot. */
        if (to == from && right - left < 8)
            to += 1e-3;
        if (fabs(to - from) <= 8)
            canvas_line(plot->canvas, left, from, right, to, width, colour);
    }
}

/* Tints from the curve to another, or to zero. */
static void draw_shade(const struct plot *plot, const struct y_axis *scale,
                       const struct column *columns, const struct column *other, double opacity)
{
    for (size_t i = 0; i < plot->count; i++) {
        if (isnan(columns[i].low))
            continue;
        double top = y_of(scale, fmax(columns[i].high, other ? other[i].high : 0));
        double bottom = y_of(scale, fmin(columns[i].low, other ? other[i].low : 0));
        canvas_fill(plot->canvas,
                    (struct box){plot_column_x(plot, i), top, plot->pixel, bottom - top},
                    plot->lane->colour, opacity);
    }
}

static void draw_legend(const struct plot *plot, const bool *seen, const char *unit)
{
    struct box entry = {plot->box.x + 6, plot->box.y + 2, 0, legend_height};
    double right = plot->box.x + plot->box.width;
    const struct trace_channel *last =
        timeline_channel(plot->timeline, plot->lane->signals[plot->lane->signal_count - 1]);
    for (size_t i = 0; i < plot->lane->signal_count; i++) {
        const struct trace_channel *channel =
            timeline_channel(plot->timeline, plot->lane->signals[i]);
        char name[LANE_NAME_SIZE];
        struct buffer text = BUFFER_OVER(name);
        if (!channel || channel->kind == CHANNEL_TRUTH)
            buffer_add(&text, !channel            ? "reported \u2212 true"
                              : is_pulse(plot, i) ? "in pulses"
                                                  : "true");
        else if (channel->kind == CHANNEL_LOGGED)
            buffer_add(&text, "logged");
        else if (last && last->kind == CHANNEL_LOGGED)
            buffer_add(&text, "model");
        else if (channel->kind == CHANNEL_BELIEF)
            buffer_add(&text, "believed");
        else
            buffer_add(&text, "reported (%s)", channel->name);
        if (*unit)
            buffer_add(&text, ", %s", unit);
        entry.width = canvas_text_width(plot->canvas, FONT_SMALL, name);
        if (!seen[i] || entry.x + 18 + entry.width > right)
            continue;
        double thickness = is_pulse(plot, i) ? 8 : 2;
        canvas_fill(plot->canvas,
                    (struct box){entry.x, entry.y + (entry.height - thickness) / 2, 13, thickness},
                    curve_colour(plot, i), is_pulse(plot, i) ? 0.45 : 1);
        entry.x += 18;
        canvas_text(plot->canvas, entry, ALIGN_LEFT, FONT_SMALL, COLOUR_FAINT_TEXT, name);
        entry.x += entry.width + 14;
    }
}

/* The zeros of a chip that is still starting would flatten a long run, and go off the scale. */
static size_t columns_unmeasured(const struct plot *plot, size_t signal)
{
    const struct trace_channel *channel =
        timeline_channel(plot->timeline, plot->lane->signals[signal]);
    int64_t started_ns = timeline_chip_started_ns(plot->timeline);
    double columns = (plot_x(plot, started_ns) - plot->box.x) / plot->pixel;
    if ((channel && channel->kind == CHANNEL_TRUTH) || columns <= 0 ||
        columns > (double)plot->count / 2)
        return 0;
    return (size_t)ceil(columns);
}

void analog_draw(const struct plot *plot)
{
    const struct lane *lane = plot->lane;
    struct y_axis scale = {.low = INFINITY, .high = -INFINITY};
    bool seen[LANE_SIGNALS] = {0};
    for (size_t i = 0; i < lane->signal_count; i++) {
        struct column *columns = plot_sample(plot, i);
        if (is_pulse(plot, i))
            drop_zeros(columns, plot->count);
        for (size_t at = columns_unmeasured(plot, i); at < plot->count; at++) {
            scale.low = fmin(scale.low, columns[at].low);
            scale.high = fmax(scale.high, columns[at].high);
            seen[i] |= !isnan(columns[at].low);
        }
    }
    if (!isfinite(scale.high - scale.low))
        return;
    bool is_error = lane->signals[0].kind == SIGNAL_CHARGE_ERROR;
    if (is_error) {
        scale.low = fmin(scale.low, 0);
        scale.high = fmax(scale.high, 0);
    }
    bool has_legend = (lane->signal_count > 1 || is_error) && plot->box.height >= 48;
    double inset = plot->axis.width > 0 ? margin : margin / 2;
    scale.top = plot->box.y + (has_legend ? legend_height + 5 : inset);
    scale.bottom = fmax(scale.top + 1, plot->box.y + plot->box.height - inset);
    choose_scale(&scale, dimension_of(plot->timeline, lane->signals[0]),
                 clamp((scale.bottom - scale.top) / 5, 15, 40));
    plot_clip(plot, (struct box){plot->axis.x, plot->box.y,
                                 plot->box.x + plot->box.width - plot->axis.x, plot->box.height});
    bool has_unit = plot->axis.width > 0 && draw_ticks(plot, &scale);

    plot_clip(plot, plot->box);
    if (is_error)
        draw_shade(plot, &scale, plot->columns[0], NULL, 0.2);
    for (size_t i = lane->signal_count; i-- > 0;) {
        if (i && is_pulse(plot, i)) {
            keep_between_pulses(plot->columns[0], plot->columns[i], plot->count);
            draw_shade(plot, &scale, plot->columns[i], plot->columns[0], 0.3);
        }
        /* A logged curve is wider, so that it still shows under the model's. */
        enum colour colour = curve_colour(plot, i);
        draw_curve(plot, &scale, plot->columns[i],
                   colour == COLOUR_VERMILION ? 2 * pen
                   : i                        ? 1
                                              : pen,
                   colour);
    }
    if (has_legend)
        draw_legend(plot, seen, has_unit ? "" : scale.unit.symbol);
}

void analog_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     struct buffer *text)
{
    for (size_t i = 0; i < lane->signal_count; i++) {
        struct signal signal = lane->signals[i];
        const struct trace_channel *channel = timeline_channel(timeline, signal);
        double value = timeline_value(timeline, signal, time_ns);
        if (isnan(value) || (i && channel_is_pulse(channel)))
            continue;
        if (text->length)
            buffer_add(text, " / ");
        if (!channel)
            buffer_add(text, "%+.2f %%", value);
        else if (channel->scale.dimension == DIMENSION_NONE)
            buffer_add(text, "%.0f", value);
        else
            units_format(text, value, channel->scale.dimension);
    }
}
