/* The timeline against a plain walk of the trace, on seeded traces, whole and damaged. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "models/core/random.h"
#include "sim/base/support/buffer.h"
#include "sim/trace/format/cursor.h"
#include "sim/trace/format/writer.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "viewer/timeline.h"

enum { SOC, RSOC, FLAGS, CHANNELS };
enum { ROWS = 40000, EDGES = 200000, MAX_COLUMNS = 300 };

static const struct chip_bit bits[] = {{"RARE", 0, 1}, {"WIDE", 4, 3}};
static const struct trace_channel channels[CHANNELS] = {
    {"soc_pct", .scale = {DIMENSION_PERCENT, 1e-4}, .role = ROLE_STATE_OF_CHARGE},
    {"RSOC", .kind = CHANNEL_REGISTER, .scale = {DIMENSION_PERCENT, 1},
     .role = ROLE_STATE_OF_CHARGE},
    {"FLAGS", .kind = CHANNEL_REGISTER, .fields = bits, .field_count = COUNT_OF(bits)},
};
static const struct trace_description description = {.part = "bq27200",
                                                     .sense_ohm = 0.02,
                                                     .has_edges = true,
                                                     .channels = channels,
                                                     .channel_count = CHANNELS};
static const struct signal signals[] = {{SIGNAL_CHANNEL, SOC},    {SIGNAL_CHANNEL, RSOC},
                                        {SIGNAL_FIELD, FLAGS, 0}, {SIGNAL_FIELD, FLAGS, 1},
                                        {SIGNAL_CHARGE_ERROR},    {SIGNAL_LINE, LINE_SCL},
                                        {SIGNAL_LINE, LINE_SDA}};

/* A signal is the sum of a part that holds until the next sample, and one that runs towards it. */
static struct sample {
    int64_t time_ns;
    double held, sloped;
    bool joined; /* to the one before */
} samples[2 * EDGES];
static size_t sample_count;
static struct trace_cursor cursor;
static struct error error;

static int64_t below(struct random *random, int64_t limit)
{
    return (int64_t)(random_bits(random) % (uint64_t)limit);
}

/* Bursts and silences of every length. */
static int64_t random_step_ns(struct random *random, int64_t usual_ns)
{
    return below(random, 300) ? usual_ns * below(random, 4) : usual_ns << below(random, 17);
}

static const char *write_random_trace(uint64_t seed)
{
    const char *path = scratch_path("random.bqt");
    struct trace_writer *writer = trace_writer_open(path, &description, &error);
    assert_non_null(writer);
    struct random random = {seed};
    int64_t row[CHANNELS] = {500000, 50}, row_ns = 0, edge_ns = 0;
    unsigned levels = ALL_LINES_HIGH;
    for (size_t i = 0; i < EDGES; i++) {
        enum line line = below(&random, i < EDGES / 2 ? 3 : 20000) ? LINE_SCL : LINE_SDA;
        levels ^= 1U << line;
        edge_ns += random_step_ns(&random, 200);
        trace_write_edge(writer, edge_ns, line, levels >> line & 1);
        if (i % (EDGES / ROWS))
            continue;
        row[SOC] += below(&random, 2001) - 1000;
        row[RSOC] += below(&random, 20) ? 0 : below(&random, 3) - 1;
        row[FLAGS] = (below(&random, 50) ? row[FLAGS] & ~1 : below(&random, 128) & ~1) |
                     !below(&random, 9000);
        trace_write_row(writer, row_ns, row);
        row_ns += random_step_ns(&random, 1000);
    }
    assert_true(trace_writer_close(writer, &error));
    return path;
}

static struct sample row_sample(struct signal signal)
{
    const int64_t *raw = cursor.values;
    if (signal.kind == SIGNAL_FIELD)
        return (struct sample){.held =
                                   (double)(signal.field ? raw[FLAGS] >> 4 & 7 : raw[FLAGS] & 1)};
    if (signal.kind == SIGNAL_CHARGE_ERROR)
        return (struct sample){.held = (double)raw[RSOC], .sloped = (double)raw[SOC] * -1e-4};
    if (signal.index == SOC)
        return (struct sample){.sloped = (double)raw[SOC] * 1e-4};
    return (struct sample){.held = (double)raw[RSOC]};
}

