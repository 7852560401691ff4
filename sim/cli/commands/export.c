#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/output_file.h"
#include "sim/base/units/units.h"
#include "sim/cli/commands/command.h"
#include "sim/trace/format/export.h"

struct request {
    const char *vcd_path, *csv_path;
    struct window_ns window;
    int64_t tick_ns; /* 0: to be chosen */
};

static bool is_timescale(int64_t tick_ns)
{
    while (tick_ns > 1 && tick_ns % 10 == 0)
        tick_ns /= 10;
    return tick_ns == 1;
}

static bool read_request(const struct arguments *arguments, struct request *request,
                         struct error *error)
{
    *request = (struct request){.vcd_path = arguments_value(arguments, "--vcd"),
                                .csv_path = arguments_value(arguments, "--csv"),
                                .window = {0, NEVER_NS}};
    if (!arguments_duration(arguments, "--from", &request->window.min, error) ||
        !arguments_duration(arguments, "--to", &request->window.max, error) ||
        !arguments_duration(arguments, "--timescale", &request->tick_ns, error))
        return false;
    if (!request->vcd_path && !request->csv_path)
        return fail(error, "nothing to write; give --vcd FILE, --csv FILE or both");
    if (request->vcd_path && request->csv_path &&
        (strcmp(request->vcd_path, request->csv_path) == 0 ||
         output_is_same_file(request->vcd_path, request->csv_path)))
        return fail(error, "--vcd and --csv both name '%s'", request->csv_path);
    if (arguments_has(arguments, "--timescale") &&
        (!is_timescale(request->tick_ns) || request->tick_ns > NS_PER_S))
        return fail(error, "--timescale must be 1 ns, 10 ns, 100 ns, 1 us and so on, up to 1 s");
    if (request->window.min > request->window.max)
        return fail(error, "--from %s is after --to %s", arguments_value(arguments, "--from"),
                    arguments_value(arguments, "--to"));
    return true;
}

static bool fit_window(struct window_ns *window, const struct trace *trace, struct error *error)
{
    struct window_ns span = trace_span(trace);
    if (window->min > span.max || window->max < span.min)
        return fail(error, "%s is outside the trace, which runs from %s to %s%s%s",
                    window->min > span.max ? "--from" : "--to", units_duration_text(span.min).text,
                    units_duration_text(span.max).text, trace_damage(trace) ? "; " : "",
                    trace_damage(trace) ? trace_damage(trace) : "");
    window->min = max_ns(window->min, span.min);
    window->max = min_ns(window->max, span.max);
    return true;
}

/* Without a path, the file stays closed. */
static bool open_output(struct output_file *file, const char *path, const struct trace *trace,
                        struct error *error)
{
    if (path && output_is_same_file(path, trace_path(trace)))
        return fail(error, "%s: this is the trace itself; choose another name", path);
    return !path || output_file_open(file, path, error);
}

static bool write_outputs(struct trace *trace, const struct request *request, struct error *error)
{
    struct output_file files[2] = {0}, *vcd = &files[0], *csv = &files[1];
    bool written = open_output(vcd, request->vcd_path, trace, error) &&
                   open_output(csv, request->csv_path, trace, error);
    if (written && vcd->stream) {
        trace_export_vcd(trace, request->window, request->tick_ns, vcd->stream);
        written = output_file_flush(vcd, error);
    }
    if (written && csv->stream)
        trace_export_csv(trace, request->window, csv->stream);
    written = written && output_files_commit(files, COUNT_OF(files), NULL, error);
    output_file_discard(vcd);
    output_file_discard(csv);
    return written;
}

static void print_remarks(const struct trace *trace, const struct request *request)
{
    if (trace_damage(trace)) {
        struct error warning;
        fail(&warning, "%s: warning: %s", trace_path(trace), trace_damage(trace));
        fprintf(stderr, "%s\n", warning.text);
    }
    if (!request->vcd_path)
        return;
    int64_t length_ns = request->window.max - request->window.min;
    if (!trace_describe(trace)->has_edges)
        fputs("note: the VCD has no bus wires, as the scenario set record.bus to false\n", stderr);
    else if (length_ns / request->tick_ns > VCD_EASY_TICKS)
        fprintf(stderr,
                "note: sigrok and PulseView will be slow over %s in ticks of %s; export less with "
                "--from and --to, or skip idle time with -I vcd:compress=10000\n",
                units_duration_text(length_ns).text, units_duration_text(request->tick_ns).text);
}

static enum exit_status run_export(const struct arguments *arguments, struct error *error)
{
    struct request request;
    if (!read_request(arguments, &request, error))
        return STATUS_BAD_INPUT;
    struct trace *trace = trace_open(arguments->operands[0], error);
    if (!trace)
        return STATUS_BAD_INPUT;
    bool written = fit_window(&request.window, trace, error);
    if (written && !request.tick_ns)
        request.tick_ns = trace_vcd_tick_ns(trace, request.window);
    written = written && write_outputs(trace, &request, error);
    if (written)
        print_remarks(trace, &request);
    trace_close(trace);
    return written ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--vcd",
     .value = "FILE.vcd",
     .help = "bus wires, pins, flags, registers and the truth"},
    {.name = "--csv", .value = "FILE.csv", .help = "a table of all but the bus wires"},
    {.name = "--from", .value = "T", .help = "start at this simulated time, such as 90min"},
    {.name = "--to", .value = "T", .help = "end at this time"},
    {.name = "--timescale", .value = "T", .help = "the VCD's tick; 1ns is exact"},
    {0},
};

const struct command export_command = {
    .name = "export",
    .usage = "DIR [--vcd FILE] [--csv FILE] [--from T] [--to T]",
    .summary = "Write a run's trace as VCD or CSV",
    .details = "DIR is the folder that 'bqsim run -o' wrote. A FILE of - is standard output.\n",
    .example = "export out --vcd bus.vcd --from 10s --to 12s",
    .options = options,
    .operand = "a run's folder",
    .min_operands = 1,
    .max_operands = 1,
    .run = run_export,
};
