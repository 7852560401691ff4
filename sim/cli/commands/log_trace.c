#include "sim/cli/commands/log_trace.h"

#include <math.h>

#include "models/core/nanoseconds.h"
#include "sim/trace/format/writer.h"

enum { CURRENT, VOLTAGE, PASSED, TEMPERATURE, CHANNELS };

#define MICRO(what)                                                                                \
    CHANNEL_TRUTH,                                                                                 \
    {                                                                                              \
        DIMENSION_##what, 1e-6                                                                     \
    }

static const struct trace_channel channels[CHANNELS] = {
    {"current_a", "Current", MICRO(CURRENT), ROLE_CURRENT},
    {"voltage_v", "Voltage", MICRO(VOLTAGE), ROLE_VOLTAGE},
    {"passed_ah", "Net charge passed", MICRO(CHARGE), ROLE_NONE},
    {"temp_c", "Temperature", MICRO(TEMPERATURE), ROLE_TEMPERATURE},
};

static int64_t millionths(double value)
{
    return fabs(value) < 1e12 ? llround(value * 1e6) : TRACE_UNKNOWN;
}

bool log_trace_write(const struct log_source *source, const char *path, struct error *error)
{
    const struct trace_description description = {
        .name = source->path,
        .part = "",
        .sense_ohm = 1,
        .every_ns = max_ns(source->duration_ns / (int64_t)source->rows, 1),
        .channels = channels,
        .channel_count = source->has[LOG_TEMPERATURE] ? CHANNELS : TEMPERATURE};
    struct log_reader *reader = log_open(source, error);
    struct trace_writer *writer = reader ? trace_writer_open(path, &description, error) : NULL;
    enum log_result result = LOG_ERROR;
    double passed_ah = 0;
    int64_t before_ns = 0;
    for (struct log_row row; writer && (result = log_next(reader, &row, error)) == LOG_ROW;) {
        passed_ah += row.current_a * ns_to_s(row.time_ns - before_ns) / 3600;
        before_ns = row.time_ns;
        trace_write_row(writer, row.time_ns,
                        (int64_t[]){millionths(row.current_a), millionths(row.voltage_v),
                                    millionths(passed_ah), millionths(row.temp_c)});
    }
    log_close(reader);
    if (result == LOG_END)
        return trace_writer_close(writer, error);
    if (writer)
        trace_writer_discard(writer);
    return false;
}