static void walk(const char *path, struct signal signal, bool is_whole)
{
    struct trace *trace = trace_open(path, &error);
    assert_non_null(trace);
    bool is_line = signal.kind == SIGNAL_LINE;
    sample_count = 0;
    if (is_line)
        samples[sample_count++] = (struct sample){.held = 1};
    for (trace_seek(&cursor, trace, is_line ? TRACE_EDGES : TRACE_ROWS, 0); trace_next(&cursor);) {
        struct sample sample = row_sample(signal);
        if (is_line) {
            double before = (cursor.levels ^ 1U << cursor.line) >> signal.index & 1;
            if (cursor.after_gap)
                samples[sample_count++] = (struct sample){cursor.time_ns, before};
            sample = (struct sample){.held = cursor.levels >> signal.index & 1};
        }
        sample.time_ns = cursor.time_ns;
        sample.joined = sample_count && (is_line || !cursor.after_gap);
        samples[sample_count++] = sample;
    }
    if (is_line && is_whole) {
        samples[sample_count] = samples[sample_count - 1];
        samples[sample_count++].time_ns = trace_span(trace).max;
    }
    trace_close(trace);
}

static size_t first_sample_from(double time_ns)
{
    size_t low = 0, high = sample_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if ((double)samples[middle].time_ns < time_ns)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* On the way to sample `i`. */
static double value_before(size_t i, double time_ns)
{
    if (i >= sample_count || !samples[i].joined)
        return NAN;
    const struct sample *to = &samples[i], *from = to - 1;
    if (from->time_ns == to->time_ns)
        return from->held + to->sloped;
    double share = (time_ns - (double)from->time_ns) / (double)(to->time_ns - from->time_ns);
    return from->held + from->sloped + share * (to->sloped - from->sloped);
}

static void widen(struct column *range, double value)
{
    range->low = fmin(range->low, value);
    range->high = fmax(range->high, value);
}

static struct column true_range(double from_ns, double to_ns)
{
    size_t i = first_sample_from(from_ns);
    double first = value_before(i, from_ns);
    struct column range = {.low = first, .high = first};
    for (; i < sample_count && (double)samples[i].time_ns <= to_ns; i++) {
        widen(&range, value_before(i, (double)samples[i].time_ns));
        widen(&range, samples[i].held + samples[i].sloped);
    }
    widen(&range, value_before(i, to_ns));
    return range;
}

static double true_value(int64_t time_ns)
{
    size_t next = first_sample_from((double)time_ns + 0.5);
    if (next && samples[next - 1].time_ns == time_ns)
        return samples[next - 1].held + samples[next - 1].sloped;
    return value_before(next, (double)time_ns);
}

static bool covers(struct column outer, struct column inner)
{
    return isnan(inner.low) || (outer.low <= inner.low + 1e-6 && outer.high >= inner.high - 1e-6);
}

/* A summary may move a feature into the next column, but neither loses nor invents one. */
static void check_columns(struct timeline *timeline, struct signal signal, struct window_ns window,
                          size_t count)
{
    struct column columns[MAX_COLUMNS];
    timeline_columns(timeline, signal, window, columns, count);
    double from_ns = (double)window.min, to_ns = (double)window.max;
    double column_ns = (to_ns - from_ns) / (double)count;
    for (size_t i = 0; i < count; i++) {
        struct column drawn = columns[i], nearby = drawn;
        for (size_t j = i ? i - 1 : 0; j <= i + 1 && j < count; j++) {
            widen(&nearby, columns[j].low);
            widen(&nearby, columns[j].high);
        }
        double start_ns = from_ns + (double)i * column_ns;
        assert_true(covers(nearby, true_range(start_ns, fmin(to_ns, start_ns + column_ns))));
        assert_true(covers(
            true_range(fmax(from_ns, start_ns - column_ns), fmin(to_ns, start_ns + 2 * column_ns)),
            drawn));
        assert_true(covers(drawn, (struct column){.low = drawn.first, .high = drawn.first}));
        assert_true(covers(drawn, (struct column){.low = drawn.last, .high = drawn.last}));
    }
    if (!isnan(true_value(window.max)))
        assert_near(columns[count - 1].last, true_value(window.max), 1e-6);
}

static void check_value(struct timeline *timeline, struct signal signal, int64_t time_ns)
{
    double value = timeline_value(timeline, signal, time_ns), expected = true_value(time_ns);
    if (isnan(expected)) {
        assert_true(isnan(value));
        return;
    }
    assert_near(value, expected, 1e-6);
    int64_t raw[TRACE_MAX_CHANNELS];
    if (signal.kind == SIGNAL_CHANNEL && signal.index == RSOC) {
        assert_true(timeline_row(timeline, time_ns, raw));
        assert_int_equal(raw[RSOC], (int64_t)expected);
    }
}

/* A charge error changes when the report does. */
static void check_change(struct timeline *timeline, struct signal signal, int64_t time_ns,
                         int direction)
{
    int64_t expected_ns = -1, change_ns = -1;
    ptrdiff_t i = (ptrdiff_t)first_sample_from((double)time_ns + 0.5 * direction) - (direction < 0);
    for (; i >= 0 && i < (ptrdiff_t)sample_count && expected_ns < 0; i += direction) {
        const struct sample *at = &samples[i];
        if (at->joined && (at->held != at[-1].held ||
                           (signal.kind == SIGNAL_CHANNEL && at->sloped != at[-1].sloped)))
            expected_ns = at->time_ns;
    }
    assert_int_equal(timeline_next_change(timeline, signal, time_ns, direction, &change_ns),
                     expected_ns >= 0);
    assert_int_equal(change_ns, expected_ns);
}

static struct timeline *open_timeline(const char *path)
{
    struct timeline *timeline = timeline_open(path, NULL, &error);
    if (!timeline)
        fail_msg("%s", error.text);
    return timeline;
}

static void check_against_walk(const char *path, uint64_t seed, bool is_whole)
{
    struct timeline *timeline = open_timeline(path);
    assert_int_equal(timeline_damage(timeline) == NULL, is_whole);
    struct random random = {seed};
    struct window_ns span = timeline_span(timeline);
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        walk(path, signals[i], is_whole);
        check_columns(timeline, signals[i], span, MAX_COLUMNS);
        for (int round = 0; round < 60; round++) {
            int64_t time_ns = round % 2 ? samples[below(&random, (int64_t)sample_count)].time_ns
                                        : below(&random, span.max + span.max / 10);
            int64_t width_ns = (int64_t)exp(random_between(&random, 1, log(3 * (double)span.max)));
            int64_t from_ns = time_ns - width_ns * below(&random, 3) / 2;
            check_columns(timeline, signals[i], (struct window_ns){from_ns, from_ns + width_ns},
                          1 + (size_t)below(&random, MAX_COLUMNS));
            check_value(timeline, signals[i], time_ns);
            check_change(timeline, signals[i], time_ns, 1);
            check_change(timeline, signals[i], time_ns, -1);
        }
    }
    timeline_close(timeline);
}

