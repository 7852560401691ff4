#include "sim/cli/page/trace_plots.h"

#include <math.h>
#include <stdlib.h>

#include "models/core/nanoseconds.h"
#include "sim/trace/format/cursor.h"

static const struct {
    enum register_role role;
    const char *title;
    double factor, least_span;
} kinds[TRACE_PLOTS] = {
    {ROLE_STATE_OF_CHARGE, "State of charge (%)", 1, 4},
    {ROLE_VOLTAGE, "Voltage (V)", 1, 0.02},
    {ROLE_CURRENT, "Current (mA)", 1e3, 2},
    {ROLE_TEMPERATURE, "Temperature (°C)", 1, 2},
    {ROLE_FULL_CAPACITY, "Full capacity (mAh)", 1e3, 20},
};

struct curve {
    struct series *series;
    size_t channel;
    double factor, last;
    bool holds; /* a register, which keeps its value until the next row */
};

static size_t choose_curves(const struct trace_description *description, const char *truth,
                            struct plot *plots, struct curve *curves)
{
    size_t count = 0;
    for (size_t i = 0; i < TRACE_PLOTS; i++) {
        /* Backwards, so that the truth is drawn last, over the gauge's coarser readings. */
        for (size_t channel = description->channel_count; channel-- > 0;) {
            const struct trace_channel *about = &description->channels[channel];
            if (about->role != kinds[i].role || plots[i].series_count == PLOT_MOST_SERIES)
                continue;
            bool is_truth = about->kind == CHANNEL_TRUTH;
            enum ink ink = is_truth                          ? INK_BLUE
                           : about->kind == CHANNEL_REGISTER ? INK_ORANGE
                                                             : INK_GREEN;
            curves[count++] =
                (struct curve){plot_series(&plots[i], is_truth ? truth : about->name, ink, false),
                               channel, kinds[i].factor, NAN, !is_truth};
        }
    }
    return count;
}

bool trace_plots_read(struct trace *trace, const char *truth, struct plot plots[TRACE_PLOTS],
                      struct error *error)
{
    const struct trace_description *description = trace_describe(trace);
    struct window_ns span = trace_span(trace);
    for (size_t i = 0; i < TRACE_PLOTS; i++)
        plots[i] =
            plot_over_time(ns_to_s(span.max - span.min), kinds[i].least_span, "%s", kinds[i].title);
    struct curve curves[TRACE_PLOTS * PLOT_MOST_SERIES];
    size_t count = choose_curves(description, truth, plots, curves);
    struct trace_cursor *cursor = malloc(sizeof *cursor);
    if (!cursor)
        return fail(error, "out of memory");
    for (trace_seek(cursor, trace, TRACE_ROWS, 0); trace_next(cursor);) {
        double time_s = ns_to_s(cursor->time_ns);
        for (struct curve *curve = curves; curve < curves + count; curve++) {
            int64_t raw = cursor->values[curve->channel];
            double value = curve->factor * trace_quantity(description, curve->channel, raw);
            /* A register reads 0 until the first measurement: 0 K would flatten the plot. */
            enum register_role role = description->channels[curve->channel].role;
            if (curve->holds && raw == 0 && role != ROLE_CURRENT && role != ROLE_STATE_OF_CHARGE)
                value = NAN;
            if (cursor->after_gap || (curve->holds && value != curve->last))
                series_add(curve->series, time_s, cursor->after_gap ? NAN : curve->last);
            series_add(curve->series, time_s, value);
            curve->last = value;
        }
    }
    free(cursor);
    for (size_t i = 0; i < TRACE_PLOTS; i++)
        if (!plot_is_whole(&plots[i]))
            return fail(error, "out of memory");
    return true;
}
