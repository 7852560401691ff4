/* The view as a command for the shell. */
#include <inttypes.h>

#include "models/core/nanoseconds.h"
#include "viewer/view.h"

static void add_quoted(struct buffer *out, const char *text)
{
    for (; *text; text++)
        if (*text == '\'')
            buffer_add(out, "'\\''");
        else
            buffer_add(out, "%c", *text);
}

static void add_time(struct buffer *out, const char *option, int64_t ns)
{
    if (ns >= 0)
        buffer_add(out, " %s %" PRId64 ".%09" PRId64 "s", option, ns / NS_PER_S, ns % NS_PER_S);
}

void view_write_command(const struct view *view, struct buffer *out)
{
    static const char *const wire_options[LINE_COUNT] = {"--scl", "--sda", "--hdq"};
    buffer_add(out, "bqsim view '");
    /* A log reaches the viewer as a trace with no part and no bus, named after the log's file. */
    const struct trace_description *about = timeline_describe(view->timeline);
    add_quoted(out,
               about->has_edges || (about->part && *about->part) ? view->path : view_title(view));
    buffer_add(out, "'");
    if (view->capture.part)
        buffer_add(out, " --chip %s", view->capture.part->name);
    for (int line = 0; line < LINE_COUNT; line++) {
        if (!view->capture.wires[line])
            continue;
        buffer_add(out, " %s '", wire_options[line]);
        add_quoted(out, view->capture.wires[line]);
        buffer_add(out, "'");
    }
    if (view->capture.noise_ns != CAPTURE_NOISE_NS)
        add_time(out, "--noise", view->capture.noise_ns);
    if (view->capture.resolution_ns > 0)
        add_time(out, "--resolution", view->capture.resolution_ns);
    if (view->capture.sense_ohm > 0)
        buffer_add(out, " --sense %.9gOhm", view->capture.sense_ohm);
    add_time(out, "--from", view->window.min);
    add_time(out, "--to", view->window.max);
    add_time(out, "--cursor", view->cursors[CURSOR_A]);
    add_time(out, "--cursor-b", view->cursors[CURSOR_B]);
    if (view->shows_problems && view->chosen_problem != NONE)
        buffer_add(out, " --%s %d", view->lists_decisions ? "decision" : "problem",
                   view->chosen_problem + 1);
    if (view->shows_registers)
        buffer_add(out, " --registers");
    int first = view_next_lane(view, NONE, 1);
    for (int i = first; i != NONE; i = view_next_lane(view, i, 1)) {
        buffer_add(out, i == first ? " --lanes '" : ",");
        add_quoted(out, view->lanes[i].lane.name);
        if (view->lanes[i].sized)
            buffer_add(out, ":%ld", lround(view->lanes[i].lane.height));
    }
    if (first != NONE)
        buffer_add(out, "'");
}
