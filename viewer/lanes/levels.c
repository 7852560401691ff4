/* Signals that step between levels: flags, modes, pins and bus lines. */
#include <math.h>

#include "models/core/numbers.h"
#include "viewer/lanes/plot.h"

static const double band_height = 22;

static void add_state(struct buffer *text, struct timeline *timeline, struct signal signal,
                      double value)
{
    const struct trace_channel *channel = timeline_channel(timeline, signal);
    if (channel->kind == CHANNEL_MODE && value >= 0 && value < (double)channel->field_count)
        buffer_add(text, "%s", channel->fields[(size_t)value].name);
    else if (channel->kind != CHANNEL_MODE && signal.kind == SIGNAL_CHANNEL)
        buffer_add(text, "0x%0*X", 2 * (int)value_type_size(channel->type),
                   (unsigned)clamp(value, 0, UINT32_MAX));
    else
        buffer_add(text, "%.0f", value);
}

void levels_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                     struct buffer *text)
{
    double value = timeline_value(timeline, lane->signals[0], time_ns);
    if (isnan(value))
        return;
    if (lane->kind == LANE_MODE)
        add_state(text, timeline, lane->signals[0], value);
    else if (lane->kind == LANE_FLAG)
        buffer_add(text, value != 0 ? "set" : "clear");
    else
        buffer_add(text, value != 0 ? "high" : "low");
}

/* Whether the column is only the step from the level before it to another. */
static bool is_single_step(const struct column *columns, size_t from, size_t end)
{
    return end == from + 1 && columns[from].first != columns[from].last;
}

static void draw_bands(const struct plot *plot,
                       void (*draw_level)(const struct plot *plot, struct box band, double level))
{
    const struct column *columns = plot_sample(plot, 0);
    for (size_t i = 0, end; i < plot->count; i = end) {
        end = plot_run_end(plot, columns, i);
        if (columns[i].low == columns[i].high)
            draw_level(plot,
                       plot_band(plot, plot_column_x(plot, i) - (i ? 0 : 4),
                                 plot_column_x(plot, end) + (end < plot->count ? 0 : 4),
                                 band_height),
                       columns[i].low);
    }
    for (size_t i = 0, end; i < plot->count; i = end) {
        end = plot_run_end(plot, columns, i);
        bool between_levels = i && end < plot->count && !isnan(columns[i - 1].low) &&
                              !isnan(columns[end].low) && is_single_step(columns, i, end);
        if (column_changes(&columns[i]) && !between_levels)
            plot_activity(
                plot,
                plot_band(plot, plot_column_x(plot, i), plot_column_x(plot, end), band_height),
                plot->lane->colour);
    }
}

static void draw_flag_level(const struct plot *plot, struct box band, double level)
{
    struct signal signal = plot->lane->signals[0];
    if (level == 0) {
        double y = band.y + band.height / 2;
        canvas_line(plot->canvas, band.x, y, band.x + band.width, y, 1, COLOUR_BORDER);
        return;
    }
    const char *texts[] = {timeline_channel(plot->timeline, signal)->fields[signal.field].name};
    plot_span(plot, band, plot->lane->colour);
    plot_label(plot, band, ALIGN_CENTRE, COLOUR_TEXT, texts, COUNT_OF(texts));
}

void levels_draw_flag(const struct plot *plot)
{
    draw_bands(plot, draw_flag_level);
}

static void draw_mode_level(const struct plot *plot, struct box band, double level)
{
    static const enum colour colours[] = {COLOUR_GREEN, COLOUR_BLUE,   COLOUR_PURPLE,
                                          COLOUR_SKY,   COLOUR_ORANGE, COLOUR_YELLOW};
    struct signal signal = plot->lane->signals[0];
    bool is_mode = timeline_channel(plot->timeline, signal)->kind == CHANNEL_MODE;
    char name[LANE_NAME_SIZE];
    struct buffer text = BUFFER_OVER(name);
    add_state(&text, plot->timeline, signal, level);
    plot_span(plot, band,
              is_mode ? colours[(size_t)clamp(level, 0, UINT8_MAX) % COUNT_OF(colours)]
                      : plot->lane->colour);
    plot_label(plot, band, ALIGN_CENTRE, COLOUR_TEXT, (const char *[]){name}, 1);
}

void levels_draw_mode(const struct plot *plot)
{
    draw_bands(plot, draw_mode_level);
}

void levels_draw_digital(const struct plot *plot)
{
    const struct column *columns = plot_sample(plot, 0);
    enum colour colour = plot->lane->colour;
    double height = fmin(plot->box.height * 0.66, 90);
    double pen = fmax(1, floor(1 / plot->pixel + 0.01)) * plot->pixel;
    for (size_t i = 0, end; i < plot->count; i = end) {
        end = plot_run_end(plot, columns, i);
        struct box band = plot_band(plot, plot_column_x(plot, i), plot_column_x(plot, end), height);
        if (isnan(columns[i].low))
            continue;
        if (column_changes(&columns[i])) {
            plot_activity(plot, band, colour);
            continue;
        }
        bool high = columns[i].low != 0;
        if (high)
            canvas_fill(plot->canvas, band, colour, 0.13);
        if (i && columns[i - 1].last == !high)
            canvas_fill(plot->canvas, (struct box){band.x, band.y, 1, band.height}, colour, 1);
        canvas_fill(
            plot->canvas,
            (struct box){band.x, high ? band.y : band.y + band.height - pen, band.width, pen},
            colour, 1);
    }
}
