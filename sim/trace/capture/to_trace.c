#include <string.h>

#include "sim/bench/rules/violations.h"
#include "sim/trace/capture/capture.h"
#include "sim/trace/decode/decoder.h"
#include "sim/trace/format/writer.h"

struct conversion {
    const struct part *part;
    struct trace_writer *writer;
    uint64_t breaches[RULE_COUNT];
};

static void mark_breach(void *context, int64_t now_ns, const struct notice *notice)
{
    struct conversion *conversion = context;
    if (++conversion->breaches[notice->rule] > MARKS_PER_RULE)
        return;
    char text[MESSAGE_SIZE];
    notice_format(notice, conversion->part, text, sizeof text);
    trace_write_mark(conversion->writer, &(struct mark){.kind = MARK_VIOLATION,
                                                        .time_ns = now_ns,
                                                        .name = rule_name(notice->rule),
                                                        .text = text});
}

static void ignore_annotation(void *context, const struct annotation *annotation)
{
    (void)context;
    (void)annotation;
}

/* A row without values makes the trace span the quiet time before and after the traffic. */
static void reach(struct trace_writer *writer, int64_t time_ns)
{
    trace_write_row(writer, time_ns, &(int64_t){0});
}

static bool convert(struct capture *capture, const struct trace_description *description,
                    struct conversion *conversion, struct error *error)
{
    const struct capture_info *info = capture_info(capture);
    struct trace_writer *writer = conversion->writer;
    struct decoder_setup setup = {.part = conversion->part,
                                  .bus = info->bus,
                                  .sense_ohm = description->sense_ohm,
                                  .resolution_ns = info->resolution_ns,
                                  .annotate = ignore_annotation,
                                  .notices = {conversion->part ? mark_breach : NULL, conversion}};
    struct decoder *decoder = decoder_new(&setup, info->first_levels);
    if (!decoder)
        return fail(error, "out of memory");

    reach(writer, info->start_ns);
    /* A trace's lines start high. SCL falls first, so that a low SDA is no start condition. */
    for (enum line line = 0; line < LINE_COUNT; line++)
        trace_write_edge(writer, info->start_ns, line, info->first_levels >> line & 1);
    struct capture_edge edge = {0};
    enum capture_result result;
    while ((result = capture_next(capture, &edge, error)) == CAPTURE_EDGE) {
        trace_write_edge(writer, edge.time_ns, edge.line, edge.high);
        decoder_edge(decoder, edge.time_ns, edge.line, edge.high);
    }
    decoder_finish(decoder, edge.time_ns);
    reach(writer, edge.time_ns);
    if (info->cut_off)
        trace_write_mark(writer, &(struct mark){.kind = MARK_NOTE,
                                                .time_ns = edge.time_ns,
                                                .name = "",
                                                .text = "the file is cut off here"});
    return result == CAPTURE_END;
}

bool capture_to_trace(const char *path, const struct capture_options *options,
                      const char *trace_path, struct error *error)
{
    struct capture *capture = capture_open(path, options, error);
    if (!capture)
        return false;
    const char *slash = strrchr(path, '/');
    struct trace_description description = {.name = slash ? slash + 1 : path,
                                            .part = options->part ? options->part->name : "",
                                            .sense_ohm = capture_sense_ohm(options),
                                            .every_ns = capture_info(capture)->resolution_ns,
                                            .bus = capture_info(capture)->bus,
                                            .has_edges = true};
    struct conversion conversion = {.part = options->part,
                                    .writer = trace_writer_open(trace_path, &description, error)};
    bool done = conversion.writer && convert(capture, &description, &conversion, error);
    if (done)
        done = trace_writer_close(conversion.writer, error);
    else if (conversion.writer)
        trace_writer_discard(conversion.writer);
    capture_close(capture);
    return done;
}
