/* Opens long traces, and draws views of them at random zooms and positions. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "models/core/random.h"
#include "tests/benchmarks/measure.h"
#include "tests/support/files.h"
#include "viewer/lanes.h"

enum { COLUMNS = 1600, AXIS_WIDTH = 60, HEIGHT = 1000, LANES = 20, VIEWS = 1000 };

#define NARROWEST_NS 1e4

#define CYCLES                                                                                     \
    "cell: {model: lco-1100, soc: 50 %}\n"                                                         \
    "steps:\n"                                                                                     \
    "  - repeat:\n"                                                                                \
    "      times: 200\n"                                                                           \
    "      steps:\n"                                                                               \
    "        - charge: {current: 0.5 C, voltage: 4.2 V, for: 150 min}\n"                           \
    "        - rest: 30 min\n"                                                                     \
    "        - discharge: {current: 0.5 C, until: cell.voltage < 3.3 V}\n"                         \
    "        - rest: 30 min\n"

static const struct {
    const char *name, *scenario;
} runs[] = {
    {"A polled day", "duration: 24 h\nchip: {part: bq27200}\n"
                     "host: {poll: {every: 1 s, read: [VOLT, AI, RSOC, FLAGS, TEMP]}}\n" CYCLES},
    {"A quiet month", "duration: 30 d\nchip: {part: bq27500}\nrecord: {every: 1 s}\n" CYCLES},
    {"A polled month", "duration: 30 d\nchip: {part: bq27500}\nrecord: {every: 1 s}\n"
                       "host: {poll: {every: 20 s, read: [Voltage, Flags, SOC]}}\n" CYCLES},
};

static double count_records(const char *path, enum trace_stream stream)
{
    struct error error;
    struct trace *trace = trace_open(path, &error);
    if (!trace)
        return NAN;
    size_t count;
    const struct trace_chunk *chunks = trace_chunks(trace, stream, &count);
    double records = 0;
    for (size_t i = 0; i < count; i++)
        records += chunks[i].count;
    trace_close(trace);
    return records;
}

/* The bus comes first, then the default lanes, and then analog ones, which cost the most. */
static int rank(const struct lane *lane)
{
    if (lane->kind == LANE_DECODE || (lane->signal_count && lane->signals[0].kind == SIGNAL_LINE))
        return 0;
    return lane->shown ? 1 : lane->kind == LANE_ANALOG ? 2 : 3;
}

static size_t choose_lanes(struct timeline *timeline, struct lane *lanes)
{
    static struct lane listed[MAX_LANES];
    size_t listed_count = lanes_list(timeline, timeline_span(timeline), HEIGHT, listed);
    size_t count = 0;
    for (int wanted = 0; wanted <= 3; wanted++)
        for (size_t i = 0; i < listed_count && count < LANES; i++)
            if (rank(&listed[i]) == wanted)
                lanes[count++] = listed[i];
    return count;
}

/* Any zoom is as likely as another. Every other view is centred on an edge, if there are any. */
static struct window_ns choose_view(struct timeline *timeline, struct random *random, size_t number)
{
    struct window_ns span = timeline_span(timeline);
    double width_ns = exp(random_between(random, log(NARROWEST_NS), log((double)span.max)));
    int64_t centre_ns = (int64_t)random_between(random, 0, (double)span.max);
    if (number % 2)
        timeline_next_change(timeline, (struct signal){SIGNAL_LINE, LINE_SCL}, centre_ns, 1,
                             &centre_ns);
    int64_t from_ns =
        max_ns(0, min_ns(centre_ns - (int64_t)width_ns / 2, span.max - (int64_t)width_ns));
    return (struct window_ns){from_ns, from_ns + (int64_t)width_ns};
}

static void draw(struct timeline *timeline, struct canvas *canvas, const struct lane *lanes,
                 size_t count, struct window_ns view)
{
    canvas_clip(canvas, NULL);
    canvas_fill(canvas, canvas_bounds(canvas), COLOUR_BACKGROUND, 1);
    double height = (double)HEIGHT / LANES;
    for (size_t i = 0; i < count; i++) {
        char value[200];
        lane_draw(&lanes[i], timeline, canvas, view,
                  (struct box){0, height * (double)i, AXIS_WIDTH, height},
                  (struct box){AXIS_WIDTH, height * (double)i, COLUMNS, height});
        lane_value_text(&lanes[i], timeline, (view.min + view.max) / 2, value, sizeof value);
    }
}

static int by_size(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static bool measure(const char *name, const char *path, struct error *error)
{
    struct lane lanes[LANES];
    struct window_ns views[VIEWS];
    double draw_ms[VIEWS], start_ms = processor_ms();
    struct canvas *canvas = canvas_new(AXIS_WIDTH + COLUMNS, HEIGHT, 1, error);
    struct timeline *timeline = canvas ? timeline_open(path, NULL, error) : NULL;
    if (!timeline)
        return false;
    size_t lane_count = choose_lanes(timeline, lanes);
    /* The first picture also loads the fonts' glyphs. */
    draw(timeline, canvas, lanes, lane_count, timeline_span(timeline));
    double open_ms = processor_ms() - start_ms;

    struct random random = {1};
    for (size_t i = 0; i < VIEWS; i++)
        views[i] = choose_view(timeline, &random, i);
    for (size_t i = 0; i < VIEWS; i++) {
        start_ms = processor_ms();
        draw(timeline, canvas, lanes, lane_count, views[i]);
        draw_ms[i] = processor_ms() - start_ms;
    }
    qsort(draw_ms, VIEWS, sizeof *draw_ms, by_size);
    printf("%-15s %7.1f M %6.2f M %5zu %6.2f s %6.1f ms %6.1f ms %6.1f ms %5.0f MB\n", name,
           count_records(path, TRACE_EDGES) / 1e6, count_records(path, TRACE_ROWS) / 1e6,
           lane_count, open_ms / 1000, draw_ms[VIEWS / 2], draw_ms[VIEWS * 99 / 100],
           draw_ms[VIEWS - 1], peak_memory_mb());
    timeline_close(timeline);
    canvas_free(canvas);
    return true;
}

/* In a process of its own, so that the peak of memory is its own too. */
static bool measure_apart(const char *name, const char *path)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        struct error error;
        bool measured = measure(name, path, &error);
        if (!measured)
            fprintf(stderr, "%s\n", error.text);
        fflush(stdout);
        _exit(!measured);
    }
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

/* Given runs' folders or traces, it measures those instead of its own. */
int main(int count, char **paths)
{
    printf("The viewer: processor time for %d views of %d columns\n", VIEWS, COLUMNS);
    printf("%-15s %9s %8s %5s %8s %9s %9s %9s %8s\n", "", "edges", "rows", "lanes", "open",
           "median", "99 %", "worst", "memory");
    bool measured = true;
    for (int i = 1; i < count; i++)
        measured &= measure_apart(paths[i], paths[i]);
    for (size_t i = 0; count == 1 && i < COUNT_OF(runs); i++) {
        struct command_result run =
            shell("bqsim run '%s' -o run", scratch_file("run.yaml", runs[i].scenario));
        if (run.status)
            fprintf(stderr, "%s%s", run.out, run.err);
        measured &= !run.status && measure_apart(runs[i].name, scratch_path("run"));
    }
    return !measured;
}
