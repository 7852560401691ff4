/* A capture, as `decode` lists it or as `view` makes a trace of it. Two bytes of options come
 * first. */
#include "sim/trace/capture/capture.h"
#include "sim/trace/format/reader.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/listed.h"

/* Bits of the second byte, above those of the listing's style. */
enum { UNFILTERED = 4, NAMES_I2C = 8, NAMES_HDQ = 16, TO_TRACE = 128 };

static void list(const char *path, const struct capture_options *options, unsigned style)
{
    struct error error = {0};
    struct capture *capture = capture_open(path, options, &error);
    if (!fuzz_accepted(capture, &error))
        return;
    const struct capture_info *info = capture_info(capture);
    struct decoder_setup setup = {.part = options->part,
                                  .bus = info->bus,
                                  .sense_ohm = capture_sense_ohm(options),
                                  .resolution_ns = info->resolution_ns};
    struct listed listed;
    listed_begin(&listed, &setup, style);
    struct decoder *decoder = decoder_new(&setup, info->first_levels);
    fuzz_assert(decoder);
    struct capture_edge edge = {0};
    enum capture_result result;
    for (int64_t last_ns = info->start_ns;
         (result = capture_next(capture, &edge, &error)) == CAPTURE_EDGE; last_ns = edge.time_ns) {
        fuzz_assert(edge.time_ns >= last_ns);
        decoder_edge(decoder, edge.time_ns, edge.line, edge.high);
    }
    fuzz_accepted(result == CAPTURE_END, &error);
    decoder_finish(decoder, edge.time_ns);
    listed_end(&listed);
    capture_close(capture);
}

static void convert(const char *path, const struct capture_options *options)
{
    struct error error = {0};
    const char *trace_path = fuzz_path("capture.bqt");
    remove(trace_path);
    if (!fuzz_accepted(capture_to_trace(path, options, trace_path, &error), &error))
        return;
    struct trace *trace = trace_open(trace_path, &error);
    fuzz_assert(trace && !trace_damage(trace));
    trace_close(trace);
}

void fuzz_vcd(const uint8_t *data, size_t size)
{
    const struct part *part = listed_part(fuzz_take_byte(&data, &size));
    unsigned choices = fuzz_take_byte(&data, &size);
    struct capture_options options = {.part = part, .noise_ns = choices & UNFILTERED ? 0 : -1};
    if (choices & NAMES_I2C) {
        options.wires[LINE_SCL] = "bus[1]";
        options.wires[LINE_SDA] = "tb.sda";
    } else if (choices & NAMES_HDQ) {
        options.wires[LINE_HDQ] = "D0";
    }
    const char *path = fuzz_file("capture.vcd", data, size);
    if (choices & TO_TRACE)
        convert(path, &options);
    else
        list(path, &options, choices);
}
