/* bqsim-view, the program behind `bqsim view`. */
#include <limits.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/support/output_file.h"
#include "sim/base/support/print.h"
#include "sim/base/support/standard_streams.h"
#include "sim/cli/commands/capture_arguments.h"
#include "sim/trace/format/reader.h"
#include "viewer/controls.h"
#include "viewer/picture.h"
#include "viewer/time_axis.h"
#include "viewer/window.h"

enum { DEFAULT_WIDTH = 1400, DEFAULT_HEIGHT = 900, LARGEST_SIDE_PX = 8192 };

struct size {
    int64_t width, height; /* in points */
    double scale;          /* 0 if it is not given */
};

static bool read_size(const struct arguments *arguments, struct size *size, struct error *error)
{
    *size = (struct size){DEFAULT_WIDTH, DEFAULT_HEIGHT, 0};
    const char *scale = arguments_value(arguments, "--scale");
    if (scale && !units_parse_between(scale, DIMENSION_NONE, 1, 4, &size->scale,
                                      (struct location){.file = "--scale"}, error))
        return false;
    const char *text = arguments_value(arguments, "--size");
    if (!text)
        return true;
    char width[32];
    size_t length = strcspn(text, "xX");
    if (!text[length])
        return fail(error, "--size: '%s' is not a width and a height, such as 1400x900", text);
    snprintf(width, sizeof width, "%.*s", (int)length, text);
    int64_t largest = (int64_t)(LARGEST_SIDE_PX / fmax(size->scale, 1));
    struct location where = {.file = "--size"};
    return units_parse_integer(width, LEAST_WIDTH, largest, &size->width, where, error) &&
           units_parse_integer(text + length + 1, LEAST_HEIGHT, largest, &size->height, where,
                               error);
}

static bool refuse_time(const struct view *view, const char *option, struct error *error)
{
    struct window_ns span = timeline_span(view->timeline);
    return fail(error, "%s is outside the trace, which runs from %s to %s", option,
                time_text(span.min, 1).text, time_text(span.max, 1).text);
}

static bool read_times(const struct arguments *arguments, struct view *view, struct error *error)
{
    static const char *const cursor_options[CURSOR_COUNT] = {"--cursor", "--cursor-b"};
    struct window_ns limits = view_limits(view), asked = limits;
    for (int i = 0; i < CURSOR_COUNT; i++) {
        if (!arguments_duration(arguments, cursor_options[i], &view->cursors[i], error))
            return false;
        if (view->cursors[i] > limits.max)
            return refuse_time(view, cursor_options[i], error);
    }
    if (!arguments_has(arguments, "--from") && !arguments_has(arguments, "--to"))
        return true;
    if (!arguments_duration(arguments, "--from", &asked.min, error) ||
        !arguments_duration(arguments, "--to", &asked.max, error))
        return false;
    if (asked.min >= limits.max || asked.max <= limits.min)
        return refuse_time(view, asked.min >= limits.max ? "--from" : "--to", error);
    if (asked.min >= asked.max)
        return fail(error, "--from %s is not before --to %s", arguments_value(arguments, "--from"),
                    arguments_value(arguments, "--to"));
    asked.min = max_ns(asked.min, limits.min);
    view_show(view, asked.min, min_ns(asked.max, limits.max) - asked.min);
    return true;
}

static bool read_problem(const struct arguments *arguments, struct view *view, struct error *error)
{
    bool decisions = arguments_has(arguments, "--decision");
    const char *option = decisions ? "--decision" : "--problem";
    const char *text = arguments_value(arguments, option);
    int64_t number;
    if (!text)
        return true;
    if (decisions && arguments_has(arguments, "--problem"))
        return fail(error, "give --problem or --decision, not both");
    view_choose_list(view, decisions);
    if (!view->problem_count)
        return fail(error, "%s: %s", option,
                    decisions ? "the trace holds no decision"
                              : "no rule was broken, and no expectation failed");
    if (!units_parse_integer(text, 1, view->problem_count, &number,
                             (struct location){.file = option}, error))
        return false;
    controls_choose_problem(&(struct controls){.view = view}, (int)number - 1);
    return true;
}

static bool arrange(const struct arguments *arguments, struct view *view, struct error *error)
{
    const char *lanes = arguments_value(arguments, "--lanes");
    view->shows_registers = arguments_has(arguments, "--registers");
    return read_problem(arguments, view, error) && read_times(arguments, view, error) &&
           view_default_lanes(view, error) && (!lanes || view_pick_lanes(view, lanes, error));
}

static bool write_png(struct view *view, const char *path, double scale, struct error *error)
{
    char trace[PATH_MAX];
    snprintf(trace, sizeof trace, "%s/" TRACE_FILE_NAME, view->path);
    if (output_is_same_file(path, view->path) || output_is_same_file(path, trace))
        return fail(error, "%s: this is the input itself; choose another name", path);
    struct canvas *canvas = canvas_new((int)lround(view->width * scale),
                                       (int)lround(view->height * scale), scale, error);
    if (!canvas)
        return false;
    bool written = picture_save(view, canvas, path, error);
    canvas_free(canvas);
    return written;
}

static bool show(const struct arguments *arguments, struct view *view, double scale,
                 struct error *error)
{
    const char *png = arguments_value(arguments, "--png");
    if (!arguments_has(arguments, "--list-lanes"))
        return png ? write_png(view, png, fmax(scale, 1), error) : window_run(view, scale, error);
    for (int i = 0; i < view->lane_count; i++) {
        const struct lane *lane = &view->lanes[i].lane;
        print_line(stdout, "%c %-28s %s", lane->shown ? '*' : ' ', lane->name, lane->long_name);
    }
    return true;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct size size;
    struct capture_options capture;
    if (!read_size(arguments, &size, error) || !capture_arguments_read(arguments, &capture, error))
        return STATUS_BAD_INPUT;
    struct view *view = view_open(arguments->operands[0], &capture, error);
    if (!view)
        return STATUS_BAD_INPUT;
    view->width = (double)size.width;
    view->height = (double)size.height;
    bool shown = arrange(arguments, view, error) && show(arguments, view, size.scale, error);
    if (timeline_damage(view->timeline))
        print_line(stderr, "%s: warning: %s", view->path, timeline_damage(view->timeline));
    view_close(view);
    return shown ? STATUS_PASSED : STATUS_BAD_INPUT;
}

int main(int argc, char **argv)
{
    struct command command = view_command;
    command.run = run;
    standard_streams_begin();
    enum exit_status status = command_main(&command, argc > 0 ? (size_t)argc - 1 : 0, argv + 1);
    return standard_streams_end() ? (int)status : STATUS_BAD_INPUT;
}