static void corrupt_second_chunk(const char *path, enum trace_stream stream, bool in_body)
{
    struct trace *trace = trace_open(path, &error);
    size_t count;
    const struct trace_chunk *chunks = trace_chunks(trace, stream, &count);
    assert_true(count > 2);
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    fseek(file, chunks[1].offset + (in_body ? chunks[1].head_size : 0) + 10, SEEK_SET);
    fputs("spoilt", file);
    fclose(file);
    trace_close(trace);
}

TEST(answers_agree_with_a_walk)
{
    for (uint64_t seed = 1; seed <= 3; seed++)
        check_against_walk(write_random_trace(seed), seed, true);
}

TEST(a_damaged_trace_shows_what_is_intact)
{
    for (uint64_t in_body = 0; in_body < 2; in_body++) {
        const char *path = write_random_trace(4 + in_body);
        corrupt_second_chunk(path, TRACE_EDGES, in_body);
        corrupt_second_chunk(path, TRACE_ROWS, in_body);
        check_against_walk(path, in_body, false);
    }
}

TEST(a_cut_off_trace_shows_what_is_intact)
{
    const char *path = write_random_trace(6);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(truncate(path, status.st_size * 2 / 3), 0);
    check_against_walk(path, 6, false);
}

TEST(what_is_unknown_or_absent_has_no_value)
{
    const char *path = scratch_path("unknown.bqt");
    struct trace_writer *writer = trace_writer_open(path, &description, &error);
    trace_write_row(writer, 0, (int64_t[]){TRACE_UNKNOWN, 50, 0});
    trace_write_row(writer, 100, (int64_t[]){TRACE_UNKNOWN, 49, 0});
    assert_true(trace_writer_close(writer, &error));
    struct timeline *timeline = open_timeline(path);
    const struct signal absent[] = {{SIGNAL_CHANNEL, SOC},
                                    {SIGNAL_CHARGE_ERROR},
                                    {SIGNAL_CHANNEL, CHANNELS},
                                    {SIGNAL_FIELD, FLAGS, 2},
                                    {SIGNAL_LINE, LINE_HDQ}};
    for (size_t i = 0; i < COUNT_OF(absent); i++)
        assert_true(isnan(timeline_value(timeline, absent[i], 50)));
    assert_near(timeline_value(timeline, signals[RSOC], 50), 50, 0);
    assert_near(timeline_value(timeline, (struct signal){SIGNAL_LINE, LINE_SDA}, 50), 1, 0);
    timeline_close(timeline);
}

