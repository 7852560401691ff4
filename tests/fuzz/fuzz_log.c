/* A log, and after a form feed its options as NAME=VALUE. The rows must be as log.h promises. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/cells/logs/log.h"
#include "tests/fuzz/text_input.h"

static void set_option(struct log_options *options, char *line)
{
    struct error error = {0};
    const char *name = strsep(&line, "=");
    if (line)
        fuzz_accepted(log_option_set(options, name, line, (struct location){0}, &error), &error);
}

static void check_value(double value, bool is_logged)
{
    fuzz_assert(is_logged ? isfinite(value) : isnan(value));
}

static void read_rows(const struct log_source *source)
{
    struct error error;
    struct log_reader *reader = log_open(source, &error);
    fuzz_assert(reader);
    struct log_row row;
    enum log_result result;
    uint64_t count = 0;
    int64_t time_ns = 0;
    while ((result = log_next(reader, &row, &error)) == LOG_ROW) {
        fuzz_assert(count++ ? row.time_ns >= time_ns : row.time_ns == 0);
        time_ns = row.time_ns;
        check_value(row.current_a, source->has[LOG_CURRENT]);
        check_value(row.power_w, source->has[LOG_POWER]);
        check_value(row.voltage_v, source->has[LOG_VOLTAGE]);
        check_value(row.temp_c, source->has[LOG_TEMPERATURE]);
    }
    fuzz_assert(result == LOG_END);
    fuzz_assert(count >= 2 && count == source->rows);
    fuzz_assert(time_ns > 0 && time_ns == source->duration_ns && time_ns <= LONGEST_RUN_NS);
    log_close(reader);
}

void fuzz_log(const uint8_t *data, size_t size)
{
    struct arena memory = {0};
    struct log_options options = {0};
    struct fuzz_lines lines = fuzz_take_options(data, &size);
    for (size_t i = 0; i < lines.count; i++)
        set_option(&options, arena_text(&memory, lines.items[i]));
    free(lines.text);

    const char *path = fuzz_file("input.csv", data, size);
    for (enum log_needs needs = 0; needs <= LOG_NEEDS_CURRENT_AND_VOLTAGE; needs++) {
        struct error error = {0};
        const struct log_source *source = log_inspect(path, &options, needs, &memory, &error);
        if (fuzz_accepted(source, &error))
            read_rows(source);
    }
    arena_free(&memory);
}