/* Each second: DEVICE_TYPE is asked for, and read 0.5 s later. */
static struct timeline *open_polled_run(void)
{
    scratch_file("polled.yaml", "chip: {part: bq27500}\n"
                                "cell: lco-1100\n"
                                "steps:\n"
                                "  - rest: 10 s\n"
                                "  - repeat:\n"
                                "      times: 600\n"
                                "      steps:\n"
                                "        - i2c: {write: [0x00, 0x01, 0x00]}\n"
                                "        - rest: 0.5 s\n"
                                "        - i2c: {write: [0x00], read: 2}\n"
                                "        - rest: 0.5 s\n"
                                "  - expect: time < 1 s\n");
    assert_int_equal(shell("bqsim run polled.yaml -o polled").status, 1);
    return open_timeline(scratch_path("polled"));
}

static void list_transaction(void *context, const struct annotation *annotation)
{
    if (annotation->kind == ANNOTATION_TRANSACTION)
        buffer_add(context, "%s\n", annotation->texts[0]);
}

TEST(a_window_is_decoded_with_what_went_before)
{
    struct timeline *timeline = open_polled_run();
    assert_string_equal(timeline_part(timeline)->name, "bq27500");
    struct window_ns found = {0}, back;
    size_t count = 0;
    for (int64_t from_ns = timeline_span(timeline).max - 10250 * NS_PER_MS;
         timeline_next_transaction(timeline, from_ns, 1, REACH_ANYWHERE, &found);
         from_ns = found.min, count++) {
        assert_true(timeline_next_transaction(timeline, found.min, -1, REACH_ANYWHERE, &back));
        assert_near(ns_to_s(found.min - back.max), 0.5, 0.001);
    }
    assert_int_equal(count, 20);
    assert_false(timeline_next_transaction(timeline, 10 * NS_PER_S, -1, REACH_ANYWHERE, &back));

    char text[500];
    struct buffer list = BUFFER_OVER(text);
    int64_t middle_ns = (found.min + found.max) / 2;
    assert_false(
        timeline_decode(timeline, timeline_span(timeline), false, list_transaction, &list));
    assert_true(timeline_decode(timeline, (struct window_ns){middle_ns, middle_ns + 1}, true,
                                list_transaction, &list));
    assert_contains(text, "DEVICE_TYPE");
    assert_contains(text, "0500");
    assert_ptr_equal(strchr(text, '\n'), text + list.length - 1);

    struct mark_list failed = timeline_marks(timeline, MARK_EXPECTATION);
    assert_int_equal(failed.count, 1);
    assert_int_equal(failed.marks->line, 12);
    assert_contains(failed.marks->text, "time < 1 s");
    timeline_close(timeline);
}

TEST(a_click_does_not_search_through_noise)
{
    scratch_file("noisy.yaml",
                 "chip: bq27200\n"
                 "steps: [{fault: {kind: bounce, for: 60 s}}, {rest: 90 s}, {read: VOLT}]\n");
    assert_int_equal(shell("bqsim run noisy.yaml -o noisy").status, 0);
    struct timeline *timeline = open_timeline(scratch_path("noisy"));
    struct window_ns found;
    assert_false(timeline_next_transaction(timeline, 0, 1, REACH_NEARBY, &found));
    assert_true(timeline_next_transaction(timeline, 0, 1, REACH_ANYWHERE, &found));
    assert_near(ns_to_s(found.min), 90, 0.01);
    assert_true(timeline_next_transaction(timeline, 59 * NS_PER_S, 1, REACH_NEARBY, &found));
    timeline_close(timeline);
}

TEST(a_capture_opens_and_leaves_no_file)
{
    timeline_close(open_polled_run());
    assert_int_equal(
        shell("mkdir temporary && bqsim export polled --vcd bus.vcd --from 9s --to 11.2s").status,
        0);
    setenv("TMPDIR", scratch_path("temporary"), 1);
    struct timeline *timeline = open_timeline(scratch_path("bus.vcd"));
    assert_null(timeline_open(scratch_file("letter.vcd", "Dear reader,\n"), NULL, &error));
    assert_contains(error.text, "letter.vcd");
    assert_int_equal(rmdir(scratch_path("temporary")), 0);
    assert_null(timeline_open(scratch_path("bus.vcd"), NULL, &error));
    assert_contains(error.text, "cannot make a temporary file");
    unsetenv("TMPDIR");

    struct window_ns transaction;
    assert_null(timeline_part(timeline));
    assert_true(
        timeline_next_transaction(timeline, 10100 * NS_PER_MS, 1, REACH_ANYWHERE, &transaction));
    assert_near(ns_to_s(transaction.min), 10.5, 0.002);
    timeline_close(timeline);
}

TEST_MAIN()
